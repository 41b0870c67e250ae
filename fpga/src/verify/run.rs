//! The whole system on the `rtl` engine, as a stream of changes for the Verilog bench.

use std::io::{self, Write};

use hamblin_hdl::soc::BOOT_CYCLES;
use hamblin_sim::rtl::{SerialPort, Soc};

/// The cycles with `rst` high, which are not compared.
const RESET_CYCLES: u64 = 4;
/// A bitstream holds its own reset for less than this, so input starts then.
pub const START_CYCLES: u64 = 4096;
const END_OF_CYCLE: u16 = u16::MAX;

/// A run of the system from reset.
#[derive(Clone)]
pub struct Run {
    soc: Soc,
    port: SerialPort,
    input: Vec<u8>,
    /// What the subject copies into its memory before its first cycle, if it boots.
    pub(super) flash: Vec<u8>,
    /// The cycles since reset.
    pub cycles: u64,
    /// What has come out of `uart_tx`.
    pub sent: Vec<u8>,
}

impl Run {
    /// A run that gets `input` on `uart_rx`.
    pub(super) fn new(soc: Soc, clocks_per_bit: u32, input: &[u8]) -> Self {
        Self {
            soc,
            port: SerialPort::new(clocks_per_bit),
            input: input.to_vec(),
            flash: Vec::new(),
            cycles: 0,
            sent: Vec::new(),
        }
    }

    /// Whether the program has ended, or waits for input that will not come.
    pub fn has_ended(&self) -> bool {
        self.soc.halted() || self.is_waiting()
    }

    /// Whether the program has read all its input, and wants more.
    pub fn is_waiting(&self) -> bool {
        !self.soc.halted() && self.soc.waiting() && self.input.is_empty() && self.port.is_idle()
    }

    /// The run as it is when it has ended, or after `limit` cycles.
    pub(super) fn to_end(&self, limit: u64) -> Self {
        let mut run = self.clone();
        run.reset(Soc::tick);
        // `waiting` is high for a moment whenever a byte is read, so it must last to count.
        let mut quiet = 0;
        while quiet < 4 && run.cycles < limit {
            run.tick(Soc::tick);
            quiet = if run.has_ended() { quiet + 1 } else { 0 };
        }
        run
    }

    /// Writes the changes of the `watched` slots, through reset and `cycles` more.
    pub(super) fn stream(
        &self,
        watched: &[usize],
        cycles: u64,
        out: &mut impl Write,
        progress: impl Fn(u64),
    ) -> io::Result<()> {
        let mut run = self.clone();
        let (mut values, mut known) = (vec![0; Soc::SLOTS], vec![None; Soc::SLOTS]);
        let mut send = |values: &[u64], compared: bool| {
            for &slot in watched {
                if known[slot].replace(values[slot]) != Some(values[slot]) {
                    record(out, slot as u16, values[slot])?;
                }
            }
            record(out, END_OF_CYCLE, compared.into())
        };
        run.reset(|soc, level| soc.tick_probed(level, &mut values));
        (0..RESET_CYCLES).try_for_each(|_| send(&values, false))?;
        while run.cycles < cycles {
            run.tick(|soc, level| soc.tick_probed(level, &mut values));
            if run.cycles == 1 && !run.flash.is_empty() {
                (0..BOOT_CYCLES).try_for_each(|_| send(&values, false))?;
            }
            send(&values, true)?;
            progress(run.cycles);
        }
        out.flush()
    }

    fn reset(&mut self, mut tick: impl FnMut(&mut Soc, bool) -> bool) {
        self.soc.set_reset(true);
        for _ in 0..RESET_CYCLES {
            tick(&mut self.soc, true);
        }
        self.soc.set_reset(false);
    }

    fn tick(&mut self, tick: impl FnOnce(&mut Soc, bool) -> bool) {
        if self.cycles == START_CYCLES {
            self.port.send(&std::mem::take(&mut self.input));
        }
        let level = tick(&mut self.soc, self.port.drive());
        self.sent.extend(self.port.sample(level));
        self.cycles += 1;
    }
}

fn record(out: &mut impl Write, slot: u16, value: u64) -> io::Result<()> {
    out.write_all(&slot.to_be_bytes())?;
    out.write_all(&value.to_be_bytes())
}
