//! The `rtl` engine: the hardware's own description, compiled to Rust when this crate is built.

mod machine;
mod memory;
mod retired;
mod signal;

pub use machine::Rtl;
pub use signal::{Role, Signal};

/// The circuits that the build script generates.
mod circuit {
    pub mod machine {
        include!(concat!(env!("OUT_DIR"), "/machine.rs"));
    }
}
