//! Rebuilds a netlist without what is constant or never chosen, and with its small RAMs as logic.

use std::collections::{BTreeSet, HashMap};

use super::analysis::{cells, first_word, possible};
use super::values::Values;
use crate::graph::{Graph, Id, Node, Op, bit_length, mask};
use crate::netlist::{Netlist, Role};

/// A RAM becomes logic if it has no more cells that change than this, and no more constants than that.
const MOST_REGISTERS: usize = 8;
const MOST_CONSTANTS: usize = 96;

/// Changes `netlist`, whose nodes can have these `values`.
pub fn prune(netlist: &mut Netlist, values: &[Values]) {
    let mut pruner = Pruner {
        netlist,
        values,
        done: HashMap::new(),
        stores: Vec::new(),
    };
    let stores = (0..pruner.netlist.memories.len()).map(|memory| pruner.plan(memory));
    pruner.stores = stores.collect();
    let registers = std::mem::take(&mut pruner.netlist.registers).into_iter();
    let mut registers =
        Vec::from_iter(registers.map(|(now, next)| (pruner.node(now), pruner.node(next))));
    registers.retain(|it| pruner.netlist.graph.value(it.0).is_none());
    pruner.netlist.registers = registers;
    for wire in 0..pruner.netlist.wires.len() {
        pruner.netlist.wires[wire] = pruner.node(pruner.netlist.wires[wire]);
    }
    for memory in 0..pruner.stores.len() {
        pruner.write_port(memory);
    }
}

/// What becomes of a RAM.
#[derive(Clone)]
struct Store {
    /// The bits of an address that tell apart all the cells that are reached.
    bits: Vec<u32>,
    /// If it becomes logic, each cell that is read, with its register or its constant.
    logic: Option<Vec<(u64, Id)>>,
}

struct Pruner<'a> {
    netlist: &'a mut Netlist,
    values: &'a [Values],
    done: HashMap<Id, Id>,
    stores: Vec<Store>,
}

impl Pruner<'_> {
    fn node(&mut self, id: Id) -> Id {
        if let Some(&done) = self.done.get(&id) {
            return done;
        }
        let values = &self.values[id.0];
        let new = match self.netlist.graph[id].clone() {
            Node::Clock => id,
            _ if values.unknown == 0 => self.netlist.graph.constant(values.ones),
            Node::State { state, .. } => self.netlist.graph.add(Node::State {
                state,
                width: bit_length(values.bits()),
            }),
            Node::Wire { wire, .. } => {
                let driver = self.node(self.netlist.cuts[&wire]);
                let free = self.netlist.graph.with(Op::And, driver, values.bits());
                self.netlist.graph.with(Op::Or, free, values.ones)
            }
            Node::Choice(choice) => {
                let choice = possible(&choice, &self.values[choice.selector.0]);
                let cases = choice
                    .cases
                    .iter()
                    .map(|&(label, arm)| (label, self.node(arm)))
                    .collect();
                let (selector, default) = (self.node(choice.selector), self.node(choice.default));
                self.netlist.graph.choice(selector, cases, default)
            }
            Node::Read {
                memory,
                address,
                width,
            } => {
                let (address, store) = (self.node(address), self.stores[memory].clone());
                let graph = &mut self.netlist.graph;
                match store.logic {
                    Some(cells) => selected(graph, address, cells),
                    None => {
                        let address = gathered(graph, address, &store.bits);
                        graph.add(Node::Read {
                            memory,
                            address,
                            width,
                        })
                    }
                }
            }
            _ => {
                for operand in self.netlist.graph.operands(id).to_vec() {
                    self.node(operand);
                }
                self.netlist
                    .graph
                    .rebuild(id, |operand| self.done[&operand])
            }
        };
        self.done.insert(id, new);
        new
    }

    /// Decides what becomes of a RAM. If it stays one, it keeps only the cells that are reached.
    fn plan(&mut self, number: usize) -> Store {
        let memory = &self.netlist.memories[number];
        let read = cells(memory, &self.values[memory.read_address.0]);
        let is_written = self.values[memory.enable.0].bits() != 0;
        let written = cells(memory, &self.values[memory.address.0]);
        let written = BTreeSet::from_iter(written.into_iter().filter(|_| is_written));
        let bits = telling_bits(&BTreeSet::from_iter(read.iter().chain(&written).copied()));
        let first = Vec::from_iter(read.iter().map(|&cell| (cell, first_word(memory, cell))));
        let registers = read.iter().filter(|cell| written.contains(cell)).count();
        if registers > MOST_REGISTERS
            || first.iter().filter(|it| it.1 != 0).count() > MOST_CONSTANTS
        {
            let memory = &mut self.netlist.memories[number];
            (memory.words, memory.contents) = (1 << bits.len(), vec![0; 1 << bits.len()]);
            for (cell, word) in first {
                memory.contents[gather(cell, &bits) as usize] = word;
            }
            return Store { bits, logic: None };
        }
        let (path, width) = (memory.path.clone(), memory.width);
        let cell = |(cell, word): (u64, u64)| match written.contains(&cell) {
            true => (
                cell,
                self.netlist
                    .state(Role::Register, format!("{path}.{cell}"), width, word),
            ),
            false => (cell, self.netlist.graph.constant(word)),
        };
        let logic = Some(first.into_iter().map(cell).collect());
        Store { bits, logic }
    }

    fn write_port(&mut self, number: usize) {
        let (memory, store) = (&self.netlist.memories[number], self.stores[number].clone());
        let [register, enable, address, data] =
            [memory.register, memory.enable, memory.address, memory.data].map(|it| self.node(it));
        let Netlist {
            graph,
            memories,
            registers,
            ..
        } = self.netlist;
        let address = gathered(graph, address, &store.bits);
        let memory = &mut memories[number];
        (memory.register, memory.enable, memory.address, memory.data) =
            (register, enable, address, data);
        for (cell, register) in store.logic.into_iter().flatten() {
            if graph.value(register).is_none() {
                let is_cell = graph.with(Op::Equal, address, gather(cell, &store.bits));
                let writes = graph.binary(Op::And, enable, is_cell);
                registers.push((register, graph.mux(writes, data, register)));
            }
        }
    }
}

/// Few bits that are enough to tell `cells` apart, from the lowest.
fn telling_bits(cells: &BTreeSet<u64>) -> Vec<u32> {
    let mut kept = mask(16);
    for bit in (0..16).rev() {
        let fewer = kept & !(1 << bit);
        if BTreeSet::from_iter(cells.iter().map(|it| it & fewer)).len() == cells.len() {
            kept = fewer;
        }
    }
    (0..16).filter(|bit| kept >> bit & 1 != 0).collect()
}

/// These `bits` of `value`, side by side.
fn gather(value: u64, bits: &[u32]) -> u64 {
    bits.iter()
        .zip(0..)
        .map(|(bit, place)| (value >> bit & 1) << place)
        .sum()
}

/// The same of a node.
fn gathered(graph: &mut Graph, value: Id, bits: &[u32]) -> Id {
    let (mut fields, mut place) = (Vec::new(), 0);
    for run in bits.chunk_by(|low, high| low + 1 == *high) {
        fields.push((graph.slice(value, run[0], run.len() as u32), place));
        place += run.len() as u32;
    }
    graph.pack(fields)
}

/// The one of `cells` that is at `address`, by halving them. Any other address gets any of them.
fn selected(graph: &mut Graph, address: Id, cells: Vec<(u64, Id)>) -> Id {
    if cells.iter().all(|it| it.1 == cells[0].1) {
        return cells[0].1;
    }
    let imbalance = |bit: &u32| {
        (2 * cells.iter().filter(|it| it.0 >> bit & 1 != 0).count()).abs_diff(cells.len())
    };
    let bit = (0..16).rev().min_by_key(imbalance).expect("there are bits");
    let (high, low) = cells.into_iter().partition(|it| it.0 >> bit & 1 != 0);
    let [high, low] = [high, low].map(|half| selected(graph, address, half));
    let test = graph.slice(address, bit, 1);
    graph.mux(test, high, low)
}
