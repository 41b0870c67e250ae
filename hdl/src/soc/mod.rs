//! The whole system: the machine, its UART, and the link that lets a host load programs.

mod link;
mod master;
mod queue;
mod receiver;
mod system;
mod timer;
mod transmitter;
mod wishbone;

use rust_hdl::prelude::*;

use crate::Config;

pub use link::{CALL_LENGTH, MARK, QUOTE};
pub use queue::QUEUE_BYTES;
pub use system::System;
pub use wishbone::WishboneCore;

/// The top module, `hamblin_soc`.
#[derive(LogicBlock)]
pub struct Soc {
    pub clk: Signal<In, Clock>,
    /// Synchronous, and active high.
    pub rst: Signal<In, Bit>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub buttons: Signal<In, Bits<8>>,
    /// The program has ended, and the last stop bit of its report is out.
    pub halted: Signal<Out, Bit>,
    /// It ended in a trap.
    pub trapped: Signal<Out, Bit>,
    system: System,
    last_tick: Constant<Bits<16>>,
    tick_mask: Constant<Bits<16>>,
}

/// The inputs `last_tick` and `tick_mask` of a [`System`], for 8 to 65,536 clocks a bit.
pub fn bit_timing(clocks_per_bit: u32) -> (u16, u16) {
    let last_tick = (clocks_per_bit.clamp(8, 1 << 16) - 1) as u16;
    (last_tick, u16::MAX >> last_tick.leading_zeros())
}

impl Soc {
    /// A system whose RAM holds `config.image`, with the monitor at its top.
    pub fn new(config: &Config, clocks_per_bit: u32) -> Self {
        let (last_tick, tick_mask) = bit_timing(clocks_per_bit);
        Self {
            system: System::new(config),
            last_tick: Constant::new(last_tick.to_bits()),
            tick_mask: Constant::new(tick_mask.to_bits()),
            clk: Signal::default(),
            rst: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            leds: Signal::default(),
            buttons: Signal::default(),
            halted: Signal::default(),
            trapped: Signal::default(),
        }
    }
}

impl Logic for Soc {
    #[hdl_gen]
    fn update(&mut self) {
        self.system.clock.next = self.clk.val();
        self.system.reset.next = self.rst.val();
        self.system.last_tick.next = self.last_tick.val();
        self.system.tick_mask.next = self.tick_mask.val();
        self.system.uart_rx.next = self.uart_rx.val();
        self.system.buttons.next = self.buttons.val();
        self.uart_tx.next = self.system.uart_tx.val();
        self.leds.next = self.system.leds.val();
        self.halted.next = self.system.halted.val();
        self.trapped.next = self.system.trapped.val();
    }
}

/// The Verilog of `hamblin_soc`.
pub fn verilog(config: &Config, clocks_per_bit: u32) -> String {
    crate::verilog::text(Soc::new(config, clocks_per_bit), "hamblin_soc")
}

/// The Verilog of `hamblin_core`, the bare core on a Wishbone bus.
pub fn core_verilog(has_fpu: bool, memory_bytes: usize) -> String {
    crate::verilog::text(WishboneCore::new(has_fpu, memory_bytes), "hamblin_core")
}
