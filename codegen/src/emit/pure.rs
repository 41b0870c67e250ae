//! Takes fused instructions apart, for code in which only pushes, pops, jumps and calls name anything.

use hamblin_asm::{Statement, Type};
use hamblin_isa::{Binary, Op, Test};

use super::frame;
use super::memory::literal;
use super::selector::Selector;
use crate::ir;
use crate::optimise::mirrored;

impl Selector<'_, '_> {
    /// Appends pure instructions for `statement`, which is for the operation that is `ahead` after
    /// the next one.
    pub(super) fn push_pure(&mut self, ahead: usize, statement: Statement) {
        let found = self.state.stack;
        let is_update = matches!(statement.op, Op::Update(_));
        for piece in pieces(statement) {
            let (map, stack) = (&mut self.emitter.assembly.map, self.state.stack);
            let top = map.pop_type(stack).unwrap_or_default().1;
            // An operand belongs to the word that gave it. All that is pushed here is an int.
            let (word, after) = match piece.op {
                Op::Dup => (0, map.push_type(stack, top)),
                Op::Get if is_update => (ahead, map.push_type(stack, Type::Int)),
                Op::Get => (0, map.push_type(stack, Type::Int)),
                Op::Lit => (ahead.saturating_sub(1), map.push_type(stack, Type::Int)),
                Op::Binary(_) | Op::Flag(_) => (ahead, frame::below(map, stack, 1)),
                _ => (ahead, stack),
            };
            self.append(word, piece);
            self.state.stack = after;
        }
        self.state.stack = found;
    }
}

/// The pure statements that do what `statement` does.
fn pieces(statement: Statement) -> Vec<Statement> {
    let plain = Statement::new;
    let get = statement.var.map(|var| plain(Op::Get).var(var));
    let number = statement.imm.clone().map(literal);
    let bare = |op| Statement {
        op,
        var: None,
        imm: None,
        ..statement
    };
    let set = Statement {
        var: statement.var,
        ..plain(Op::Set)
    };
    let pieces = match statement.op {
        Op::Lit | Op::Get | Op::Set | Op::Release | Op::Return | Op::Resume => {
            return vec![statement];
        }
        Op::Keep => return vec![plain(Op::Dup), set],
        Op::Update(op) => {
            let in_order = number.is_some() || mirrored(ir::Op::Binary(op)).is_some();
            let swap = (!in_order).then(|| plain(Op::Swap));
            [get, number, swap, Some(plain(Op::Binary(op))), Some(set)]
        }
        Op::Branch(test) | Op::Peek(test) => {
            let dup = (statement.op == Op::Peek(test)).then(|| plain(Op::Dup));
            let on_flag = |test| Some(bare(Op::Branch(test)).imm(0));
            let and = Some(plain(Op::Binary(Binary::And)));
            let below = Some(plain(Op::Flag(Test::Below)));
            match test {
                Test::Below => [dup, get, number, below, on_flag(Test::Ne)],
                Test::NotBelow => [dup, get, number, below, on_flag(Test::Eq)],
                Test::Any => [dup, get, number, and, on_flag(Test::Ne)],
                Test::Clear => [dup, get, number, and, on_flag(Test::Eq)],
                Test::Eq | Test::Ne if number == Some(literal(0)) => {
                    [dup, get, None, None, on_flag(test)]
                }
                _ => [dup, get, number, None, Some(bare(Op::Branch(test)))],
            }
        }
        op => [get, number, None, None, Some(bare(op))],
    };
    pieces.into_iter().flatten().collect()
}
