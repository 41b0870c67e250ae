//! The format of `board.toml`.

use std::collections::BTreeMap;
use std::ops::Range;

use hamblin_asm::{Diagnostic, Span};
use hamblin_hdl::soc::QUEUE_BYTES;
use hamblin_isa::device::PINS_AT_MOST;
use serde::Deserialize;

use crate::uart::{DEFAULT_BAUD, check_baud};

/// The sizes that a system's RAM can have.
pub const MEMORY_SIZES: [u32; 4] = [8 << 10, 16 << 10, 32 << 10, 64 << 10];

/// A line of FPGAs that share their tools.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    /// Lattice iCE40.
    Ice40,
    /// Lattice ECP5.
    Ecp5,
    /// Gowin LittleBee.
    Gowin,
    /// AMD 7 series, for which Vivado builds the bitstream.
    Xilinx7,
}

impl Family {
    /// The name of the constraint file in a board's folder.
    pub fn constraint_file(self) -> &'static str {
        match self {
            Self::Ice40 => "pins.pcf",
            Self::Ecp5 => "pins.lpf",
            Self::Gowin => "pins.cst",
            Self::Xilinx7 => "pins.xdc",
        }
    }

    /// What the name of a bitstream ends in.
    pub fn bitstream_extension(self) -> &'static str {
        match self {
            Self::Ice40 => "bin",
            Self::Ecp5 | Self::Xilinx7 => "bit",
            Self::Gowin => "fs",
        }
    }

    /// Checks a device's name. nextpnr takes some as flags, so those come from a list.
    pub fn check_device(self, device: &str) -> Result<(), String> {
        let known: &[&str] = match self {
            Self::Ice40 => &["up5k", "hx8k", "lp8k", "hx4k", "lp4k", "up3k", "u4k"],
            Self::Ecp5 => &[
                "12k", "25k", "45k", "85k", "um-25k", "um-45k", "um-85k", "um5g-25k", "um5g-45k",
                "um5g-85k",
            ],
            Self::Gowin | Self::Xilinx7 => return check_name(device),
        };
        if known.contains(&device) {
            Ok(())
        } else {
            Err(format!("must be one of {}", known.join(", ")))
        }
    }
}

/// A row of LEDs or of buttons.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pins {
    /// How many there are, up to 8.
    pub count: u8,
    /// Whether a low pin means lit, or pressed.
    #[serde(default)]
    pub active_low: bool,
}

/// The user's own Verilog: a module on the bus, and its ports that go to pins of the FPGA.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Peripherals {
    pub module: String,
    pub files: Vec<String>,
    #[serde(default)]
    pub inputs: Vec<String>,
    #[serde(default)]
    pub outputs: Vec<String>,
}

/// The ports to the flash memory, of which the last is the input.
pub const FLASH_PORTS: [&str; 4] = ["flash_cs_n", "flash_sck", "flash_mosi", "flash_miso"];
/// The names in a board's top module and its benches, but for its ports and those with a prefix.
const TOP_WIRES: [&str; 12] = [
    "clock", "locked", "steady", "age", "rst", "irq", "cycle", "pins", "own", "buttons",
    "stimulus", "quiet",
];
/// The input that can wait for a program, unless more is asked for. It takes one block RAM.
pub const USUAL_QUEUE_BYTES: u32 = *QUEUE_BYTES.start() as u32;

/// The keys of `board.toml`; docs/boards.md explains each.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub title: String,
    pub family: Family,
    pub device: String,
    pub package: Option<String>,
    pub speed: Option<u8>,
    pub series: Option<String>,
    pub oscillator_hz: u32,
    clock_hz: Option<u32>,
    #[serde(default)]
    pub pll_pad: bool,
    #[serde(default = "usual_baud")]
    pub baud: u32,
    pub memory_bytes: u32,
    #[serde(default)]
    pub boot_from_flash: bool,
    #[serde(default = "least_queue")]
    pub queue_bytes: u32,
    #[serde(default)]
    pub pins: u8,
    #[serde(default)]
    pub tie: BTreeMap<String, u8>,
    pub peripherals: Option<Peripherals>,
    #[serde(default = "has_room_for_fpu")]
    pub fpu: bool,
    #[serde(default)]
    pub leds: Pins,
    #[serde(default)]
    pub buttons: Pins,
    pub programmer: Option<String>,
}

fn usual_baud() -> u32 {
    DEFAULT_BAUD
}

fn least_queue() -> u32 {
    USUAL_QUEUE_BYTES
}

fn has_room_for_fpu() -> bool {
    true
}

impl Description {
    /// Reads and checks the text of a `board.toml`.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let board: Self = toml::from_str(text)
            .map_err(|error| fault(error.span(), error.message().to_owned()))?;
        for (key, check) in board.checks() {
            check
                .map_err(|problem| fault(span_of_value(text, key), format!("`{key}` {problem}")))?;
        }
        Ok(board)
    }

    /// The processor's clock, unless `--clock-hz` asks for another.
    pub fn clock_hz(&self) -> u32 {
        self.clock_hz.unwrap_or(self.oscillator_hz)
    }

    /// Whether its FPGA is an iCE40 Ultra or UltraPlus, the ones with multipliers.
    pub fn is_ultra(&self) -> bool {
        self.family == Family::Ice40 && self.device.starts_with('u')
    }

    /// The ports of the board's top module, as its constraint file must name them.
    pub fn ports(&self) -> Vec<String> {
        let row = |name: &'static str, count: u8| (0..count).map(move |n| format!("{name}{n}"));
        let flash = FLASH_PORTS.into_iter().filter(|_| self.boot_from_flash);
        let own = self
            .peripherals
            .iter()
            .flat_map(|it| it.inputs.iter().chain(&it.outputs));
        (["clk", "uart_rx", "uart_tx"]
            .into_iter()
            .chain(flash)
            .map(String::from))
        .chain(row("led", self.leds.count))
        .chain(row("button", self.buttons.count))
        .chain(row("pin", self.pins))
        .chain(self.tie.keys().chain(own).cloned())
        .collect()
    }

    /// Checks the names that the user gives to ports.
    fn check_ports<'a>(&self, mut names: impl Iterator<Item = &'a String>) -> Result<(), String> {
        let ports = self.ports();
        names.try_for_each(|name| {
            check_identifier(name)?;
            let is_ours = ["soc", "wb_", "pll"].iter().any(|it| name.starts_with(it))
                || TOP_WIRES.contains(&name.as_str());
            match is_ours || ports.iter().filter(|it| *it == name).count() > 1 {
                true => Err(format!(
                    "cannot name `{name}`, which the top module has already"
                )),
                false => Ok(()),
            }
        })
    }

    fn check_boot(&self) -> Result<(), String> {
        match self.boot_from_flash && (self.device != "up5k" || self.memory_bytes != 64 << 10) {
            true => Err("is for an up5k with `memory_bytes = 65536`".into()),
            false => Ok(()),
        }
    }

    fn check_tie(&self) -> Result<(), String> {
        self.check_ports(self.tie.keys())?;
        self.tie
            .values()
            .try_for_each(|&level| within(level.into(), 0, 1))
    }

    fn check_peripherals(&self) -> Result<(), String> {
        let Some(own) = &self.peripherals else {
            return Ok(());
        };
        check_identifier(&own.module)?;
        if own.module.starts_with("hamblin_") {
            return Err("cannot have a module whose name begins with `hamblin_`".into());
        }
        let is_plain = |file: &&String| {
            file.ends_with(".v")
                && file
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        };
        if let Some(file) = own.files.iter().find(|it| !is_plain(it)) {
            return Err(format!(
                "cannot have the file `{file}`: it must be in this folder, end in .v, and have only letters, digits and - _ . in its name"
            ));
        }
        within(own.files.len() as u32, 1, 64)
            .map_err(|problem| format!("has a number of files that {problem}"))?;
        self.check_ports(own.inputs.iter().chain(&own.outputs))
    }

    fn checks(&self) -> [(&'static str, Result<(), String>); 16] {
        let lattice = matches!(self.family, Family::Ice40 | Family::Ecp5);
        let clock_hz = self.clock_hz();
        [
            ("device", self.family.check_device(&self.device)),
            ("package", check_optional(&self.package, lattice)),
            (
                "series",
                check_optional(&self.series, self.family == Family::Gowin),
            ),
            ("programmer", check_optional(&self.programmer, false)),
            ("speed", within(self.speed.unwrap_or(6).into(), 6, 8)),
            (
                "oscillator_hz",
                within(self.oscillator_hz, 100_000, 500_000_000),
            ),
            ("clock_hz", within(clock_hz, 100_000, 500_000_000)),
            ("baud", check_baud(clock_hz, self.baud).map(drop)),
            ("memory_bytes", check_memory(self.memory_bytes)),
            ("boot_from_flash", self.check_boot()),
            ("queue_bytes", check_queue(self.queue_bytes)),
            ("pins", within(self.pins.into(), 0, PINS_AT_MOST.into())),
            ("tie", self.check_tie()),
            ("peripherals", self.check_peripherals()),
            ("leds", within(self.leds.count.into(), 0, 8)),
            ("buttons", within(self.buttons.count.into(), 0, 8)),
        ]
    }
}

/// Checks a name that goes into a tool's command line or script, where it must stay a name.
fn check_name(name: &str) -> Result<(), String> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || "-_/:.".contains(c);
    if name.starts_with(|c: char| c.is_ascii_alphanumeric()) && name.chars().all(allowed) {
        Ok(())
    } else {
        Err("must start with a letter or a digit, and hold only those and - _ / : .".into())
    }
}

/// Whether `name` has the form of a name in Verilog. It may yet be a keyword.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn check_identifier(name: &str) -> Result<(), String> {
    match is_identifier(name) && !hamblin_netlist::is_keyword(name) {
        true => Ok(()),
        false => Err(format!("cannot name `{name}`, which is no name in Verilog")),
    }
}

/// Checks the size of the queue of input.
pub fn check_queue(bytes: u32) -> Result<(), String> {
    match bytes.is_power_of_two() && QUEUE_BYTES.contains(&(bytes as usize)) {
        true => Ok(()),
        false => Err("must be 256, 512, 1024, 2048 or 4096".into()),
    }
}

fn check_memory(bytes: u32) -> Result<(), String> {
    if MEMORY_SIZES.contains(&bytes) {
        Ok(())
    } else {
        Err("must be 8192, 16384, 32768 or 65536".into())
    }
}

fn check_optional(name: &Option<String>, needed: bool) -> Result<(), String> {
    match name {
        Some(name) => check_name(name),
        None if needed => Err("is needed for this family".into()),
        None => Ok(()),
    }
}

fn within(value: u32, least: u32, most: u32) -> Result<(), String> {
    if (least..=most).contains(&value) {
        Ok(())
    } else {
        Err(format!("must be from {least} to {most}, not {value}"))
    }
}

fn span_of_value(text: &str, key: &str) -> Option<Range<usize>> {
    let table = toml::de::DeTable::parse(text).ok()?.into_inner();
    let (_, value) = table.iter().find(|(name, _)| name.get_ref() == key)?;
    Some(value.span())
}

fn fault(place: Option<Range<usize>>, message: String) -> Diagnostic {
    let place = place.unwrap_or_default();
    Diagnostic::new(Span::new(place.start, place.end), message)
}
