//! Gathers the cycles of a short run for a timing diagram.

mod chart;
mod draw;
mod paint;

use std::rc::Rc;

use hamblin_asm::Type;
use hamblin_rpn::Value;
use hamblin_sim::rtl::Rtl;
use hamblin_sim::wave::{Layout, Probe, Shape, Variable};
use hamblin_sim::{Engine, Entry, Retirement, Status};

use crate::code::{self, Code};
use chart::{Chart, Lane, Step};

const MOST_COLUMNS: usize = 256;
const MOST_LANES: usize = 32;
/// The signals that are drawn unless `--signals` names others.
const USUAL_LANES: [&str; 5] = ["pc", "retire", "depth", "n1", "n2"];

/// A diagram that is being gathered.
pub struct Diagram<'a> {
    wanted_lanes: usize,
    code: Rc<Code<'a>>,
    depth: Option<Variable>,
    chart: Chart,
    is_cut_short: bool,
}

impl<'a> Diagram<'a> {
    /// Begins a diagram of the `chosen` variables of `layout`, or else of the usual ones.
    pub fn new(code: Rc<Code<'a>>, layout: &Layout, chosen: Option<&[Variable]>) -> Self {
        let usual = || {
            USUAL_LANES
                .iter()
                .filter_map(|path| layout.find(path))
                .collect()
        };
        let mut variables: Vec<&Variable> =
            chosen.map_or_else(usual, |chosen| chosen.iter().collect());
        // The clock has a lane in any case.
        variables
            .retain(|it| it.path != "clk" && it.path != "clock" && !it.path.ends_with(".clock"));
        let wanted_lanes = variables.len();
        let lane = |variable: &Variable| Lane {
            variable: variable.clone(),
            values: Vec::new(),
        };
        let lanes = variables.into_iter().take(MOST_LANES).map(lane).collect();
        Self {
            wanted_lanes,
            code,
            depth: layout.find("depth").cloned(),
            chart: Chart {
                columns: Vec::new(),
                lanes,
                steps: Vec::new(),
            },
            is_cut_short: false,
        }
    }

    /// Notes the instruction that `rtl` is about to give a cycle to.
    pub fn look_ahead(&mut self, rtl: &Rtl) {
        let steps = &mut self.chart.steps;
        self.is_cut_short = self.chart.columns.len() == MOST_COLUMNS;
        if self.is_cut_short || steps.last().is_some_and(|step| step.after.is_none()) {
            return;
        }
        let pc = rtl.pc();
        let word = self
            .code
            .user_site(pc)
            .map_or("", |site| self.code.image.map.word(site));
        steps.push(Step {
            columns: 0,
            operation: code::operation(rtl, pc),
            word: (steps.is_empty() || self.code.starts_word(pc)).then(|| word.to_owned()),
            before: self.code.stack(rtl),
            after: None,
            trap: None,
        });
    }

    /// Adds the cycle that `probe` holds. If an instruction ended in it, `retired` has that and the machine.
    pub fn record(&mut self, probe: &Probe, retired: Option<(Retirement, &Rtl)>) {
        let Chart {
            columns,
            lanes,
            steps,
        } = &mut self.chart;
        let Some(step) = steps.last_mut().filter(|_| !self.is_cut_short) else {
            return;
        };
        if let Some((retired, rtl)) = retired {
            let after = self.code.stack(rtl);
            if let Some(entry) = retired.entry {
                step.operation = format!("enter {}", self.code.function(rtl.pc()));
                step.word = Some(
                    if entry == Entry::Interrupt {
                        "(interrupt)"
                    } else {
                        "(trap)"
                    }
                    .into(),
                );
            } else if let Some(real @ Value::Real(_)) =
                after.last().filter(|_| step.operation.starts_with("lit "))
            {
                step.operation = format!("lit {real}");
            }
            step.after = Some(after);
            if let Status::Trapped(trap) = rtl.status() {
                step.trap = Some(trap.name());
            }
        }
        let depth = self
            .depth
            .as_ref()
            .map_or(0, |depth| probe.value(depth) as usize);
        let stacks = [&step.before, step.after.as_deref().unwrap_or_default()];
        let shown = Vec::from_iter(
            lanes
                .iter()
                .map(|lane| show(&lane.variable, probe.value(&lane.variable), depth, stacks)),
        );
        let is_same = lanes
            .iter()
            .zip(&shown)
            .all(|(lane, value)| lane.values.last() == Some(value));
        if let Some(last) = columns
            .last_mut()
            .filter(|_| is_same && step.columns >= 2 && retired.is_none())
        {
            last.end += 1;
            return;
        }
        columns.push(probe.cycle()..probe.cycle() + 1);
        step.columns += 1;
        lanes
            .iter_mut()
            .zip(shown)
            .for_each(|(lane, value)| lane.values.push(value));
    }

    /// Draws the diagram, and `notes` what it leaves out.
    pub fn finish(self, notes: &mut Vec<String>) -> String {
        if self.wanted_lanes > MOST_LANES {
            notes.push(format!(
                "the diagram has the first {MOST_LANES} of {} signals",
                self.wanted_lanes
            ));
        }
        if self.is_cut_short {
            let cycles: u64 = self.chart.columns.iter().map(|it| it.end - it.start).sum();
            notes.push(format!(
                "the diagram ends after {cycles} cycles; --cycles A..B chooses others"
            ));
        }
        draw::chart(&self.chart)
    }
}

/// The text for `value`. A top cell has the type that it has `before` the instruction, or else `after`.
pub fn show(
    variable: &Variable,
    value: u64,
    depth: usize,
    [before, after]: [&[Value]; 2],
) -> String {
    let cell = |down| match depth.checked_sub(down) {
        Some(index) => {
            let cell = before.get(index).or(after.get(index));
            let ty = cell.map_or(Type::Int, |cell| cell.ty());
            Value::from_cell(ty, value as u32).to_string()
        }
        None => String::new(),
    };
    match (&variable.shape, variable.path.as_str()) {
        (Shape::Text(texts), _) => texts[value as usize].clone(),
        (_, "n1") => cell(1),
        (_, "n2") => cell(2),
        (_, "n3") => cell(3),
        (_, "pc") => format!("{value:04x}"),
        (_, "cycle" | "line") => value.to_string(),
        (_, path) if value < 10 || path.ends_with("depth") => value.to_string(),
        _ => format!("{value:#x}"),
    }
}
