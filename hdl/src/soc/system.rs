//! The whole system: the machine behind its UART. `hamblin_soc` and `hamblin_mcu` each have some of
//! its ports.

use rust_hdl::prelude::*;

use smart_default::SmartDefault;

use super::boot::Boot;
use super::link::Link;
use super::receiver::Receiver;
use super::transmitter::Transmitter;
use crate::{Config, Machine};

/// The top module.
#[derive(LogicBlock, SmartDefault)]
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
    /// Each pin's level outside, the level that it is given, and whether it is driven.
    pub pins_i: Signal<In, Bits<32>>,
    pub pins_o: Signal<Out, Bits<32>>,
    pub pins_oe: Signal<Out, Bits<32>>,
    /// Synchronous, and active high.
    pub irq: Signal<In, Bits<4>>,
    /// A Wishbone B4 master for the I/O region, with classic single cycles of whole words.
    pub wb_cyc_o: Signal<Out, Bit>,
    pub wb_stb_o: Signal<Out, Bit>,
    pub wb_we_o: Signal<Out, Bit>,
    pub wb_adr_o: Signal<Out, Bits<32>>,
    pub wb_sel_o: Signal<Out, Bits<4>>,
    pub wb_dat_o: Signal<Out, Bits<32>>,
    pub wb_dat_i: Signal<In, Bits<32>>,
    pub wb_ack_i: Signal<In, Bit>,
    pub wb_err_i: Signal<In, Bit>,
    /// The flash memory from which a memory that starts empty is filled.
    pub flash_cs_n: Signal<Out, Bit>,
    pub flash_sck: Signal<Out, Bit>,
    pub flash_mosi: Signal<Out, Bit>,
    pub flash_miso: Signal<In, Bit>,
    machine: Machine,
    /// One, or none.
    boot: Vec<Boot>,
    filling: Signal<Local, Bit>,
    link: Link,
    receiver: Receiver,
    transmitter: Transmitter,
    /// The buttons are asynchronous. Reading them into the nest is their second register.
    pressed: DFF<Bits<8>>,
    status: Signal<Local, Bits<8>>,
    /// The machine waits for input and nothing is being sent, so a simulator may rest.
    waiting: Signal<Local, Bit>,
    #[default(Constant::new(bits(0)))]
    last_tick: Constant<Bits<16>>,
    #[default(Constant::new(bits(0)))]
    tick_mask: Constant<Bits<16>>,
}

impl Soc {
    /// A system whose RAM holds `config.image`, with the monitor at its top. A bit on its serial
    /// line takes 8 to 65,536 clocks.
    pub fn new(config: &Config, clocks_per_bit: u32, queue_bytes: usize) -> Self {
        let (last_tick, tick_mask) = super::baud::ticks(clocks_per_bit);
        Self {
            machine: Machine::new(config),
            link: Link::new(queue_bytes),
            boot: config.boots.then(Boot::default).into_iter().collect(),
            last_tick,
            tick_mask,
            ..Self::default()
        }
    }
}

impl Logic for Soc {
    #[hdl_gen]
    fn update(&mut self) {
        self.filling.next = false;
        self.flash_cs_n.next = true;
        self.flash_sck.next = false;
        self.flash_mosi.next = false;
        self.machine.fill_address.next = 0.into();
        self.machine.fills.next = false;
        self.machine.fill_byte.next = 0.into();
        for i in 0..self.boot.len() {
            self.boot[i].clock.next = self.clk.val();
            self.boot[i].reset.next = self.rst.val();
            self.boot[i].miso.next = self.flash_miso.val();
            self.filling.next = self.boot[i].filling.val();
            self.flash_cs_n.next = self.boot[i].cs_n.val();
            self.flash_sck.next = self.boot[i].sck.val();
            self.flash_mosi.next = self.boot[i].mosi.val();
            self.machine.fill_address.next = self.boot[i].fill_address.val();
            self.machine.fills.next = self.boot[i].fills.val();
            self.machine.fill_byte.next = self.boot[i].fill_byte.val();
        }
        self.machine.filling.next = self.filling.val();

        self.receiver.clock.next = self.clk.val();
        self.receiver.reset.next = self.rst.val();
        self.receiver.last_tick.next = self.last_tick.val();
        self.receiver.tick_mask.next = self.tick_mask.val();
        self.receiver.line.next = self.uart_rx.val();

        self.transmitter.clock.next = self.clk.val();
        self.transmitter.reset.next = self.rst.val();
        self.transmitter.last_tick.next = self.last_tick.val();
        self.transmitter.tick_mask.next = self.tick_mask.val();
        self.transmitter.data.next = self.link.send_data.val();
        self.transmitter.send.next = self.link.send.val();
        self.uart_tx.next = self.transmitter.line.val();

        self.link.clock.next = self.clk.val();
        self.link.reset.next = self.rst.val() | self.filling.val();
        self.link.garbled.next = self.receiver.garbled.val();
        self.link.rx_polled.next = self.machine.rx_polled.val();
        self.link.in_monitor.next = self.machine.in_monitor.val();
        self.link.received_data.next = self.receiver.data.val();
        self.link.received.next = self.receiver.received.val();
        self.link.sending.next = self.transmitter.busy.val();
        self.link.rx_ready.next = self.machine.rx_ready.val();
        self.link.tx_data.next = self.machine.tx_data.val();
        self.link.tx_valid.next = self.machine.tx_valid.val();

        self.machine.clock.next = self.clk.val();
        self.machine.reset.next = self.link.restart.val();
        self.machine.supervised.next = true;
        self.machine.rx_data.next = self.link.rx_data.val();
        self.machine.rx_valid.next = self.link.rx_valid.val();
        self.machine.rx_ended.next = self.link.rx_ended.val();
        self.machine.tx_ready.next = self.link.tx_ready.val();
        self.machine.tx_begun.next = self.link.tx_begun.val();
        self.machine.rx_lost.next = self.link.rx_lost.val();
        self.machine.rx_available.next = self.link.rx_valid.val() | self.link.rx_ended.val();

        self.machine.pins_i.next = self.pins_i.val();
        self.pins_o.next = self.machine.pins_o.val();
        self.pins_oe.next = self.machine.pins_oe.val();
        self.machine.irq.next = self.irq.val();
        self.wb_cyc_o.next = self.machine.bus_valid.val();
        self.wb_stb_o.next = self.machine.bus_valid.val();
        self.wb_we_o.next = self.machine.bus_write.val();
        self.wb_adr_o.next = self.machine.bus_address.val();
        self.wb_sel_o.next = 0b1111.into();
        self.wb_dat_o.next = self.machine.bus_write_data.val();
        self.machine.bus_read_data.next = self.wb_dat_i.val();
        self.machine.bus_ack.next = self.wb_ack_i.val();
        self.machine.bus_error.next = self.wb_err_i.val();

        self.pressed.clock.next = self.clk.val();
        self.pressed.d.next = self.buttons.val();
        self.machine.buttons.next = self.pressed.q.val();
        self.leds.next = self.machine.leds.val();

        // The monitor's register SYSTEM.
        self.status.next = 0.into();
        if self.link.hosted.val() {
            self.status.next = 1.into();
        }
        self.machine.system_in.next = self.status.val();
        if self.transmitter.busy.val() {
            self.machine.system_in.next = self.status.val() | 2;
        }
        self.halted.next = self.machine.system_out.val().get_bit(0);
        self.trapped.next = self.machine.system_out.val().get_bit(1);
        self.waiting.next =
            self.machine.rx_ready.val() & !self.transmitter.busy.val() & !self.machine.armed.val();
    }
}
