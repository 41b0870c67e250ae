//! Follows every path through compiled code, to bound its stacks and its cycles.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap};

use hamblin_asm::Image;
use hamblin_hdl::Needs;
use hamblin_isa::{Binary, Instruction, NEST_CELLS, Op, RETURN_CELLS, Var, divide_steps};

/// Bounds over all paths that do not trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cycles {
    pub least: u64,
    /// `None` if a loop or a recursion leaves it open.
    pub most: Option<u64>,
}

/// What code does from its start until it returns or halts.
#[derive(Clone, Copy)]
struct Summary {
    /// How far above their first depths the nest and the return stack get.
    peaks: (i32, i32),
    /// How it changes the depth of the nest and what that takes, if it can end at all.
    end: Option<(i32, Cycles)>,
}

/// The address of an instruction, and the depths of the stacks before it.
type Point = (u16, i32, i32);

/// What is known of a program.
pub struct Survey {
    pub needs: Needs,
    /// Those from the last of its entries to a `halt`, if it can reach one. I/O counts as one cycle.
    pub cycles: Option<Cycles>,
}

impl Survey {
    /// Of `image`, which the processor starts at each of `entries`.
    pub fn of(image: &Image, entries: &[u16]) -> Self {
        let last = image
            .map
            .instructions()
            .last()
            .map_or(0, |it| it.0 as usize);
        let (mut code, mut end) = (BTreeMap::new(), 0);
        while let Some(instruction) =
            Instruction::decode(&image.bytes[end..]).filter(|_| end <= last)
        {
            code.insert(end as u16, instruction);
            end += instruction.row.length();
        }
        let mut walker = Walker {
            code: &code,
            summaries: HashMap::new(),
            unreached: code.keys().copied().collect(),
        };
        let own: Option<Vec<Summary>> = entries
            .iter()
            .map(|&entry| walker.summary(entry, 0))
            .collect();
        // Only the processor itself enters the rest, on top of whatever the stacks hold.
        let has_handlers = code
            .values()
            .any(|it| it.row.op == Op::OutDevice && it.operands.imm.is_none_or(is_handler));
        while let Some(start) = walker.unreached.pop_first().filter(|_| has_handlers) {
            walker.summary(start, 0);
        }
        let others = walker
            .summaries
            .iter()
            .filter(|it| has_handlers && !entries.contains(it.0));
        let others: Option<Vec<Summary>> = others.map(|it| *it.1).collect();
        let peak = |all: &[Summary]| all.iter().fold((0, 0), |most, it| higher(most, it.peaks));
        let depths = own.as_deref().map(peak).zip(others.as_deref().map(peak));
        let depths =
            depths.map(|(own, more)| (own.0 + more.0, own.1 + more.1 + i32::from(has_handlers)));
        let open = Some(Cycles {
            least: 0,
            most: None,
        });
        Self {
            cycles: own.map_or(open, |all| Some(all.last()?.end?.1)),
            needs: Needs {
                instructions: code.values().copied().collect(),
                data: end as u32..image.memory_bytes() as u32,
                depths: depths
                    .filter(|&it| fits(it))
                    .map(|it| (it.0 as u64, it.1 as u64)),
                has_handlers,
            },
        }
    }
}

/// Whether the register of a device with this number holds a handler.
fn is_handler(register: i32) -> bool {
    use hamblin_isa::device::{ON_RISE, ON_TRAP};
    !(ON_TRAP + 1..ON_RISE).contains(&(register as i8))
}

fn higher(one: (i32, i32), other: (i32, i32)) -> (i32, i32) {
    (one.0.max(other.0), one.1.max(other.1))
}

fn fits(depths: (i32, i32)) -> bool {
    depths.0.unsigned_abs() as usize <= NEST_CELLS
        && depths.1.unsigned_abs() as usize <= RETURN_CELLS
}

struct Walker<'a> {
    code: &'a BTreeMap<u16, Instruction>,
    /// By their starts. One that is under way or has no bound is `None`.
    summaries: HashMap<u16, Option<Summary>>,
    unreached: BTreeSet<u16>,
}

/// For each point, the points that can follow it, each with the cycles until then. The end follows as `None`.
type Paths = HashMap<Point, Vec<(Cycles, Option<Point>)>>;

impl Walker<'_> {
    /// Of the code at `start`, which is this many `calls` deep, unless its stacks have no bound.
    fn summary(&mut self, start: u16, calls: usize) -> Option<Summary> {
        if let Some(&known) = self.summaries.get(&start) {
            return known;
        }
        self.summaries.insert(start, None);
        let (mut paths, mut pending) = (Paths::new(), vec![(start, 0, 0)]);
        let (mut peaks, mut change) = ((0, 0), 0);
        while let Some(point @ (address, nest, returns)) = pending.pop() {
            if paths.contains_key(&point) {
                continue;
            }
            self.unreached.remove(&address);
            let instruction = self.code.get(&address)?;
            let (row, target) = (instruction.row, instruction.target(address));
            let (mut cycles, mut next) = (
                cycles_of(instruction),
                Some(address.wrapping_add(row.length() as u16)),
            );
            let mut nest = nest + i32::from(row.effect().leaves) - i32::from(row.effect().takes);
            let returns = match (row.op, instruction.operands.var) {
                (Op::Release, Some(Var::Local(last))) => returns - i32::from(last) - 1,
                (Op::Restore, _) => returns - 1,
                (Op::Call, _) => returns,
                (op, _) => returns + i32::from(op.return_growth()),
            };
            if row.op == Op::Call {
                let callee = self.summary(target.filter(|_| calls < RETURN_CELLS)?, calls + 1)?;
                peaks = higher(peaks, (nest + callee.peaks.0, returns + 1 + callee.peaks.1));
                next = next.filter(|_| callee.end.is_some());
                if let Some((change, more)) = callee.end {
                    (nest, cycles) = (nest + change, cycles.then(more));
                }
            }
            peaks = Some(higher(peaks, (nest, returns)))
                .filter(|&it| fits(it) && fits((nest, returns)))?;
            let at = |cycles, address: Option<u16>| {
                address.map(|it| (cycles, Some((it, nest, returns))))
            };
            let taken = at(Cycles::exactly(row.cycles_if_taken().into()), target);
            let onward = match row.op {
                Op::Halt | Op::Return | Op::Resume => {
                    change = nest;
                    vec![(cycles, None)]
                }
                Op::Fail => Vec::new(),
                Op::Jump => Vec::from_iter(taken),
                Op::Call => Vec::from_iter(at(cycles, next)),
                _ => at(cycles, next).into_iter().chain(taken).collect(),
            };
            pending.extend(onward.iter().filter_map(|it| it.1));
            paths.insert(point, onward);
        }
        let first = (start, 0, 0);
        let end = shortest(&paths, first).map(|least| {
            (
                change,
                Cycles {
                    least,
                    most: longest(&paths, first),
                },
            )
        });
        self.summaries.insert(start, Some(Summary { peaks, end }));
        Some(Summary { peaks, end })
    }
}

impl Cycles {
    /// These, and `more` after them.
    pub(super) fn then(self, more: Self) -> Self {
        Self {
            least: self.least.saturating_add(more.least),
            most: self
                .most
                .zip(more.most)
                .and_then(|(one, other)| one.checked_add(other)),
        }
    }

    pub(super) fn exactly(cycles: u64) -> Self {
        Self {
            least: cycles,
            most: Some(cycles),
        }
    }
}

fn cycles_of(instruction: &Instruction) -> Cycles {
    let own = Cycles::exactly(instruction.row.cycles.into());
    match instruction.row.op {
        Op::In | Op::Out => Cycles::exactly(1),
        Op::Binary(Binary::Div | Binary::Mod) => own.then(Cycles {
            least: divide_steps(0, instruction.operands.imm.unwrap_or(1)).into(),
            most: Some(divide_steps(i32::MAX, 1).into()),
        }),
        _ => own,
    }
}

/// Dijkstra's algorithm.
fn shortest(paths: &Paths, first: Point) -> Option<u64> {
    let (mut pending, mut done) = (
        BinaryHeap::from([Reverse((0_u64, Some(first)))]),
        BTreeSet::new(),
    );
    loop {
        let Reverse((cycles, point)) = pending.pop()?;
        let Some(point) = point else {
            return Some(cycles);
        };
        if done.insert(point) {
            pending.extend(
                paths[&point]
                    .iter()
                    .map(|&(own, next)| Reverse((cycles.saturating_add(own.least), next))),
            );
        }
    }
}

/// Takes the points in topological order, which those in a loop never get.
fn longest(paths: &Paths, first: Point) -> Option<u64> {
    let mut waits_for = HashMap::<Option<Point>, usize>::new();
    for &(_, next) in paths.values().flatten() {
        *waits_for.entry(next).or_default() += 1;
    }
    let mut arrivals = HashMap::from([(Some(first), 0_u64)]);
    let mut ready = Vec::from_iter((!waits_for.contains_key(&Some(first))).then_some(Some(first)));
    while let Some(point) = ready.pop() {
        let Some(own) = point else {
            return Some(arrivals[&None]);
        };
        for &(cycles, next) in &paths[&own] {
            let leaves = arrivals[&point].checked_add(cycles.most?)?;
            let (arrival, waiting) = (arrivals.entry(next).or_default(), waits_for.get_mut(&next)?);
            (*arrival, *waiting) = (leaves.max(*arrival), *waiting - 1);
            ready.extend((*waiting == 0).then_some(next));
        }
    }
    None
}
