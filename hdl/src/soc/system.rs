//! `hamblin_soc`: the machine behind its UART.

use rust_hdl::prelude::*;

use super::link::Link;
use super::receiver::Receiver;
use super::transmitter::Transmitter;
use crate::{Config, Machine};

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
    machine: Machine,
    link: Link,
    receiver: Receiver,
    transmitter: Transmitter,
    /// The buttons are asynchronous. Reading them into the nest is their second register.
    pressed: DFF<Bits<8>>,
    status: Signal<Local, Bits<8>>,
    /// The machine waits for input and nothing is being sent, so a simulator may rest.
    waiting: Signal<Local, Bit>,
    last_tick: Constant<Bits<16>>,
    tick_mask: Constant<Bits<16>>,
}

impl Soc {
    /// A system whose RAM holds `config.image`, with the monitor at its top. A bit on its serial
    /// line takes 8 to 65,536 clocks.
    pub fn new(config: &Config, clocks_per_bit: u32) -> Self {
        assert!((8..=1 << 16).contains(&clocks_per_bit));
        let last_tick = (clocks_per_bit - 1) as u16;
        Self {
            clk: Signal::default(),
            rst: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            leds: Signal::default(),
            buttons: Signal::default(),
            halted: Signal::default(),
            trapped: Signal::default(),
            machine: Machine::new(config),
            link: Link::default(),
            receiver: Receiver::default(),
            transmitter: Transmitter::default(),
            pressed: DFF::default(),
            status: Signal::default(),
            waiting: Signal::default(),
            last_tick: Constant::new(last_tick.to_bits()),
            tick_mask: Constant::new((u16::MAX >> last_tick.leading_zeros()).to_bits()),
        }
    }
}

impl Logic for Soc {
    #[hdl_gen]
    fn update(&mut self) {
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
        self.link.reset.next = self.rst.val();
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
        self.waiting.next = self.machine.rx_ready.val() & !self.transmitter.busy.val();
    }
}
