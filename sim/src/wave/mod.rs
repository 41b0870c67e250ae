//! Waveforms of the `rtl` engine, as VCD or FST.
//!
//! A [`Probe`] reads every signal in each cycle, and a [`Writer`] streams the changes to a file.
//!
//! ```
//! use hamblin_sim::wave::{Format, Layout, Probe, Writer};
//! use hamblin_sim::{Engine, MemoryConsole, Settings, Status, rtl::Rtl};
//!
//! let mut rtl = Rtl::new(&Settings::default(), &[hamblin_isa::Op::Halt.rows()[0].opcode])?;
//! let mut probe = Probe::new(Layout::new(&Settings::default(), &[]));
//! let file = std::io::Cursor::new(Vec::new());
//! let mut writer = Writer::new(Format::Vcd, file, probe.layout().variables(), 24_000_000)?;
//! while rtl.status() == Status::Running {
//!     probe.tick(&mut rtl, &mut MemoryConsole::default());
//!     writer.write(&probe)?;
//! }
//! assert!(writer.finish()?.into_inner().ends_with(b"#41667\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod encoder;
mod fst;
mod header;
mod layout;
mod plain;
mod probe;
mod vcd;
mod writer;

pub use layout::{Layout, Place, Shape, TOP_SCOPE, Variable};
pub use probe::Probe;
pub use writer::{Format, Writer};
