//! Holds the FPU to the host's `f32`, bit for bit: on its own, and inside the processor.

use hamblin_isa::{Op, Real, Trap};
use hamblin_sim::{Engine, Status};

use super::batch::{self, Batch, Start};
use super::operands::Pair;
use super::{Mismatch, host};

#[allow(warnings, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/fpu.rs"));
}

fn describe(op: Real, (a, b): Pair, found: impl std::fmt::Debug) -> Mismatch {
    let expected = host::result(op, a, b);
    format!("{op:?} of {a:08X} and {b:08X} gave {found:08X?}, and the host {expected:08X?}")
}

/// The FPU's description alone, compiled as the `rtl` engine is.
pub struct Unit(generated::Circuit);

impl Default for Unit {
    fn default() -> Self {
        Self(generated::Circuit::new())
    }
}

impl Unit {
    /// Runs one operation, straight after the last. It must give the host's result in the cycles
    /// that the instruction table gives it, and show nothing before.
    pub fn check(&mut self, op: Real, (a, b): Pair) -> Result<(), Mismatch> {
        self.present(op, (a, b));
        for cycle in 1..Op::Real(op).rows()[0].cycles {
            let outputs = self.0.step();
            if outputs.done | outputs.result | outputs.overflow != 0 {
                return Err(describe(op, (a, b), format!("an output in cycle {cycle}")));
            }
        }
        let outputs = self.0.step();
        if outputs.done == 0 {
            return Err(describe(op, (a, b), "nothing in time"));
        }
        let found = (outputs.overflow == 0).then_some(outputs.result as u32);
        if found != host::result(op, a, b) {
            return Err(describe(op, (a, b), found));
        }
        Ok(())
    }

    /// Runs `cycles` of an operation, and then lowers `run` for one, as a reset does.
    pub fn abandon(&mut self, op: Real, pair: Pair, cycles: u32) {
        self.present(op, pair);
        for _ in 0..cycles {
            self.0.step();
        }
        self.0.inputs.run = 0;
        self.0.step();
    }

    fn present(&mut self, op: Real, (a, b): Pair) {
        let inputs = &mut self.0.inputs;
        (inputs.run, inputs.op) = (1, op as u64);
        (inputs.a, inputs.b) = (a.into(), b.into());
    }
}

/// RPN for `op`, from the reals `a` and `b` to a cell.
fn words(op: Real) -> &'static str {
    match op {
        Real::Add => "a b + real>bits",
        Real::Sub => "a b - real>bits",
        Real::Mul => "a b * real>bits",
        Real::Div => "a b / real>bits",
        Real::Sqrt => "b sqrt real>bits",
        Real::Min => "a b min real>bits",
        Real::Max => "a b max real>bits",
        Real::Eq => "a b =",
        Real::Lt => "a b <",
        Real::Le => "a b <=",
        Real::FromInt => "b real>bits real real>bits",
        Real::Trunc => "b trunc",
        Real::Floor => "b floor",
        Real::Ceil => "b ceil",
        Real::Round => "b round",
    }
}

/// Checks `op` on a whole processor, for those of `pairs` that have a result; gives their number.
pub fn check_results<E: Engine>(
    start: Start<E>,
    op: Real,
    pairs: impl IntoIterator<Item = Pair>,
) -> Result<usize, Mismatch> {
    let program = Batch::new(words(op));
    let has_result = |&(a, b): &Pair| host::result(op, a, b).is_some();
    let mut checked = 0;
    for run in batch::runs(pairs.into_iter().filter(has_result)) {
        let outcome = program.run(start, &run);
        if outcome.status != Status::Halted {
            return Err(format!("{op:?} ended as {:?}", outcome.status));
        }
        for (&(a, b), cell) in run.iter().zip(outcome.cells) {
            if Some(cell) != host::result(op, a, b) {
                return Err(describe(op, (a, b), cell));
            }
        }
        checked += run.len();
    }
    Ok(checked)
}

/// Checks that `op` traps on those of `operands` that no int holds; gives their number.
pub fn check_traps<E: Engine>(
    start: Start<E>,
    op: Real,
    operands: &[u32],
) -> Result<usize, Mismatch> {
    let program = Batch::new(words(op));
    let mut checked = 0;
    for &b in operands
        .iter()
        .filter(|&&b| host::result(op, 0, b).is_none())
    {
        match program.run(start, &[(0, b)]).status {
            Status::Trapped(Trap::Overflow) => checked += 1,
            status => return Err(describe(op, (0, b), status)),
        }
    }
    Ok(checked)
}
