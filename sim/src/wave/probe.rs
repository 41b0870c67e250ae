//! The values of all variables in one cycle.

use super::layout::{
    CLOCK_SLOT, CYCLE_SLOT, FIRST_LOOKUP_SLOT, FIRST_PIN_SLOT, LINE_SLOT, Layout, TRAP_SLOT,
    Variable,
};
use crate::rtl::{Rtl, SerialPort};
use crate::{Console, Engine, Retirement, Status};

/// The values are compared in whole groups of this many, one for each bit of a mask.
pub(super) const GROUP: usize = u64::BITS as usize;

/// The machine's ports from which the pins and the serial line follow.
const PORTS: [&str; 9] = [
    "pins_i", "pins_o", "pins_oe", "tx_valid", "tx_ready", "tx_data", "rx_valid", "rx_ready",
    "rx_data",
];

/// Reads the machine's signals, and works out the variables that follow from them.
#[derive(Clone, Debug)]
pub struct Probe {
    layout: Layout,
    pub(super) values: Vec<u64>,
    /// The slots of [`PORTS`].
    ports: [usize; PORTS.len()],
    levels: Option<u64>,
    /// The engine's console is a byte wide. These put what is written, and read, on a serial line.
    lines: Option<[SerialPort; 2]>,
}

impl Probe {
    /// A probe for the variables of `layout`.
    pub fn new(layout: Layout) -> Self {
        let slots = FIRST_LOOKUP_SLOT + layout.lookups.len();
        let mut values = vec![0; slots.next_multiple_of(GROUP)];
        values[CLOCK_SLOT] = 1;
        let ports = PORTS.map(|path| layout.find(path).expect("the machine has this port").slot);
        let lines = layout
            .clocks_per_bit
            .map(|clocks| [clocks; 2].map(SerialPort::new));
        Self {
            layout,
            values,
            ports,
            levels: None,
            lines,
        }
    }

    /// Its variables.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Runs one cycle of `rtl`, as [`Rtl::tick`] does, and takes the values that it has in it.
    pub fn tick(&mut self, rtl: &mut Rtl, console: &mut dyn Console) -> Option<Retirement> {
        let cycle = rtl.cycles();
        let retired = rtl.tick_probed(console, &mut self.values);
        self.derive(cycle, rtl.status());
        retired
    }

    /// Takes the values that `rtl` has now, without running it.
    pub fn look(&mut self, rtl: &Rtl) {
        rtl.probe(&mut self.values);
        self.derive(rtl.cycles(), rtl.status());
    }

    /// After the program's end, takes one more cycle of the serial line, unless that is idle.
    pub fn drain_line(&mut self) -> bool {
        let Some(lines) = self
            .lines
            .as_mut()
            .filter(|lines| !lines.iter().all(SerialPort::is_idle))
        else {
            return false;
        };
        self.values[CYCLE_SLOT] += 1;
        for (value, line) in self.values[LINE_SLOT..].iter_mut().zip(lines) {
            *value = line.drive().into();
        }
        true
    }

    /// The cycle that the values are from. The program's first is 0.
    pub fn cycle(&self) -> u64 {
        self.values[CYCLE_SLOT]
    }

    /// The value of `variable`, which is of this probe's layout.
    pub fn value(&self, variable: &Variable) -> u64 {
        self.values[variable.slot]
    }

    fn derive(&mut self, cycle: u64, status: Status) {
        self.values[CYCLE_SLOT] = cycle;
        self.values[TRAP_SLOT] = match status {
            Status::Trapped(trap) => 1 + trap as u64,
            _ => 0,
        };
        let [
            outside,
            written,
            driven,
            tx_valid,
            tx_ready,
            tx_data,
            rx_valid,
            rx_ready,
            rx_data,
        ] = self.ports.map(|slot| self.values[slot]);
        let levels = written & driven | outside & !driven;
        if self.levels.replace(levels) != Some(levels) {
            let pins = &mut self.values[FIRST_PIN_SLOT..FIRST_LOOKUP_SLOT];
            (0..)
                .zip(pins)
                .for_each(|(pin, value)| *value = levels >> pin & 1);
        }
        let passed = [
            (tx_valid & tx_ready, tx_data),
            (rx_valid & rx_ready, rx_data),
        ];
        for ((value, line), (passes, byte)) in self.values[LINE_SLOT..]
            .iter_mut()
            .zip(self.lines.iter_mut().flatten())
            .zip(passed)
        {
            *value = line.drive().into();
            line.send(&[byte as u8][..passes as usize]);
        }
        for (slot, lookup) in (FIRST_LOOKUP_SLOT..).zip(&self.layout.lookups) {
            self.values[slot] = lookup.table[self.values[lookup.slot] as usize].into();
        }
    }
}
