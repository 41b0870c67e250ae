//! The instruction set of the Hamblin stack processor.
//!
//! [`TABLE`] gives every instruction's opcode, operands, stack effect and timing. The hardware's
//! control store, the assembler, the disassembler and the manual's table are all derived from it.

mod coding;
mod machine;
mod op;
mod row;
mod table;

pub use coding::{Instruction, Operands, Var};
pub use machine::*;
pub use op::{Binary, Effect, Op, Real, Test, Width};
pub use row::{ImmField, LastField, Row, VarField, length};
pub use table::{TABLE, row};
