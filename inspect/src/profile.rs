//! A profile: where a run's cycles went.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use hamblin_isa::device::ENTRY_CYCLES;
use hamblin_isa::{Binary, MAX_MEMORY, Op, Row};
use hamblin_sim::{Engine, Entry, Retirement, Status};
use serde_json::json;

use crate::code::Code;
use crate::text::{clip, grouped, with_file};

/// A table has at most this many rows, and one more for the rest. JSON has them all.
const MOST_ROWS: usize = 20;
const LABEL_WIDTH: usize = 64;

/// Some cycles, and a count of what took them.
#[derive(Clone, Copy, Default)]
struct Tally {
    cycles: u64,
    count: u64,
}

impl Tally {
    fn add(&mut self, cycles: u64, count: u64) {
        self.cycles += cycles;
        self.count += count;
    }
}

/// The included file that a line is in, if any, and the line's number and text.
type Line<'a> = (Option<&'a str>, (usize, &'a str));

/// Counts cycles as instructions retire.
pub struct Profile<'a> {
    code: Rc<Code<'a>>,
    /// For each address: the cycles of its instruction, and the calls to it.
    own: Vec<Tally>,
    /// For each address of the user's code: its cycles with the library's, and the calls from it.
    charged: Vec<Tally>,
    by_opcode: [Tally; 256],
    /// The ways into handlers.
    entries: Tally,
    is_users: Vec<bool>,
    /// The latest address in the user's code.
    user_pc: usize,
    /// What that was when the latest interrupt came.
    interrupted_pc: usize,
    counted: u64,
}

impl<'a> Profile<'a> {
    /// A profile with nothing counted.
    pub(crate) fn new(code: Rc<Code<'a>>) -> Self {
        Self {
            own: vec![Tally::default(); MAX_MEMORY],
            charged: vec![Tally::default(); MAX_MEMORY],
            by_opcode: [Tally::default(); 256],
            is_users: (0..MAX_MEMORY as u32)
                .map(|pc| code.user_site(pc).is_some())
                .collect(),
            entries: Tally::default(),
            user_pc: 0,
            interrupted_pc: 0,
            counted: 0,
            code,
        }
    }

    /// Counts an instruction with this `opcode`, which went on to `next_pc`.
    pub(crate) fn retire(&mut self, retired: &Retirement, opcode: u8, next_pc: u32) {
        if matches!(retired.status, Status::Trapped(_)) {
            return;
        }
        if let Some(entry) = retired.entry {
            return self.enter(entry, retired, opcode, next_pc);
        }
        self.spend(retired.pc, opcode, retired.cycles);
        if hamblin_isa::row(opcode).is_some_and(|row| row.op == Op::Resume) {
            self.user_pc = self.interrupted_pc;
        }
        self.by_opcode[usize::from(opcode)].count += 1;
        if self.is_call(retired.pc, opcode, next_pc) {
            self.own[next_pc as usize].count += 1;
            self.charged[self.user_pc].count += u64::from(self.is_users[retired.pc as usize]);
        }
    }

    /// The way into a handler counts as a call of it. A wait that it has cut short is the waiter's.
    fn enter(&mut self, entry: Entry, retired: &Retirement, opcode: u8, handler: u32) {
        let cycles = if entry == Entry::Interrupt {
            retired.cycles.min(ENTRY_CYCLES)
        } else {
            retired.cycles
        };
        self.spend(retired.pc, opcode, retired.cycles - cycles);
        self.interrupted_pc = self.user_pc;
        self.own[handler as usize].add(cycles, 1);
        self.charged[handler as usize].cycles += cycles;
        self.entries.add(cycles, 1);
        self.counted += cycles;
    }

    fn spend(&mut self, pc: u32, opcode: u8, cycles: u64) {
        if self.is_users[pc as usize] {
            self.user_pc = pc as usize;
        }
        self.own[pc as usize].cycles += cycles;
        self.charged[self.user_pc].cycles += cycles;
        self.by_opcode[usize::from(opcode)].cycles += cycles;
        self.counted += cycles;
    }

    /// A jump into another definition is a tail call.
    fn is_call(&self, pc: u32, opcode: u8, next_pc: u32) -> bool {
        let map = &self.code.image.map;
        let scope = |pc| Some(map.inlined_calls(map.site_at(pc)?).last()?.scope);
        match hamblin_isa::row(opcode).map(|row| row.op) {
            Some(Op::Call) => true,
            Some(Op::Jump) => scope(pc)
                .zip(scope(next_pc))
                .is_some_and(|(from, to)| from != to),
            _ => false,
        }
    }

    /// Counts the rest of a run that has ended.
    pub(crate) fn finish(mut self, engine: &dyn Engine) -> Self {
        // The cycle limit may fall within an instruction.
        let opcode = engine.byte(engine.pc()).unwrap_or(0);
        self.spend(engine.pc(), opcode, engine.cycles() - self.counted);
        self
    }

    /// The cycles of each definition's own instructions, and the calls to it.
    fn definitions(&self) -> Vec<(String, Tally)> {
        let map = &self.code.image.map;
        // Where a subroutine has no name, as in raw bytes, its address stands for one.
        let mut unnamed = "(top level)".to_owned();
        let mut tallies = Vec::new();
        for (pc, tally) in used(&self.own) {
            let site = map.site_at(pc);
            let name = |site: Option<&hamblin_asm::Site>| {
                site.map(|it| &map[it.scope].name)
                    .filter(|it| !it.is_empty())
            };
            let called = name(site.and_then(|site| map.inlined_calls(site).last()));
            if tally.count > 0 && called.is_none() {
                unnamed = format!("{pc:#06x}");
            }
            tallies.push((
                called.unwrap_or(&unnamed).clone(),
                Tally { cycles: 0, ..tally },
            ));
            tallies.push((
                name(site).unwrap_or(&unnamed).clone(),
                Tally { count: 0, ..tally },
            ));
        }
        ranked(tallies)
    }

    /// The cycles of each line, with those of the library words on it, and the calls from it.
    fn lines(&self) -> Vec<(Option<Line<'a>>, Tally)> {
        let line = |pc| {
            self.code.user_site(pc).map(|site| {
                (
                    self.code.image.map.included_file(site),
                    self.code.line(site),
                )
            })
        };
        ranked(used(&self.charged).map(|(pc, tally)| (line(pc), tally)))
    }

    fn rows(&self) -> impl Iterator<Item = (&'static Row, Tally)> {
        used(&self.by_opcode)
            .filter_map(|(opcode, tally)| Some((hamblin_isa::row(opcode as u8)?, tally)))
    }

    fn instructions(&self) -> Vec<(&'static str, Tally)> {
        ranked(
            self.rows()
                .map(|(row, tally)| (row.op.mnemonic(), tally))
                .chain([("(interrupt)", self.entries)]),
        )
    }

    /// The cycles after the first of each instruction, by their cause.
    fn stalls(&self) -> Vec<(&'static str, Tally)> {
        let stall = |(row, Tally { cycles, count }): (&Row, Tally)| {
            (
                cause(row.op),
                Tally {
                    cycles: cycles - count,
                    count: 0,
                },
            )
        };
        let entries = Tally {
            cycles: self.entries.cycles - self.entries.count,
            count: 0,
        };
        ranked(self.rows().map(stall).chain([("interrupt", entries)]))
    }

    /// Every row of every table.
    pub fn to_json(&self) -> serde_json::Value {
        fn list<K>(
            rows: Vec<(K, Tally)>,
            row: impl Fn(K, Tally) -> serde_json::Value,
        ) -> serde_json::Value {
            rows.into_iter()
                .map(|(key, tally)| row(key, tally))
                .collect()
        }
        json!({
            "cycles": self.counted,
            "definitions": list(self.definitions(), |name, it| {
                json!({"name": name, "cycles": it.cycles, "calls": it.count})
            }),
            "lines": list(self.lines(), |line, it| {
                let row = json!({"line": line.map(|(_, (number, _))| number), "cycles": it.cycles, "calls": it.count});
                with_file(row, line.and_then(|it| it.0))
            }),
            "instructions": list(self.instructions(), |mnemonic, it| {
                json!({"mnemonic": mnemonic, "cycles": it.cycles, "count": it.count})
            }),
            "stalls": list(self.stalls(), |cause, it| json!({"cause": cause, "cycles": it.cycles})),
        })
    }

    /// The tables, each with its longest rows.
    pub fn to_text(&self) -> String {
        let lines = self.lines().into_iter().map(|(line, tally)| match line {
            Some((file, (number, text))) => {
                let file = file.map_or(String::new(), |name| format!("{name}:"));
                (
                    format!("{file}{number}: {}", clip(text.trim(), LABEL_WIDTH)),
                    tally,
                )
            }
            None => ("(no line)".to_owned(), tally),
        });
        let table = Table {
            total: self.counted,
        };
        [
            table.layout("calls", "definition", self.definitions()),
            table.line(&grouped(self.counted), "100.0%", "", "total\n"),
            table.layout("calls", "line", lines.collect()),
            "\n".into(),
            table.layout("count", "instruction", self.instructions()),
            "\n".into(),
            table.layout("", "stall", self.stalls()),
            "\n".into(),
        ]
        .concat()
    }
}

/// The tallies that are not empty, with their indexes.
fn used(tallies: &[Tally]) -> impl Iterator<Item = (u32, Tally)> {
    (0..)
        .zip(tallies.iter().copied())
        .filter(|(_, tally)| tally.cycles + tally.count > 0)
}

/// The sum for each key that has any, from the most cycles down.
fn ranked<K: Ord>(tallies: impl IntoIterator<Item = (K, Tally)>) -> Vec<(K, Tally)> {
    let mut sums = BTreeMap::<K, Tally>::new();
    for (key, tally) in tallies {
        sums.entry(key).or_default().add(tally.cycles, tally.count);
    }
    let mut sums: Vec<_> = sums
        .into_iter()
        .filter(|(_, it)| it.cycles + it.count > 0)
        .collect();
    sums.sort_by_key(|(_, tally)| Reverse(tally.cycles));
    sums
}

/// Why an instruction that does `op` may take more than one cycle.
fn cause(op: Op) -> &'static str {
    match op {
        Op::Jump | Op::Call | Op::Return | Op::Resume | Op::Branch(_) | Op::Peek(_) => "branch",
        Op::Do | Op::Loop | Op::StepLoop => "branch",
        Op::Load(_) | Op::Store(_) | Op::Describe => "memory",
        Op::Binary(binary) | Op::Update(binary) => match binary {
            Binary::Mul | Binary::MulWrap => "multiply",
            Binary::Div | Binary::Mod => "divide",
            _ => "other",
        },
        Op::MulWide | Op::MulWideUnsigned => "multiply",
        Op::Real(_) => "fpu",
        Op::In | Op::Out | Op::InDevice | Op::OutDevice => "i/o",
        _ => "other",
    }
}

/// The layout of the tables of a run of `total` cycles.
struct Table {
    total: u64,
}

impl Table {
    fn layout(&self, counts: &str, labels: &str, rows: Vec<(impl AsRef<str>, Tally)>) -> String {
        let row = |label: &str, Tally { cycles, count }| {
            let share = format!("{:.1}%", 100.0 * cycles as f64 / self.total.max(1) as f64);
            let count = if count == 0 {
                String::new()
            } else {
                grouped(count)
            };
            self.line(
                &grouped(cycles),
                &share,
                &count,
                &clip(label, 2 * LABEL_WIDTH),
            )
        };
        let (shown, rest) = rows.split_at(rows.len().min(MOST_ROWS));
        let mut text = self.line("cycles", "share", counts, labels);
        text.extend(
            shown
                .iter()
                .map(|(label, tally)| row(label.as_ref(), *tally)),
        );
        let sum = ranked(rest.iter().map(|&(_, tally)| ((), tally)));
        text.extend(
            sum.iter()
                .map(|&((), tally)| row(&format!("({} more)", rest.len()), tally)),
        );
        text
    }

    fn line(&self, cycles: &str, share: &str, count: &str, label: &str) -> String {
        let width = grouped(self.total).len().max("cycles".len());
        format!("{cycles:>width$}  {share:>6}  {count:>width$}  {label}\n")
    }
}
