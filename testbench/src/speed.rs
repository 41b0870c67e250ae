//! What the benchmarks of speed share: their programs, and Verilator as the peer.

use std::process::Command;
use std::time::Duration;

use hamblin_rpn::{Options, Value};
use tempfile::TempDir;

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
        succeed(
            Command::new("verilator")
                .args(arguments)
                .args(more_flags)
                .current_dir(&folder),
        );
        Self { folder }
    }

    /// Runs it once, and gives the time that it printed.
    pub fn time(&self, arguments: &[&str]) -> Duration {
        let program = self.folder.path().join("obj_dir/bench");
        Duration::from_nanos(
            succeed(Command::new(program).args(arguments))
                .trim()
                .parse()
                .unwrap(),
        )
    }
}

fn succeed(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}
