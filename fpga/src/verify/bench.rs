//! A Verilog bench that follows the `rtl` engine cycle by cycle, and what it finds.

use std::cmp::Reverse;
use std::fmt;
use std::io::BufWriter;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hamblin_hdl::soc::FLASH_OFFSET;
use hamblin_isa::device::USUAL_CLOCK_HZ;
use hamblin_sim::rtl::{Role, SerialPort, Signal, Soc};

use super::run::Run;
use super::simulator::Simulator;
use crate::board::FLASH_PORTS;
use crate::error::{Error, Result};
use crate::tools::{BuildFolder, Job};
use crate::verilog::Verilog;

/// The inputs that the bench drives.
const INPUTS: [&str; 5] = ["rst", "uart_rx", "pins_i", "buttons", "irq"];

/// A signal of the `rtl` engine, and its name below the Verilog's top module.
pub type Named = (Signal, String);

/// Every signal that `verilog` has, but for clocks and constants.
pub fn all_signals(verilog: &Verilog) -> Vec<Named> {
    let named = |signal: Signal| Some((signal, verilog.names.get(&signal.name())?.clone()));
    let signals = Soc::signals().into_iter();
    signals
        .filter(|it| it.role != Role::Clock)
        .filter_map(named)
        .collect()
}

/// The outputs of the system, but for those to the flash memory.
pub fn pins(verilog: &Verilog) -> Vec<Named> {
    let is_pin = |(signal, _): &Named| {
        signal.role == Role::Output
            && !signal.path.contains('.')
            && !FLASH_PORTS.contains(&signal.path)
    };
    all_signals(verilog).into_iter().filter(is_pin).collect()
}

/// The first cycle in which some signal differs.
#[derive(Debug)]
pub struct Difference {
    pub cycle: u64,
    /// Of the signals that differ in it, one that none of the others causes.
    pub signal: Signal,
    pub in_rtl: String,
    pub in_verilog: String,
    /// How many more signals differ in that cycle.
    pub others: usize,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (path, width) = (self.signal.name(), self.signal.width);
        write!(
            f,
            "cycle {}: {path} is {width}'h{} and {width}'h{} (and {} more signals differ)",
            self.cycle, self.in_rtl, self.in_verilog, self.others
        )
    }
}

/// What a simulator printed as it ran the bench.
pub struct Transcript {
    text: String,
    signals: Vec<Signal>,
    cycles: u64,
}

/// Simulates `design` for `cycles` on the inputs of `run`, and compares `signals`.
pub fn simulate(
    simulator: Simulator,
    folder: &BuildFolder,
    design: &[String],
    named: Vec<Named>,
    run: &Run,
    cycles: u64,
) -> Result<Transcript> {
    let all = Soc::signals();
    let inputs = INPUTS.map(|pin| all.iter().find(|it| it.path == pin).map_or(0, |it| it.slot));
    folder.write("bench.v", source(&named, inputs))?;
    folder.write(
        "flash.hex",
        String::from_iter(run.flash.iter().map(|byte| format!("{byte:02x}\n"))),
    )?;
    let signals = Vec::from_iter(named.into_iter().map(|it| it.0));
    let mut watched: Vec<_> = signals
        .iter()
        .map(|signal| signal.slot)
        .chain(inputs)
        .collect();
    watched.sort_unstable();
    watched.dedup();

    let command = simulator.build(folder, design, USUAL_CLOCK_HZ)?;
    let stage = format!("simulating in {}", simulator.name());
    folder.stage(&stage, || feed(command, folder, run, &watched, cycles))?;
    let transcript = Transcript {
        text: folder.read("run.log")?,
        signals,
        cycles,
    };
    // A simulator that stops early has compared nothing, which must not pass for agreement.
    if transcript.difference().is_none()
        && !transcript
            .lines("ended")
            .any(|words| words == [cycles.to_string()])
    {
        let last = transcript
            .text
            .lines()
            .last()
            .unwrap_or("it printed nothing");
        return Err(Error::new(format!(
            "{} stopped before the last cycle: {last}",
            simulator.name()
        )));
    }
    Ok(transcript)
}

fn source(signals: &[Named], inputs: [usize; INPUTS.len()]) -> String {
    let drive = |(input, slot)| format!("{input} <= want[{slot}];\n");
    let comparison = |(index, (signal, name)): (usize, &Named)| {
        let (actual, wanted) = (format!("soc.{name}"), format!("want[{}]", signal.slot));
        format!(
            "if ({actual} !== {wanted}) begin differs = 1; \
             $display(\"differs %0d {index} %0h %0h\", cycle, {wanted}, {actual}); end\n"
        )
    };
    include_str!("bench.v")
        .replace("@LAST_SLOT@", &(Soc::SLOTS - 1).to_string())
        .replace("@FLASH_OFFSET@", &FLASH_OFFSET.to_string())
        .replace(
            "@INPUTS@",
            &String::from_iter(INPUTS.iter().zip(inputs).map(drive)),
        )
        .replace(
            "@COMPARISONS@",
            &signals
                .iter()
                .enumerate()
                .map(comparison)
                .collect::<String>(),
        )
}

/// Runs `command` on the changes of the `watched` slots in `run`.
fn feed(
    mut command: Command,
    folder: &BuildFolder,
    run: &Run,
    watched: &[usize],
    cycles: u64,
) -> Result {
    command.stdin(Stdio::piped());
    let mut job = Job::start(command)?;
    let done = AtomicU64::new(0);
    std::thread::scope(|scope| {
        if let Some(mut input) = job.take_input().map(BufWriter::new) {
            let count = |cycle| done.store(cycle, Relaxed);
            // The bench stops reading at the first difference. Its transcript shows how far it came.
            scope.spawn(move || run.stream(watched, cycles, &mut input, count));
        }
        let progress = folder.progress;
        job.wait(progress, || progress.advance(done.load(Relaxed), cycles))
    })
    .map(drop)
}

impl Transcript {
    /// The further words of each line that starts with `first`.
    fn lines(&self, first: &'static str) -> impl Iterator<Item = Vec<&str>> {
        self.text
            .lines()
            .filter_map(move |line| Some(line.strip_prefix(first)?.split_whitespace().collect()))
    }

    /// The first difference, if there was one.
    pub fn difference(&self) -> Option<Difference> {
        let parse = |words: Vec<&str>| match words[..] {
            [cycle, index, in_rtl, in_verilog] => Some(Difference {
                cycle: cycle.parse().ok()?,
                signal: *self.signals.get(index.parse::<usize>().ok()?)?,
                in_rtl: in_rtl.to_owned(),
                in_verilog: in_verilog.to_owned(),
                others: 0,
            }),
            _ => None,
        };
        let all: Vec<_> = self.lines("differs").filter_map(parse).collect();
        let others = all.len().checked_sub(1)?;
        // Of signals that are wired together, the source is most likely the innermost output.
        let upstream = |found: &Difference| {
            let Signal {
                slot, role, path, ..
            } = found.signal;
            (
                slot,
                role == Role::Input,
                Reverse(path.matches('.').count()),
            )
        };
        all.into_iter()
            .min_by_key(upstream)
            .map(|first| Difference { others, ..first })
    }

    /// The bytes that the design sent on `uart_tx`. A level of x counts as low.
    pub fn sent(&self, clocks_per_bit: u32) -> Vec<u8> {
        let edge =
            |words: Vec<&str>| Some((words.first()?.parse::<u64>().ok()?, *words.get(1)? == "1"));
        // Before a bitstream's own reset is over, its pins mean nothing.
        let mut edges = self
            .lines("line")
            .filter_map(edge)
            .skip_while(|&(cycle, level)| cycle == 0 && !level)
            .peekable();
        let (mut port, mut level) = (SerialPort::new(clocks_per_bit), true);
        let sample = |cycle| {
            level = edges
                .next_if(|edge| edge.0 == cycle)
                .map_or(level, |edge| edge.1);
            port.sample(level)
        };
        (0..self.cycles).filter_map(sample).collect()
    }
}

#[cfg(test)]
mod tests {
    use hamblin_asm::Assembly;

    use super::*;
    use crate::system::System;
    use crate::verilog::Top;

    /// What is found in Verilog that has `wrong` in place of `right`.
    fn planted(simulator: Simulator, right: &str, wrong: &str) -> Difference {
        let system = System {
            clock_hz: 8,
            baud: 1,
            ..System::default()
        };
        let image = Assembly::parse("lit 12\nlit 10\nxor\nhalt", "test.s")
            .unwrap()
            .assemble()
            .unwrap();
        let ram = system.ram(&image.into()).unwrap();
        let verilog = system.verilog(Top::System, &ram).unwrap();
        assert!(verilog.text.contains(right));
        let place = tempfile::tempdir().unwrap();
        let folder = BuildFolder::open(place.path(), &()).unwrap();
        folder
            .write("soc.v", verilog.text.replacen(right, wrong, 1))
            .unwrap();
        let run = Run::new(system.simulated(&ram).unwrap(), 8, b"");
        let transcript = simulate(
            simulator,
            &folder,
            &["soc.v".into()],
            all_signals(&verilog),
            &run,
            2000,
        );
        transcript.unwrap().difference().unwrap()
    }

    fn finds_a_wrong_operator(simulator: Simulator) {
        let found = planted(
            simulator,
            "combined = a ^ b;",
            "combined = a == 12 && b == 10 ? 14 : a ^ b;",
        );
        assert_eq!(found.signal.path, "machine.core.alu.combined");
        assert_eq!(
            (found.in_rtl.as_str(), found.in_verilog.as_str()),
            ("6", "e")
        );
    }

    #[test]
    #[ignore = "needs iverilog"]
    fn icarus_finds_a_planted_difference() {
        finds_a_wrong_operator(Simulator::Icarus);
    }

    #[test]
    #[ignore = "needs verilator"]
    fn verilator_finds_a_planted_difference() {
        finds_a_wrong_operator(Simulator::Verilator);
    }

    #[test]
    #[ignore = "needs iverilog"]
    fn icarus_finds_an_unknown_value() {
        let found = planted(Simulator::Icarus, "combined = a ^ b;", "combined = 32'bx;");
        assert!(found.in_verilog.contains('x'), "{found:?}");
    }
}
