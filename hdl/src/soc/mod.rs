//! The top modules: the whole system, with its UART and the link through which a host loads
//! programs, and the bare core on a Wishbone bus.

mod baud;
mod boot;
mod fifo;
mod link;
mod master;
mod receiver;
mod system;
mod transmitter;
mod wishbone;

pub use boot::{BOOT_CYCLES, FLASH_OFFSET};
pub use fifo::QUEUE_BYTES;
pub use link::{CALL_LENGTH, MARK, QUOTE};
pub use system::Soc;
pub use wishbone::WishboneCore;
