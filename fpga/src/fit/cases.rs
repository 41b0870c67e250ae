//! Seeded inputs for a block, with what both engines make of them in turn.

use hamblin_asm::Type;
use hamblin_isa::{Instruction, Op};
use hamblin_sim::rtl::Rtl;
use hamblin_sim::{Engine, Entry, MemoryConsole, Model, Settings};

use super::block::{Block, START_CYCLES};
use super::program::ENDING;
use crate::error::{Error, Result};
use crate::progress::Progress;

/// There are this many cases, or fewer if they take these cycles in all.
const CASES: usize = 200;
const ENOUGH_CYCLES: u64 = 20_000;
/// Inputs that take longer are passed over. The limit rises if many in a row do.
const CYCLE_LIMITS: [u64; 3] = [10_000, 300_000, 10_000_000];
const TRIES: usize = 24;

/// One evaluation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub inputs: Vec<u32>,
    /// The results and the cycles, or the code of the trap.
    pub outcome: std::result::Result<(Vec<u32>, u64), u8>,
}

/// The evaluations that follow a reset.
pub fn of(block: &Block, progress: &dyn Progress) -> Result<Vec<Case>> {
    let (settings, program) = (Settings::default(), &block.on_engine.0.bytes);
    let (mut model, mut rtl) = (
        Model::new(&settings, program)?,
        Rtl::new(&settings, program)?,
    );
    let (mut random, mut cases) = (Random(0x2545_F491_4F6C_DD1D), Vec::new());
    while cases.len() < CASES && (cases.len() < 2 || model.cycles() < ENOUGH_CYCLES) {
        let mut limits = CYCLE_LIMITS.iter().flat_map(|&limit| [limit; TRIES]);
        let case = limits.find_map(|limit| {
            let inputs = block
                .cells(true)
                .iter()
                .map(|it| random.cell(it.ty))
                .collect();
            let mut trial = model.clone();
            let case =
                evaluate(&mut trial, block, inputs, limit).filter(|_| !progress.must_stop())?;
            model = trial;
            Some(case)
        });
        let Some(case) = case else {
            return Err(match progress.must_stop() {
                true => Error::Stopped,
                false => Error::new(format!(
                    "no inputs were found on which the block ends within {} cycles",
                    CYCLE_LIMITS[2]
                )),
            });
        };
        if evaluate(&mut rtl, block, case.inputs.clone(), CYCLE_LIMITS[2]).as_ref() != Some(&case) {
            return Err(Error::new(format!(
                "model and rtl DIFFER on the inputs {:08x?}",
                case.inputs
            )));
        }
        cases.push(case);
    }
    Ok(cases)
}

/// Runs one evaluation, unless it takes more than `limit` cycles.
fn evaluate(engine: &mut impl Engine, block: &Block, inputs: Vec<u32>, limit: u64) -> Option<Case> {
    let (image, entry, ports) = &block.on_engine;
    let mut console = MemoryConsole::new(&Vec::from_iter(
        ports.iter().flat_map(|&port| inputs[port].to_be_bytes()),
    ));
    while engine.pc() != u32::from(*entry) {
        engine.step(&mut console, u64::MAX)?;
    }
    let (start, mut ended) = (engine.cycles(), None);
    loop {
        let next = Instruction::decode(&image.bytes[engine.pc() as usize..])?;
        if (next.row.op, next.operands.imm) == (Op::In, Some(ENDING)) {
            // The hardware has a `halt` here.
            ended = Some((engine.stack(), START_CYCLES + engine.cycles() - start + 1));
        }
        if let Some(Entry::Rescue(trap)) = engine.step(&mut console, start + limit)?.entry {
            return Some(Case {
                inputs,
                outcome: ended.ok_or(trap.code()),
            });
        }
    }
}

/// Marsaglia's xorshift.
struct Random(u64);

impl Random {
    fn below(&mut self, end: u64) -> u32 {
        for shift in [13, -7, 17_i32] {
            self.0 ^= if shift > 0 {
                self.0 << shift
            } else {
                self.0 >> -shift
            };
        }
        (self.0 % end) as u32
    }

    /// Mostly an everyday number, and otherwise any, or one at an edge.
    fn cell(&mut self, ty: Option<Type>) -> u32 {
        const INTS: [i32; 6] = [0, 1, -1, 2, i32::MAX, i32::MIN];
        const REALS: [f32; 8] = [
            0.0,
            -0.0,
            1.0,
            1e-40,
            f32::MAX,
            f32::INFINITY,
            f32::NEG_INFINITY,
            f32::NAN,
        ];
        let (kind, bits, edge) = (self.below(10), self.below(1 << 32), self.below(24) as usize);
        let everyday =
            (bits >> (16 + self.below(14))).cast_signed() * if kind < 3 { -1 } else { 1 };
        match (kind, ty) {
            (0, _) => bits,
            (1, Some(Type::Real)) => REALS[edge % REALS.len()].to_bits(),
            (1, _) => INTS[edge % INTS.len()].cast_unsigned(),
            (_, Some(Type::Real)) => (everyday as f32 / (1 + edge) as f32).to_bits(),
            _ => everyday.cast_unsigned(),
        }
    }
}
