//! The flat design: state, and a graph from it to the next state.

use std::collections::HashMap;

use crate::design::Design;
use crate::design::widget::Ram;
use crate::graph::{Graph, Id, Node};

/// A design without its hierarchy.
#[derive(Default)]
pub struct Netlist {
    pub graph: Graph,
    pub states: Vec<State>,
    pub memories: Vec<Memory>,
    /// Each register, with its value after the clock's edge.
    pub registers: Vec<(Id, Id)>,
    /// The value of each wire of the design.
    pub wires: Vec<Id>,
    /// What drives each wire that was kept as a node.
    pub cuts: HashMap<usize, Id>,
}

/// Who changes a state variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Input,
    Setting,
    Register,
}

/// A variable of the simulator.
pub struct State {
    pub role: Role,
    pub path: String,
    pub initial: u64,
}

/// A RAM's words and its ports.
pub struct Memory {
    pub path: String,
    pub width: u32,
    pub words: usize,
    pub contents: Vec<u64>,
    /// The word that was last read.
    pub register: Id,
    pub read_address: Id,
    pub enable: Id,
    pub address: Id,
    pub data: Id,
}

impl Netlist {
    /// The value of a whole signal.
    pub fn signal(&mut self, design: &Design, signal: usize) -> Id {
        let wires = design.signals[signal].wires.clone();
        self.graph
            .pack(wires.map(|wire| (self.wires[wire], design.wires[wire].offset)))
    }

    /// Adds a variable, and gives its node.
    pub fn state(&mut self, role: Role, path: String, width: u32, initial: u64) -> Id {
        let state = self.states.len();
        self.states.push(State {
            role,
            path,
            initial,
        });
        self.graph.add(Node::State { state, width })
    }

    /// Adds a RAM whose ports have their values, and which reads into `register`.
    pub fn add_ram(&mut self, design: &Design, register: Id, ram: Ram) {
        let output = &design.signals[ram.read_data];
        let (memory, width) = (self.memories.len(), output.width);
        let [enable, address] =
            [ram.read_enable, ram.read_address].map(|port| self.signal(design, port));
        let read_address = address;
        let word = self.graph.add(Node::Read {
            memory,
            address,
            width,
        });
        self.registers
            .push((register, self.graph.mux(enable, word, register)));
        let [enable, address, data] = [ram.write_enable, ram.write_address, ram.write_data]
            .map(|port| self.signal(design, port));
        let (path, words, contents) = (
            design.blocks[output.block].path.clone(),
            ram.words,
            ram.contents,
        );
        self.memories.push(Memory {
            path,
            width,
            words,
            contents,
            register,
            read_address,
            enable,
            address,
            data,
        });
    }
}
