//! Variables as both formats declare them: a tree of scopes, over numbered channels.

use super::layout::{Shape, TOP_SCOPE, Variable};

/// What a file says it was written by.
pub(super) const AUTHOR: &str = concat!("Hamblin ", env!("CARGO_PKG_VERSION"));

/// A series of values. Variables that are wired together share one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Channel {
    pub slot: usize,
    pub shape: Shape,
}

/// One step of a walk through the tree of scopes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Item<'a> {
    Scope(&'a str),
    Variable { name: &'a str, channel: usize },
    EndOfScope,
}

/// What a file declares before its first value.
pub(super) struct Header<'a> {
    pub items: Vec<Item<'a>>,
    /// In the order in which the items first name them.
    pub channels: Vec<Channel>,
}

impl<'a> Header<'a> {
    pub fn new(variables: &'a [Variable]) -> Self {
        let mut header = Self {
            items: Vec::new(),
            channels: Vec::new(),
        };
        let members = variables.iter().map(|it| (it.path.as_str(), it));
        header.add_scope(TOP_SCOPE, members.collect());
        header
    }

    /// Adds a scope whose `members` have these paths below it.
    fn add_scope(&mut self, name: &'a str, members: Vec<(&'a str, &Variable)>) {
        self.items.push(Item::Scope(name));
        let mut scopes: Vec<(&str, Vec<_>)> = Vec::new();
        for (path, variable) in members {
            let Some((scope, below)) = path.split_once('.') else {
                self.add_variable(path, variable);
                continue;
            };
            match scopes.iter_mut().find(|(name, _)| *name == scope) {
                Some((_, members)) => members.push((below, variable)),
                None => scopes.push((scope, vec![(below, variable)])),
            }
        }
        for (name, members) in scopes {
            self.add_scope(name, members);
        }
        self.items.push(Item::EndOfScope);
    }

    fn add_variable(&mut self, name: &'a str, variable: &Variable) {
        let wanted = Channel {
            slot: variable.slot,
            shape: variable.shape.clone(),
        };
        let channel = self
            .channels
            .iter()
            .position(|it| *it == wanted)
            .unwrap_or_else(|| {
                self.channels.push(wanted);
                self.channels.len() - 1
            });
        self.items.push(Item::Variable { name, channel });
    }
}
