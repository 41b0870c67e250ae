//! The steps of a build: synthesis, placing and routing until the clock is met, and packing.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use hamblin_hdl::soc::FLASH_OFFSET;

use super::cache::{self, Report, Routed};
use super::design::{Contents, Design};
use super::pll::Clock;
use super::recipe::{self, NETLIST, Recipe, synthesis};
use super::timing::{self, Multipliers};
use super::{contents, harness, top, usage};
use crate::board::{Board, Family};
use crate::error::{Error, Result};
use crate::fit::TOOLS_NAME;
use crate::tools::{self, BuildFolder};
use crate::uart::check_baud;
use crate::verilog::Top;

/// The system as Yosys reads it: with no program, but the bytes that stand in for one.
const PLACEHOLDER_FILE: &str = "placeholder.v";

/// The area and the speed of a block.
pub struct BlockReport {
    pub luts: u32,
    pub flip_flops: u32,
    pub placed: Report,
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
        let usual = recipe::seeds(&design.board.description);
        let seeds = seed.as_ref().map_or(usual, std::slice::from_ref);
        match self.route(design, seeds)? {
            Ok(routed) => Ok((self.pack(design, &routed.text)?, routed.report)),
            Err(misses) => {
                let miss = |it: &Report| format!("{:.2} MHz with seed {}", it.fmax_mhz, it.seed);
                Err(Error::new(format!(
                    "the design misses timing: its clock is {:.2} MHz, and it reached {}",
                    design.clock.mhz(),
                    Vec::from_iter(misses.iter().map(miss)).join(", ")
                ))
                .hint("try a lower --clock-hz, another --seed, or --no-fpu"))
            }
        }
    }

    /// As [`build`](Self::build), but changes `design` to the highest clock that it meets.
    ///
    /// Each clock is a design of its own, since the system knows its frequency. So this aims at what
    /// the last one reached: up for as long as that gains, and then down until one is met.
    pub fn build_fastest(
        &self,
        design: &mut Design,
        seed: Option<u32>,
    ) -> Result<(Vec<u8>, Report)> {
        let seeds = [seed.unwrap_or(recipe::seeds(&design.board.description)[0])];
        let (mut best, mut missed_hz) = (None, u32::MAX);
        loop {
            let fmax_mhz = match self.route(design, &seeds)? {
                Ok(routed) => best.insert((design.clock, routed)).1.report.fmax_mhz,
                Err(misses) => {
                    missed_hz = design.clock.hz;
                    misses[0].fmax_mhz
                }
            };
            let may_work = |hz| {
                f64::from(hz) <= fmax_mhz * 1e6
                    && hz < missed_hz
                    && check_baud(hz, design.system.baud).is_ok()
            };
            let next = Clock::fastest(&design.board.description, may_work);
            let gains = |next: &Clock| best.as_ref().is_none_or(|(met, _)| next.hz > met.hz);
            let Some(next) = next.filter(gains) else {
                break;
            };
            self.folder.progress.note(&format!(
                "{:.2} MHz reached {fmax_mhz:.2}, so {:.2} is next",
                design.clock.mhz(),
                next.mhz()
            ));
            (design.clock, design.system.clock_hz) = (next, next.hz);
        }
        let (clock, routed) =
            best.ok_or_else(|| Error::new("the design meets no clock that this board can make"))?;
        (design.clock, design.system.clock_hz) = (clock, clock.hz);
        design.write_sources(self.folder)?;
        Ok((self.pack(design, &routed.text)?, routed.report))
    }

    /// The area and the speed of the block that `design` holds, with the given seed or the first.
    pub fn measure(&self, design: &Design, seed: Option<u32>) -> Result<BlockReport> {
        let netlist = self.synthesise(design, &self.prepare(design)?.1)?;
        let mut placed = self.place(
            design,
            seed.unwrap_or(1),
            &Multipliers::in_netlist(&netlist),
        )?;
        let delays = self.folder.read(recipe::DELAYS)?;
        let cells = timing::cells_of_kind(&delays, self.recipe.logic_cells);
        placed.logic_cells.used -= cells
            .into_iter()
            .filter(|it| harness::is_outside(it))
            .count() as u32;
        let (luts, flip_flops) = harness::luts_and_flip_flops(&netlist);
        Ok(BlockReport {
            luts,
            flip_flops,
            placed,
        })
    }

    /// The design as the first of `seeds` that meets its clock routes it, or else how each missed.
    fn route(
        &self,
        design: &Design,
        seeds: &[u32],
    ) -> Result<std::result::Result<Routed, Vec<Report>>> {
        let (sources, script) = self.prepare(design)?;
        let keys = self.keys(design, &sources, &script, seeds)?;
        if let Some(routed) = keys.iter().find_map(|&key| cache::find(key)) {
            self.folder
                .progress
                .note("the hardware is that of an earlier build, so only the program is new");
            return Ok(Ok(routed));
        }
        let netlist = self.synthesise(design, &script)?;
        let (multipliers, mut misses) = (Multipliers::in_netlist(&netlist), Vec::new());
        for (&seed, key) in seeds.iter().zip(keys) {
            let report = self.place(design, seed, &multipliers)?;
            if report.fmax_mhz >= design.clock.mhz() {
                let routed = Routed {
                    text: self.folder.read(self.recipe.routed)?,
                    report,
                };
                cache::keep(key, &routed);
                return Ok(Ok(routed));
            }
            misses.push(report);
        }
        Ok(Err(misses))
    }

    /// Writes what Yosys reads, and gives the names of those files and its script.
    fn prepare(&self, design: &Design) -> Result<(Vec<String>, String)> {
        self.folder.remove(self.recipe.bitstream)?;
        let mut sources = design.write_sources(self.folder)?;
        let synthesis = synthesis(&design.board.description, top::MODULE);
        let mut steps = format!("{synthesis} -json {NETLIST}");
        match &design.contents {
            Contents::Ram(ram) => {
                let system = design
                    .system
                    .verilog(Top::System, &contents::placeholder(ram.len()))?;
                self.folder.write(PLACEHOLDER_FILE, system.text)?;
                sources[0] = PLACEHOLDER_FILE.to_owned();
            }
            Contents::Fitted(_) => {}
            // It is mapped by itself, so that its cells can be counted.
            Contents::Block(_) => {
                steps = format!(
                    "setattr -mod -set keep_hierarchy 1 {TOOLS_NAME}\n{synthesis}\n\
                     setattr -mod -unset keep_hierarchy {TOOLS_NAME}\nflatten\nopt_clean\nwrite_json {NETLIST}"
                );
            }
        }
        let script = format!("read_verilog {}\n{steps}\n", sources.join(" "));
        Ok((sources, script))
    }

    /// Runs Yosys, and gives its netlist.
    fn synthesise(&self, design: &Design, script: &str) -> Result<serde_json::Value> {
        run_yosys(self.folder, &self.yosys, script)?;
        let netlist = serde_json::from_slice(&self.folder.read_bytes(NETLIST)?);
        let mut netlist =
            netlist.map_err(|cause| Error::new(format!("cannot read Yosys's netlist: {cause}")))?;
        if design.board.description.family == Family::Gowin {
            timing::with_whole_luts(&mut netlist);
            self.folder.write(NETLIST, netlist.to_string())?;
        }
        Ok(netlist)
    }

    /// For each seed, a hash of all that the routed design depends on.
    fn keys(
        &self,
        design: &Design,
        sources: &[String],
        script: &str,
        seeds: &[u32],
    ) -> Result<Vec<u64>> {
        let mut shared = DefaultHasher::new();
        for source in sources {
            self.folder.read(source)?.hash(&mut shared);
        }
        let dated = |tool: &PathBuf| {
            (
                tool.clone(),
                tool.metadata().and_then(|it| it.modified()).ok(),
            )
        };
        (
            script,
            &design.board.constraints,
            [&self.yosys, &self.router].map(dated),
        )
            .hash(&mut shared);
        let key = |&seed| {
            let mut own = shared.clone();
            self.recipe
                .router_arguments(design.clock.mhz(), seed)
                .hash(&mut own);
            own.finish()
        };
        Ok(seeds.iter().map(key).collect())
    }

    fn place(&self, design: &Design, seed: u32, multipliers: &Multipliers) -> Result<Report> {
        let log_file = format!("nextpnr-seed{seed}.log");
        let arguments = self.recipe.router_arguments(design.clock.mhz(), seed);
        let stage = format!("placing and routing, seed {seed}");
        self.folder.remove(recipe::DELAYS)?;
        let outcome = self.folder.run(&stage, &self.router, arguments, &log_file);
        let log = self.folder.read(&log_file).unwrap_or_default();
        self.check_fit(design.board, &log)?;
        outcome?;
        Ok(Report {
            logic_cells: usage::usage(&log, self.recipe.logic_cells),
            block_rams: usage::usage(&log, self.recipe.block_rams),
            dsps: usage::usage(&log, self.recipe.dsps),
            fmax_mhz: timing::fmax_mhz(&log, &self.folder.read(recipe::DELAYS)?, multipliers)?,
            seed,
        })
    }

    /// The bitstream of `routed`, with the design's program in it or behind it.
    fn pack(&self, design: &Design, routed: &str) -> Result<Vec<u8>> {
        let text = match &design.contents {
            Contents::Ram(ram) if !design.system.boots => {
                contents::with_ram(routed, design.board.description.family, ram)
            }
            _ => Some(routed.to_owned()),
        };
        let lost = || {
            Error::new("cannot find all of the memory among the routed design's block RAMs")
                .hint("the tools of --install-tools are known to put it there")
        };
        self.folder
            .write(self.recipe.routed, text.ok_or_else(lost)?)?;
        self.folder
            .run("packing", &self.packer, &self.recipe.packer.1, "pack.log")?;
        let mut bitstream = self.folder.read_bytes(self.recipe.bitstream)?;
        if let (Contents::Ram(ram), true) = (&design.contents, design.system.boots) {
            bitstream.resize(FLASH_OFFSET as usize, u8::MAX);
            bitstream.extend(ram);
        }
        Ok(bitstream)
    }

    fn check_fit(&self, board: &Board, log: &str) -> Result {
        let excess: Vec<_> = usage::resources(log)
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
    // Without a log of its own, YoWASP's Yosys prints nothing after ABC, not even an error.
    let arguments = ["-q", "-l", "yosys.log", "synthesis.ys"];
    folder.remove("yosys.log")?;
    folder.run_with_logs(
        "synthesising",
        yosys,
        arguments,
        &["yosys.out", "yosys.log"],
    )
}
