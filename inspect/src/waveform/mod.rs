//! Waveforms and timing diagrams: a run on the `rtl` engine, with its signals recorded.

mod gtkw;
mod standby;
mod svg;

use std::io::{Seek, Write};
use std::ops::Range;
use std::rc::Rc;

use hamblin_asm::Diagnostic;
use hamblin_sim::rtl::Rtl;
use hamblin_sim::wave::{Format, Layout, Place, Probe, Shape, Variable, Writer};
use hamblin_sim::{Console, Engine, MemoryConsole, Retirement, Settings, Status};

use crate::code::Code;
use crate::error::{Error, Result};
use crate::setup::{EngineKind, Setup};
use crate::text::grouped;
pub use gtkw::View;
use standby::Standby;
use svg::Diagram;
pub use svg::show;

/// What a plain VCD has, unless other signals are chosen.
const PLAIN_SIGNALS: &str = "clk pc retire depth n1 n2 leds buttons irq pin[0-9]* uart_?x";

/// Where a waveform goes. A VCD never seeks.
pub trait Sink: Write + Seek + Send {}

impl<W: Write + Seek + Send> Sink for W {}

/// The waveforms to make.
#[derive(Default)]
pub struct Wanted {
    pub files: Vec<(Format, Box<dyn Sink>)>,
    pub diagram: bool,
    /// The signals or scopes to show, unless that is the usual ones.
    pub signals: Vec<glob::Pattern>,
}

/// The waveforms of a run.
pub struct Recorded {
    /// How the end of each file went, unless it had failed before.
    pub files: Vec<(Format, Result<View>)>,
    /// The timing diagram as SVG.
    pub diagram: Option<String>,
    /// What the user should know of them.
    pub notes: Vec<String>,
}

/// A run at full speed does not pause in an instruction that traps, and none takes this long.
const LEAD_CYCLES: u64 = 64;

type OpenFile = (Format, Writer<Box<dyn Sink>>, View);

/// The hardware, and the files that take its signals in a window of cycles.
pub(crate) struct Recording<'a> {
    rtl: Rtl,
    probe: Probe,
    window: Range<u64>,
    files: Vec<OpenFile>,
    diagram: Option<Diagram<'a>>,
    standby: Standby,
    has_begun: bool,
    /// Whether the serial line is shown, whose last byte outlasts the program.
    shows_line: bool,
}

impl<'a> Recording<'a> {
    /// Begins the files, which are to show the cycles in `window`.
    pub fn new(
        setup: &Setup,
        code: &Rc<Code<'a>>,
        wanted: Wanted,
        window: Range<u64>,
    ) -> Result<Self> {
        let (settings, bytes) = (&setup.settings, &code.image.bytes);
        let layout = layout(settings, code);
        let (chosen, is_picked) = (
            choose(&layout, &wanted.signals)?,
            !wanted.signals.is_empty(),
        );
        let begin = |(format, sink)| {
            let variables = if format == Format::PlainVcd {
                plain(&chosen, is_picked)?
            } else {
                chosen.clone()
            };
            let writer = Writer::new(format, sink, &variables, settings.clock_hz);
            let view = View::new(&variables, is_picked, code.image.needs_fpu);
            Ok((
                format,
                writer.map_err(|cause| Error::Waveform(format, cause))?,
                view,
            ))
        };
        let lanes = is_picked.then_some(chosen.as_slice());
        let ends_early = window.end < u64::MAX && setup.engine == EngineKind::Model;
        let follower = ends_early.then(|| setup.start(bytes)).transpose()?;
        let mut rtl = Rtl::new(settings, bytes)?;
        rtl.set_stimulus(setup.stimulus.clone());
        Ok(Self {
            rtl,
            files: wanted.files.into_iter().map(begin).collect::<Result<_>>()?,
            diagram: wanted
                .diagram
                .then(|| Diagram::new(Rc::clone(code), &layout, lanes)),
            standby: Standby::new(follower.map(|engine| engine as _)),
            shows_line: chosen.iter().any(|it| it.path.starts_with("uart_")),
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
        if let Some(diagram) = &mut self.diagram {
            diagram.record(&self.probe, retired.map(|it| (it, &self.rtl)));
        }
        self.write().map(|()| retired)
    }

    /// Adds the cycle that the probe holds to the files. One that fails is dropped.
    fn write(&mut self) -> Result {
        self.has_begun = true;
        for index in 0..self.files.len() {
            if let Err(cause) = self.files[index].1.write(&self.probe) {
                return Err(Error::Waveform(self.files.remove(index).0, cause));
            }
        }
        Ok(())
    }

    /// Once the window is past, gives the engine for the rest of the run. It is to be called after
    /// each slice of the run.
    pub fn hand_over(&mut self) -> Option<Box<dyn Engine>> {
        let is_level = self.standby.catch_up(self.rtl.cycles());
        let is_past = self.rtl.cycles() >= self.window.end && self.rtl.status() == Status::Running;
        (is_level && is_past).then(|| {
            self.standby
                .take()
                .unwrap_or_else(|| Box::new(self.rtl.clone()))
        })
    }

    /// Completes the files. If the run ended before the window, they show its last state.
    pub fn close(&mut self) -> Recorded {
        let (mut notes, mut written) = (Vec::new(), Ok(()));
        if !self.has_begun {
            let cycles = grouped(self.rtl.cycles());
            notes.push(format!("the run ended after {cycles} cycles, before --cycles begins; the waveform has only its last state"));
            self.probe.look(&self.rtl);
            if let Some(diagram) = &mut self.diagram {
                diagram.look_ahead(&self.rtl);
                diagram.record(&self.probe, None);
            }
            written = self.write();
        }
        let drains = self.shows_line && self.rtl.status() != Status::Running;
        while written.is_ok()
            && drains
            && self.probe.cycle() + 1 < self.window.end
            && self.probe.drain_line()
        {
            written = self.write();
        }
        let mut files = Vec::from_iter(written.err().map(|error| (Format::Vcd, Err(error))));
        files.extend(self.files.drain(..).map(|(format, writer, view)| {
            let view = view.lasting(writer.time());
            (
                format,
                writer
                    .finish()
                    .map(|_| view)
                    .map_err(|cause| Error::Waveform(format, cause)),
            )
        }));
        let diagram = self
            .diagram
            .take()
            .map(|diagram| diagram.finish(&mut notes));
        Recorded {
            files,
            diagram,
            notes,
        }
    }
}

/// Those of the `chosen` variables that a plain VCD has.
fn plain(chosen: &[Variable], is_picked: bool) -> Result<Vec<Variable>> {
    let usual = Vec::from_iter(PLAIN_SIGNALS.split(' ').flat_map(glob::Pattern::new));
    let is_usual = |it: &Variable| usual.iter().any(|glob| glob.matches(&it.path));
    let kept = chosen
        .iter()
        .filter(|it| matches!(it.shape, Shape::Bits(_)) && (is_picked || is_usual(it)));
    let kept = Vec::from_iter(kept.cloned());
    if kept.is_empty() {
        return Err(Error::NoSignal(Diagnostic::unplaced(
            "those signals are all texts, which a plain VCD cannot hold",
        )));
    }
    Ok(kept)
}

/// The variables of a waveform of `code` on `machine`.
pub fn layout(machine: &Settings, code: &Code) -> Layout {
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
    let places = Vec::from_iter(code.image.map.instructions().filter_map(place));
    Layout::new(machine, &places)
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
        return Err(Error::NoSignal(
            Diagnostic::unplaced(format!("no signal matches `{glob}`")).hint(format!(
                "the nearest is `{nearest}`; `*` stands for any text, as in `core.alu.*`"
            )),
        ));
    }
    let is_chosen = |it: &&Variable| globs.is_empty() || globs.iter().any(|glob| it.matches(glob));
    Ok(all.iter().filter(is_chosen).cloned().collect())
}
