//! The two top modules: the whole system, with its UART and the link through which a host loads
//! programs, and the bare core on a Wishbone bus.

mod baud;
mod fifo;
mod link;
mod master;
mod receiver;
mod system;
mod transmitter;
mod wishbone;

use crate::Config;

pub use fifo::QUEUE_BYTES;
pub use link::{CALL_LENGTH, MARK, QUOTE};
pub use system::Soc;
pub use wishbone::WishboneCore;

/// The Verilog of `hamblin_soc`.
pub fn verilog(config: &Config, clocks_per_bit: u32) -> String {
    crate::verilog::text(Soc::new(config, clocks_per_bit), "hamblin_soc")
}

/// The Verilog of `hamblin_core`, the bare core on a Wishbone bus.
pub fn core_verilog(has_fpu: bool, memory_bytes: usize) -> String {
    crate::verilog::text(WishboneCore::new(has_fpu, memory_bytes), "hamblin_core")
}
