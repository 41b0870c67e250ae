//! The instruction set of the Hamblin stack processor.
//!
//! The sizes, traps and I/O addresses here are stable, and so is the encoding, which the manual
//! lists. The instruction table itself is hidden, since it changes with each new instruction: it is
//! for the other Hamblin crates, whose control store, assembler and disassembler are derived from it.

mod coding;
#[doc(hidden)]
pub mod device;
mod machine;
mod op;
mod row;
mod table;
mod var;

pub use machine::{DESCRIPTORS, MAX_MEMORY, NEST_CELLS, RETURN_CELLS, Trap, VARIABLES, io};
#[doc(hidden)]
pub use {
    coding::{Instruction, Operands},
    machine::{FETCH_MARGIN, MAX_LENGTH, divide_steps},
    op::{Binary, Effect, Op, Real, Test, Width},
    row::{ImmField, LastField, Row, VarField},
    table::{TABLE, length, row},
    var::Var,
};
