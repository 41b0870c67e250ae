//! Reads a stimulus from a Value Change Dump, as simulators and logic analysers write them.

use std::collections::{BTreeMap, HashMap};

use vcd::{Command, IdCode, Parser, ReferenceIndex, Value};

use super::levels::{Input, Inputs, Stimulus};
use crate::Settings;

/// The largest file.
pub const MAX_BYTES: usize = 256 << 20;
/// The most names that an error lists.
const LISTED: usize = 12;

/// Why a file is no stimulus.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct StimulusError {
    pub message: String,
    /// The line at fault, from 1.
    pub line: Option<u64>,
    pub hint: Option<String>,
}

type Read<T> = Result<T, StimulusError>;

fn fault(message: impl Into<String>, hint: Option<String>) -> StimulusError {
    StimulusError {
        message: message.into(),
        line: None,
        hint,
    }
}

/// A signal of one bit, with the names of its scopes before its own.
struct Wire {
    path: Vec<String>,
    code: IdCode,
}

/// Which signal drives which input, where their names differ or the input is not the machine's.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wiring<'a> {
    /// The name of an input, and that of its signal.
    pub connections: &'a [(String, String)],
    /// The inputs of the user's own Verilog, of which the first 32 can be driven.
    pub own: &'a [String],
}

impl Wiring<'_> {
    fn input(&self, name: &str) -> Result<Input, String> {
        let own = self.own.iter().take(32).position(|it| it == name);
        own.map_or_else(|| name.parse(), |number| Ok(Input::Own(number as u8)))
    }
}

/// The stimulus in `text` for `machine`. Signals drive the inputs whose names they have, and those
/// that `wiring` gives them. Time 0 is the program's first cycle.
pub fn read_vcd(text: &str, machine: &Settings, wiring: Wiring) -> Read<Stimulus> {
    // sigrok begins its files with a line that is not VCD.
    let skipped = text
        .lines()
        .take_while(|it| it.starts_with("META "))
        .count();
    let text = text.splitn(skipped + 1, '\n').last().unwrap_or_default();
    let ended = format!("{text}\n");
    let mut reader = Reader {
        parser: Parser::new(ended.as_bytes()),
        skipped: skipped as u64,
    };
    let (wires, ticks) = reader.header()?;
    let inputs = connect(&wires, machine, wiring)?;
    let cycle_of = |time: u64| {
        let cycle =
            (u128::from(time) * u128::from(ticks.0)).saturating_mul(machine.clock_hz.into());
        u64::try_from(cycle.saturating_add(u128::from(ticks.1) / 2) / u128::from(ticks.1))
            .unwrap_or(u64::MAX)
    };
    let changes = reader.changes(&inputs, cycle_of)?;
    let last = text.split_whitespace().next_back().unwrap_or_default();
    if last.starts_with('$') && last != "$end" {
        return Err(reader.cut_short());
    }
    if changes.is_empty() {
        return Err(fault(
            "it drives nothing: it gives its signals no value",
            None,
        ));
    }
    Ok(Stimulus::new(changes))
}

struct Reader<'a> {
    parser: Parser<&'a [u8]>,
    skipped: u64,
}

impl Reader<'_> {
    fn placed(&self, message: impl Into<String>) -> StimulusError {
        StimulusError {
            line: Some(self.parser.line() + self.skipped),
            ..fault(message, None)
        }
    }

    fn cut_short(&self) -> StimulusError {
        fault(
            "it is cut short",
            Some("it ends in the middle of a declaration or a value".into()),
        )
    }

    fn next(&mut self) -> Read<Option<Command>> {
        self.parser.next().transpose().map_err(|cause| {
            match cause.kind() == std::io::ErrorKind::UnexpectedEof
                || self.parser.reader().iter().all(u8::is_ascii_whitespace)
            {
                true => self.cut_short(),
                false => self.placed("this is not VCD"),
            }
        })
    }

    /// The wires, and the seconds in a unit of time as a fraction.
    fn header(&mut self) -> Read<(Vec<Wire>, (u64, u64))> {
        let (mut wires, mut scopes, mut ticks) = (Vec::new(), Vec::new(), None);
        loop {
            match self.next()?.ok_or_else(|| self.cut_short())? {
                Command::Timescale(count @ 1.., unit) => {
                    ticks = Some((count.into(), unit.divisor()))
                }
                Command::ScopeDef(_, name) => scopes.push(name),
                Command::Upscope => _ = scopes.pop(),
                Command::VarDef(_, 1, code, name, index) => {
                    let name = match index {
                        Some(ReferenceIndex::BitSelect(bit)) => format!("{name}[{bit}]"),
                        _ => name,
                    };
                    wires.push(Wire {
                        path: [&scopes[..], &[name]].concat(),
                        code,
                    });
                }
                Command::Enddefinitions => break,
                _ => {}
            }
        }
        let hint = Some("add a line such as `$timescale 1 ns $end` at its start".into());
        Ok((
            wires,
            ticks.ok_or_else(|| fault("it has no time scale, so its times mean nothing", hint))?,
        ))
    }

    fn changes(
        &mut self,
        inputs: &HashMap<IdCode, Vec<Input>>,
        cycle_of: impl Fn(u64) -> u64,
    ) -> Read<Vec<(u64, Inputs)>> {
        let (mut changes, mut time, mut is_open) = (Vec::<(u64, Inputs)>::new(), 0, false);
        while let Some(command) = self.next()? {
            let (code, value) = match command {
                Command::ChangeScalar(code, value) => (code, Some(value)),
                Command::ChangeVector(code, vector) => (code, vector.iter().last()),
                Command::Timestamp(next) if next < time => {
                    let is_last = self.parser.reader().is_empty();
                    return Err(if is_last {
                        self.cut_short()
                    } else {
                        self.placed("time runs backwards here")
                    });
                }
                other => {
                    match other {
                        Command::Timestamp(next) => time = next,
                        Command::Begin(_) | Command::End(_) => {
                            is_open = matches!(other, Command::Begin(_))
                        }
                        _ => {}
                    }
                    continue;
                }
            };
            let level = value
                .filter(|it| matches!(it, Value::V0 | Value::V1))
                .map(|it| it == Value::V1);
            for &input in inputs.get(&code).into_iter().flatten() {
                let (mut next, cycle) = (
                    changes.last().map_or_else(Inputs::default, |it| it.1),
                    cycle_of(time),
                );
                next.set(input, level);
                changes.pop_if(|last| last.0 == cycle);
                changes.push((cycle, next));
            }
        }
        if is_open {
            Err(self.cut_short())
        } else {
            Ok(changes)
        }
    }
}

/// The inputs that each signal drives.
fn connect(
    wires: &[Wire],
    machine: &Settings,
    wiring: Wiring,
) -> Read<HashMap<IdCode, Vec<Input>>> {
    let names = || {
        let mut names = Vec::from_iter(
            wires
                .iter()
                .filter_map(|it| it.path.last().cloned())
                .take(LISTED),
        );
        names.extend((wires.len() > LISTED).then(|| "...".into()));
        if names.is_empty() {
            "it has no signal of one bit".into()
        } else {
            format!("its signals of one bit are {}", names.join(", "))
        }
    };
    let own = wires.iter().filter_map(|wire| wire.path.last());
    let is_free = |name: &&String| wiring.connections.iter().all(|it| it.1 != **name);
    let own = own
        .filter(is_free)
        .filter_map(|name| Some((wiring.input(name).ok()?, name.clone())));
    let mut wanted: BTreeMap<Input, String> = own.collect();
    for (input, name) in wiring.connections {
        wanted.insert(
            wiring.input(input).map_err(|it| fault(it, None))?,
            name.clone(),
        );
    }
    if wanted.is_empty() {
        let hint = format!(
            "{}; `--connect pin3=NAME` takes one of another name",
            names()
        );
        return Err(fault(
            "it drives nothing: no signal is named like pin0, button0 or irq0",
            Some(hint),
        ));
    }
    let mut inputs = HashMap::<IdCode, Vec<Input>>::new();
    for (input, name) in wanted {
        if matches!(input, Input::Pin(number) if number >= machine.pins) {
            return Err(fault(
                format!(
                    "it drives {input}, and this machine has {} pins",
                    machine.pins
                ),
                None,
            ));
        }
        let is_named =
            |wire: &&Wire| format!(".{}", wire.path.join(".")).ends_with(&format!(".{name}"));
        let mut named = Vec::from_iter(wires.iter().filter(is_named));
        named.sort_by_key(|wire| wire.path.len());
        let first = named.first().ok_or_else(|| {
            fault(
                format!("it has no signal `{name}` of one bit"),
                Some(names()),
            )
        })?;
        if let Some(rival) = named
            .iter()
            .find(|it| it.path.len() == first.path.len() && it.code != first.code)
        {
            let hint = format!(
                "choose one, as in `--connect {input}={}`",
                rival.path.join(".")
            );
            return Err(fault(
                format!("it has two signals named `{name}`"),
                Some(hint),
            ));
        }
        inputs.entry(first.code).or_default().push(input);
    }
    Ok(inputs)
}
