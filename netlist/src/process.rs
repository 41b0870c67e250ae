//! Runs a block's statements on symbols, to find the value that each wire is left with.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rust_hdl::prelude::AtomKind;
use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional, VerilogConditional, VerilogExpression, VerilogLoop, VerilogMatch,
    VerilogStatement,
};

use crate::design::Literal;
use crate::error::{Place, Refusals};
use crate::graph::{Graph, Id, Node};
use crate::meaning::{self, Context, Scope};
use crate::source::{Kernel, statement_count};

/// The wires that are assigned on every path to a statement, with their values.
type Values = BTreeMap<usize, Id>;

/// A wire's value, in terms of wires from other blocks, and where it is first assigned.
pub struct Driver {
    pub value: Id,
    pub place: Option<Place>,
}

/// One `always @(*)` being run.
pub struct Process<'a> {
    graph: &'a mut Graph,
    refusals: &'a mut Refusals,
    scope: Scope<'a>,
    block: usize,
    kernel: Option<&'a Kernel>,
    /// The number of the next statement, as `source` counts them.
    next: usize,
    /// The number of the statement that is running.
    current: Option<usize>,
    /// The first statement that assigns each wire.
    assigned: BTreeMap<usize, Option<usize>>,
    /// The children's inputs that have been read.
    read_back: BTreeSet<usize>,
    /// Whether any signal from outside is read, so that the block ever runs.
    sensitive: bool,
}

impl<'a> Process<'a> {
    pub fn new(
        graph: &'a mut Graph,
        refusals: &'a mut Refusals,
        scope: Scope<'a>,
        block: usize,
        kernel: Option<&'a Kernel>,
    ) -> Self {
        Self {
            graph,
            refusals,
            scope,
            block,
            kernel,
            next: 0,
            current: None,
            assigned: BTreeMap::new(),
            read_back: BTreeSet::new(),
            sensitive: false,
        }
    }

    /// The drivers of the wires that `statements` assign.
    pub fn run(mut self, statements: &[VerilogStatement]) -> Vec<(usize, Driver)> {
        let mut values = Values::new();
        self.statements(statements, &mut values);
        self.current = None;
        if !self.sensitive && !self.assigned.is_empty() {
            self.refuse(
                "a block that reads only constants never runs in the Verilog: let it read an input"
                    .into(),
            );
        }
        let mut drivers = Vec::new();
        for (wire, statement) in std::mem::take(&mut self.assigned) {
            self.current = statement;
            let value = values.get(&wire).copied().unwrap_or_else(|| {
                let path = self.scope.design.wire_path(wire);
                self.refuse(format!(
                    "`{path}` is not assigned on every path, so it is a latch: give it a default"
                ))
            });
            drivers.push((
                wire,
                Driver {
                    value,
                    place: self.place(),
                },
            ));
        }
        drivers
    }

    fn place(&self) -> Option<Place> {
        self.kernel.map(|kernel| kernel.place(self.current))
    }

    /// Records a fault, and gives a value with which to go on looking for others.
    fn refuse(&mut self, message: String) -> Id {
        let message = match self.kernel {
            Some(_) => message,
            None => format!("in `{}`: {message}", self.scope.block.path),
        };
        self.refusals.add(self.place(), message);
        self.sensitive = true;
        self.graph.constant(0)
    }

    fn statements(&mut self, statements: &[VerilogStatement], values: &mut Values) {
        for statement in statements {
            self.current = Some(self.next);
            self.next += 1;
            self.statement(statement, values);
        }
    }

    fn statement(&mut self, statement: &VerilogStatement, values: &mut Values) {
        let done = match statement {
            VerilogStatement::Assignment(target, value) => self.assign(target, None, value, values),
            VerilogStatement::SliceAssignment {
                base,
                width,
                offset: VerilogExpression::Literal(offset),
                replacement,
            } => {
                let offset = Literal::of(offset).map_or(0, |literal| literal.value as u32);
                self.assign(base, Some((offset, *width as u32)), replacement, values)
            }
            VerilogStatement::If(conditional) => return self.conditional(conditional, values),
            VerilogStatement::Match(choice) => return self.choice(choice, values),
            VerilogStatement::Loop(repeat) => return self.repeat(repeat, values),
            VerilogStatement::Macro(inner) => {
                return inner.iter().for_each(|inner| self.statement(inner, values));
            }
            VerilogStatement::Comment(_) => return,
            _ => Err("`link`, `join` and `set_bit` are not compiled: use plain assignments".into()),
        };
        if let Err(message) = done {
            self.refuse(message);
        }
    }

    /// Assigns to a whole signal, or to the field with this offset and width.
    fn assign(
        &mut self,
        target: &VerilogExpression,
        field: Option<(u32, u32)>,
        value: &VerilogExpression,
        values: &mut Values,
    ) -> Result<(), String> {
        let VerilogExpression::Signal(name) = target else {
            return Err("only a named signal can be assigned".into());
        };
        let design = self.scope.design;
        let signal = &design.signals[self.scope.signal(name)?];
        if design.driver(signal) != Some(self.block) {
            return Err(format!("`{}` is driven from elsewhere", signal.path));
        }
        let (offset, width) = field.unwrap_or((0, signal.width));
        let value = self.evaluate(value, Context::Assigned(width), values);
        let is_inside =
            |wire: &usize| (offset..offset + width).contains(&design.wires[*wire].offset);
        for id in signal.wires.clone().filter(is_inside) {
            let wire = &design.wires[id];
            values.insert(
                id,
                self.graph.slice(value, wire.offset - offset, wire.width),
            );
            self.assigned.entry(id).or_insert(self.current);
            if self.read_back.contains(&id) {
                return Err(format!(
                    "`{}` was read above, and Rust reads a child's input as its last value: use a `Local`",
                    signal.path
                ));
            }
        }
        if signal.is_clock
            && signal.kind == AtomKind::OutputParameter
            && self.scope.block.parent.is_some()
        {
            return Err("a clock that passes through an output arrives late in the Verilog: wire it from the parent".into());
        }
        Ok(())
    }

    /// The value of an expression, with the wires that this block has assigned filled in.
    fn evaluate(
        &mut self,
        expression: &VerilogExpression,
        context: Context,
        values: &Values,
    ) -> Id {
        let value = match meaning::of(self.graph, &self.scope, expression, context) {
            Ok(value) => value,
            Err(message) => return self.refuse(message),
        };
        let design = self.scope.design;
        let mut known = HashMap::new();
        for wire in self.graph.wires(value) {
            let signal = &design.signals[design.wires[wire].signal];
            if design.driver(signal) != Some(self.block) {
                self.sensitive |= signal.kind != AtomKind::Constant;
                continue;
            }
            let Some(&assigned) = values.get(&wire) else {
                let path = design.wire_path(wire);
                return self.refuse(format!(
                    "`{path}` is read before it is written, which gives a latch or a stale value"
                ));
            };
            if signal.kind == AtomKind::InputParameter {
                self.read_back.insert(wire);
            }
            let width = design.wires[wire].width;
            known.insert(self.graph.add(Node::Wire { wire, width }), assigned);
        }
        self.graph.substitute(value, &mut known)
    }

    fn branch(&mut self, statements: &[VerilogStatement], before: &Values) -> Values {
        let mut values = before.clone();
        self.statements(statements, &mut values);
        values
    }

    fn conditional(&mut self, conditional: &VerilogConditional, values: &mut Values) {
        let condition = self.evaluate(&conditional.test, Context::Condition, values);
        let then = self.branch(&conditional.then, values);
        let otherwise = match &conditional.otherwise {
            VerilogBlockOrConditional::Block(block) => block,
            VerilogBlockOrConditional::Conditional(inner) => std::slice::from_ref(&**inner),
            VerilogBlockOrConditional::None => &[],
        };
        let otherwise = self.branch(otherwise, values);
        *values = self.merge(condition, &[(0, otherwise)], then);
    }

    fn choice(&mut self, choice: &VerilogMatch, values: &mut Values) {
        let statement = self.current;
        let selector = self.evaluate(&choice.test, Context::Matched, values);
        let (mut cases, mut default) = (Vec::<(u64, Values)>::new(), None);
        for case in &choice.cases {
            let arm = self.branch(&case.block, values);
            self.current = statement;
            if default.is_some() {
                self.refuse(
                    "an arm after `_` wins in the Verilog and is dead in Rust: put `_` last".into(),
                );
            } else if case.condition == "default" {
                default = Some(arm);
            } else if let Some(label) = self.label(&case.condition)
                && cases.iter().all(|case| case.0 != label)
            {
                cases.push((label, arm));
            }
        }
        let greatest = self.graph.greatest(selector);
        cases.retain(|case| case.0 <= greatest);
        if cases.len() as u64 > greatest {
            default = cases.pop().map(|case| case.1);
        }
        *values = self.merge(selector, &cases, default.unwrap_or_else(|| values.clone()));
    }

    fn label(&mut self, pattern: &str) -> Option<u64> {
        let number = pattern
            .replace('_', "")
            .parse::<i32>()
            .ok()
            .and_then(|number| number.try_into().ok());
        let label = number.or(self.scope.block.labels.get(pattern).copied());
        if label.is_none() {
            let pattern = pattern.replace('$', "::");
            self.refuse(format!(
                "the pattern `{pattern}` is not Verilog: use a decimal number or `Enum::Label`"
            ));
        }
        label
    }

    /// The values after one of several branches. A wire that some branch lacks is left out.
    fn merge(&mut self, selector: Id, cases: &[(u64, Values)], default: Values) -> Values {
        if let Some(label) = self.graph.value(selector) {
            return cases
                .iter()
                .find(|case| case.0 == label)
                .map_or(default, |case| case.1.clone());
        }
        let merged = default.into_iter().filter_map(|(wire, default)| {
            let arms = cases
                .iter()
                .map(|(label, values)| Some((*label, *values.get(&wire)?)));
            Some((
                wire,
                self.graph
                    .choice(selector, arms.collect::<Option<_>>()?, default),
            ))
        });
        merged.collect()
    }

    fn repeat(&mut self, repeat: &VerilogLoop, values: &mut Values) {
        let first = self.next;
        for turn in repeat.from.as_usize()..repeat.to.as_usize() {
            self.next = first;
            self.scope.loops.push((repeat.index.clone(), turn as u64));
            self.statements(&repeat.block, values);
            self.scope.loops.pop();
        }
        self.next = first + statement_count(&repeat.block);
    }
}
