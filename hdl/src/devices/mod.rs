//! The devices: the pins, the timer and the interrupt controller, behind the registers of `in.dev`
//! and `out.dev`.

mod interrupts;
mod pins;
mod timer;

use crate::sequencer::Cause;
use hamblin_isa::device;
use interrupts::Interrupts;
pub use interrupts::register;
use pins::Pins;
use rust_hdl::prelude::*;
use smart_default::SmartDefault;
use timer::Timer;

#[derive(LogicBlock, SmartDefault)]
pub struct Devices {
    pub clock: Signal<In, Clock>,
    /// Before a program: lets go of the pins.
    pub reset: Signal<In, Bit>,
    /// Outside a program: no handler runs.
    pub disarm: Signal<In, Bit>,
    /// The second cycle of an access.
    pub reads: Signal<In, Bit>,
    pub writes: Signal<In, Bit>,
    pub number: Signal<In, Bits<8>>,
    /// This is there from the first.
    pub write_data: Signal<In, Bits<32>>,
    pub read_data: Signal<Out, Bits<32>>,
    /// There is no such register.
    pub unmapped: Signal<Out, Bit>,

    pub pads: Signal<In, Bits<32>>,
    pub outputs: Signal<Out, Bits<32>>,
    pub driven: Signal<Out, Bits<32>>,
    pub lines: Signal<In, Bits<4>>,
    pub key_ready: Signal<In, Bit>,
    /// The program asks for `key_ready`.
    pub polls: Signal<Out, Bit>,
    /// The program reads a byte before which others were lost.
    pub key_lost: Signal<In, Bit>,
    pub last_code: Signal<In, Bits<4>>,

    /// These are the interrupt controller's.
    pub may_stop: Signal<In, Bit>,
    pub stopped: Signal<In, Bit>,
    pub cause: Signal<In, Cause>,
    pub resumes: Signal<In, Bit>,
    pub requested: Signal<Out, Bit>,
    pub wants_core: Signal<Out, Bit>,
    pub interrupt: Signal<Out, Bit>,
    pub diverts: Signal<Out, Bit>,
    pub rescues: Signal<Out, Bit>,
    pub vector: Signal<Out, Bits<16>>,
    /// A handler may yet run.
    pub armed: Signal<Out, Bit>,

    pins: Pins,
    timer: Timer,
    interrupts: Interrupts,
    lost: DFF<Bit>,
    /// What is written is not zero.
    flag: DFF<Bit>,
    /// The register is one pin's; `bank` then says which of its four.
    of_pin: Signal<Local, Bit>,
    bank: Signal<Local, Bits<2>>,
    pin: Signal<Local, Bits<5>>,
    /// The register is a line's, the timer's or the trap's handler, or one of the last sixteen.
    of_handler: Signal<Local, Bit>,
    of_rest: Signal<Local, Bit>,
    sets_pin: Signal<Local, Bit>,
    sets_period: Signal<Local, Bit>,
    takes_edge: Signal<Local, Bit>,
    #[default(Constant::new(bits(0)))]
    present: Constant<Bits<32>>,
    #[default(Constant::new(bits(0)))]
    hertz: Constant<Bits<32>>,
    #[default(Constant::new(bits(0)))]
    per_microsecond: Constant<Bits<32>>,
}

// The numbers that the code below spells out.
const _: () = {
    use device::*;
    assert!(PIN == 0 && DRIVE == 0x20 && ON_RISE == 0x40 && ON_FALL == 0x60);
    assert!(ON_LINE as u8 == 0x80 && ON_TIMER as u8 == 0x84 && ON_TRAP as u8 == 0x85);
    assert!(CAUSE as u8 == 0xF7 && MICROSECOND as u8 == 0xF8 && CLOCK_HZ as u8 == 0xF9);
    assert!(KEY_LOST as u8 == 0xFA && KEY_READY as u8 == 0xFB && MASK as u8 == 0xFD);
    assert!(PERIOD as u8 == 0xFE && PINS as u8 == 0xFF);
};

impl Devices {
    /// The devices of a machine with this many pins and this clock.
    pub fn new(pins: u8, clock_hz: u32) -> Self {
        Self {
            present: Constant::new(device::pin_mask(pins).to_bits()),
            hertz: Constant::new(clock_hz.to_bits()),
            per_microsecond: Constant::new(device::cycles_per_microsecond(clock_hz).to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Devices {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pins, timer, interrupts);
        dff_setup!(self, clock, lost, flag);
        self.pin.next = self.number.val().get_bits::<5>(0);
        self.bank.next = self.number.val().get_bits::<2>(5);
        self.of_pin.next = !self.number.val().get_bit(7);
        self.of_handler.next = (self.number.val().get_bits::<5>(3) == 0x10)
            & !self.number.val().get_bits::<2>(1).all();
        self.of_rest.next = self.number.val().get_bits::<4>(4).all();
        self.unmapped.next = !(self.of_pin.val()
            & self.present.val().get_bit(self.pin.val().index()))
            & !self.of_handler.val()
            & !self.of_rest.val();
        self.flag.d.next = self.write_data.val().any();
        self.sets_pin.next = self.writes.val() & self.of_pin.val();
        self.sets_period.next = self.writes.val() & (self.number.val() == 0xFE);
        self.polls.next = self.reads.val() & (self.number.val() == 0xFB);
        self.takes_edge.next =
            self.interrupts.takes.val() & !self.interrupts.source.val().get_bit(7);

        self.read_data.next = 0.into();
        if self.of_pin.val() {
            self.read_data.next = bit_cast::<32, 1>(self.pins.level.val().into());
        } else if self.of_rest.val() {
            match self.number.val().get_bits::<4>(0).index() {
                7 => self.read_data.next = bit_cast::<32, 4>(self.last_code.val()),
                8 => self.read_data.next = self.per_microsecond.val(),
                9 => self.read_data.next = self.hertz.val(),
                10 => {
                    if self.lost.q.val() {
                        self.read_data.next = 0xFFFF_FFFF_u64.into();
                    }
                }
                11 => {
                    if self.key_ready.val() {
                        self.read_data.next = 0xFFFF_FFFF_u64.into();
                    }
                }
                15 => self.read_data.next = self.pins.levels.val(),
                _ => self.read_data.next = 0.into(),
            }
        }
        if self.key_lost.val() {
            self.lost.d.next = true;
        }
        if self.reset.val() | (self.reads.val() & (self.number.val() == 0xFA)) {
            self.lost.d.next = false;
        }

        self.pins.reset.next = self.reset.val();
        self.pins.disarm.next = self.disarm.val();
        self.pins.present.next = self.present.val();
        self.pins.pads.next = self.pads.val();
        if self.reads.val() | self.writes.val() {
            self.pins.pin.next = self.pin.val();
        } else {
            self.pins.pin.next = self.interrupts.source.val().get_bits::<5>(0);
        }
        self.pins.flag.next = self.flag.q.val();
        self.pins.word.next = self.write_data.val();
        self.pins.sets_level.next = self.sets_pin.val() & (self.bank.val() == 0);
        self.pins.sets_drive.next = self.sets_pin.val() & (self.bank.val() == 1);
        self.pins.sets_rise.next = self.sets_pin.val() & (self.bank.val() == 2);
        self.pins.sets_fall.next = self.sets_pin.val() & (self.bank.val() == 3);
        self.pins.sets_all.next = self.writes.val() & (self.number.val() == 0xFF);
        self.pins.takes_rise.next =
            self.takes_edge.val() & !self.interrupts.source.val().get_bit(5);
        self.pins.takes_fall.next = self.takes_edge.val() & self.interrupts.source.val().get_bit(5);
        self.outputs.next = self.pins.outputs.val();
        self.driven.next = self.pins.driven.val();

        self.timer.reset.next = self.disarm.val();
        self.timer.sets_period.next = self.sets_period.val();
        self.timer.word.next = self.write_data.val();
        self.timer.takes_tick.next = self.interrupts.takes_tick.val();

        self.interrupts.reset.next = self.disarm.val();
        self.interrupts.lines.next = self.lines.val();
        self.interrupts.tick_due.next = self.timer.due.val();
        self.interrupts.edge_waits.next = self.pins.waits.val();
        self.interrupts.edge_pin.next = self.pins.waiting_pin.val();
        self.interrupts.edge_falls.next = self.pins.waiting_fall.val();
        self.interrupts.number.next = self.number.val();
        self.interrupts.word.next = self.write_data.val().get_bits::<16>(0);
        self.interrupts.flag.next = self.flag.q.val();
        self.interrupts.sets_handler.next = (self.sets_pin.val() & self.bank.val().get_bit(1))
            | (self.writes.val() & self.of_handler.val());
        self.interrupts.sets_period.next = self.sets_period.val();
        self.interrupts.sets_mask.next = self.writes.val() & (self.number.val() == 0xFD);
        self.interrupts.may_stop.next = self.may_stop.val();
        self.interrupts.stopped.next = self.stopped.val();
        self.interrupts.cause.next = self.cause.val();
        self.interrupts.resumes.next = self.resumes.val();
        self.requested.next = self.interrupts.requested.val();
        self.wants_core.next = self.interrupts.wants_core.val();
        self.interrupt.next = self.interrupts.takes.val();
        self.diverts.next = self.interrupts.diverts.val();
        self.rescues.next = self.interrupts.rescues.val();
        self.vector.next = self.interrupts.vector.val();
        self.armed.next =
            self.pins.armed.val() | self.timer.running.val() | self.interrupts.armed.val();
    }
}
