//! The Verilog simulators, and how each is made to clock the module `bench`.

use std::path::PathBuf;
use std::process::Command;

use crate::error::{Error, Result};
use crate::tools::{self, BuildFolder};

const ICARUS_CLOCK: &str = "module clock;
    reg clk;
    bench bench(clk);
    initial forever begin
        #1 clk = 0;
        #1 clk = 1;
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
    pub fn build(self, folder: &BuildFolder, design: &[String]) -> Result<Command> {
        let (clock, text, flags) = match self {
            Self::Icarus => ("clock.v", ICARUS_CLOCK, "-o bench.vvp -s clock"),
            Self::Verilator => (
                "clock.cpp",
                VERILATOR_CLOCK,
                "--cc --exe --build -j 0 -Wno-fatal --top-module bench -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O1",
            ),
        };
        folder.write(clock, text)?;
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
