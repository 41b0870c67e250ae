//! The traces translated so far, and the links between them.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;
use std::sync::Arc;

use hamblin_isa::{Instruction, Op};

use super::micro::{Flags, Trace};
use super::point::{Point, most_cycles};
use super::state::{State, Stop};

/// No trace takes longer. The last cycles before a limit are single steps, so it is kept small.
pub const MAX_TRACE_CYCLES: u64 = 128;
/// With this many micro-operations the cache starts afresh, which bounds a run's memory.
const CAPACITY: usize = 1 << 18;

/// Traces by their address and the depths at their start.
pub struct Cache {
    traces: Trace,
    starts: HashMap<u64, u32, BuildHasherDefault<Multiply>>,
    /// The bytes that the traces depend on.
    translated: Box<Flags>,
    /// The addresses that no trace runs through.
    stops: Arc<[bool]>,
}

impl Default for Cache {
    fn default() -> Self {
        Self {
            traces: Trace::default(),
            starts: HashMap::default(),
            translated: Box::new([false; _]),
            stops: Arc::default(),
        }
    }
}

/// A copy starts empty: a snapshot of a machine stays small, and loses nothing by it.
impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Cache {
    pub fn traces(&self) -> &Trace {
        &self.traces
    }

    pub fn translated(&self) -> &Flags {
        &self.translated
    }

    /// The start of the trace for `state`. If an `exit` led there, it is linked to that trace.
    pub fn enter(&mut self, state: &State, mut exit: Option<(Stop, usize)>) -> usize {
        let key = [state.pc, state.depth, state.return_depth];
        let key = key
            .into_iter()
            .fold(0, |key, part| key << 16 | u64::from(part));
        let start = self.starts.get(&key).copied().unwrap_or_else(|| {
            if self.traces.micros.len() > CAPACITY {
                self.clear();
                exit = None;
            }
            let start = self.traces.micros.len() as u32;
            self.starts.insert(key, start);
            self.translate(state);
            start
        });
        if let Some((stop, index)) = exit {
            self.traces.micros[index].link = start;
            if stop == Stop::Return {
                self.traces.micros[index].imm = state.pc.into();
                self.traces.points[index].pc = state.pc;
            }
        }
        start as usize
    }

    /// Drops the traces if they depend on any of `bytes`, which have changed.
    pub fn forget(&mut self, bytes: Range<usize>) {
        if self.translated[bytes].contains(&true) {
            self.clear();
        }
    }

    /// Has every trace end before the addresses that are flagged in `stops`.
    pub fn stop_at(&mut self, stops: &Arc<[bool]>) {
        if !Arc::ptr_eq(&self.stops, stops) {
            self.stops = Arc::clone(stops);
            self.clear();
        }
    }

    fn clear(&mut self) {
        self.traces.clear();
        self.starts.clear();
        self.translated.fill(false);
    }

    /// Appends the trace that starts at `state`. It follows calls and forward jumps, and goes
    /// straight on at a conditional branch.
    fn translate(&mut self, state: &State) {
        let mut at = state.point();
        let mut cycles = 0;
        loop {
            let Some((instruction, next)) = self.decode(state, at) else {
                return self.traces.defer(at);
            };
            cycles += most_cycles(instruction.row);
            if cycles > MAX_TRACE_CYCLES {
                return self.traces.leave(at);
            }
            self.traces.append(&instruction, at, next);
            match instruction.row.op {
                Op::Return => return,
                Op::Jump if next.pc <= at.pc => return self.traces.leave(next),
                _ => at = next,
            }
        }
    }

    /// The instruction at `at` and the point after it, if it can be part of a trace.
    ///
    /// Its bytes are flagged in any case. A store is always followed by this call, so one that
    /// would change the instruction fetched ahead of it is left to a single step.
    fn decode(&mut self, state: &State, at: Point) -> Option<(Instruction, Point)> {
        let bytes = state.fetch(at.pc).ok()?;
        self.translated[at.pc.into()..][..hamblin_isa::length(bytes[0])].fill(true);
        let instruction = Instruction::decode(&bytes)?;
        let next = state.check(&instruction, at).ok()?;
        let is_stop = self.stops.get(usize::from(at.pc)) == Some(&true);
        let needs_step = is_stop
            || matches!(
                instruction.row.op,
                Op::Halt | Op::Out | Op::OutDevice | Op::Resume
            );
        (!needs_step).then_some((instruction, next))
    }
}

/// A hash of one multiplication. A return that goes elsewhere than last time looks its trace up,
/// and the default hash would take most of a recursive program's time.
#[derive(Default)]
struct Multiply(u64);

impl Hasher for Multiply {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, value: u64) {
        self.0 = (self.0 ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn finish(&self) -> u64 {
        self.0.rotate_left(24)
    }
}
