//! `--svg`: gathers the cycles of a short run for a timing diagram.

mod draw;
mod paint;

use std::path::Path;
use std::rc::Rc;

use hamblin_asm::Type;
use hamblin_rpn::Value;
use hamblin_sim::rtl::Rtl;
use hamblin_sim::wave::{Layout, Probe, Shape, Variable};
use hamblin_sim::{Engine, Status};

use crate::error::Result;
use crate::files::NewFile;
use crate::output;
use crate::watch::code::{self, Code};

const MOST_CYCLES: usize = 256;
const MOST_LANES: usize = 32;
/// The signals that are drawn unless `--signals` names others.
const USUAL_LANES: [&str; 5] = ["pc", "retire", "depth", "n1", "n2"];

/// One signal, with its value in each cycle as text. A cell that is not on the stack has none.
struct Lane {
    variable: Variable,
    values: Vec<String>,
}

/// One instruction, or as much of it as the diagram has.
struct Step {
    cycles: usize,
    operation: String,
    /// The word that begins with it, if one does.
    word: Option<String>,
    before: Vec<Value>,
    /// Known once it has retired.
    after: Option<Vec<Value>>,
    trap: Option<&'static str>,
}

/// What is drawn.
struct Chart {
    first_cycle: u64,
    cycles: usize,
    lanes: Vec<Lane>,
    steps: Vec<Step>,
}

/// A diagram that is being gathered.
pub struct Diagram<'a> {
    file: NewFile,
    code: Rc<Code<'a>>,
    depth: Option<Variable>,
    chart: Chart,
    is_cut_short: bool,
}

impl<'a> Diagram<'a> {
    /// Begins a diagram of the `chosen` variables of `layout`, or else of the usual ones.
    pub fn create(
        path: &Path,
        code: Rc<Code<'a>>,
        layout: &Layout,
        chosen: Option<&[Variable]>,
    ) -> Result<Self> {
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
        if variables.len() > MOST_LANES {
            output::note(format_args!(
                "note: the diagram has the first {MOST_LANES} of {} signals",
                variables.len()
            ));
        }
        let lane = |variable: &Variable| Lane {
            variable: variable.clone(),
            values: Vec::new(),
        };
        let lanes = variables.into_iter().take(MOST_LANES).map(lane).collect();
        Ok(Self {
            file: NewFile::create(path)?,
            code,
            depth: layout.find("depth").cloned(),
            chart: Chart {
                first_cycle: 0,
                cycles: 0,
                lanes,
                steps: Vec::new(),
            },
            is_cut_short: false,
        })
    }

    /// Notes the instruction that `rtl` is about to give a cycle to.
    pub fn look_ahead(&mut self, rtl: &Rtl) {
        let steps = &mut self.chart.steps;
        self.is_cut_short = self.chart.cycles == MOST_CYCLES;
        if self.is_cut_short || steps.last().is_some_and(|step| step.after.is_none()) {
            return;
        }
        let pc = rtl.pc();
        let word = self
            .code
            .user_site(pc)
            .map_or("", |site| self.code.image.map.word(site));
        steps.push(Step {
            cycles: 0,
            operation: code::operation(rtl, pc),
            word: (steps.is_empty() || self.code.starts_word(pc)).then(|| word.to_owned()),
            before: self.code.stack(rtl),
            after: None,
            trap: None,
        });
    }

    /// Adds the cycle that `probe` holds. If an instruction ended in it, `retired` is the machine.
    pub fn record(&mut self, probe: &Probe, retired: Option<&Rtl>) {
        let Chart {
            first_cycle,
            cycles,
            lanes,
            steps,
        } = &mut self.chart;
        let Some(step) = steps.last_mut().filter(|_| !self.is_cut_short) else {
            return;
        };
        *first_cycle = probe.cycle() - *cycles as u64;
        *cycles += 1;
        step.cycles += 1;
        if let Some(rtl) = retired {
            step.after = Some(self.code.stack(rtl));
            if let Status::Trapped(trap) = rtl.status() {
                step.trap = Some(trap.name());
            }
        }
        let depth = self
            .depth
            .as_ref()
            .map_or(0, |depth| probe.value(depth) as usize);
        for Lane { variable, values } in lanes {
            values.push(show(variable, probe.value(variable), depth, step));
        }
    }

    /// Draws the diagram into its file.
    pub fn finish(self) -> Result {
        if self.is_cut_short {
            output::note(format_args!(
                "note: the diagram ends after {MOST_CYCLES} cycles; --cycles A..B chooses others"
            ));
        }
        self.file.complete(draw::chart(&self.chart).as_bytes())
    }
}

/// The text for `value`. A top cell has the type that `step` finds there, or else leaves there.
fn show(variable: &Variable, value: u64, depth: usize, step: &Step) -> String {
    let cell = |down| match depth.checked_sub(down) {
        Some(index) => {
            let left = || step.after.as_ref()?.get(index);
            let ty = step
                .before
                .get(index)
                .or_else(left)
                .map_or(Type::Int, |cell| cell.ty());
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
