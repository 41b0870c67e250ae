//! Cycles a second of both engines, beside Verilator's on the same Verilog.
//!
//! `soc` and `verilator` simulate the same thing, `hamblin_mcu` at its pins. `model` and `rtl` are
//! the engines of a plain run, which has no UART. Needs `verilator`, `g++` and `make`.

use std::cell::LazyCell;

use criterion::{BatchSize, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use hamblin_asm::Image;
use hamblin_fpga::System;
use hamblin_fpga::verilog::Top;
use hamblin_sim::rtl::{Rtl, Soc};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};
use hamblin_testbench::speed::{KERNELS, Verilated, compile};

const CYCLES: u64 = 2_000_000;

/// Prints the nanoseconds that the cycles take, without the start of the process.
const VERILATOR_MAIN: &str = r#"
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include "Vhamblin_mcu.h"

int main(int, char** arguments) {
    Vhamblin_mcu soc;
    soc.uart_rx = 1;
    soc.buttons = soc.irq = soc.wb_ack_i = soc.wb_err_i = 0;
    soc.pins_i = ~0u;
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

fn engines(criterion: &mut Criterion) {
    let settings = Settings::default();
    let system = System {
        memory_bytes: 8 << 10,
        ..System::default()
    };
    for (name, size) in KERNELS {
        let program = compile(name, size);
        let ram = system.ram(&Image::raw(program.clone()).into()).unwrap();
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
                || system.simulated(&ram).unwrap(),
                run_at_pins,
                BatchSize::PerIteration,
            );
        });
        let verilated = LazyCell::new(|| {
            let verilog = system.verilog(Top::Mcu, &ram).unwrap();
            Verilated::build(&verilog.text, Top::Mcu.name(), VERILATOR_MAIN, &[])
        });
        group.bench_function("verilator", |bencher| {
            bencher.iter_custom(|runs| {
                (0..runs)
                    .map(|_| verilated.time(&[&CYCLES.to_string()]))
                    .sum()
            });
        });
        group.finish();
    }
}

criterion_group!(benches, engines);
criterion_main!(benches);
