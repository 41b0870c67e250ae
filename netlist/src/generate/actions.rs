//! What a clock edge does, as actions under conditions, so that a register that holds costs nothing.

use std::collections::HashMap;

use crate::graph::{Graph, Id, Node};

/// A choice that other logic uses too is copied only if it has at most this many arms, all told.
const MOST_COPIED_ARMS: usize = 24;

/// The actions that change the registers.
pub fn stores(graph: &mut Graph, registers: &[(Id, Id)], other_roots: &[Id]) -> Vec<Id> {
    let roots = registers
        .iter()
        .map(|register| register.1)
        .chain(other_roots.iter().copied());
    let users = count_users(graph, roots);
    let store = |&(register, value): &(Id, Id)| {
        Stores {
            graph,
            users: &users,
            register,
            trees: HashMap::new(),
        }
        .action(value)
    };
    registers.iter().map(store).collect()
}

/// The actions that change the memories, from each one's enable, address and data.
pub fn writes(graph: &mut Graph, ports: &[[Id; 3]]) -> Vec<Id> {
    let nothing = graph.add(Node::Nothing);
    let write = |(memory, &[enable, address, value]): (usize, &[Id; 3])| {
        let write = graph.add(Node::Write {
            memory,
            address,
            value,
        });
        graph.mux(enable, write, nothing)
    };
    ports.iter().enumerate().map(write).collect()
}

/// The actions that give `values` to the caller.
pub fn outputs(graph: &mut Graph, values: impl IntoIterator<Item = Id>) -> Vec<Id> {
    let action = |(output, value)| graph.add(Node::Output { output, value });
    values.into_iter().enumerate().map(action).collect()
}

fn count_users(graph: &Graph, roots: impl Iterator<Item = Id>) -> Vec<usize> {
    let mut users = vec![0; graph.size()];
    roots.for_each(|root| users[root.0] += 1);
    for id in (0..graph.size()).rev() {
        if users[id] > 0 {
            graph
                .operands(Id(id))
                .iter()
                .for_each(|operand| users[operand.0] += 1);
        }
    }
    users
}

/// The choices that lead from a value down to values that are not choices.
#[derive(Clone, Copy)]
struct Tree {
    arms: usize,
    /// Whether some arm is the register's old value.
    holds: bool,
}

struct Stores<'a> {
    graph: &'a mut Graph,
    users: &'a [usize],
    register: Id,
    trees: HashMap<Id, Tree>,
}

impl Stores<'_> {
    /// Turns a store of a choice into a choice of stores.
    fn action(&mut self, value: Id) -> Id {
        let register = self.register;
        if value == register {
            return self.graph.add(Node::Nothing);
        }
        let tree = self.tree(value);
        let worthwhile = tree.holds && (self.users[value.0] == 1 || tree.arms <= MOST_COPIED_ARMS);
        match self.graph[value].clone() {
            Node::Choice(choice)
                if worthwhile
                    || (self.users[value.0] == 1
                        && !super::shared::is_table(self.graph, value)) =>
            {
                let mut actions = HashMap::new();
                let mut action = |arm| *actions.entry(arm).or_insert_with(|| self.action(arm));
                let cases = choice
                    .cases
                    .iter()
                    .map(|&(label, arm)| (label, action(arm)))
                    .collect();
                let default = action(choice.default);
                self.graph.choice(choice.selector, cases, default)
            }
            _ => self.graph.add(Node::Store { register, value }),
        }
    }

    fn tree(&mut self, value: Id) -> Tree {
        let Node::Choice(choice) = &self.graph[value] else {
            return Tree {
                arms: 1,
                holds: value == self.register,
            };
        };
        if let Some(&tree) = self.trees.get(&value) {
            return tree;
        }
        let arms: Vec<_> = choice.arms().collect();
        let tree = arms.into_iter().fold(
            Tree {
                arms: 0,
                holds: false,
            },
            |sum, arm| {
                let tree = self.tree(arm);
                Tree {
                    arms: sum.arms.saturating_add(tree.arms),
                    holds: sum.holds || tree.holds,
                }
            },
        );
        self.trees.insert(value, tree);
        tree
    }
}
