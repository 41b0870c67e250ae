//! Finds the nodes that reach an output, and how many of their low bits do.

use std::collections::{BTreeMap, HashMap};

use crate::graph::{Id, Node, Op};
use crate::netlist::Netlist;

const ALL: u32 = 64;

/// The width that each node needs, if `outputs` depend on it.
pub fn widths(netlist: &Netlist, outputs: impl Iterator<Item = Id>) -> BTreeMap<Id, u32> {
    let (graph, next) = (
        &netlist.graph,
        HashMap::<Id, Id>::from_iter(netlist.registers.iter().copied()),
    );
    let (mut widths, mut pending) = (BTreeMap::new(), Vec::from_iter(outputs.map(|id| (id, ALL))));
    while let Some((id, wanted)) = pending.pop() {
        let is_whole = match graph[id] {
            Node::Binary(Op::Shr, _, count) => graph.value(count).is_none(),
            _ => false,
        };
        let width = graph.width(id).min(if is_whole { ALL } else { wanted });
        if widths.get(&id).copied().unwrap_or(0) >= width {
            continue;
        }
        widths.insert(id, width);
        match graph[id] {
            Node::State { .. } => pending.extend(next.get(&id).map(|&it| (it, width))),
            Node::Binary(op @ (Op::Shl | Op::Shr), value, count) => {
                pending.extend(match (op, graph.value(count)) {
                    (Op::Shl, Some(count)) => vec![(value, width.saturating_sub(count as u32))],
                    (_, Some(count)) => vec![(value, width + count as u32)],
                    (_, None) => vec![(value, width), (count, ALL)],
                })
            }
            Node::Binary(Op::Equal | Op::Less, ..) | Node::Parity(_) => {
                pending.extend(graph.operands(id).iter().map(|&it| (it, ALL)));
            }
            Node::Binary(_, left, right) => pending.extend([(left, width), (right, width)]),
            Node::Extend(value, from) => pending.push((value, width.min(from))),
            Node::Choice(ref choice) => {
                pending.push((choice.selector, ALL));
                pending.extend(choice.arms().map(|arm| (arm, width)));
            }
            Node::Read {
                memory, address, ..
            } => {
                let memory = &netlist.memories[memory];
                pending.push((address, ALL));
                if graph.value(memory.enable) != Some(0) {
                    pending.extend([
                        (memory.enable, ALL),
                        (memory.address, ALL),
                        (memory.data, width),
                    ]);
                }
            }
            _ => {}
        }
    }
    widths
}
