//! Cycles a second while every signal is written to a file, beside Verilator's.
//!
//! Both simulate the machine that a waveform shows, from the same description, and write to the
//! same folder. Needs `verilator`, `g++` and `make`.

use std::cell::LazyCell;
use std::fs::File;
use std::path::Path;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use hamblin_fpga::verilog;
use hamblin_hdl::{Config, Machine};
use hamblin_sim::rtl::Rtl;
use hamblin_sim::wave::{Format, Layout, Probe, Writer};
use hamblin_sim::{Engine, MemoryConsole, Settings, Status};
use hamblin_testbench::speed::{KERNELS, Verilated, compile};

const CYCLES: u64 = 100_000;
const RAM_BYTES: u32 = 8 << 10;
const CLOCK_HZ: u32 = 24_000_000;

/// Prints the nanoseconds from the file's opening to its closing.
const VERILATOR_MAIN: &str = r#"
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include "Vmachine.h"
#include "verilated_vcd_c.h"

int main(int, char** arguments) {
    Verilated::traceEverOn(true);
    Vmachine machine;
    VerilatedVcdC vcd;
    machine.trace(&vcd, 99);
    machine.tx_ready = 1;
    auto start = std::chrono::steady_clock::now();
    vcd.open(arguments[2]);
    for (uint64_t edge = 0, edges = 2 * atol(arguments[1]); edge < edges; edge++) {
        machine.clock = edge % 2;
        machine.eval();
        vcd.dump(edge * 20833);
    }
    vcd.close();
    std::chrono::nanoseconds time = std::chrono::steady_clock::now() - start;
    printf("%lld", static_cast<long long>(time.count()));
    return !machine.counting;
}
"#;

fn write(format: Format, program: &[u8], path: &Path) -> Duration {
    let settings = Settings::new(RAM_BYTES, true, None);
    let mut rtl = Rtl::new(&settings, program).unwrap();
    let mut probe = Probe::new(Layout::new(&Settings::default(), &[]));
    let mut console = MemoryConsole::default();
    let start = Instant::now();
    let file = File::create(path).unwrap();
    let mut writer = Writer::new(format, file, probe.layout().variables(), CLOCK_HZ).unwrap();
    for _ in 0..CYCLES {
        probe.tick(&mut rtl, &mut console);
        writer.write(&probe).unwrap();
    }
    writer.finish().unwrap();
    assert_eq!(rtl.status(), Status::Running);
    start.elapsed()
}

fn verilate(program: &[u8]) -> Verilated {
    let config = Config {
        has_fpu: true,
        memory_bytes: RAM_BYTES as usize,
        image: program.to_vec(),
        ..Config::default()
    };
    let verilog = verilog::of(&Machine::new(&config), "machine", &[]).text;
    Verilated::build(&verilog, "machine", VERILATOR_MAIN, &["--trace"])
}

/// The time of `runs` runs of `write`, each of which makes a new file.
fn time(runs: u64, write: impl Fn(&Path) -> Duration) -> Duration {
    (0..runs)
        .map(|_| write(&tempfile::tempdir().unwrap().path().join("waveform")))
        .sum()
}

fn waveform(criterion: &mut Criterion) {
    for (name, size) in KERNELS {
        let program = compile(name, size);
        let mut group = criterion.benchmark_group(format!("waveform/{name}"));
        group
            .throughput(Throughput::Elements(CYCLES))
            .sampling_mode(SamplingMode::Flat)
            .sample_size(10);
        for (name, format) in [("vcd", Format::Vcd), ("fst", Format::Fst)] {
            group.bench_function(name, |bencher| {
                bencher.iter_custom(|runs| time(runs, |path| write(format, &program, path)));
            });
        }
        let verilated = LazyCell::new(|| verilate(&program));
        let trace = |path: &Path| verilated.time(&[&CYCLES.to_string(), path.to_str().unwrap()]);
        group.bench_function("verilator", |bencher| {
            bencher.iter_custom(|runs| time(runs, trace))
        });
        group.finish();
    }
}

criterion_group!(benches, waveform);
criterion_main!(benches);
