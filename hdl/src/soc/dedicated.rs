//! A system for one program: the machine on its UART, with no monitor and no loader. Its ports are
//! those of the whole system.

use hamblin_isa::Trap;
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

use super::fifo::Fifo;
use super::receiver::Receiver;
use super::transmitter::Transmitter;
use crate::{Config, Machine};

#[derive(LogicBlock, SmartDefault)]
pub struct Dedicated {
    pub clk: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub buttons: Signal<In, Bits<8>>,
    pub halted: Signal<Out, Bit>,
    pub trapped: Signal<Out, Bit>,
    pub pins_i: Signal<In, Bits<32>>,
    pub pins_o: Signal<Out, Bits<32>>,
    pub pins_oe: Signal<Out, Bits<32>>,
    pub irq: Signal<In, Bits<4>>,
    pub wb_cyc_o: Signal<Out, Bit>,
    pub wb_stb_o: Signal<Out, Bit>,
    pub wb_we_o: Signal<Out, Bit>,
    pub wb_adr_o: Signal<Out, Bits<32>>,
    pub wb_sel_o: Signal<Out, Bits<4>>,
    pub wb_dat_o: Signal<Out, Bits<32>>,
    pub wb_dat_i: Signal<In, Bits<32>>,
    pub wb_ack_i: Signal<In, Bit>,
    pub wb_err_i: Signal<In, Bit>,
    /// The flash memory is left alone.
    pub flash_cs_n: Signal<Out, Bit>,
    pub flash_sck: Signal<Out, Bit>,
    pub flash_mosi: Signal<Out, Bit>,
    pub flash_miso: Signal<In, Bit>,
    machine: Machine,
    receiver: Receiver,
    transmitter: Transmitter,
    /// Bit 9 of an entry says that bytes were lost before it.
    queue: Fifo,
    lost: DFF<Bit>,
    ended: DFF<Bit>,
    pressed: DFF<Bits<8>>,
    entry: Signal<Local, Bits<10>>,
    #[default(Constant::new(Trap::HALT_CODE.to_bits()))]
    halt_code: Constant<Bits<4>>,
    #[default(Constant::new(bits(0)))]
    last_tick: Constant<Bits<16>>,
    #[default(Constant::new(bits(0)))]
    tick_mask: Constant<Bits<16>>,
}

impl Dedicated {
    /// A system whose RAM holds `config.image`. A bit on its serial line takes 8 to 65,536 clocks.
    pub fn new(config: &Config, clocks_per_bit: u32, queue_bytes: usize) -> Self {
        let (last_tick, tick_mask) = super::baud::ticks(clocks_per_bit);
        Self {
            machine: Machine::new(config),
            queue: Fifo::new(queue_bytes),
            last_tick,
            tick_mask,
            ..Self::default()
        }
    }
}

impl Logic for Dedicated {
    #[hdl_gen]
    fn update(&mut self) {
        self.receiver.clock.next = self.clk.val();
        self.receiver.reset.next = self.rst.val();
        self.receiver.line.next = self.uart_rx.val();
        self.receiver.last_tick.next = self.last_tick.val();
        self.receiver.tick_mask.next = self.tick_mask.val();

        self.entry.next = bit_cast::<10, 8>(self.receiver.data.val());
        if self.lost.q.val() {
            self.entry.next = self.entry.val() | 0x200;
        }
        self.queue.clock.next = self.clk.val();
        self.queue.reset.next = self.rst.val();
        self.queue.entry.next = self.entry.val();
        self.queue.push.next = self.receiver.received.val();
        self.queue.pop.next = self.machine.rx_ready.val() & self.queue.has_head.val();
        self.lost.clock.next = self.clk.val();
        self.lost.d.next =
            (self.lost.q.val() | self.receiver.received.val() | self.receiver.garbled.val())
                & !self.queue.accepts.val()
                & !self.rst.val();

        self.transmitter.clock.next = self.clk.val();
        self.transmitter.reset.next = self.rst.val();
        self.transmitter.data.next = self.machine.tx_data.val();
        self.transmitter.send.next = self.machine.tx_valid.val();
        self.transmitter.last_tick.next = self.last_tick.val();
        self.transmitter.tick_mask.next = self.tick_mask.val();
        self.uart_tx.next = self.transmitter.line.val();

        self.pressed.clock.next = self.clk.val();
        self.pressed.d.next = self.buttons.val();
        self.machine.clock.next = self.clk.val();
        self.machine.reset.next = self.rst.val();
        self.machine.supervised.next = false;
        self.machine.system_in.next = 0.into();
        self.machine.filling.next = false;
        self.machine.fill_address.next = 0.into();
        self.machine.fills.next = false;
        self.machine.fill_byte.next = 0.into();
        self.machine.rx_data.next = self.queue.head.val().get_bits::<8>(0);
        self.machine.rx_lost.next = self.queue.head.val().get_bit(9);
        self.machine.rx_valid.next = self.queue.has_head.val();
        self.machine.rx_available.next = self.queue.has_head.val();
        self.machine.rx_ended.next = false;
        self.machine.tx_ready.next = !self.transmitter.busy.val();
        self.machine.tx_begun.next = false;
        self.machine.buttons.next = self.pressed.q.val();
        self.machine.pins_i.next = self.pins_i.val();
        self.machine.irq.next = self.irq.val();
        self.machine.bus_read_data.next = self.wb_dat_i.val();
        self.machine.bus_ack.next = self.wb_ack_i.val();
        self.machine.bus_error.next = self.wb_err_i.val();

        self.leds.next = self.machine.leds.val();
        self.pins_o.next = self.machine.pins_o.val();
        self.pins_oe.next = self.machine.pins_oe.val();
        self.wb_adr_o.next = self.machine.bus_address.val();
        self.wb_dat_o.next = self.machine.bus_write_data.val();
        self.wb_we_o.next = self.machine.bus_write.val();
        self.wb_sel_o.next = 0b1111.into();
        self.wb_cyc_o.next = self.machine.bus_valid.val();
        self.wb_stb_o.next = self.machine.bus_valid.val();
        self.flash_cs_n.next = true;
        self.flash_sck.next = false;
        self.flash_mosi.next = false;
        self.ended.clock.next = self.clk.val();
        self.ended.d.next =
            self.machine.stopped.val() & !self.transmitter.busy.val() & !self.rst.val();
        self.halted.next = self.ended.q.val();
        self.trapped.next = self.halted.val() & (self.machine.cause.val() != self.halt_code.val());
    }
}
