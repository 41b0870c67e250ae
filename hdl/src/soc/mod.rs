//! The top modules: the whole system, with its UART and the link through which a host loads
//! programs; the bare core on a Wishbone bus; and the two that are cut to fit one program.

mod baud;
mod boot;
mod dedicated;
mod fifo;
mod formula;
mod link;
mod master;
mod receiver;
mod system;
mod transmitter;
mod wishbone;

pub use boot::{BOOT_CYCLES, FLASH_OFFSET};
pub use dedicated::Dedicated;
pub use fifo::QUEUE_BYTES;
pub use formula::Formula;
pub use link::{CALL_LENGTH, MARK, QUOTE};
pub use system::Soc;
pub use wishbone::WishboneCore;
