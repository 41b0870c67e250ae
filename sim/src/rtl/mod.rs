//! The `rtl` engine: the hardware's own description, compiled to Rust when this crate is built.

mod machine;
mod memory;
mod retired;
mod serial;
mod signal;
mod soc;

pub use machine::Rtl;
#[doc(hidden)]
pub use {
    serial::SerialPort,
    signal::{Role, Signal},
    soc::Soc,
};

/// The circuits that the build script generates.
mod circuit {
    pub mod soc {
        include!(concat!(env!("OUT_DIR"), "/soc.rs"));
    }
    pub mod machine {
        include!(concat!(env!("OUT_DIR"), "/machine.rs"));
    }
}
