//! The machine behind its UART, with the length of a bit as an input so that a simulator can set it.

use rust_hdl::prelude::*;

use super::link::Link;
use super::receiver::Receiver;
use super::transmitter::Transmitter;
use crate::{Config, Machine};

/// [`Soc`](super::Soc) with its baud rate left open.
#[derive(LogicBlock, Default)]
pub struct System {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The clocks in a bit, less one.
    pub last_tick: Signal<In, Bits<16>>,
    /// Ones up to the top bit of `last_tick`.
    pub tick_mask: Signal<In, Bits<16>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub buttons: Signal<In, Bits<8>>,
    pub halted: Signal<Out, Bit>,
    pub trapped: Signal<Out, Bit>,
    /// The machine waits for input and nothing is being sent, so a simulator may rest.
    pub waiting: Signal<Out, Bit>,
    machine: Machine,
    link: Link,
    receiver: Receiver,
    transmitter: Transmitter,
    /// The buttons are asynchronous. Reading them into the nest is their second register.
    pressed: DFF<Bits<8>>,
    status: Signal<Local, Bits<8>>,
}

impl System {
    /// A system whose RAM holds `config.image`, with the monitor at its top.
    pub fn new(config: &Config) -> Self {
        Self {
            machine: Machine::new(config),
            ..Self::default()
        }
    }
}

impl Logic for System {
    #[hdl_gen]
    fn update(&mut self) {
        self.receiver.clock.next = self.clock.val();
        self.receiver.reset.next = self.reset.val();
        self.receiver.last_tick.next = self.last_tick.val();
        self.receiver.tick_mask.next = self.tick_mask.val();
        self.receiver.line.next = self.uart_rx.val();

        self.transmitter.clock.next = self.clock.val();
        self.transmitter.reset.next = self.reset.val();
        self.transmitter.last_tick.next = self.last_tick.val();
        self.transmitter.tick_mask.next = self.tick_mask.val();
        self.transmitter.data.next = self.link.send_data.val();
        self.transmitter.send.next = self.link.send.val();
        self.uart_tx.next = self.transmitter.line.val();

        self.link.clock.next = self.clock.val();
        self.link.reset.next = self.reset.val();
        self.link.in_monitor.next = self.machine.in_monitor.val();
        self.link.received_data.next = self.receiver.data.val();
        self.link.received.next = self.receiver.received.val();
        self.link.sending.next = self.transmitter.busy.val();
        self.link.rx_ready.next = self.machine.rx_ready.val();
        self.link.tx_data.next = self.machine.tx_data.val();
        self.link.tx_valid.next = self.machine.tx_valid.val();

        self.machine.clock.next = self.clock.val();
        self.machine.reset.next = self.link.restart.val();
        self.machine.supervised.next = true;
        self.machine.rx_data.next = self.link.rx_data.val();
        self.machine.rx_valid.next = self.link.rx_valid.val();
        self.machine.rx_ended.next = self.link.rx_ended.val();
        self.machine.tx_ready.next = self.link.tx_ready.val();

        self.pressed.clock.next = self.clock.val();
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
