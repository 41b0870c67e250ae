//! A program on the system's Verilog together with the user's own, which no engine knows.

use hamblin_sim::Stimulus;

use super::simulator::Simulator;
use crate::board::Board;
use crate::error::{Error, Result};
use crate::flow::{SYSTEM_FILE, top, write_own_sources};
use crate::progress::Progress;
use crate::system::{Firmware, System};
use crate::tools::{BuildFolder, Job};
use crate::verilog::Top;

const WAVEFORM: &str = "waveform.vcd";
/// What begins the bench's own lines, among those that the user's Verilog prints.
const MARK: &str = "hamblin ";

/// A run that is ready to start.
pub struct Simulation<'a> {
    pub board: &'a Board,
    pub system: System,
    pub firmware: &'a Firmware,
    /// What the program reads from its console.
    pub input: &'a [u8],
    pub stimulus: &'a Stimulus,
    pub max_cycles: u64,
    /// Whether to keep every signal. Only Icarus does.
    pub wants_waveform: bool,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Halted,
    Trapped,
    /// The program has read all its input, and wants more.
    Waiting,
    CycleLimit,
}

/// What a run gave.
pub struct Simulated {
    pub ending: Ending,
    /// The program's cycles.
    pub cycles: u64,
    /// The bytes on the serial line: the program's, then the monitor's report.
    pub sent: Vec<u8>,
    /// A VCD, or nothing if none was wanted.
    pub waveform: Vec<u8>,
}

impl Simulation<'_> {
    /// Runs it. What the user's Verilog prints goes to `progress`.
    pub fn run(&self, simulator: Simulator, progress: &dyn Progress) -> Result<Simulated> {
        simulator.compiler()?;
        BuildFolder::temporary(progress, |folder| self.run_in(simulator, folder), |_| false)
    }

    fn run_in(&self, simulator: Simulator, folder: &BuildFolder) -> Result<Simulated> {
        let command =
            simulator.build(folder, &self.write_sources(folder)?, self.system.clock_hz)?;
        let stage = format!("simulating in {}", simulator.name());
        folder.stage(&stage, || Job::start(command)?.wait(folder.progress, || ()))?;
        let (log, mut sent, mut end) = (folder.read("run.log")?, Vec::new(), None);
        for line in log
            .lines()
            .filter(|it| !it.is_empty() && !it.starts_with("VCD info") && !it.contains("$finish"))
        {
            match line.strip_prefix(MARK).and_then(|it| it.split_once(' ')) {
                Some(("sent", byte)) => sent.push(byte.parse().map_err(|_| unknown(folder))?),
                Some(("ended", how)) => end = how.split_once(' '),
                _ => folder.progress.relay(format!("{line}\n").as_bytes()),
            }
        }
        let early = || {
            Error::new(format!(
                "{} stopped before the program's end",
                simulator.name()
            ))
            .hint("a `$finish` in your Verilog does that")
        };
        let (how, cycles) = end.ok_or_else(early)?;
        let ending = match how {
            "100" | "101" => Ending::Halted,
            "110" | "111" => Ending::Trapped,
            "001" => Ending::Waiting,
            "000" => Ending::CycleLimit,
            _ => return Err(unknown(folder)),
        };
        let waveform = if self.wants_waveform {
            folder.read_bytes(WAVEFORM)?
        } else {
            Vec::new()
        };
        Ok(Simulated {
            ending,
            cycles: cycles.parse().map_err(|_| unknown(folder))?,
            sent,
            waveform,
        })
    }

    /// Writes the design, the bench and its inputs, and gives the names of the first.
    fn write_sources(&self, folder: &BuildFolder) -> Result<Vec<String>> {
        let system = System {
            boots: false,
            ..self.system
        };
        let verilog = system.verilog(Top::System, &system.ram(self.firmware)?)?;
        let peripherals = self.board.description.peripherals.as_ref();
        let wires = peripherals.into_iter().flat_map(|own| {
            let input = |(bit, name)| {
                format!(
                    "    wire {name} = {};\n",
                    if bit < 32 {
                        format!("own[{bit}]")
                    } else {
                        "1'b1".into()
                    }
                )
            };
            own.inputs
                .iter()
                .enumerate()
                .map(input)
                .chain(own.outputs.iter().map(|name| format!("    wire {name};\n")))
        });
        let pins = (0..system.pins).map(|n| format!("    wire pin{n} = soc_pins_i[{n}];\n"));
        let dump = format!("$dumpfile(\"{WAVEFORM}\"); $dumpvars(0, bench);");
        let bench = include_str!("peripherals.v")
            .replace("@CLOCKS_PER_BIT@", &system.clocks_per_bit()?.to_string())
            .replace("@LIMIT@", &self.max_cycles.to_string())
            .replace("@COUNTING@", &verilog.names["machine.counting"])
            .replace("@WAITING@", &verilog.names["waiting"])
            .replace("@DUMP@", if self.wants_waveform { &dump } else { "" })
            .replace("@OWN_WIRES@", &String::from_iter(wires))
            .replace(
                "@SYSTEM@",
                &(top::system(peripherals, false) + &String::from_iter(pins)),
            );
        folder.write("bench.v", bench)?;
        let levels = self.stimulus.changes().iter().map(|(cycle, it)| {
            format!(
                "{cycle:x} {:08x}{:08x}{:08x}\n",
                it.pins, it.buttons, it.own
            )
        });
        folder.write("stimulus.txt", String::from_iter(levels))?;
        folder.write("input.bin", self.input)?;
        folder.write(SYSTEM_FILE, verilog.text)?;
        Ok([
            vec![SYSTEM_FILE.to_owned()],
            write_own_sources(self.board, folder)?,
        ]
        .concat())
    }
}

fn unknown(folder: &BuildFolder) -> Error {
    let hint = format!(
        "give every output of your module a value from reset on; the files are in {}",
        folder.path("").display()
    );
    Error::new("an unknown value (x or z) reached the processor").hint(hint)
}
