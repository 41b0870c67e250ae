//! The typed code, the optimiser and the instruction selection of Hamblin's compilers.
//!
//! A front end fills a [`Module`] with [`ir`] functions. [`optimise`] rewrites those that a program
//! uses, and [`emit`] makes assembly of them, with its source map. Nothing here knows a language.
//!
//! ```
//! use hamblin_codegen::ir::{Ending, Function, FunctionId, Instruction, Op, Origin, RoutineId, Scope};
//! use hamblin_codegen::{Constant, Module, Routine, optimise, print};
//! use hamblin_isa::Binary;
//!
//! let mut module = Module::default();
//! module.routines.insert(RoutineId(0), Routine { name: "main".into(), file: None, pure: true });
//! let scope = module.scopes.push(Scope { routine: RoutineId(0), inlined_at: None });
//! let ops = [Op::Push(Constant::Int(6)), Op::Push(Constant::Int(7)), Op::Binary(Binary::Mul), Op::Return];
//! let main = Function {
//!     results: vec![hamblin_asm::Type::Int],
//!     code: ops.map(|op| Instruction { op, origin: Origin { scope, span: Default::default() } }).into(),
//!     ..Function::new(scope, Ending::Halt)
//! };
//! module.functions.insert(FunctionId(0), main.clone().into());
//! let done = optimise(&mut module, vec![(FunctionId(0), main)], true);
//! assert_eq!(print(&module, &done), "main@0 ( -- int )\n    push 42\n    return\n");
//! ```
//!
//! This crate's items serve Hamblin's front ends, and may change in any release.

mod arithmetic;
mod constant;
mod emit;
mod evaluate;
mod fuel;
mod handlers;
pub mod ir;
mod module;
mod optimise;
mod print;
mod shuffle;
mod table;
mod variable;

pub use constant::Constant;
pub use emit::{Given, Settings, cells_per_level, emit};
pub use evaluate::{Stop, evaluate};
pub use fuel::Fuel;
pub use module::{Functions, Included, LibraryFile, Module, Routine, Spill};
pub use optimise::optimise;
pub use print::print;
pub use table::{Id, Table};
pub use variable::{Role, Variable, VariableId};
