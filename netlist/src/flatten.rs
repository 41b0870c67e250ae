//! Joins the blocks into one graph from state to next state.

use std::collections::HashMap;

use rust_hdl::prelude::ast::VerilogBlock;
use rust_hdl::prelude::{AtomKind, Verilog};

use crate::design::widget::{Ram, Widget};
use crate::design::{Design, is_keyword, join};
use crate::error::{Error, Place, Refusals};
use crate::graph::{Id, Node, mask};
use crate::meaning::Scope;
use crate::netlist::{Netlist, Role};
use crate::process::{Driver, Process};
use crate::source::Sources;

/// Checks a design and flattens it. The `Constant`s named in `settings` become state.
///
/// Each wire in `cuts` stays a node of its own, and its value goes to [`Netlist::cuts`]. With no
/// `sources`, the forms that only they show are not checked.
pub fn flatten(
    design: &Design,
    sources: Option<&Sources>,
    settings: &[&str],
    cuts: &[usize],
) -> Result<Netlist, Error> {
    let mut flattener = Flattener {
        design,
        cuts,
        netlist: Netlist::default(),
        refusals: sources.map(Sources::refusals).unwrap_or_default(),
        places: vec![None; design.blocks.len()],
        constants: HashMap::new(),
        drivers: HashMap::new(),
        read_registers: HashMap::new(),
        joined: HashMap::new(),
        trail: Vec::new(),
    };
    check_signals(design, settings)?;
    flattener.add_inputs(settings);
    let widgets: Vec<_> = (0..design.blocks.len())
        .filter_map(|block| flattener.add_block(block, sources))
        .collect();
    flattener.check_names();
    flattener.refusals.verdict()?;
    flattener.netlist.wires = (0..design.wires.len())
        .map(|wire| flattener.join_wire(wire))
        .collect();
    widgets
        .into_iter()
        .for_each(|widget| flattener.clock(widget));
    flattener.refusals.verdict()?;
    Ok(flattener.netlist)
}

/// Checks that each setting is a constant, and that each signal fits in a word.
fn check_signals(design: &Design, settings: &[&str]) -> Result<(), Error> {
    for path in settings {
        if design.signals[design.require(path)?].kind != AtomKind::Constant {
            let message = format!("the setting `{path}` is not a `Constant`");
            return Err(Error::unplaced(message));
        }
    }
    for signal in &design.signals {
        if !(1..=64).contains(&signal.width) {
            let message = format!("`{}` must be 1 to 64 bits wide", signal.path);
            return Err(Error::unplaced(message));
        }
    }
    Ok(())
}

struct Flattener<'a> {
    design: &'a Design,
    cuts: &'a [usize],
    netlist: Netlist,
    refusals: Refusals,
    /// Where each block's code is, or else its parent's.
    places: Vec<Option<Place>>,
    constants: HashMap<usize, u64>,
    drivers: HashMap<usize, Driver>,
    /// The register behind each RAM's `read_data`.
    read_registers: HashMap<usize, Id>,
    /// What each node comes to with its wires replaced by their values.
    joined: HashMap<Id, Id>,
    /// The wires that are being joined, each for the one before it.
    trail: Vec<usize>,
}

impl Flattener<'_> {
    /// Drives the top block's inputs and the constants.
    fn add_inputs(&mut self, settings: &[&str]) {
        let design = self.design;
        let mut has_clock = false;
        for (id, signal) in design
            .signals
            .iter()
            .enumerate()
            .filter(|(_, signal)| design.driver(signal).is_none())
        {
            let (path, initial) = (signal.path.clone(), signal.value.value);
            // The caller writes whole words, which the slices below cut to size.
            let value = match signal.kind {
                AtomKind::Constant if settings.contains(&path.as_str()) => {
                    self.netlist.state(Role::Setting, path, 64, initial)
                }
                AtomKind::Constant => {
                    self.constants.insert(id, initial);
                    self.netlist.graph.constant(initial)
                }
                _ if signal.is_clock && !std::mem::replace(&mut has_clock, true) => {
                    self.netlist.graph.add(Node::Clock)
                }
                _ => self.netlist.state(Role::Input, path, 64, 0),
            };
            self.drive_fields(id, value);
        }
    }

    /// Drives what a block assigns. A widget is handed back, to be clocked when its inputs are known.
    fn add_block(&mut self, id: usize, sources: Option<&Sources>) -> Option<Widget> {
        let (design, block) = (self.design, &self.design.blocks[id]);
        self.places[id] = block.parent.and_then(|parent| self.places[parent].clone());
        let text = match &block.code {
            Verilog::Empty => return None,
            Verilog::Combinatorial(statements) => {
                self.add_process(id, statements, sources);
                return None;
            }
            Verilog::Custom(text) => text,
            Verilog::Wrapper(wrapper) => &wrapper.code,
            Verilog::Blackbox(blackbox) => &blackbox.code,
        };
        let widget = Widget::recognise(block, text);
        match &widget {
            Some(Widget::FlipFlop { q, .. }) => {
                self.add_register(*q, &block.path, design.signals[*q].value.value)
            }
            Some(Widget::Ram(ram)) => self.add_read_port(ram.read_data),
            None => self.refuse(
                id,
                format!(
                    "`{}` is raw Verilog, but neither a `DFF` nor a `Ram` with every word defined",
                    block.path
                ),
            ),
        }
        widget
    }

    /// Checks a block's statements against their source, and drives what they assign.
    fn add_process(&mut self, id: usize, statements: &VerilogBlock, sources: Option<&Sources>) {
        let (design, block) = (self.design, &self.design.blocks[id]);
        let kernels = sources.map_or(Vec::new(), |it| it.kernels_of(statements));
        for kernel in &kernels {
            kernel.report(&mut self.refusals);
        }
        let kernel = kernels.first().copied();
        if let Some(kernel) = kernel {
            self.places[id] = Some(kernel.place(None));
        } else if sources.is_some() {
            let path = &block.path;
            let message = format!(
                "the `#[hdl_gen]` of `{path}` is not in the sources, so it cannot be checked"
            );
            self.refuse(id, message);
        }
        let scope = Scope {
            design,
            block,
            constants: &self.constants,
            loops: Vec::new(),
        };
        let graph = &mut self.netlist.graph;
        let process = Process::new(graph, &mut self.refusals, scope, id, kernel);
        self.drivers.extend(process.run(statements));
    }

    /// Drives a signal's wires from one word.
    fn drive_fields(&mut self, signal: usize, word: Id) {
        for id in self.design.signals[signal].wires.clone() {
            let wire = &self.design.wires[id];
            let value = self.netlist.graph.slice(word, wire.offset, wire.width);
            self.drivers.insert(id, Driver { value, place: None });
        }
    }

    /// A RAM's word stays packed in its register, since it is always loaded whole.
    fn add_read_port(&mut self, data: usize) {
        let signal = &self.design.signals[data];
        let register = self
            .netlist
            .state(Role::Register, signal.path.clone(), signal.width, 0);
        self.read_registers.insert(data, register);
        self.drive_fields(data, register);
    }

    /// Each field of a flip-flop is a register of its own, which can hold while the others change.
    fn add_register(&mut self, signal: usize, path: &str, initial: u64) {
        for id in self.design.signals[signal].wires.clone() {
            let wire = &self.design.wires[id];
            let initial = (initial >> wire.offset) & mask(wire.width);
            let value =
                self.netlist
                    .state(Role::Register, join(path, &wire.field), wire.width, initial);
            self.drivers.insert(id, Driver { value, place: None });
        }
    }

    fn refuse(&mut self, block: usize, message: String) {
        self.refusals.add(self.places[block].clone(), message);
    }

    fn check_names(&mut self) {
        let design = self.design;
        let signals = design
            .signals
            .iter()
            .map(|signal| (signal.block, &signal.name));
        let blocks = design
            .blocks
            .iter()
            .filter_map(|block| Some((block.parent?, &block.name)));
        for (block, name) in signals.chain(blocks).filter(|(_, name)| is_keyword(name)) {
            self.refuse(
                block,
                format!("`{name}` is a keyword of Verilog or SystemVerilog: rename the field"),
            );
        }
    }

    /// A wire's value in terms of state alone.
    fn join_wire(&mut self, wire: usize) -> Id {
        let design = self.design;
        let Some(driver) = self.drivers.get(&wire) else {
            let signal = &design.signals[design.wires[wire].signal];
            let message = format!(
                "nothing assigns `{}`, so it is x in the Verilog",
                design.wire_path(wire)
            );
            self.refuse(design.driver(signal).unwrap_or(0), message);
            return self.netlist.graph.constant(0);
        };
        if let Some(start) = self.trail.iter().position(|&earlier| earlier == wire) {
            let paths: Vec<_> = self.trail[start..]
                .iter()
                .chain([&wire])
                .map(|&wire| design.wire_path(wire))
                .collect();
            self.refusals.add(
                driver.place.clone(),
                format!("a combinational loop: {}", paths.join(" needs ")),
            );
            return self.netlist.graph.constant(0);
        }
        let value = driver.value;
        self.trail.push(wire);
        let value = self.join_node(value);
        self.trail.pop();
        if !self.cuts.contains(&wire) {
            return value;
        }
        self.netlist.cuts.insert(wire, value);
        let width = design.wires[wire].width;
        self.netlist.graph.add(Node::Wire { wire, width })
    }

    fn join_node(&mut self, id: Id) -> Id {
        if let Some(&joined) = self.joined.get(&id) {
            return joined;
        }
        let joined = if let Node::Wire { wire, .. } = self.netlist.graph[id] {
            self.join_wire(wire)
        } else {
            for operand in self.netlist.graph.operands(id).to_vec() {
                self.join_node(operand);
            }
            self.netlist
                .graph
                .rebuild(id, |operand| self.joined[&operand])
        };
        self.joined.insert(id, joined);
        joined
    }

    /// Records what a widget does at the clock's edge.
    fn clock(&mut self, widget: Widget) {
        let (design, netlist) = (self.design, &mut self.netlist);
        let (Widget::FlipFlop { clock, .. } | Widget::Ram(Ram { clock, .. })) = widget;
        let clock = &design.signals[clock];
        if netlist.graph[netlist.wires[clock.wires.start]] != Node::Clock {
            let place = self
                .drivers
                .get(&clock.wires.start)
                .and_then(|driver| driver.place.clone());
            self.refusals.add(
                place,
                format!(
                    "`{}` is not the top block's clock, and there can be only one",
                    clock.path
                ),
            );
        }
        match widget {
            Widget::FlipFlop { d, q, .. } => {
                let pairs = design.signals[q]
                    .wires
                    .clone()
                    .zip(design.signals[d].wires.clone());
                netlist
                    .registers
                    .extend(pairs.map(|(q, d)| (netlist.wires[q], netlist.wires[d])));
            }
            Widget::Ram(ram) => netlist.add_ram(design, self.read_registers[&ram.read_data], ram),
        }
    }
}
