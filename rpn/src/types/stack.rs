//! Stacks of types. Equal stacks are one node of a shared tree, so a stack of any depth is
//! copied and compared in one step.

use hamblin_codegen::{Table, id};

use crate::ty::Ty;

id! {
    /// Names a stack of types.
    Stack
}

impl Stack {
    /// The stack with no cells.
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
struct Node {
    below: Stack,
    top: Ty,
    /// The newest stack that is this one and a cell more, and the next older that has the same
    /// stack below. `EMPTY` ends the list.
    above: Stack,
    beside: Stack,
}

/// All the stacks of a compilation.
#[derive(Debug)]
pub(crate) struct Stacks(Table<Stack, Node>);

impl Stacks {
    pub fn new() -> Self {
        let [below, above, beside] = [Stack::EMPTY; 3];
        Self(Table::filled(
            1,
            Node {
                below,
                top: Ty::Int,
                above,
                beside,
            },
        ))
    }

    /// `stack` with `types` on top, the last one highest.
    pub fn push(&mut self, stack: Stack, types: impl IntoIterator<Item = Ty>) -> Stack {
        types.into_iter().fold(stack, |below, top| {
            let beside = self.0[below].above;
            let known = std::iter::successors(Some(beside), |&it| Some(self.0[it].beside))
                .take_while(|&it| it != Stack::EMPTY)
                .find(|&it| self.0[it].top == top);
            known.unwrap_or_else(|| {
                self.0[below].above = self.0.push(Node {
                    below,
                    top,
                    above: Stack::EMPTY,
                    beside,
                });
                self.0[below].above
            })
        })
    }

    /// `stack` without its top `count` cells.
    pub fn below(&self, stack: Stack, count: usize) -> Stack {
        (0..count).fold(stack, |stack, _| self.0[stack].below)
    }

    /// The types of `stack`, from the top down.
    pub fn downwards(&self, stack: Stack) -> impl Iterator<Item = Ty> {
        std::iter::successors(Some(stack), |&stack| Some(self.0[stack].below))
            .take_while(|&stack| stack != Stack::EMPTY)
            .map(|stack| self.0[stack].top)
    }

    /// The type of the top cell.
    pub fn top(&self, stack: Stack) -> Ty {
        self.0[stack].top
    }

    /// The types of the top `count` cells, the deepest first.
    pub fn tops(&self, stack: Stack, count: usize) -> Vec<Ty> {
        let mut types: Vec<Ty> = self.downwards(stack).take(count).collect();
        types.reverse();
        types
    }

    /// For two stacks of one depth, each cell's wider type, from the top down to the last cell in
    /// which they differ.
    pub fn widest(&self, mut one: Stack, mut other: Stack) -> Vec<Ty> {
        let mut types = Vec::new();
        while one != other {
            types.push(self.0[one].top.join(self.0[other].top));
            (one, other) = (self.0[one].below, self.0[other].below);
        }
        types
    }
}
