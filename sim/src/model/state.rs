//! All that a program can see of the processor and its memory.

use std::ops::Range;

use hamblin_isa::{
    DESCRIPTORS, FETCH_MARGIN, Instruction, MAX_LENGTH, MAX_MEMORY, Op, Trap, Width,
};

use super::point::{self, CELLS, Point};
use crate::{LoadError, Settings};

/// The machine after the instructions retired so far.
#[derive(Clone)]
pub struct State {
    /// Both stacks and the globals, in one row.
    pub cells: [u32; CELLS],
    pub descriptors: [u32; DESCRIPTORS],
    pub memory: Box<[u8; MAX_MEMORY]>,
    /// How much of `memory` the machine has.
    pub memory_bytes: u32,
    has_fpu: bool,
    has_devices: bool,
    pub pc: u16,
    pub depth: u16,
    pub return_depth: u16,
    pub max_depth: u16,
    pub cycles: u64,
    pub instructions: u64,
    /// The bytes that the latest store wrote.
    pub last_stored: Range<usize>,
    /// Why the latest burst ended.
    pub last_stop: Stop,
}

impl State {
    pub fn new(settings: &Settings, program: &[u8]) -> Result<Self, LoadError> {
        let contents = settings.memory_with(program)?;
        let mut memory = Box::new([0; MAX_MEMORY]);
        memory[..contents.len()].copy_from_slice(&contents);
        Ok(Self {
            cells: [0; CELLS],
            descriptors: [0; DESCRIPTORS],
            memory,
            memory_bytes: settings.memory_bytes,
            has_fpu: settings.fpu,
            has_devices: settings.devices,
            pc: 0,
            depth: 0,
            return_depth: 0,
            max_depth: 0,
            cycles: 0,
            instructions: 0,
            last_stored: 0..0,
            last_stop: Stop::Exit,
        })
    }

    #[inline(always)]
    pub fn cell(&self, number: u16) -> u32 {
        self.cells[usize::from(number) % CELLS]
    }

    #[inline(always)]
    pub fn set_cell(&mut self, number: u16, value: u32) {
        self.cells[usize::from(number) % CELLS] = value;
    }

    /// The bytes of an instruction at `pc`, and any after it.
    pub fn fetch(&self, pc: u16) -> Result<[u8; MAX_LENGTH], Trap> {
        let pc = usize::from(pc);
        if pc + FETCH_MARGIN >= self.memory_bytes as usize {
            return Err(Trap::BadAddress);
        }
        Ok(std::array::from_fn(|byte| self.memory[pc + byte]))
    }

    /// The point after `instruction`, unless this processor refuses it at `at`.
    pub fn check(&self, instruction: &Instruction, at: Point) -> Result<Point, Trap> {
        let op = instruction.row.op;
        if (matches!(op, Op::Real(_)) && !self.has_fpu) || (op.needs_devices() && !self.has_devices)
        {
            return Err(Trap::IllegalInstruction);
        }
        point::check(instruction, at)
    }

    /// The bytes of element `index` of an array.
    #[inline(always)]
    pub fn element(&self, array: u32, index: u32, width: Width) -> Result<Range<usize>, Trap> {
        let (base, length) = split(self.descriptors[array as usize % DESCRIPTORS]);
        // Of an array of words, only an element's first byte need be inside.
        let (scale, inside) = match width {
            Width::Word => (4, 1),
            _ => (1, width.bytes()),
        };
        let offset = u64::from(index) * u64::from(scale);
        if offset + u64::from(inside) > u64::from(length) {
            return Err(Trap::Bounds);
        }
        if !base.is_multiple_of(scale) {
            return Err(Trap::BadAddress);
        }
        let start = (base + offset as u32) as usize;
        Ok(start..start + width.bytes() as usize)
    }

    pub fn describe(&mut self, array: u32, descriptor: u32) -> Result<(), Trap> {
        let (base, length) = split(descriptor);
        if base + length > self.memory_bytes {
            return Err(Trap::BadAddress);
        }
        self.descriptors[array as usize % DESCRIPTORS] = descriptor;
        Ok(())
    }

    /// The start of a trace from here.
    pub fn point(&self) -> Point {
        let Self {
            pc,
            depth,
            return_depth,
            ..
        } = *self;
        Point {
            pc,
            depth,
            return_depth,
            max_depth: depth,
            cycles: 0,
            instructions: 0,
        }
    }

    /// Moves on to `point` of the trace that started here.
    pub fn advance(&mut self, point: Point) {
        (self.pc, self.depth, self.return_depth) = (point.pc, point.depth, point.return_depth);
        self.max_depth = self.max_depth.max(point.max_depth);
        self.cycles += u64::from(point.cycles);
        self.instructions += u64::from(point.instructions);
    }
}

/// A descriptor's base address and its length in bytes.
#[inline(always)]
fn split(descriptor: u32) -> (u32, u32) {
    (descriptor & 0xFFFF, descriptor >> 16)
}

/// Why a burst has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// An exit is taken.
    Exit,
    /// A return leads elsewhere than it last did.
    Return,
    /// The instruction needs a single step.
    Deferred,
    /// The instruction traps.
    Trapped(Trap),
}

impl From<Trap> for Stop {
    fn from(trap: Trap) -> Self {
        Self::Trapped(trap)
    }
}
