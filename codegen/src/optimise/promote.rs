//! Keeps a function's locals in the temporaries that its callees leave alone. Their cells then take
//! no time to set up, and a first value that nothing reads goes.

use super::optimiser::Optimiser;
use crate::ir::{Function, Op, Place, TEMPORARIES};
use crate::table::Table;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn promote_locals(&self, function: &mut Function) -> bool {
        let mut free = self.temporaries_in(function)..TEMPORARIES;
        let mut homes = Table::filled(function.locals.len(), None);
        let mut changed = false;
        for step in function
            .code
            .iter_mut()
            .filter(|_| self.module.promotes_locals)
        {
            match &mut step.op {
                &mut Op::Bind(local) if function.locals[local].name.is_some() => {
                    homes[local] = free.next().map(Place::Temporary);
                    step.op = homes[local].map_or(step.op, Op::Set);
                    changed |= homes[local].is_some();
                }
                Op::Get(place, _) | Op::Set(place) => {
                    if let Place::Local(local) = *place {
                        *place = homes[local].unwrap_or(*place);
                    }
                }
                _ => {}
            }
        }
        changed
    }
}
