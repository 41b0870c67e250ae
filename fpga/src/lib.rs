//! Boards, the synthesis flow and the loader for the Hamblin stack processor.
//!
//! A [`Board`] is read from its folder, and says what [`System`] it holds. [`flow`] makes a
//! bitstream of that, [`flash`] puts it on the board, and [`loader`] sends it other programs.
//! [`verify`] holds the Verilog to the simulators, and [`fit`] cuts the hardware to one program.
//!
//! ```
//! use hamblin_asm::Assembly;
//! use hamblin_fpga::{SimulatedBoard, System};
//!
//! let program = Assembly::parse("lit 6\n mul 7\n halt", "answer.s")?.assemble()?;
//! let mut board = SimulatedBoard::new(&System::default(), &program.into())?;
//! let mut sent = Vec::new();
//! board.run(10_000, &mut sent);
//! assert_eq!(sent, b"42 ");
//! # Ok::<(), hamblin_fpga::Error>(())
//! ```
//!
//! Nothing here prints: slow work reports to a [`Progress`], which can also stop it. This crate's
//! items serve the `hamblin` command, and may change in any release.

pub mod board;
mod error;
pub mod fit;
pub mod flash;
pub mod flow;
pub mod loader;
mod progress;
mod simulated;
pub mod system;
pub mod tools;
pub mod uart;
pub mod verify;
pub mod verilog;
mod virtual_board;

pub use board::Board;
pub use error::{Error, Result};
pub use progress::Progress;
pub use simulated::SimulatedBoard;
pub use system::{Firmware, System};
pub use virtual_board::VirtualBoard;
