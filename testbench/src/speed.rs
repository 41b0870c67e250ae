//! What the benchmarks of speed share: their programs, and Verilator as the peer.

use std::time::Duration;

use hamblin_rpn::{Options, Value};
use tempfile::TempDir;

use crate::tool;

/// Calls and branches, the divider, and the FPU, each at a size that runs for millions of cycles.
pub const KERNELS: [(&str, i32); 3] = [("fib", 30), ("gcd", 100_000), ("reals", 1_000_000)];

/// Verilator's fastest settings that keep the Verilog's meaning.
const FLAGS: &str = "--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast --noassert -o bench \
    -MAKEFLAGS OPT_FAST=-O3 -MAKEFLAGS OPT_GLOBAL=-O3";

/// The optimised bytes of a kernel at this size.
pub fn compile(name: &str, size: i32) -> Vec<u8> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../programs/kernels");
    let source = std::fs::read_to_string(format!("{folder}/{name}.rpn")).unwrap();
    let mut options = Options::default();
    options.optimise = true;
    options.set = vec![("n".into(), Value::Int(size))];
    hamblin_rpn::compile(&source, &options)
        .unwrap()
        .assembly
        .assemble()
        .unwrap()
        .bytes
}

/// A design that Verilator has compiled.
pub struct Verilated {
    folder: TempDir,
}

impl Verilated {
    /// Compiles the module `top`, with a C++ `main` that prints the nanoseconds that it measures.
    pub fn build(verilog: &str, top: &str, main: &str, more_flags: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("design.v"), verilog).unwrap();
        std::fs::write(folder.path().join("main.cpp"), main).unwrap();
        let arguments = FLAGS
            .split(' ')
            .chain(["--top-module", top, "design.v", "main.cpp"]);
        let arguments = Vec::from_iter(arguments.chain(more_flags.iter().copied()));
        tool::run(folder.path(), "verilator", &arguments);
        Self { folder }
    }

    /// Runs it once, and gives the time that it printed.
    pub fn time(&self, arguments: &[&str]) -> Duration {
        let program = self.folder.path().join("obj_dir/bench");
        let printed = tool::run(self.folder.path(), program, arguments);
        Duration::from_nanos(printed.trim().parse().unwrap())
    }
}
