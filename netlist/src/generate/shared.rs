//! What several parts of the generator must agree on.

use crate::graph::{Choice, Graph, Id, Node};
use crate::netlist::Role;

/// A path as the name of a Rust field.
pub fn field(path: &str) -> String {
    path.replace(['.', '$'], "__")
}

/// The smallest Rust type with this many bits.
pub fn word_type(width: u32) -> String {
    format!("u{}", width.next_power_of_two().max(8))
}

/// Whether a node chooses among constants by so few bits that it can be looked up.
pub fn is_table(graph: &Graph, id: Id) -> bool {
    const WIDEST_INDEX: u32 = 9;
    matches!(&graph[id], Node::Choice(choice) if choice.cases.len() > 1
        && graph.width(choice.selector) <= WIDEST_INDEX
        && choice.arms().all(|arm| graph.value(arm).is_some()))
}

/// The choice that a node makes by branching.
pub fn branching(graph: &Graph, id: Id) -> Option<&Choice> {
    match &graph[id] {
        Node::Choice(choice) if !is_table(graph, id) => Some(choice),
        _ => None,
    }
}

/// The field of `Circuit` for a kind of state, and its type.
pub fn group(role: Role) -> (&'static str, &'static str) {
    match role {
        Role::Input => ("inputs", "Inputs"),
        Role::Setting => ("settings", "Settings"),
        Role::Register => ("registers", "Registers"),
    }
}
