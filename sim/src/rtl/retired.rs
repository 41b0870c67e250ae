//! The state that a program sees, read out of the circuit.

use hamblin_isa::{NEST_CELLS, RETURN_CELLS};

use super::circuit::machine::Circuit;

/// Where the globals start in the RAM that they share with the return stack.
const FIRST_GLOBAL: usize = RETURN_CELLS;

/// The state between two instructions.
///
/// An instruction of several steps changes the hardware before it retires. This holds all that it
/// can change so early, and the rest is read from the circuit when it is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Retired {
    pub depth: usize,
    /// `n1`, `n2` and `n3`.
    pub top: [u32; 3],
    return_depth: usize,
    /// `r0` and `r1`.
    return_top: [u32; 2],
    pub leds: u8,
    /// The pins that are outputs, and those of them that are high.
    pub pins: (u32, u32),
    /// Where the next instruction writes if it is a store, and the bytes there.
    address: usize,
    bytes: [u8; 4],
}

impl Retired {
    /// The state of a circuit that is between two instructions.
    pub fn of(circuit: &Circuit) -> Self {
        let (depth, return_depth) = (circuit.depth() as usize, circuit.return_depth() as usize);
        let address = circuit.stored_address() as usize;
        Self {
            depth,
            top: [
                circuit.n1() as u32,
                circuit.n2() as u32,
                cell(circuit, depth.wrapping_sub(2)),
            ],
            return_depth,
            return_top: [1, 2].map(|down| return_cell(circuit, return_depth.wrapping_sub(down))),
            leds: circuit.leds() as u8,
            pins: (
                circuit.driven() as u32,
                (circuit.driven() & circuit.outputs_written()) as u32,
            ),
            address,
            bytes: std::array::from_fn(|further| byte(circuit, address + further).unwrap_or(0)),
        }
    }

    /// The nest, from bottom to top.
    pub fn stack(&self, circuit: &Circuit) -> Vec<u32> {
        let kept = |number| self.top.get(self.depth - number).copied();
        (1..=self.depth)
            .map(|number| kept(number).unwrap_or_else(|| cell(circuit, number)))
            .collect()
    }

    /// The return stack, from bottom to top.
    pub fn return_stack(&self, circuit: &Circuit) -> Vec<u32> {
        let kept = |index| self.return_top.get(self.return_depth - 1 - index).copied();
        (0..self.return_depth)
            .map(|index| kept(index).unwrap_or_else(|| return_cell(circuit, index)))
            .collect()
    }

    /// A byte within memory.
    pub fn byte(&self, circuit: &Circuit, address: usize) -> u8 {
        let kept = self.bytes.get(address.wrapping_sub(self.address)).copied();
        kept.or_else(|| byte(circuit, address)).unwrap_or(0)
    }
}

/// A global variable, which changes only as an instruction retires.
pub fn global(circuit: &Circuit, number: u8) -> u32 {
    circuit.memories.core__variables__cells[FIRST_GLOBAL + usize::from(number)]
}

/// The nest's cell with this number, counting from 1 at the bottom.
fn cell(circuit: &Circuit, number: usize) -> u32 {
    circuit.memories.core__nest__cells[number % NEST_CELLS]
}

fn return_cell(circuit: &Circuit, index: usize) -> u32 {
    circuit.memories.core__variables__cells[index % RETURN_CELLS]
}

fn byte(circuit: &Circuit, address: usize) -> Option<u8> {
    let memories = &circuit.memories;
    let lanes = [
        &memories.memory__lanes__0,
        &memories.memory__lanes__1,
        &memories.memory__lanes__2,
        &memories.memory__lanes__3,
    ];
    lanes[address % 4].get(address / 4).copied()
}
