//! Writes statements as Rust.

use super::schedule::{Arm, Statement, schedule};
use super::shared::{field, group, word_type};
use crate::graph::{Choice, Id, Node, Op, mask};
use crate::netlist::Netlist;

/// The body of a method that performs `phases`. `output` names the place for each `Output` node.
pub fn body(netlist: &Netlist, phases: &[Vec<Id>], output: &dyn Fn(usize) -> String) -> String {
    let mut writer = Writer {
        netlist,
        output,
        kept: Vec::new(),
        depth: 2,
        text: String::new(),
    };
    writer.statements(&schedule(&netlist.graph, phases));
    writer.text
}

struct Writer<'a> {
    netlist: &'a Netlist,
    output: &'a dyn Fn(usize) -> String,
    /// The registers whose old values are in variables.
    kept: Vec<Id>,
    depth: usize,
    text: String,
}

impl Writer<'_> {
    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "    ".repeat(self.depth));
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Node(id) => self.node(*id),
                Statement::Branch {
                    selector,
                    results,
                    arms,
                } => self.branch(*selector, results, arms),
            }
        }
    }

    fn branch(&mut self, selector: Id, results: &[Id], arms: &[Arm]) {
        results
            .iter()
            .for_each(|result| self.line(&format!("let v{}: u64;", result.0)));
        self.line(&format!("match {} {{", self.operand(selector)));
        for arm in arms {
            let labels: Vec<_> = arm.labels.iter().map(u64::to_string).collect();
            let pattern = if labels.is_empty() {
                "_".into()
            } else {
                labels.join(" | ")
            };
            self.line(&format!("{pattern} => {{"));
            let kept = self.kept.len();
            self.depth += 1;
            self.statements(&arm.body);
            for (result, &value) in results.iter().zip(&arm.results) {
                self.line(&format!("v{} = {};", result.0, self.operand(value)));
            }
            self.depth -= 1;
            self.kept.truncate(kept);
            self.line("}");
        }
        self.line("}");
    }

    fn node(&mut self, id: Id) {
        let line = match self.netlist.graph[id] {
            Node::Output { output, value } => {
                format!("{} = {};", (self.output)(output), self.operand(value))
            }
            Node::Store { register, value } => {
                format!("{} = {};", self.expression(register), self.operand(value))
            }
            Node::Write {
                memory,
                address,
                value,
            } => format!(
                "{{ let at = {1}; {0}[at] = {2} as {3}; }}",
                self.memory(memory),
                self.index(memory, address),
                self.operand(value),
                word_type(self.netlist.memories[memory].width),
            ),
            _ => format!("let v{}: u64 = {};", id.0, self.expression(id)),
        };
        self.line(&line);
        if matches!(self.netlist.graph[id], Node::State { .. }) {
            self.kept.push(id);
        }
    }

    fn memory(&self, memory: usize) -> String {
        format!(
            "self.memories.{}",
            field(&self.netlist.memories[memory].path)
        )
    }

    /// An address wraps at the memory's size, which is a power of two.
    fn index(&self, memory: usize, address: Id) -> String {
        format!(
            "{} as usize & {}.len().wrapping_sub(1)",
            self.operand(address),
            self.memory(memory)
        )
    }

    fn operand(&self, id: Id) -> String {
        if self.netlist.graph.operands(id).is_empty() && !self.kept.contains(&id) {
            self.expression(id)
        } else {
            format!("v{}", id.0)
        }
    }

    fn expression(&self, id: Id) -> String {
        match self.netlist.graph[id] {
            Node::Constant(value) => format!("{value:#x}_u64"),
            Node::State { state, .. } => {
                let state = &self.netlist.states[state];
                format!("self.{}.{}", group(state.role).0, field(&state.path))
            }
            Node::Binary(op, left, right) => self.binary(op, left, right),
            Node::Extend(value, width) => format!(
                "(({} << {1}) as i64 >> {1}) as u64",
                self.operand(value),
                64 - width
            ),
            Node::Parity(value) => format!("({}.count_ones() & 1) as u64", self.operand(value)),
            Node::Choice(ref choice) => self.table(choice, self.netlist.graph.width(id)),
            Node::Read {
                memory, address, ..
            } => format!(
                "{}[{}] as u64",
                self.memory(memory),
                self.index(memory, address)
            ),
            Node::Clock => "0_u64".into(),
            ref other => unreachable!("{other:?} has no value in a flat netlist"),
        }
    }

    fn binary(&self, op: Op, left: Id, right: Id) -> String {
        let (a, b) = (self.operand(left), self.operand(right));
        let graph = &self.netlist.graph;
        let shift = |operator| match (graph.greatest(right), graph.value(right)) {
            (0..64, Some(count)) => format!("{a} {operator} {count}"),
            (0..64, None) => format!("{a} {operator} ({b} & 63)"),
            _ => format!("if {b} < 64 {{ {a} {operator} ({b} & 63) }} else {{ 0 }}"),
        };
        match op {
            Op::Add => format!("{a}.wrapping_add({b})"),
            Op::Sub => format!("{a}.wrapping_sub({b})"),
            Op::Mul => format!("{a}.wrapping_mul({b})"),
            Op::And => format!("{a} & {b}"),
            Op::Or => format!("{a} | {b}"),
            Op::Xor => format!("{a} ^ {b}"),
            Op::Shl => shift("<<"),
            Op::Shr => shift(">>"),
            Op::Equal => format!("({a} == {b}) as u64"),
            Op::Less => format!("({a} < {b}) as u64"),
        }
    }

    fn table(&self, choice: &Choice, width: u32) -> String {
        let graph = &self.netlist.graph;
        let last = mask(graph.width(choice.selector));
        let entries: Vec<_> = (0..=last)
            .filter_map(|label| graph.value(choice.arm(label)))
            .collect();
        let (kind, index) = (word_type(width), self.operand(choice.selector));
        format!(
            "{{ static T: [{kind}; {}] = {entries:?}; T[({index} & {last}) as usize] as u64 }}",
            last + 1
        )
    }
}
