//! Versions of the step for common situations, in which much of the logic folds away.
//!
//! Each is entered only if its assumptions hold, and the general step takes the rest. So a poor
//! choice of variants costs time, and never changes a result.

use std::collections::{BTreeMap, HashMap};

use crate::Specialisation;
use crate::design::Design;
use crate::error::Error;
use crate::graph::{Graph, Id, Node, Op, mask};
use crate::netlist::Netlist;

/// Nodes, each with the constant that stands in for it.
pub type Facts = HashMap<Id, Id>;

/// How to choose among the variants.
pub struct Dispatch {
    /// Whether the usual signals all have their values.
    pub usual: Id,
    pub word: Id,
    /// The word's bits that tell the variants apart.
    pub key_mask: u64,
    pub variants: Vec<Variant>,
}

/// The step for control words whose bits in `mask` are `value`.
pub struct Variant {
    pub mask: u64,
    pub value: u64,
    pub facts: Facts,
}

pub fn dispatch(
    design: &Design,
    netlist: &mut Netlist,
    wanted: &Specialisation,
) -> Result<Dispatch, Error> {
    let (mut usual, mut facts) = (netlist.graph.constant(1), Facts::new());
    for &(path, value) in wanted.usual {
        let signal = netlist.signal(design, design.require(path)?);
        let holds = netlist.graph.with(Op::Equal, signal, value);
        usual = netlist.graph.binary(Op::And, usual, holds);
        assume(&mut netlist.graph, signal, value, &mut facts);
    }

    let data = &design.signals[design.require(&format!("{}.read_data", wanted.control_store))?];
    let bits = |wire: usize| mask(design.wires[wire].width) << design.wires[wire].offset;
    let field = |name: &&str| {
        let wire = data
            .wires
            .clone()
            .find(|&wire| design.wires[wire].field == *name);
        wire.map(bits)
            .ok_or_else(|| Error::unplaced(format!("`{}` has no field `{name}`", data.path)))
    };
    let key_mask = wanted.fields.iter().map(field).sum::<Result<u64, _>>()?;
    let store = netlist
        .memories
        .iter()
        .find(|memory| memory.path == wanted.control_store);
    let store = store
        .ok_or_else(|| Error::unplaced(format!("`{}` is not a `Ram`", wanted.control_store)))?;
    let (word, mut classes) = (store.register, BTreeMap::new());
    for &content in store.contents.iter().filter(|&&content| content != 0) {
        let (first, varying) = classes.entry(content & key_mask).or_insert((content, 0));
        *varying |= content ^ *first;
    }

    // Every field that is the same throughout a class is known in it.
    let variant = |(first, varying): (u64, u64)| {
        let (mut mask, mut facts) = (0, facts.clone());
        for wire in data.wires.clone().filter(|&wire| bits(wire) & varying == 0) {
            mask |= bits(wire);
            let value = (first & bits(wire)) >> design.wires[wire].offset;
            assume(&mut netlist.graph, netlist.wires[wire], value, &mut facts);
        }
        Variant {
            mask,
            value: first & mask,
            facts,
        }
    };
    let variants = classes.into_values().map(variant).collect();
    Ok(Dispatch {
        usual,
        word,
        key_mask,
        variants,
    })
}

/// Records that a node has a value, and what follows for its operands.
fn assume(graph: &mut Graph, id: Id, value: u64, facts: &mut Facts) {
    facts.insert(id, graph.constant(value));
    let Node::Binary(op, left, right) = graph[id] else {
        return;
    };
    let are_bits = graph.greatest(left).max(graph.greatest(right)) == 1;
    match (op, graph.value(right)) {
        (Op::Xor, Some(other)) => assume(graph, left, value ^ other, facts),
        (Op::Equal, Some(other)) if value == 1 => assume(graph, left, other, facts),
        (Op::Or, None) if value == 0 => [left, right]
            .into_iter()
            .for_each(|id| assume(graph, id, 0, facts)),
        (Op::And, None) if value == 1 && are_bits => [left, right]
            .into_iter()
            .for_each(|id| assume(graph, id, 1, facts)),
        _ => {}
    }
}
