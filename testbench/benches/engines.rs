//! Cycles a second of both engines, beside Verilator's on the same Verilog.
//!
//! `soc` and `verilator` simulate the same thing, `hamblin_soc` at its pins. `model` and `rtl` are
//! the engines of a plain run, which has no UART. Needs `verilator`, `g++` and `make`.

use std::cell::LazyCell;
use std::process::Command;
use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use hamblin_asm::monitor;
use hamblin_hdl::{Config, soc};
use hamblin_rpn::{Options, Value};
use hamblin_sim::rtl::{Rtl, Soc};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};
use tempfile::TempDir;

const CYCLES: u64 = 2_000_000;
const RAM_BYTES: u32 = 8 << 10;
const CLOCKS_PER_BIT: u32 = 208;

/// Calls and branches, the divider, and the FPU, each at a size that outlasts [`CYCLES`].
const KERNELS: [(&str, &str, i32); 3] = [
    ("fib", include_str!("../../programs/kernels/fib.rpn"), 30),
    (
        "gcd",
        include_str!("../../programs/kernels/gcd.rpn"),
        100_000,
    ),
    (
        "reals",
        include_str!("../../programs/kernels/reals.rpn"),
        1_000_000,
    ),
];

/// Verilator's fastest settings that keep the Verilog's meaning.
const VERILATOR_FLAGS: &str = "--cc --exe --build -j 0 -O3 --x-assign fast --x-initial fast --noassert \
    --top-module hamblin_soc -MAKEFLAGS OPT_FAST=-O3 -MAKEFLAGS OPT_GLOBAL=-O3";

/// Prints the nanoseconds that the cycles take, without the start of the process.
const VERILATOR_MAIN: &str = r#"
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include "Vhamblin_soc.h"

int main(int, char** arguments) {
    Vhamblin_soc soc;
    soc.uart_rx = 1;
    soc.buttons = 0;
    auto start = std::chrono::steady_clock::now();
    for (long cycle = 0, cycles = atol(arguments[1]); cycle < cycles; cycle++) {
        soc.rst = cycle == 0;
        soc.clk = 0;
        soc.eval();
        soc.clk = 1;
        soc.eval();
    }
    std::chrono::nanoseconds time = std::chrono::steady_clock::now() - start;
    printf("%lld", static_cast<long long>(time.count()));
    return soc.halted;
}
"#;

fn compile(source: &str, size: i32) -> Vec<u8> {
    let options = Options {
        optimise: true,
        set: vec![("n".into(), Value::Int(size))],
        ..Options::default()
    };
    hamblin_rpn::compile(source, &options)
        .unwrap()
        .assembly
        .assemble()
        .unwrap()
        .bytes
}

fn run(engine: &mut impl Engine) {
    assert_eq!(
        engine.run(&mut MemoryConsole::default(), CYCLES),
        Status::Running
    );
}

fn run_at_pins(soc: &mut Soc) {
    for _ in 0..CYCLES {
        soc.tick(true);
    }
    assert!(!soc.halted());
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

fn verilate(ram: &[u8]) -> TempDir {
    let config = Config {
        has_fpu: true,
        memory_bytes: ram.len(),
        image: ram.to_vec(),
    };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("soc.v"),
        soc::verilog(&config, CLOCKS_PER_BIT),
    )
    .unwrap();
    std::fs::write(folder.path().join("main.cpp"), VERILATOR_MAIN).unwrap();
    succeed(
        Command::new("verilator")
            .args(VERILATOR_FLAGS.split(' '))
            .args(["soc.v", "main.cpp"])
            .current_dir(&folder),
    );
    folder
}

fn time_verilated(folder: &TempDir) -> Duration {
    let program = folder.path().join("obj_dir/Vhamblin_soc");
    Duration::from_nanos(
        succeed(Command::new(program).arg(CYCLES.to_string()))
            .parse()
            .unwrap(),
    )
}

fn engines(criterion: &mut Criterion) {
    let settings = Settings::default();
    for (name, source, size) in KERNELS {
        let program = compile(source, size);
        let ram = monitor::ram(RAM_BYTES, true, &program).unwrap();
        let mut group = criterion.benchmark_group(name);
        group
            .throughput(Throughput::Elements(CYCLES))
            .sampling_mode(SamplingMode::Flat)
            .sample_size(10);
        group.bench_function("model", |bencher| {
            bencher.iter_batched_ref(
                || Model::new(&settings, &program).unwrap(),
                run,
                BatchSize::PerIteration,
            );
        });
        group.bench_function("rtl", |bencher| {
            bencher.iter_batched_ref(
                || Rtl::new(&settings, &program).unwrap(),
                run,
                BatchSize::PerIteration,
            );
        });
        group.bench_function("soc", |bencher| {
            bencher.iter_batched_ref(
                || Soc::new(true, &ram, CLOCKS_PER_BIT).unwrap(),
                run_at_pins,
                BatchSize::PerIteration,
            );
        });
        let verilated = LazyCell::new(|| verilate(&ram));
        group.bench_function("verilator", |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(|_| time_verilated(&verilated)).sum());
        });
        group.finish();
    }
}

criterion_group!(benches, engines);
criterion_main!(benches);
