//! Writes nodes as expressions, and declares the wires that those need. Each operand has the width of
//! its operation, so Verilog's rules find nothing to widen.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use rust_hdl::prelude::AtomKind;

use crate::design::{Design, is_keyword};
use crate::graph::{Choice, Graph, Id, Node, Op, mask};
use crate::netlist::Netlist;
use crate::verilog::layout::{line, range};

/// Something that has been declared.
pub struct Net {
    pub name: String,
    pub width: u32,
    /// The bits that have been read.
    pub read: u64,
}

pub struct Writer<'a> {
    pub netlist: &'a Netlist,
    pub graph: &'a Graph,
    pub widths: &'a BTreeMap<Id, u32>,
    /// The path of each node that is a signal of the description.
    pub paths: HashMap<Id, String>,
    /// How many nodes use each.
    pub uses: HashMap<Id, usize>,
    pub nets: Vec<Net>,
    pub net_of: HashMap<Id, usize>,
    pub ram_names: HashMap<usize, String>,
    pub taken: HashSet<String>,
    /// The path of the signal that is being written, after which its nameless parts are named.
    pub within: String,
    /// The wires so far, each after those that it reads.
    pub logic: String,
}

pub fn literal(value: u64, width: u32) -> String {
    match value & mask(width) {
        value @ ..16 => format!("{width}'d{value}"),
        value => format!("{width}'h{value:x}"),
    }
}

fn inverse(operand: String) -> String {
    operand
        .strip_prefix('~')
        .map_or(format!("~{operand}"), String::from)
}

/// The node of which `id` is only the low bits.
fn truncated(graph: &Graph, id: Id) -> Option<Id> {
    match graph[id] {
        Node::Binary(Op::And, whole, kept)
            if graph
                .value(kept)
                .is_some_and(|it| it == mask(it.count_ones())) =>
        {
            Some(whole)
        }
        _ => None,
    }
}

impl<'a> Writer<'a> {
    pub fn new(
        design: &Design,
        netlist: &'a Netlist,
        widths: &'a BTreeMap<Id, u32>,
        taken: impl Iterator<Item = &'a str>,
    ) -> Self {
        // A value has the shortest path of those signals that are not inputs, and a cut of its low
        // bits passes that on to the whole.
        let mut paths = Vec::from_iter((0..design.wires.len()).map(|wire| {
            let (id, path) = (netlist.wires[wire], design.wire_path(wire));
            let is_input =
                design.signals[design.wires[wire].signal].kind == AtomKind::InputParameter;
            let whole = truncated(&netlist.graph, id);
            (
                (is_input, whole.is_some(), path.len()),
                whole.unwrap_or(id),
                path,
            )
        }));
        paths.sort_by_key(|it| Reverse(it.0));
        let paths = paths
            .into_iter()
            .filter(|it| !it.2.ends_with(".d"))
            .map(|it| (it.1, it.2));
        let mut uses = HashMap::new();
        let next_values = netlist
            .registers
            .iter()
            .filter(|it| widths.contains_key(&it.0))
            .map(|it| &it.1);
        for &operand in widths
            .keys()
            .filter(|&&id| truncated(&netlist.graph, id).is_none())
            .flat_map(|&id| netlist.graph.operands(id))
            .chain(next_values)
        {
            *uses
                .entry(truncated(&netlist.graph, operand).unwrap_or(operand))
                .or_default() += 1;
        }
        Self {
            netlist,
            graph: &netlist.graph,
            widths,
            paths: paths.collect(),
            uses,
            nets: Vec::new(),
            net_of: HashMap::new(),
            ram_names: HashMap::new(),
            taken: taken.map(String::from).collect(),
            within: String::new(),
            logic: String::new(),
        }
    }

    /// A name that nothing else has, from the last three parts of `path`.
    pub fn fresh(&mut self, path: &str) -> String {
        let start = path.rmatch_indices('.').nth(2).map_or(0, |it| it.0 + 1);
        let plain = path[start..].replace(['.', '$'], "_");
        let names = (1..).map(|n| {
            if n == 1 {
                plain.clone()
            } else {
                format!("{plain}_{n}")
            }
        });
        let is_free = |name: &String| !is_keyword(name) && self.taken.insert(name.clone());
        names
            .into_iter()
            .find(is_free)
            .expect("there are names enough")
    }

    pub fn declare(&mut self, id: Option<Id>, name: String, width: u32) {
        self.net_of.extend(id.map(|id| (id, self.nets.len())));
        self.nets.push(Net {
            name,
            width,
            read: 0,
        });
    }

    /// The test that `selector` is `label`, or else that it is not.
    pub fn test(&mut self, selector: Id, label: u64, is_equal: bool) -> String {
        let width = self.graph.width(selector);
        let sign = match (width, is_equal) {
            (1, _) if is_equal == (label == 1) => return self.value(selector, 1),
            (1, _) => return inverse(self.operand(selector, 1)),
            (_, true) => "==",
            (_, false) => "!=",
        };
        format!(
            "{} {sign} {}",
            self.operand(selector, width),
            literal(label, width)
        )
    }

    /// `width` bits of a node from `offset` up, through a name that it gets now if it has none.
    fn slice(&mut self, id: Id, offset: u32, width: u32) -> String {
        if let Some(whole) =
            truncated(self.graph, id).filter(|&it| self.graph.width(it) >= offset + width)
        {
            return self.slice(whole, offset, width);
        }
        if !self.net_of.contains_key(&id) {
            let path = self.paths.get(&id).unwrap_or(&self.within).clone();
            let name = self.fresh(&path);
            let outer = std::mem::replace(&mut self.within, path);
            let (own, value) = (self.widths[&id], self.operation(id, self.widths[&id]));
            self.logic += &line(&format!("wire {}{name} = {value};", range(own)), 1);
            self.within = outer;
            self.declare(Some(id), name, own);
        }
        let net = &mut self.nets[self.net_of[&id]];
        net.read |= mask(width) << offset;
        match width {
            _ if width == net.width => net.name.clone(),
            1 => format!("{}[{offset}]", net.name),
            _ => format!("{}[{}:{offset}]", net.name, offset + width - 1),
        }
    }

    /// An expression of exactly `width` bits for the low ones of a node.
    pub fn value(&mut self, id: Id, width: u32) -> String {
        let own = self.graph.width(id).min(width);
        let is_shared =
            self.uses.get(&id).is_some_and(|&it| it > 1) || self.paths.contains_key(&id);
        let text = match self.graph[id] {
            Node::Constant(value) => return literal(value, width),
            Node::State { .. } => self.slice(id, 0, own),
            _ if let Some(whole) = truncated(self.graph, id) => self.value(whole, own),
            Node::Binary(Op::Shr, _, count) if self.graph.value(count).is_none() => {
                self.slice(id, 0, own)
            }
            Node::Binary(Op::Shr, ..) if !self.paths.contains_key(&id) => self.operation(id, own),
            Node::Read { .. } => self.operation(id, own),
            _ if is_shared || own < width && matches!(self.graph[id], Node::Choice(_)) => {
                self.slice(id, 0, own)
            }
            _ => self.operation(id, own),
        };
        match width - own {
            0 => text,
            zeros => format!("{{{zeros}'d0, {text}}}"),
        }
    }

    /// The same, in a form that can stand beside an operator.
    fn operand(&mut self, id: Id, width: u32) -> String {
        if matches!(self.graph[id], Node::Choice(_)) {
            self.paths.entry(id).or_insert(self.within.clone());
        }
        let (text, mut depth) = (self.value(id, width), 0_i32);
        let is_loose = |it: char| {
            depth += i32::from("([{".contains(it)) - i32::from(")]}".contains(it));
            depth == 0 && " ^".contains(it)
        };
        if text.contains(is_loose) {
            format!("({text})")
        } else {
            text
        }
    }

    /// What a node does, at a `width` that is no greater than its own.
    fn operation(&mut self, id: Id, width: u32) -> String {
        let graph = self.graph;
        let (op, left, right) = match graph[id] {
            Node::Binary(op, left, right) => (op, left, right),
            Node::Choice(ref choice) => return self.choice(choice, width),
            Node::Parity(value) => return format!("^({})", self.value(value, graph.width(value))),
            Node::Extend(value, from) if width <= from => return self.value(value, width),
            Node::Extend(value, from) => {
                let (sign, rest) = (self.slice(value, from - 1, 1), self.slice(value, 0, from));
                return format!("{{{{{}{{{sign}}}}}, {rest}}}", width - from);
            }
            Node::Read {
                memory, address, ..
            } => {
                let address = self.value(address, self.netlist.memories[memory].words.ilog2());
                return format!("{}[{address}]", self.ram_names[&memory]);
            }
            _ => unreachable!("{:?} is no operation", graph[id]),
        };
        let both = graph.width(left).max(graph.width(right));
        let (sign, widths) = match (op, graph.value(right)) {
            (Op::And, Some(kept)) if !kept & mask(width) == 0 => return self.value(left, width),
            (Op::Or | Op::Xor, Some(set)) if set & mask(width) == 0 => {
                return self.value(left, width);
            }
            (Op::Xor, Some(flipped)) if !flipped & mask(width) == 0 => {
                return inverse(self.operand(left, width));
            }
            (Op::Shr, Some(count)) => return self.slice(left, count as u32, width),
            (Op::Shl, Some(count)) if count >= u64::from(width) => return literal(0, width),
            (Op::Shl, Some(count)) => {
                return format!("{{{}, {count}'d0}}", self.value(left, width - count as u32));
            }
            (Op::Shl, _) => ("<<", [width, graph.width(right)]),
            (Op::Shr, _) => (">>", [width, graph.width(right)]),
            (Op::Equal, _) => ("==", [both; 2]),
            (Op::Less, _) => ("<", [both; 2]),
            (Op::Add, _) => ("+", [width; 2]),
            (Op::Sub, _) => ("-", [width; 2]),
            (Op::Mul, _) => ("*", [width; 2]),
            (Op::And, _) => ("&", [width; 2]),
            (Op::Or, _) => ("|", [width; 2]),
            (Op::Xor, _) => ("^", [width; 2]),
        };
        format!(
            "{} {sign} {}",
            self.operand(left, widths[0]),
            self.operand(right, widths[1])
        )
    }

    fn choice(&mut self, choice: &Choice, width: u32) -> String {
        let selector = choice.selector;
        if let (1, [(0, otherwise)]) = (self.graph.width(selector), &choice.cases[..]) {
            let (test, then) = (
                self.operand(selector, 1),
                self.operand(choice.default, width),
            );
            return format!("{test} ? {then} : {}", self.value(*otherwise, width));
        }
        self.paths.entry(selector).or_insert(self.within.clone());
        let case = |&(label, arm): &(u64, Id)| {
            format!(
                "{} ? {} : ",
                self.test(selector, label, true),
                self.operand(arm, width)
            )
        };
        let cases: String = choice.cases.iter().map(case).collect();
        cases + &self.value(choice.default, width)
    }
}
