//! Stacks of types. Equal stacks are one node of a shared tree, so a stack of any depth is
//! copied and compared in one step.

use hamblin_asm::Type;

use hamblin_codegen::{Table, id};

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
    top: Type,
    /// This stack with an int on top, and with a real; `EMPTY` until each is needed.
    above: [Stack; 2],
}

/// All the stacks of a compilation.
#[derive(Debug)]
pub(crate) struct Stacks(Table<Stack, Node>);

impl Stacks {
    pub fn new() -> Self {
        Self(Table::filled(1, Self::node(Stack::EMPTY, Type::Int)))
    }

    fn node(below: Stack, top: Type) -> Node {
        let above = [Stack::EMPTY; 2];
        Node { below, top, above }
    }

    /// `stack` with `types` on top, the last one highest.
    pub fn push(&mut self, stack: Stack, types: impl IntoIterator<Item = Type>) -> Stack {
        types.into_iter().fold(stack, |below, top| {
            if self.0[below].above[top as usize] == Stack::EMPTY {
                self.0[below].above[top as usize] = self.0.push(Self::node(below, top));
            }
            self.0[below].above[top as usize]
        })
    }

    /// `stack` without its top `count` cells.
    pub fn below(&self, stack: Stack, count: usize) -> Stack {
        (0..count).fold(stack, |stack, _| self.0[stack].below)
    }

    /// The types of `stack`, from the top down.
    pub fn downwards(&self, stack: Stack) -> impl Iterator<Item = Type> {
        std::iter::successors(Some(stack), |&stack| Some(self.0[stack].below))
            .take_while(|&stack| stack != Stack::EMPTY)
            .map(|stack| self.0[stack].top)
    }

    /// The type of the top cell.
    pub fn top(&self, stack: Stack) -> Type {
        self.0[stack].top
    }

    /// The types of the top `count` cells, the deepest first.
    pub fn tops(&self, stack: Stack, count: usize) -> Vec<Type> {
        let mut types: Vec<Type> = self.downwards(stack).take(count).collect();
        types.reverse();
        types
    }

    /// For two stacks of one depth, each cell's wider type, from the top down to the last cell in
    /// which they differ.
    pub fn widest(&self, mut one: Stack, mut other: Stack) -> Vec<Type> {
        let mut types = Vec::new();
        while one != other {
            types.push(self.0[one].top.max(self.0[other].top));
            (one, other) = (self.0[one].below, self.0[other].below);
        }
        types
    }
}
