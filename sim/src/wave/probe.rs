//! The values of all variables in one cycle.

use super::layout::{CLOCK_SLOT, CYCLE_SLOT, FIRST_LOOKUP_SLOT, Layout, TRAP_SLOT, Variable};
use crate::rtl::Rtl;
use crate::{Console, Engine, Retirement, Status};

/// The values are compared in whole groups of this many, one for each bit of a mask.
pub(super) const GROUP: usize = u64::BITS as usize;

/// Reads the machine's signals, and works out the variables that follow from them.
#[derive(Clone, Debug)]
pub struct Probe {
    layout: Layout,
    pub(super) values: Vec<u64>,
}

impl Probe {
    /// A probe for the variables of `layout`.
    pub fn new(layout: Layout) -> Self {
        let slots = FIRST_LOOKUP_SLOT + layout.lookups.len();
        let mut values = vec![0; slots.next_multiple_of(GROUP)];
        values[CLOCK_SLOT] = 1;
        Self { layout, values }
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
        for (slot, lookup) in (FIRST_LOOKUP_SLOT..).zip(&self.layout.lookups) {
            self.values[slot] = lookup.table[self.values[lookup.slot] as usize].into();
        }
    }
}
