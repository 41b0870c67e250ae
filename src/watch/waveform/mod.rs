//! `--vcd`, `--fst` and `--svg`: a run on the `rtl` engine, with its signals recorded.

mod file;
mod gtkw;
mod standby;
mod svg;

use std::ops::Range;
use std::rc::Rc;

use hamblin_sim::rtl::Rtl;
use hamblin_sim::wave::{Format, Layout, Place, Probe, Variable};
use hamblin_sim::{Console, Engine, MemoryConsole, Retirement, Status};
use indicatif::HumanCount;

use super::Flags;
use super::code::Code;
use crate::error::{Error, Result};
use crate::output;
use crate::run::{EngineKind, Request};
use file::WaveFile;
use standby::Standby;
use svg::Diagram;

/// A run at full speed does not pause in an instruction that traps, and none takes this long.
const LEAD_CYCLES: u64 = 64;

/// The hardware, and the files that take its signals in a window of cycles.
pub struct Recording<'a> {
    rtl: Rtl,
    probe: Probe,
    window: Range<u64>,
    files: Vec<WaveFile>,
    diagram: Option<Diagram<'a>>,
    standby: Standby,
    has_begun: bool,
}

impl<'a> Recording<'a> {
    /// Begins the files that `flags` ask for.
    pub fn new(flags: &Flags, request: &Request<'a>, code: &Rc<Code<'a>>) -> Result<Self> {
        let layout = Layout::new(request.settings.fpu, &places(code));
        let chosen = choose(&layout, &flags.signals)?;
        let view = gtkw::View::new(&chosen, !flags.signals.is_empty(), code.image.needs_fpu);
        // Of two files with one stem, the later one is what their .gtkw file opens.
        let files = [(Format::Vcd, &flags.vcd), (Format::Fst, &flags.fst)]
            .into_iter()
            .filter_map(|(format, path)| {
                Some(WaveFile::create(
                    path.as_ref()?,
                    format,
                    &chosen,
                    view.clone(),
                    request.clock_hz,
                ))
            });
        let lanes = (!flags.signals.is_empty()).then_some(chosen.as_slice());
        let diagram = flags
            .svg
            .as_ref()
            .map(|path| Diagram::create(path, Rc::clone(code), &layout, lanes));
        let window = flags.window();
        let (settings, bytes) = (&request.settings, &code.image.bytes);
        let ends_early = window.end < u64::MAX && request.engine == EngineKind::Model;
        Ok(Self {
            rtl: Rtl::new(settings, bytes)?,
            files: files.collect::<Result<_>>()?,
            diagram: diagram.transpose()?,
            standby: Standby::new(ends_early.then(|| request.engine()).transpose()?),
            probe: Probe::new(layout),
            window,
            has_begun: false,
        })
    }

    /// The hardware.
    pub fn engine(&self) -> &dyn Engine {
        &self.rtl
    }

    /// As [`Engine::run`]. Before the window it runs at the engine's full speed.
    pub fn run(&mut self, console: &mut dyn Console, until: u64) -> Result {
        let unrecorded = until.min(self.window.start.saturating_sub(LEAD_CYCLES));
        if self.rtl.cycles() < unrecorded {
            self.rtl.run(&mut self.standby.listen(console), unrecorded);
        }
        while self.step(console, until)?.is_some() {}
        Ok(())
    }

    /// As [`Engine::step`].
    pub fn step(&mut self, console: &mut dyn Console, until: u64) -> Result<Option<Retirement>> {
        while self.rtl.status() == Status::Running
            && (self.rtl.cycles() < until || self.is_trapping())
        {
            if let Some(retired) = self.tick(console)? {
                return Ok(Some(retired));
            }
        }
        Ok(None)
    }

    /// Whether the instruction that is under way will trap.
    fn is_trapping(&self) -> bool {
        self.rtl
            .clone()
            .step(&mut MemoryConsole::default(), 0)
            .is_some()
    }

    fn tick(&mut self, console: &mut dyn Console) -> Result<Option<Retirement>> {
        let console = &mut self.standby.listen(console);
        if !self.window.contains(&self.rtl.cycles()) {
            return Ok(self.rtl.tick(console));
        }
        if let Some(diagram) = &mut self.diagram {
            diagram.look_ahead(&self.rtl);
        }
        let retired = self.probe.tick(&mut self.rtl, console);
        self.record(retired.is_some())?;
        Ok(retired)
    }

    /// Adds the cycle that the probe holds. A file that fails is dropped, and leaves nothing.
    fn record(&mut self, retired: bool) -> Result {
        self.has_begun = true;
        if let Some(diagram) = &mut self.diagram {
            diagram.record(&self.probe, retired.then_some(&self.rtl));
        }
        for index in 0..self.files.len() {
            self.files[index]
                .write(&self.probe)
                .inspect_err(|_| drop(self.files.remove(index)))?;
        }
        Ok(())
    }

    /// Once the window is past, closes the files and gives the engine for the rest of the run.
    /// It is to be called after each slice of the run.
    pub fn hand_over(&mut self) -> Result<Option<Box<dyn Engine>>> {
        let is_level = self.standby.catch_up(self.rtl.cycles());
        if !is_level || self.rtl.cycles() < self.window.end || self.rtl.status() != Status::Running
        {
            return Ok(None);
        }
        self.close()?;
        Ok(Some(
            self.standby
                .take()
                .unwrap_or_else(|| Box::new(self.rtl.clone())),
        ))
    }

    /// Completes the files. If the run ended before the window, they show its last state.
    pub fn close(&mut self) -> Result {
        if !self.has_begun {
            output::note(format_args!(
                "note: the run ended after {} cycles, before --cycles begins; the waveform has only its last state",
                HumanCount(self.rtl.cycles())
            ));
            self.probe.look(&self.rtl);
            self.diagram
                .iter_mut()
                .for_each(|diagram| diagram.look_ahead(&self.rtl));
            self.record(false)?;
        }
        let mut results: Vec<_> = self.files.drain(..).map(WaveFile::finish).collect();
        results.extend(self.diagram.take().map(Diagram::finish));
        results.into_iter().collect()
    }
}

fn places<'a>(code: &Code<'a>) -> Vec<Place<'a>> {
    let place = |(pc, innermost)| {
        let (line, source) = code.line(code.site(pc)?);
        Some(Place {
            address: pc.try_into().ok()?,
            word: code.word(pc),
            definition: code.definition(innermost),
            line: code.user_site(pc).map_or(0, |_| line as u32),
            source,
        })
    };
    code.image.map.instructions().filter_map(place).collect()
}

/// The variables that any of `globs` matches, or all of them if there is none.
fn choose(layout: &Layout, globs: &[glob::Pattern]) -> Result<Vec<Variable>> {
    let all = layout.variables();
    if let Some(glob) = globs
        .iter()
        .find(|glob| !all.iter().any(|it| it.matches(glob)))
    {
        let likeness = |variable: &&Variable| {
            let name = variable.path.rsplit('.').next().unwrap_or_default();
            let distances = [name, &variable.path].map(|it| strsim::levenshtein(it, glob.as_str()));
            distances.into_iter().min()
        };
        let nearest = all.iter().min_by_key(likeness).map_or("", |it| &it.path);
        return Err(
            Error::new(format!("no signal matches `{glob}`")).hint(format!(
                "the nearest is `{nearest}`; `*` stands for any text, as in `core.alu.*`"
            )),
        );
    }
    let is_chosen = |it: &&Variable| globs.is_empty() || globs.iter().any(|glob| it.matches(glob));
    Ok(all.iter().filter(is_chosen).cloned().collect())
}
