//! Translates a block's statements, and takes from them the part that drives one net.

use std::collections::{HashMap, HashSet};

use rust_hdl::prelude::Verilog;
use rust_hdl::prelude::ast::{VerilogBlockOrConditional, VerilogExpression, VerilogStatement};

use super::expression::{Expression, Translator, Written};
use super::nets::{Kind, Net, Nets};
use crate::meaning::Scope;

/// A statement, with its loops unrolled.
#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Net, Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    /// The arms, each with its label, and then the default.
    Case(
        Expression,
        Vec<(Expression, Vec<Statement>)>,
        Vec<Statement>,
    ),
}

/// The statements of `block`.
pub fn lower(nets: &Nets, block: usize) -> Written<Vec<Statement>> {
    let (design, constants) = (nets.design, HashMap::new());
    let Verilog::Combinatorial(source) = &design.blocks[block].code else {
        return Ok(Vec::new());
    };
    let scope = Scope {
        design,
        block: &design.blocks[block],
        constants: &constants,
        loops: Vec::new(),
    };
    let code = Translator { nets, block, scope }.statements(source)?;
    check_order(&code, nets)?;
    Ok(code)
}

impl Translator<'_> {
    fn statements(&mut self, source: &[VerilogStatement]) -> Written<Vec<Statement>> {
        let each: Written<Vec<_>> = source.iter().map(|it| self.statement(it)).collect();
        Ok(each?.concat())
    }

    fn statement(&mut self, source: &VerilogStatement) -> Written<Vec<Statement>> {
        match source {
            VerilogStatement::Assignment(target, value) => self.assignment(target, None, value),
            VerilogStatement::SliceAssignment {
                base,
                offset,
                replacement,
                ..
            } => self.assignment(base, self.constant(offset), replacement),
            VerilogStatement::If(conditional) => {
                let otherwise = match &conditional.otherwise {
                    VerilogBlockOrConditional::Block(block) => self.statements(block)?,
                    VerilogBlockOrConditional::Conditional(inner) => self.statement(inner)?,
                    VerilogBlockOrConditional::None => Vec::new(),
                };
                let test = self.sized(&conditional.test, 1)?;
                Ok(vec![Statement::If(
                    test,
                    self.statements(&conditional.then)?,
                    otherwise,
                )])
            }
            VerilogStatement::Match(choice) => {
                let (subject, mut arms, mut default) =
                    (self.whole(&choice.test)?, Vec::new(), Vec::new());
                for case in &choice.cases {
                    let number = case.condition.replace('_', "").parse().ok();
                    let number = number.map(|it| Expression::number(it, subject.width));
                    match number.or_else(|| self.label(&case.condition, subject.width)) {
                        Some(label) => arms.push((label, self.statements(&case.block)?)),
                        None => default = self.statements(&case.block)?,
                    }
                }
                Ok(vec![Statement::Case(subject, arms, default)])
            }
            VerilogStatement::Loop(repeat) => {
                let mut turns = Vec::new();
                for turn in repeat.from.as_usize()..repeat.to.as_usize() {
                    self.scope.loops.push((repeat.index.clone(), turn as u64));
                    turns.extend(self.statements(&repeat.block)?);
                    self.scope.loops.pop();
                }
                Ok(turns)
            }
            VerilogStatement::Macro(inner) => self.statements(inner),
            VerilogStatement::Comment(_) => Ok(Vec::new()),
            VerilogStatement::Link(_) => Err("`link` and `join` are not written as Verilog".into()),
        }
    }

    /// Assigns to a whole signal, field by field, or to its one field at the offset `only`.
    fn assignment(
        &self,
        target: &VerilogExpression,
        only: Option<u64>,
        value: &VerilogExpression,
    ) -> Written<Vec<Statement>> {
        let VerilogExpression::Signal(name) = target else {
            return Err("only a named signal can be assigned".into());
        };
        let design = self.nets.design;
        let is_chosen = |net: &Net| {
            self.nets.exists(*net)
                && only.is_none_or(|it| it == u64::from(design.wires[*net].offset))
        };
        let assign = |net: Net| {
            let width = self.nets.width(net);
            let value = match value {
                VerilogExpression::Signal(whole)
                    if only.is_none() && !self.nets.field(net).is_empty() =>
                {
                    self.bits(whole, design.wires[net].offset, width)
                }
                _ => self.sized(value, width),
            };
            Ok(Statement::Assign(net, value?))
        };
        design.signals[self.scope.signal(name)?]
            .wires
            .clone()
            .filter(is_chosen)
            .map(assign)
            .collect()
    }
}

/// Shows `visit` each expression in turn, with the net that it is assigned to, if any.
pub fn walk<'a>(code: &'a [Statement], visit: &mut impl FnMut(Option<Net>, &'a Expression)) {
    for statement in code {
        match statement {
            Statement::Assign(net, value) => visit(Some(*net), value),
            Statement::If(test, then, otherwise) => {
                visit(None, test);
                walk(then, visit);
                walk(otherwise, visit);
            }
            Statement::Case(subject, arms, default) => {
                visit(None, subject);
                for (label, arm) in arms {
                    visit(None, label);
                    walk(arm, visit);
                }
                walk(default, visit);
            }
        }
    }
}

/// The nets that `code` assigns, in the order of their first assignments.
pub fn targets(code: &[Statement]) -> Vec<Net> {
    let (mut all, mut seen) = (Vec::new(), HashSet::new());
    walk(code, &mut |net, _| {
        all.extend(net.filter(|&it| seen.insert(it)))
    });
    all
}

/// The nets that each net is made from, in any of the `blocks`.
pub fn dependencies(blocks: &[Vec<Statement>]) -> HashMap<Net, Vec<Net>> {
    let mut needs = HashMap::<Net, Vec<Net>>::new();
    for statement in blocks.iter().flatten().map(std::slice::from_ref) {
        for net in targets(statement) {
            let reads = needs.entry(net).or_default();
            walk(&part(statement, &|it| it == net), &mut |_, it| {
                reads.extend(it.reads.iter().map(|read| read.0))
            });
        }
    }
    needs
}

/// Refuses a read of a value that is later replaced, since in the Verilog other nets see only the last.
fn check_order(code: &[Statement], nets: &Nets) -> Written<()> {
    let (mut read, mut fault) = (HashSet::new(), None);
    walk(code, &mut |target, value| {
        let others = value
            .reads
            .iter()
            .map(|it| it.0)
            .filter(|&it| Some(it) != target);
        read.extend(others);
        let reads_next = value
            .reads
            .iter()
            .map(|it| it.0)
            .find(|&it| nets.is_next_value(it));
        fault = fault
            .or(reads_next)
            .or(target.filter(|it| read.contains(it)));
    });
    match fault {
        None => Ok(()),
        Some(net) if nets.kind(net) == Kind::Register => Err(format!(
            "`{}` is read: give it a `Local`",
            nets.design.wire_path(net)
        )),
        Some(net) => Err(format!(
            "`{}` is assigned after it is read: use a second `Local`",
            nets.design.wire_path(net)
        )),
    }
}

/// What is left of `code` with only the assignments to the `wanted` nets.
pub fn part(code: &[Statement], wanted: &dyn Fn(Net) -> bool) -> Vec<Statement> {
    let kept = |statement: &Statement| match statement {
        Statement::Assign(net, _) => wanted(*net).then(|| statement.clone()),
        Statement::If(test, then, otherwise) => {
            let (then, otherwise) = (part(then, wanted), part(otherwise, wanted));
            (then.len() + otherwise.len() > 0).then(|| Statement::If(test.clone(), then, otherwise))
        }
        Statement::Case(subject, arms, default) => {
            let default = part(default, wanted);
            let mut arms: Vec<_> = arms
                .iter()
                .map(|(label, arm)| (label.clone(), part(arm, wanted)))
                .collect();
            arms.retain(|(_, arm)| arm.len() + default.len() > 0);
            (arms.len() + default.len() > 0)
                .then(|| Statement::Case(subject.clone(), arms, default))
        }
    };
    code.iter().filter_map(kept).collect()
}

/// The one expression that the statements of one net come to, if it repeats none of them.
pub fn as_expression(code: &[Statement]) -> Option<Expression> {
    value(code, &mut None)
}

/// The value after `code`. It takes the value from `before` if it needs that.
fn value(code: &[Statement], before: &mut Option<Expression>) -> Option<Expression> {
    let Some((last, earlier)) = code.split_last() else {
        return before.take();
    };
    match last {
        Statement::Assign(net, value) => value
            .reads
            .iter()
            .all(|it| it.0 != *net)
            .then(|| value.clone()),
        Statement::If(test, then, otherwise) => {
            let mut own = if earlier.is_empty() {
                None
            } else {
                Some(value(earlier, before)?)
            };
            let before = if earlier.is_empty() { before } else { &mut own };
            Some(Expression::choice(
                test,
                &value(then, before)?,
                &value(otherwise, before)?,
            ))
        }
        Statement::Case(..) => None,
    }
}
