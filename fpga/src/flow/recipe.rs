//! What each family's tools are told. Every option of Yosys, nextpnr and the packers is here, or in a script beside this file.

use crate::board::{Board, Description, Family};
use crate::error::{Error, Result};
use crate::tools::Tool;

/// The seeds that placement tries, in turn, until one meets the clock.
const SEEDS: &[u32] = &[1, 2, 3, 4];
/// A full UP5K meets 24 MHz with only some seeds, so it gets more tries.
const ULTRA_SEEDS: &[u32] = &[1, 2, 3, 4, 5, 6];

/// The netlist that synthesis writes and placement reads.
pub const NETLIST: &str = "netlist.json";
/// The delays of the routed design.
pub const DELAYS: &str = "routed.sdf";

/// The chip is nearly full, so the placer may pack it, and is to favour only the longest paths:
/// with more weight on timing, the other wires grow until they crowd those out. A global
/// buffer would delay an enable by more than the wires that it saves.
const ULTRA_PLACEMENT: &str = "--placer-heap-beta 0.9 --placer-heap-timingweight 5 --placer-heap-critexp 4 --no-promote-globals";

/// The ECP5 has room, so its placer may care for little but the longest paths.
const ECP5_PLACEMENT: &str = "--placer-heap-timingweight 20 --placer-heap-critexp 4";

/// What a UP5K with the FPU is sure to reach with YoWASP's tools, which fall just short of 24 MHz.
pub const ULTRA_WHEEL_HZ: u32 = 22_500_000;

/// Yosys's commands for the synthesis of the module `top`. The last can take more options.
pub fn synthesis(board: &Description, top: &str) -> String {
    let script = match board.family {
        Family::Ice40 if board.is_ultra() => include_str!("ultra.ys"),
        Family::Ice40 => "synth_ice40 -top TOP",
        Family::Ecp5 => include_str!("ecp5.ys"),
        // Carry chains can come out wrong with no warning, both from older releases of Yosys
        // (YosysHQ/yosys#3745) and from nextpnr (YosysHQ/nextpnr#1799).
        Family::Gowin => "synth_gowin -nowidelut -noalu -top TOP",
        // Only for `verify --with gates`: Vivado does its own synthesis.
        Family::Xilinx7 => "synth_xilinx -flatten -noiopad -noclkbuf -top TOP",
    };
    script.trim_end().replace("TOP", top)
}

/// The seeds for a board.
pub fn seeds(board: &Description) -> &'static [u32] {
    if board.is_ultra() { ULTRA_SEEDS } else { SEEDS }
}

/// How one board's bitstream is made.
pub struct Recipe {
    /// nextpnr, and its arguments for this board.
    pub router: (Tool, Vec<String>),
    /// The packer, and its arguments.
    pub packer: (Tool, Vec<String>),
    /// The file that nextpnr writes, and the packer reads.
    pub routed: &'static str,
    /// The file that the packer writes.
    pub bitstream: &'static str,
    /// What nextpnr calls the logic cells.
    pub logic_cells: &'static str,
    /// What it calls the block RAMs.
    pub block_rams: &'static str,
    /// What it calls the multipliers.
    pub dsps: &'static str,
}

impl Recipe {
    /// The recipe for a board, unless its family has no open tools here.
    pub fn of(board: &Board) -> Result<Self> {
        match board.description.family {
            Family::Ice40 => Ok(ice40(&board.description)),
            Family::Ecp5 => Ok(ecp5(&board.description)),
            Family::Gowin => Ok(gowin(&board.description)),
            Family::Xilinx7 => Err(Error::new(format!("only Vivado builds for {}", board.name))
                .hint("`hamblin synth` writes its sources")),
        }
    }

    /// The tools that it runs.
    pub fn tools(&self) -> [Tool; 3] {
        [Tool::YOSYS, self.router.0, self.packer.0]
    }

    /// All of nextpnr's arguments. Timing may fail, so that the figures are there to report.
    pub fn router_arguments(&self, clock_mhz: f64, seed: u32) -> Vec<String> {
        let shared = format!(
            "--json {NETLIST} --freq {clock_mhz} --seed {seed} --timing-allow-fail --report report.json --sdf {DELAYS}"
        );
        [self.router.1.clone(), words(&shared)].concat()
    }
}

/// Splits a command line. The names in it have been checked to hold no spaces.
fn words(line: &str) -> Vec<String> {
    line.split_whitespace().map(String::from).collect()
}

fn ice40(board: &Description) -> Recipe {
    let (device, package) = (&board.device, board.package.as_deref().unwrap_or_default());
    let placement = if board.is_ultra() {
        ULTRA_PLACEMENT
    } else {
        ""
    };
    // Otherwise the FPGA puts the flash memory to sleep once it is configured.
    let awake = if board.boot_from_flash { "-s" } else { "" };
    Recipe {
        router: (
            Tool::NEXTPNR_ICE40,
            words(&format!(
                "--{device} --package {package} --pcf pins.pcf --asc routed.asc {placement}"
            )),
        ),
        packer: (
            Tool::ICEPACK,
            words(&format!("{awake} routed.asc bitstream.bin")),
        ),
        routed: "routed.asc",
        bitstream: "bitstream.bin",
        logic_cells: "ICESTORM_LC",
        block_rams: "ICESTORM_RAM",
        dsps: "ICESTORM_DSP",
    }
}

fn ecp5(board: &Description) -> Recipe {
    let (device, package) = (&board.device, board.package.as_deref().unwrap_or_default());
    let speed = board.speed.unwrap_or(6);
    Recipe {
        router: (
            Tool::NEXTPNR_ECP5,
            words(&format!(
                "--{device} --package {package} --speed {speed} --lpf pins.lpf --textcfg routed.config {ECP5_PLACEMENT}"
            )),
        ),
        packer: (
            Tool::ECPPACK,
            words("--compress routed.config bitstream.bit"),
        ),
        routed: "routed.config",
        bitstream: "bitstream.bit",
        logic_cells: "TRELLIS_COMB",
        block_rams: "DP16KD",
        dsps: "MULT18X18D",
    }
}

fn gowin(board: &Description) -> Recipe {
    let (device, series) = (&board.device, board.series.as_deref().unwrap_or_default());
    Recipe {
        router: (
            Tool::NEXTPNR_GOWIN,
            words(&format!(
                "--device {device} --vopt family={series} --vopt cst=pins.cst --write routed.json"
            )),
        ),
        packer: (
            Tool::GOWIN_PACK,
            words(&format!("-d {series} -o bitstream.fs routed.json")),
        ),
        routed: "routed.json",
        bitstream: "bitstream.fs",
        logic_cells: "LUT4",
        block_rams: "BSRAM",
        dsps: "MULT18X18",
    }
}
