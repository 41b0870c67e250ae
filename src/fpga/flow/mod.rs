//! From Verilog to a bitstream, through Yosys, nextpnr and a packer.

mod figures;
mod pll;
mod recipe;
pub mod tools;
mod top;
pub mod vivado;
mod workshop;

use std::path::{Path, PathBuf};

use super::board::Board;
use crate::error::{Error, Result};
use crate::output;

pub use figures::Usage;
pub use pll::Clock;
pub use recipe::{Recipe, synthesis};
pub use workshop::Workshop;

/// The file that holds `hamblin_soc`.
pub const SYSTEM_FILE: &str = "hamblin_soc.v";

/// `hamblin_soc` on a board.
pub struct Design<'a> {
    pub board: &'a Board,
    pub clock: Clock,
    /// The Verilog of `hamblin_soc`.
    pub system: String,
}

impl Design<'_> {
    fn write_sources(&self, shop: &Workshop) -> Result {
        let board = &self.board.description;
        shop.write(SYSTEM_FILE, &self.system)?;
        shop.write(top::FILE, &top::verilog(board, &self.clock))?;
        shop.write(board.family.constraint_file(), &self.board.constraints)
    }
}

/// The area and speed of a routed design.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    pub logic_cells: Usage,
    pub block_rams: Usage,
    pub dsps: Usage,
    pub fmax_mhz: f64,
    pub seed: u32,
}

/// One board's tools, found and ready to run in a build folder.
pub struct Flow<'a> {
    recipe: Recipe,
    shop: &'a Workshop,
    yosys: PathBuf,
    router: PathBuf,
    packer: PathBuf,
}

/// The highest clock to aim at unasked, if the tools at hand set one. `install` is as for [`Flow`].
pub fn clock_limit_hz(board: &Board, install: bool) -> Option<u32> {
    let tools = Recipe::of(board).ok()?.tools();
    let [yosys, ..] = tools::search(tools);
    let wheel = install || yosys.is_some_and(|path| tools::is_wheel(&path));
    let about = &board.description;
    (wheel && about.is_ultra() && about.fpu).then_some(recipe::ULTRA_WHEEL_HZ)
}

impl<'a> Flow<'a> {
    /// Finds the board's tools. With `install` they are the pinned ones, fetched if need be.
    pub fn new(board: &Board, shop: &'a Workshop, install: bool) -> Result<Self> {
        let recipe = Recipe::of(board)?;
        let paths = if install {
            tools::install(recipe.tools(), shop)?
        } else {
            tools::find(recipe.tools())?
        };
        if paths.iter().any(|path| tools::is_wheel(path)) {
            output::note(
                "note: a YoWASP tool compiles itself on its first run, which can take minutes",
            );
        }
        let [yosys, router, packer] = paths;
        Ok(Self {
            recipe,
            shop,
            yosys,
            router,
            packer,
        })
    }

    /// Builds a bitstream that meets its clock, with the given seed or the first that does.
    pub fn build(&self, design: &Design, seed: Option<u32>) -> Result<(Vec<u8>, Report)> {
        self.shop.remove(self.recipe.bitstream)?;
        design.write_sources(self.shop)?;
        self.synthesise(design.board)?;
        let seeds = seed
            .as_ref()
            .map_or(&recipe::SEEDS[..], std::slice::from_ref);
        let report = self.meet_timing(design, seeds)?;
        self.shop
            .run("packing", &self.packer, &self.recipe.packer.1, "pack.log")?;
        Ok((self.shop.read_bytes(self.recipe.bitstream)?, report))
    }

    fn synthesise(&self, board: &Board) -> Result {
        let script = format!(
            "read_verilog {SYSTEM_FILE} {}\n{} -top {} -json {}\n",
            top::FILE,
            synthesis(&board.description),
            top::MODULE,
            recipe::NETLIST
        );
        run_yosys(self.shop, &self.yosys, &script)
    }

    fn meet_timing(&self, design: &Design, seeds: &[u32]) -> Result<Report> {
        let clock_mhz = design.clock.mhz();
        let dsps_add = design.board.description.is_ultra()
            && figures::dsps_add(&self.shop.read(recipe::NETLIST).unwrap_or_default());
        let mut misses = Vec::new();
        for &seed in seeds {
            let report = self.route(design, seed, dsps_add)?;
            if report.fmax_mhz >= clock_mhz {
                return Ok(report);
            }
            misses.push(format!("{:.2} MHz with seed {seed}", report.fmax_mhz));
        }
        Err(Error::new(format!(
            "the design misses timing: its clock is {clock_mhz:.2} MHz, and it reached {}",
            misses.join(", ")
        ))
        .hint("try a lower --clock-hz, another --seed, or --no-fpu"))
    }

    fn route(&self, design: &Design, seed: u32, dsps_add: bool) -> Result<Report> {
        let log_file = format!("nextpnr-seed{seed}.log");
        let arguments = self.recipe.router_arguments(design.clock.mhz(), seed);
        let stage = format!("placing and routing, seed {seed}");
        let outcome = self.shop.run(&stage, &self.router, arguments, &log_file);
        let log = self.shop.read(&log_file).unwrap_or_default();
        self.check_fit(design.board, &log)?;
        outcome?;
        let fmax_mhz = figures::fmax_mhz(&log, dsps_add).ok_or_else(|| {
            Error::new("nextpnr reported no frequency, so the timing is unknown").hint(format!(
                "its log is {}",
                self.shop.path(&log_file).display()
            ))
        })?;
        Ok(Report {
            logic_cells: figures::usage(&log, self.recipe.logic_cells),
            block_rams: figures::usage(&log, self.recipe.block_rams),
            dsps: figures::usage(&log, self.recipe.dsps),
            fmax_mhz,
            seed,
        })
    }

    fn check_fit(&self, board: &Board, log: &str) -> Result {
        let excess: Vec<_> = figures::resources(log)
            .filter(|(_, usage)| usage.used > usage.available)
            .map(|(name, usage)| match name {
                _ if name == self.recipe.logic_cells => format!("{usage} logic cells"),
                _ if name == self.recipe.block_rams => format!("{usage} block RAMs"),
                _ => format!("{usage} {name}"),
            })
            .collect();
        if excess.is_empty() {
            return Ok(());
        }
        let device = &board.description.device;
        Err(Error::new(format!(
            "the design does not fit the {device}: it needs {}",
            excess.join(" and ")
        ))
        .hint(
            "--no-fpu saves logic cells, and a lower `memory_bytes` in board.toml saves block RAMs",
        ))
    }
}

/// Runs a Yosys script, which stays in the build folder beside its log.
pub fn run_yosys(shop: &Workshop, yosys: &Path, script: &str) -> Result {
    shop.write("synthesis.ys", script)?;
    shop.run("synthesising", yosys, ["synthesis.ys"], "yosys.log")
}
