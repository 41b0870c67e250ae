//! The interrupt controller: which handler runs next, when, and where it is.
//!
//! A source has the number of its handler's register, which is also the handler's place in a RAM.
//! The timer comes first, then the lines, then the pins. Handlers do not interrupt each other.

use crate::ram::Ram;
use crate::sequencer::Cause;
use hamblin_isa::device;
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

#[derive(LogicBlock, SmartDefault)]
pub struct Interrupts {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub lines: Signal<In, Bits<4>>,
    pub tick_due: Signal<In, Bit>,
    pub edge_waits: Signal<In, Bit>,
    pub edge_pin: Signal<In, Bits<5>>,
    pub edge_falls: Signal<In, Bit>,

    /// A write of `word` to the handler's register `number`, or of `flag` to the mask.
    pub number: Signal<In, Bits<8>>,
    pub word: Signal<In, Bits<16>>,
    pub flag: Signal<In, Bit>,
    pub sets_handler: Signal<In, Bit>,
    pub sets_period: Signal<In, Bit>,
    pub sets_mask: Signal<In, Bit>,

    /// The core's instruction can be put off.
    pub may_stop: Signal<In, Bit>,
    pub stopped: Signal<In, Bit>,
    pub cause: Signal<In, Cause>,
    pub resumes: Signal<In, Bit>,

    /// A source waits, and `source` is its number.
    pub requested: Signal<Out, Bit>,
    pub source: Signal<Out, Bits<8>>,
    /// Nothing holds it back.
    pub wants_core: Signal<Out, Bit>,
    pub takes: Signal<Out, Bit>,
    pub takes_tick: Signal<Out, Bit>,
    /// The core has stopped, and goes on at `vector`: after an interrupt, or to `rescue` it from a trap.
    pub diverts: Signal<Out, Bit>,
    pub rescues: Signal<Out, Bit>,
    pub vector: Signal<Out, Bits<16>>,
    /// A handler is running.
    pub in_handler: Signal<Out, Bit>,
    /// Some line has a handler.
    pub armed: Signal<Out, Bit>,

    handlers: Ram<Bits<16>, 8>,
    watch_lines: DFF<Bits<4>>,
    watch_timer: DFF<Bit>,
    watch_trap: DFF<Bit>,
    masked: DFF<Bit>,
    handling: DFF<Bit>,
    waiting: DFF<Bit>,
    first: DFF<Bits<8>>,
    ticks: Signal<Local, Bit>,
    high_lines: Signal<Local, Bits<4>>,
    line: Signal<Local, Bits<4>>,
    #[default(register(device::ON_RISE))]
    on_rise: Constant<Bits<8>>,
    #[default(register(device::ON_FALL))]
    on_fall: Constant<Bits<8>>,
    #[default(register(device::ON_LINE))]
    on_line: Constant<Bits<8>>,
    #[default(register(device::ON_TIMER))]
    on_timer: Constant<Bits<8>>,
    #[default(register(device::ON_TRAP))]
    on_trap: Constant<Bits<8>>,
}

/// The number of a device's register.
pub fn register(number: i8) -> Constant<Bits<8>> {
    Constant::new(number.cast_unsigned().to_bits())
}

impl Logic for Interrupts {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            watch_lines,
            watch_timer,
            watch_trap,
            masked,
            handling,
            waiting,
            first
        );
        self.requested.next = self.waiting.q.val();
        self.source.next = self.first.q.val();
        self.in_handler.next = self.handling.q.val();
        self.armed.next = self.watch_lines.q.val().any();
        self.wants_core.next = self.waiting.q.val() & !self.masked.q.val() & !self.handling.q.val();
        self.takes.next = self.wants_core.val() & self.may_stop.val();
        self.takes_tick.next = self.takes.val() & (self.first.q.val() == self.on_timer.val());
        self.rescues.next = self.stopped.val()
            & self.watch_trap.q.val()
            & (self.cause.val() != Cause::Reset)
            & (self.cause.val() != Cause::Halt)
            & (self.cause.val() != Cause::Interrupt);
        self.diverts.next =
            self.rescues.val() | (self.stopped.val() & (self.cause.val() == Cause::Interrupt));

        // A write may withdraw a source, so what was found before it does not count.
        self.ticks.next = self.tick_due.val() & self.watch_timer.q.val();
        self.high_lines.next = self.lines.val() & self.watch_lines.q.val();
        self.waiting.d.next =
            (self.ticks.val() | self.high_lines.val().any() | self.edge_waits.val())
                & !self.sets_handler.val()
                & !self.sets_period.val();
        if self.ticks.val() {
            self.first.d.next = self.on_timer.val();
        } else if self.high_lines.val().get_bit(0) {
            self.first.d.next = self.on_line.val();
        } else if self.high_lines.val().get_bit(1) {
            self.first.d.next = self.on_line.val() | 1;
        } else if self.high_lines.val().get_bit(2) {
            self.first.d.next = self.on_line.val() | 2;
        } else if self.high_lines.val().get_bit(3) {
            self.first.d.next = self.on_line.val() | 3;
        } else if self.edge_falls.val() {
            self.first.d.next = self.on_fall.val() | bit_cast::<8, 5>(self.edge_pin.val());
        } else {
            self.first.d.next = self.on_rise.val() | bit_cast::<8, 5>(self.edge_pin.val());
        }

        // In the cycle after a stop, this gives the handler for that stop.
        self.handlers.clock.next = self.clock.val();
        self.handlers.read_enable.next = !self.stopped.val();
        if self.takes.val() {
            self.handlers.read_address.next = self.first.q.val();
        } else {
            self.handlers.read_address.next = self.on_trap.val();
        }
        self.handlers.write_enable.next = self.sets_handler.val();
        self.handlers.write_address.next = self.number.val();
        self.handlers.write_data.next = self.word.val();
        self.vector.next = self.handlers.read_data.val();

        match self.number.val().get_bits::<2>(0).index() {
            0 => self.line.next = 0b0001.into(),
            1 => self.line.next = 0b0010.into(),
            2 => self.line.next = 0b0100.into(),
            _ => self.line.next = 0b1000.into(),
        }
        if self.sets_handler.val() {
            if self.number.val() == self.on_timer.val() {
                self.watch_timer.d.next = self.flag.val();
            } else if self.number.val() == self.on_trap.val() {
                self.watch_trap.d.next = self.flag.val();
            } else if self.number.val().get_bit(7) & self.flag.val() {
                self.watch_lines.d.next = self.watch_lines.q.val() | self.line.val();
            } else if self.number.val().get_bit(7) {
                self.watch_lines.d.next = self.watch_lines.q.val() & !self.line.val();
            }
        }
        if self.sets_mask.val() {
            self.masked.d.next = self.flag.val();
        }
        if self.takes.val() | self.resumes.val() {
            self.handling.d.next = self.takes.val();
        }
        if self.reset.val() | self.rescues.val() {
            self.watch_trap.d.next = false;
            self.masked.d.next = false;
            self.handling.d.next = false;
        }
        if self.reset.val() {
            self.watch_lines.d.next = 0.into();
            self.watch_timer.d.next = false;
            self.waiting.d.next = false;
        }
    }
}
