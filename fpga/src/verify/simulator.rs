//! The Verilog simulators, and how each is made to clock the module `bench`.

use std::path::PathBuf;
use std::process::Command;

use crate::error::{Error, Result};
use crate::tools::{self, BuildFolder};

const ICARUS_CLOCK: &str = "`timescale 1ps / 1ps
module clock;
    reg clk;
    bench bench(clk);
    initial forever begin
        #@HALF_PERIOD@ clk = 0;
        #@HALF_PERIOD@ clk = 1;
    end
endmodule
";

const VERILATOR_CLOCK: &str = r#"#include "Vbench.h"

int main() {
    Vbench bench;
    for (bench.clk = 1; !Verilated::gotFinish(); bench.clk = !bench.clk) bench.eval();
}
"#;

/// A simulator of Verilog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simulator {
    /// Starts at once, and has the value x.
    Icarus,
    /// Takes a while to compile, and then runs far faster.
    Verilator,
}

impl Simulator {
    /// Its name in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Icarus => "Icarus",
            Self::Verilator => "Verilator",
        }
    }

    /// The program that compiles for it, if it is installed.
    pub fn compiler(self) -> Result<PathBuf> {
        self.find(match self {
            Self::Icarus => "iverilog",
            Self::Verilator => "verilator",
        })
    }

    /// The installed simulator that will be done soonest with this many cycles.
    pub fn suited_to(cycles: u64) -> Result<Self> {
        /// Icarus runs this many cycles in about the time that Verilator takes to compile.
        const LONG_RUN: u64 = 50_000;
        let mut choices = [Self::Icarus, Self::Verilator];
        if cycles > LONG_RUN {
            choices.reverse();
        }
        choices
            .into_iter()
            .find(|choice| choice.compiler().is_ok())
            .ok_or_else(|| {
                Error::new("cannot find iverilog or verilator on PATH, so the Verilog was not run")
                    .hint("install Icarus or Verilator (on Debian: apt install iverilog)")
            })
    }

    fn find(self, program: &str) -> Result<PathBuf> {
        let packages = match self {
            Self::Icarus => "iverilog",
            Self::Verilator => "verilator g++ make",
        };
        tools::locate(program).ok_or_else(|| {
            Error::new(format!("cannot find {program} on PATH")).hint(format!(
                "install {} (on Debian: apt install {packages})",
                self.name()
            ))
        })
    }

    /// Compiles `bench.v` with the flags and files of `design`, and gives the command that runs it
    /// into `run.log`.
    pub fn build(self, folder: &BuildFolder, design: &[String], clock_hz: u32) -> Result<Command> {
        let (clock, text, flags) = match self {
            Self::Icarus => ("clock.v", ICARUS_CLOCK, "-o bench.vvp -s clock"),
            Self::Verilator => (
                "clock.cpp",
                VERILATOR_CLOCK,
                "--cc --exe --build -j 0 -Wno-fatal --no-timing --top-module bench -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O1",
            ),
        };
        folder.write(
            clock,
            text.replace(
                "@HALF_PERIOD@",
                &format!("{:.0}", 0.5e12 / f64::from(clock_hz)),
            ),
        )?;
        let arguments = flags
            .split(' ')
            .chain(design.iter().map(String::as_str))
            .chain(["bench.v", clock]);
        folder.run(
            &format!("compiling for {}", self.name()),
            &self.compiler()?,
            arguments,
            "compile.log",
        )?;
        if self == Self::Verilator {
            let program = std::path::absolute(folder.path("obj_dir/Vbench"));
            return folder.command(&program.map_err(Error::new)?, "run.log");
        }
        let mut command = folder.command(&self.find("vvp")?, "run.log")?;
        command.args(["-n", "bench.vvp"]);
        Ok(command)
    }
}
