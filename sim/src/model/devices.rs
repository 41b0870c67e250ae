//! The pins, the timer and the interrupts, cycle by cycle. They catch up only when the processor
//! looks at them, and pass over the time in which nothing happens.

use hamblin_isa::device::{self, LINES, PINS_AT_MOST};

use crate::Settings;
use crate::stimulus::{Inputs, Stimulus};

/// Rising edges come first in each pair.
const EDGES: [i8; 2] = [device::ON_RISE, device::ON_FALL];

/// The devices at the start of `cycle`.
#[derive(Clone)]
pub struct Devices {
    pub cycle: u64,
    stimulus: Stimulus,
    /// The inputs in this cycle, and the cycle of their next change.
    pub inputs: Inputs,
    next_input: u64,
    present: u32,
    clock_hz: u32,
    written: u32,
    driven: u32,
    /// The pads as they were a cycle ago, and the levels that a program reads.
    sampled: u32,
    levels: u32,
    /// The pins whose edges have handlers, and those whose edges wait.
    watched: [u32; 2],
    edges: [u32; 2],
    watched_lines: u8,
    /// The cycle from which a tick is due, and the period.
    timer: Option<(u64, u64)>,
    /// The handlers, by the numbers of their registers.
    handlers: [Option<u16>; 256],
    /// The source that was found waiting in the cycle before.
    requested: Option<i8>,
    masked: bool,
    pub in_handler: bool,
    last_trap: u8,
}

fn place(register: i8) -> usize {
    register.cast_unsigned().into()
}

fn set_bit(word: &mut u32, bit: u8, level: bool) {
    *word = *word & !(1 << bit) | u32::from(level) << bit;
}

impl Devices {
    pub fn new(settings: &Settings) -> Self {
        Self {
            cycle: 0,
            stimulus: Stimulus::default(),
            inputs: Inputs::default(),
            next_input: u64::MAX,
            present: device::pin_mask(settings.pins),
            clock_hz: settings.clock_hz,
            written: 0,
            driven: 0,
            sampled: u32::MAX,
            levels: u32::MAX,
            watched: [0; 2],
            edges: [0; 2],
            watched_lines: 0,
            timer: None,
            handlers: [None; 256],
            requested: None,
            masked: false,
            in_handler: false,
            last_trap: 0,
        }
    }

    pub fn set_stimulus(&mut self, stimulus: Stimulus) {
        (self.inputs, self.next_input) = stimulus.at(self.cycle);
        (self.sampled, self.levels, self.stimulus) = (self.inputs.pins, self.inputs.pins, stimulus);
    }

    /// The pins that are outputs, and those of them that are high.
    pub fn pins(&self) -> (u32, u32) {
        (self.driven, self.written & self.driven)
    }

    /// Whether a source waits, and nothing holds it back.
    pub fn wants_core(&self) -> bool {
        self.is_requested() && !self.masked && !self.in_handler
    }

    pub fn is_requested(&self) -> bool {
        self.requested.is_some()
    }

    /// The first cycle in which they may want the core, if the program leaves them alone.
    pub fn calm_until(&self) -> u64 {
        let is_armed = self.timer.is_some() || self.watched != [0; 2] || self.watched_lines != 0;
        match self.requested {
            _ if self.masked || self.in_handler => u64::MAX,
            Some(_) => self.cycle,
            None if is_armed => self.next_event(),
            None => u64::MAX,
        }
    }

    /// Moves on to `cycle`, or to an earlier one in which `stops` holds, and says whether it does.
    pub fn advance(&mut self, cycle: u64, stops: impl Fn(&Self) -> bool) -> bool {
        while self.cycle < cycle && !stops(self) {
            match self.next_event().min(cycle) {
                next if next > self.cycle => self.move_to(next),
                _ => self.tick(),
            }
        }
        stops(self)
    }

    fn move_to(&mut self, cycle: u64) {
        self.cycle = cycle;
        if cycle >= self.next_input {
            (self.inputs, self.next_input) = self.stimulus.at(cycle);
        }
    }

    /// The first cycle in which anything can change.
    pub fn next_event(&self) -> u64 {
        if self.sampled != self.inputs.pins
            || self.levels != self.on_pins()
            || self.requested != self.waiting()
        {
            return self.cycle;
        }
        let tick = self
            .timer
            .map(|(due, _)| due)
            .filter(|&due| due > self.cycle);
        self.next_input.min(tick.unwrap_or(u64::MAX))
    }

    fn on_pins(&self) -> u32 {
        self.written & self.driven | self.sampled & !self.driven
    }

    /// The source that waits and comes first.
    fn waiting(&self) -> Option<i8> {
        let (lines, [rose, fell]) = (self.inputs.lines & self.watched_lines, self.edges);
        let is_due = self.timer.is_some_and(|(due, _)| due <= self.cycle);
        if is_due && self.handlers[place(device::ON_TIMER)].is_some() {
            return Some(device::ON_TIMER);
        }
        if lines != 0 {
            return Some(device::ON_LINE + lines.trailing_zeros() as i8);
        }
        let pin = Some((rose | fell).trailing_zeros()).filter(|&pin| pin < PINS_AT_MOST.into())?;
        let fell_first = (fell & (!rose | self.levels)) >> pin & 1;
        Some(EDGES[fell_first as usize] + pin as i8)
    }

    fn tick(&mut self) {
        let now = self.on_pins();
        self.requested = self.waiting();
        self.edges[0] |= self.watched[0] & now & !self.levels;
        self.edges[1] |= self.watched[1] & !now & self.levels;
        (self.levels, self.sampled) = (now, self.inputs.pins);
        self.move_to(self.cycle + 1);
    }

    /// Whether there is such a register.
    pub fn has(&self, register: i8) -> bool {
        match device::pin_of(register) {
            Some(pin) => self.present >> pin & 1 != 0,
            None => register <= device::ON_TRAP || register >= -16,
        }
    }

    /// What a register gives in this cycle, if it is not the console's.
    pub fn read(&self, register: i8) -> u32 {
        let levels = self.levels | !self.present;
        match (register, device::pin_of(register)) {
            (_, Some(pin)) => levels >> pin & 1,
            (device::PINS, _) => levels,
            (device::CLOCK_HZ, _) => self.clock_hz,
            (device::MICROSECOND, _) => device::cycles_per_microsecond(self.clock_hz),
            (device::CAUSE, _) => self.last_trap.into(),
            _ => 0,
        }
    }

    /// Spends this cycle on a write.
    pub fn write(&mut self, register: i8, value: u32) {
        let (flag, began) = (value != 0, self.cycle);
        self.tick();
        match (register, device::pin_of(register)) {
            (..device::DRIVE, Some(pin)) => set_bit(&mut self.written, pin, flag),
            (..device::ON_RISE, Some(pin)) => set_bit(&mut self.driven, pin, flag),
            (_, Some(_)) | (..=device::ON_TRAP, _) => {
                self.set_handler(register, flag.then_some(value as u16))
            }
            (device::PINS, _) => self.written = value,
            (device::MASK, _) => self.masked = flag,
            (device::PERIOD, _) => {
                let period = u64::from(value) + 1;
                self.timer = (value.cast_signed() >= 0).then_some((began + 2 + period, period));
                self.requested = None;
            }
            _ => {}
        }
    }

    fn set_handler(&mut self, source: i8, handler: Option<u16>) {
        self.handlers[place(source)] = handler;
        self.requested = None;
        if let Some(pin) = device::pin_of(source) {
            let edge = usize::from(source >= device::ON_FALL);
            set_bit(&mut self.watched[edge], pin, handler.is_some());
            set_bit(&mut self.edges[edge], pin, false);
        }
        let is_watched =
            |line: &u8| self.handlers[place(device::ON_LINE) + usize::from(*line)].is_some();
        self.watched_lines = (0..LINES).filter(is_watched).map(|line| 1 << line).sum();
    }

    /// Spends this cycle on taking the interrupt that is requested, and gives its handler.
    pub fn take(&mut self) -> u16 {
        let source = self.requested.unwrap_or_default();
        self.tick();
        self.in_handler = true;
        match (device::pin_of(source), &mut self.timer) {
            (Some(pin), _) => set_bit(
                &mut self.edges[usize::from(source >= device::ON_FALL)],
                pin,
                false,
            ),
            (None, Some((due, period))) if source == device::ON_TIMER => *due += *period,
            _ => {}
        }
        self.handlers[place(source)].unwrap_or_default()
    }

    /// Whether a trap would lead to a handler.
    pub fn catches_traps(&self) -> bool {
        self.handlers[place(device::ON_TRAP)].is_some()
    }

    /// Gives the handler for the trap with this `code`, which then has to be set again.
    pub fn rescue(&mut self, code: u8) -> u16 {
        (self.masked, self.in_handler, self.last_trap) = (false, false, code);
        self.handlers[place(device::ON_TRAP)]
            .take()
            .unwrap_or_default()
    }
}
