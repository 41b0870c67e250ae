//! The steps of a build: synthesis, placing and routing until the clock is met, and packing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::design::{Design, SYSTEM_FILE};
use super::figures::{self, Usage};
use super::recipe::{self, Recipe, synthesis};
use super::top;
use crate::board::Board;
use crate::error::{Error, Result};
use crate::tools::{self, BuildFolder};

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
    folder: &'a BuildFolder<'a>,
    yosys: PathBuf,
    router: PathBuf,
    packer: PathBuf,
}

/// The tools that build for a board, each with its path if it is found. Vivado is not looked for.
pub fn tools_of(board: &Board) -> BTreeMap<&'static str, Option<PathBuf>> {
    let wanted = Recipe::of(board).map(|recipe| recipe.tools()).into_iter();
    let found = |all: [tools::Tool; 3]| all.map(|it| it.name).into_iter().zip(tools::search(all));
    wanted.flat_map(found).collect()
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
    pub fn new(board: &Board, folder: &'a BuildFolder<'a>, install: bool) -> Result<Self> {
        let recipe = Recipe::of(board)?;
        let paths = if install {
            tools::install(recipe.tools(), folder)?
        } else {
            tools::find(recipe.tools())?
        };
        if paths.iter().any(|path| tools::is_wheel(path)) {
            folder
                .progress
                .note("a YoWASP tool compiles itself on its first run, which can take minutes");
        }
        let [yosys, router, packer] = paths;
        Ok(Self {
            recipe,
            folder,
            yosys,
            router,
            packer,
        })
    }

    /// Builds a bitstream that meets its clock, with the given seed or the first that does.
    pub fn build(&self, design: &Design, seed: Option<u32>) -> Result<(Vec<u8>, Report)> {
        self.folder.remove(self.recipe.bitstream)?;
        design.write_sources(self.folder)?;
        self.synthesise(design.board)?;
        let seeds = seed
            .as_ref()
            .map_or(&recipe::SEEDS[..], std::slice::from_ref);
        let report = self.meet_timing(design, seeds)?;
        self.folder
            .run("packing", &self.packer, &self.recipe.packer.1, "pack.log")?;
        Ok((self.folder.read_bytes(self.recipe.bitstream)?, report))
    }

    fn synthesise(&self, board: &Board) -> Result {
        let script = format!(
            "read_verilog {SYSTEM_FILE} {}\n{} -top {} -json {}\n",
            top::FILE,
            synthesis(&board.description),
            top::MODULE,
            recipe::NETLIST
        );
        run_yosys(self.folder, &self.yosys, &script)
    }

    fn meet_timing(&self, design: &Design, seeds: &[u32]) -> Result<Report> {
        let clock_mhz = design.clock.mhz();
        let dsps_add = design.board.description.is_ultra()
            && figures::dsps_add(&self.folder.read(recipe::NETLIST).unwrap_or_default());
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
        let outcome = self.folder.run(&stage, &self.router, arguments, &log_file);
        let log = self.folder.read(&log_file).unwrap_or_default();
        self.check_fit(design.board, &log)?;
        outcome?;
        let fmax_mhz = figures::fmax_mhz(&log, dsps_add).ok_or_else(|| {
            Error::new("nextpnr reported no frequency, so the timing is unknown").hint(format!(
                "its log is {}",
                self.folder.path(&log_file).display()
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
pub fn run_yosys(folder: &BuildFolder, yosys: &Path, script: &str) -> Result {
    folder.write("synthesis.ys", script)?;
    folder.run("synthesising", yosys, ["synthesis.ys"], "yosys.log")
}
