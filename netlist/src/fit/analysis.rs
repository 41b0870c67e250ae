//! Finds the values that each node can ever have.
//!
//! Each register starts with its first value alone, and gains those that its logic can then give it,
//! until none gains any more. So a unit that nothing starts is found never to leave its first state.

use std::collections::HashMap;

use super::values::Values;
use crate::graph::{Choice, Id, Node, mask};
use crate::netlist::{Memory, Netlist};

/// A register that has gained values this often keeps only their common bits, and after twice as
/// often not those either. A counter would otherwise be followed through all its counts.
const PATIENCE: u32 = 16;

/// The values of each node, by its number.
pub fn of(netlist: &Netlist, facts: &HashMap<usize, Values>) -> Vec<Values> {
    let first = |&(register, _): &(Id, Id)| match netlist.graph[register] {
        Node::State { state, .. } => (register, (Values::of([netlist.states[state].initial]), 0)),
        _ => unreachable!("a register is a state"),
    };
    let mut registers: HashMap<Id, (Values, u32)> = netlist.registers.iter().map(first).collect();
    let mut values: Vec<Values> = Vec::new();
    loop {
        let earlier = std::mem::take(&mut values);
        for id in (0..netlist.graph.size()).map(Id) {
            let next = match netlist.graph[id] {
                Node::State { .. } if registers.contains_key(&id) => registers[&id].0.clone(),
                Node::Wire { wire, .. } if facts.contains_key(&wire) => facts[&wire].clone(),
                Node::Read {
                    memory, address, ..
                } => read(&netlist.memories[memory], &values[address.0], &earlier),
                _ if is_settled(netlist, id, &earlier, &values) => earlier[id.0].clone(),
                _ => logic(netlist, id, &values),
            };
            values.push(next);
        }
        let mut has_grown = earlier.is_empty();
        for &(register, next) in &netlist.registers {
            let (held, gains) = registers.get_mut(&register).expect("it has a first value");
            let joined = held.join(&values[next.0]);
            if joined != *held {
                (*gains, has_grown) = (*gains + 1, true);
                *held = match *gains / PATIENCE {
                    0 => joined,
                    1 => Values::pattern(joined.ones, joined.unknown),
                    _ => Values::pattern(0, joined.bits() | mask(netlist.graph.width(register))),
                };
            }
        }
        // A RAM's read port follows its write port a round later.
        let ports = netlist.memories.iter().flat_map(|it| [it.enable, it.data]);
        if !has_grown && ports.into_iter().all(|it| earlier[it.0] == values[it.0]) {
            return values;
        }
    }
}

/// Whether the operands of `id` are as they were in the round before.
fn is_settled(netlist: &Netlist, id: Id, earlier: &[Values], values: &[Values]) -> bool {
    let operands = netlist.graph.operands(id);
    !earlier.is_empty() && operands.iter().all(|it| earlier[it.0] == values[it.0])
}

fn logic(netlist: &Netlist, id: Id, values: &[Values]) -> Values {
    match &netlist.graph[id] {
        Node::Constant(value) => Values::of([*value]),
        Node::Binary(op, left, right) => values[left.0].binary(*op, &values[right.0]),
        Node::Choice(choice) => {
            let possible = possible(choice, &values[choice.selector.0]);
            Values::any_of(possible.arms().map(|arm| values[arm.0].clone()))
        }
        _ => Values::pattern(0, mask(netlist.graph.width(id))),
    }
}

/// `choice` without the arms that `selector` never chooses.
pub fn possible(choice: &Choice, selector: &Values) -> Choice {
    let mut possible = choice.clone();
    possible.cases.retain(|case| selector.has(case.0));
    if possible.cases.len() as u64 == selector.count() {
        possible.default = possible.cases.pop().expect("a selector has a value").1;
    }
    possible
}

/// The cells that a port of `memory` reaches with these addresses.
pub fn cells(memory: &Memory, addresses: &Values) -> Vec<u64> {
    addresses.low(memory.words.ilog2()).all()
}

/// The word that is at `cell` at power-on.
pub fn first_word(memory: &Memory, cell: u64) -> u64 {
    memory.contents.get(cell as usize).copied().unwrap_or(0)
}

fn read(memory: &Memory, addresses: &Values, earlier: &[Values]) -> Values {
    let first = Values::of(
        cells(memory, addresses)
            .into_iter()
            .map(|cell| first_word(memory, cell)),
    );
    match earlier.get(memory.enable.0) {
        Some(enable) if enable.bits() != 0 => first.join(&earlier[memory.data.0]),
        _ => first,
    }
}
