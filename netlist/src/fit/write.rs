//! Writes a netlist as one module: its ports, its registers and its RAMs, under the description's names.

use super::demand;
use super::expression::{Writer, literal};
use crate::design::Design;
use crate::graph::{Choice, Id, Node};
use crate::netlist::{Memory, Netlist};
use crate::verilog::layout::{comment, line, range, unread};

/// Yosys takes quadratic time over one `initial` block, so every so many words have their own.
const PAGE: usize = 256;

/// The module `name`, whose `ports` are these signals of the top block, under these names.
pub fn module(
    design: &Design,
    netlist: &Netlist,
    ports: &[(usize, &str)],
    name: &str,
    heading: &str,
) -> String {
    let node = |signal: usize| netlist.wires[design.signals[signal].wires.start];
    let (inputs, outputs): (Vec<_>, Vec<_>) = ports
        .iter()
        .partition(|it| design.driver(&design.signals[it.0]).is_none());
    let widths = demand::widths(
        netlist,
        outputs.iter().map(|it: &&(usize, &str)| node(it.0)),
    );
    let mut writer = Writer::new(
        design,
        netlist,
        &widths,
        ports.iter().map(|it| it.1).chain([name, "unused"]),
    );
    let mut clock = "";
    for &&(signal, name) in &inputs {
        let signal = &design.signals[signal];
        let is_it = |id: &&Id| matches!(netlist.graph[**id], Node::State { state, .. } if netlist.states[state].path == signal.path);
        match signal.is_clock {
            true => clock = name,
            false => writer.declare(
                widths.keys().find(is_it).copied(),
                name.to_owned(),
                signal.width,
            ),
        }
    }
    let registers = Vec::from_iter(
        netlist
            .registers
            .iter()
            .filter(|it| widths.contains_key(&it.0)),
    );
    let mut state = String::from_iter(registers.iter().map(|it| writer.register(it.0)));
    let (rams, writes) = writer.rams();
    state += &rams;
    let clocked = String::from_iter(registers.iter().map(|it| writer.update(it.0, it.1))) + &writes;
    let assigns = String::from_iter(outputs.iter().map(|&&(signal, name)| {
        let value = writer.value(node(signal), design.signals[signal].width);
        line(&format!("assign {name} = {value};"), 1)
    }));
    let port = |it: &(usize, &str)| {
        let direction = if inputs.contains(&it) {
            "input"
        } else {
            "output"
        };
        format!(
            "    {direction} wire {}{}",
            range(design.signals[it.0].width),
            it.1
        )
    };
    let spare = writer
        .nets
        .iter()
        .flat_map(|net| unread(&net.name, net.width, net.read));
    let spare = Vec::from_iter(spare.chain(clocked.is_empty().then(|| clock.to_owned())));
    let sections = [
        state,
        writer.logic,
        format!("    always @(posedge {clock}) begin\n{clocked}    end\n"),
        assigns,
        line(
            &format!(
                "wire unused = &{{{}}};",
                [vec!["1'b0".to_owned()], spare].concat().join(", ")
            ),
            1,
        ),
    ];
    format!(
        "{}\n`default_nettype none\n\nmodule {} (\n{}\n);\n{}endmodule\n\n`default_nettype wire\n",
        comment(heading, 0),
        name,
        Vec::from_iter(ports.iter().map(port)).join(",\n"),
        sections.join("\n"),
    )
}

impl<'a> Writer<'a> {
    /// The RAMs that stay so, each with its number and the node that reads it.
    fn live_rams(&self) -> Vec<(usize, &'a Memory, Id)> {
        let ram = |&id: &Id| match self.graph[id] {
            Node::Read { memory, .. } => Some((memory, &self.netlist.memories[memory], id)),
            _ => None,
        };
        self.widths.keys().filter_map(ram).collect()
    }

    /// The declaration of a register.
    fn register(&mut self, id: Id) -> String {
        let Node::State { state, .. } = self.graph[id] else {
            unreachable!("a register is a state")
        };
        let (state, width) = (&self.netlist.states[state], self.widths[&id]);
        let (name, first) = (self.fresh(&state.path), literal(state.initial, width));
        self.declare(Some(id), name.clone(), width);
        let declared = format!("reg {}{name}", range(width));
        match self.live_rams().iter().any(|it| it.1.register == id) {
            // A block RAM's output has no first value.
            true => format!(
                "    {declared};\n`ifndef SYNTHESIS\n    initial {name} = {first};\n`endif\n"
            ),
            false => line(&format!("{declared} = {first};"), 1),
        }
    }

    /// The declarations of the RAMs, and the statements that write them.
    fn rams(&mut self) -> (String, String) {
        let (mut declared, mut writes) = (String::new(), String::new());
        for (number, memory, read) in self.live_rams() {
            let (name, width) = (self.fresh(&memory.path), self.widths[&read]);
            declared += &format!(
                "\n    (* no_rw_check *) reg {}{name} [0:{}];\n",
                range(width),
                memory.words - 1
            );
            let words = Vec::from_iter(memory.contents.iter().enumerate());
            for page in words.chunks(PAGE) {
                let word = |(cell, word): &(usize, &u64)| {
                    format!("{name}[{cell}] = {};", literal(**word, width))
                };
                let rows = page
                    .chunks(if width <= 8 { 2 } else { 1 })
                    .map(|row| line(&Vec::from_iter(row.iter().map(word)).join(" "), 2));
                let (first, end) = (page[0].0, page[0].0 + page.len());
                declared += &match page.iter().all(|it| *it.1 == 0) {
                    true => {
                        let (label, at) = (self.fresh(&format!("{name}_zeros")), self.fresh("at"));
                        format!(
                            "    initial begin : {label}\n        integer {at};\n        for ({at} = {first}; {at} < {end}; {at} = {at} + 1) {name}[{at}] = 0;\n    end\n"
                        )
                    }
                    false => format!("    initial begin\n{}    end\n", String::from_iter(rows)),
                };
            }
            self.ram_names.insert(number, name);
        }
        for (number, memory, read) in self.live_rams() {
            if self.graph.value(memory.enable) != Some(0) {
                self.within.clone_from(&memory.path);
                let (enable, address) = (
                    self.value(memory.enable, 1),
                    self.value(memory.address, memory.words.ilog2()),
                );
                let data = self.value(memory.data, self.widths[&read]);
                writes += &line(
                    &format!(
                        "if ({enable}) {}[{address}] <= {data};",
                        self.ram_names[&number]
                    ),
                    2,
                );
            }
        }
        (declared, writes)
    }

    /// The statement that gives `register` its `next` value.
    fn update(&mut self, register: Id, mut next: Id) -> String {
        let (name, width) = (
            self.nets[self.net_of[&register]].name.clone(),
            self.widths[&register],
        );
        self.within = format!("{name}_next");
        let mut test = String::new();
        if let Node::Choice(Choice {
            selector,
            ref cases,
            default,
        }) = self.graph[next]
            && let [(label, arm)] = cases[..]
            && [arm, default].contains(&register)
        {
            test = format!("if ({}) ", self.test(selector, label, default == register));
            next = if default == register { arm } else { default };
        }
        let value = self.value(next, width);
        line(&format!("{test}{name} <= {value};"), 2)
    }
}
