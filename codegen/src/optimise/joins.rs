//! Where the two ways of a choice meet only to store what they leave, has each store it itself.
//! The stores can then be fused with the operations that give their cells.

use std::mem;

use super::heat::hot_places;
use super::optimiser::Optimiser;
use crate::ir::{Function, Instruction, Label, Op};
use crate::table::Table;

impl Optimiser<'_> {
    /// Tells whether it changed anything.
    pub(super) fn store_before_joins(&mut self, function: &mut Function, hot: bool) -> bool {
        let (places, hot) = (function.label_places(), hot_places(function, hot));
        let mut ways_in = Table::<Label, usize>::filled(function.labels as usize, 0);
        for label in function.code.iter().filter_map(|step| step.op.target()) {
            ways_in[label] += 1;
        }
        let old = mem::take(&mut function.code);
        let mut shared = Table::filled(function.labels as usize, &old[..0]);
        let mut steps = old.iter().enumerate();
        while let Some((at, &step)) = steps.next() {
            match step.op {
                Op::Jump(to) if hot[at] && ways_in[to] == 1 && places[to] > at => {
                    let stores = stores(&old[places[to] + 1..]);
                    if old[places[to] - 1].op.goes_on() && self.growth.burn(stores.len()) {
                        shared[to] = stores;
                        function.code.extend(stores);
                    }
                }
                Op::Label(label) => {
                    function.code.extend(shared[label]);
                    steps.by_ref().take(shared[label].len()).for_each(drop);
                }
                _ => {}
            }
            function.code.push(step);
        }
        function.code.len() > old.len()
    }
}

/// The stores that `code` starts with, and a read of one of their places that follows them.
fn stores(code: &[Instruction]) -> &[Instruction] {
    let is_store = |step: &&Instruction| matches!(step.op, Op::Set(_));
    let (stores, rest) = code.split_at(code.iter().take_while(is_store).count());
    let reads_one = matches!(rest.first().map(|step| step.op), Some(Op::Get(place, _))
        if stores.iter().any(|step| step.op == Op::Set(place)));
    &code[..stores.len() + usize::from(reads_one)]
}
