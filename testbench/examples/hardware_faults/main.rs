//! Plants faults in the machine's Verilog, one at a time, and counts those that the tests' programs
//! catch. Needs Yosys and Verilator.
//!
//! ```sh
//! cargo xtask hardware-faults
//! ```
//!
//! Yosys builds all the faults into one design, with an input that selects among them, so there is
//! only one simulator to compile.

mod workout;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use hamblin_fpga::verilog;
use hamblin_hdl::{Config, Machine};
use hamblin_sim::{Engine, MemoryConsole, Model, Status};
use hamblin_testbench::random::{INPUT, MEMORY_BYTES};
use hamblin_testbench::tool::run;

/// The share of the faults that must be caught.
const GOAL_PERCENT: usize = 95;

#[derive(Parser)]
struct Arguments {
    /// How many faults to plant
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u16).range(1..))]
    faults: u16,
    /// The seed that chooses them
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    seed: u16,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let folder = folder.path();
    let design = design();
    let faults = plant(folder, &design, &arguments);
    let programs = workout::programs();
    let verdicts = simulate(folder, &programs, faults.len());

    let mut verdicts = verdicts.lines();
    for ((number, program), verdict) in programs.iter().enumerate().zip(verdicts.by_ref()) {
        assert_eq!(
            verdict,
            ending(program, number as u8),
            "with no fault: {program:02x?}"
        );
    }
    let selectors = read(folder, "selectors.txt");
    let (mut caught, mut unread) = (0, 0);
    for ((number, fault), verdict) in (1..).zip(&faults).zip(verdicts) {
        if verdict == "caught" {
            caught += 1;
        } else if selectors.contains(&format!(" 16'{number:016b}")) {
            println!("survived: {}", describe(fault, &design));
        } else {
            unread += 1;
        }
    }
    let real = faults.len() - unread;
    println!("{caught} of {real} faults caught; {unread} more are in bits that nothing reads");
    ExitCode::from(u8::from(100 * caught < GOAL_PERCENT * real))
}

fn design() -> String {
    let config = Config {
        has_fpu: true,
        memory_bytes: MEMORY_BYTES as usize,
        image: Vec::new(),
        ..Config::default()
    };
    verilog::of(&Machine::new(&config), "machine", &[]).text
}

/// Writes `faulty.v`, and gives the Yosys command that planted each fault.
fn plant(folder: &Path, design: &str, Arguments { faults, seed }: &Arguments) -> Vec<String> {
    let script = include_str!("plant.ys")
        .replace("FAULTS", &faults.to_string())
        .replace("SEED", &seed.to_string());
    write(folder, "design.v", design);
    write(folder, "plant.ys", script);
    run(folder, "yosys", &["-q", "plant.ys"]);
    let list = read(folder, "faults.ys");
    list.lines().map(String::from).collect()
}

/// What `bench.cpp` prints for these programs.
fn simulate(folder: &Path, programs: &[Vec<u8>], faults: usize) -> String {
    let images = programs
        .iter()
        .flat_map(|program| workout::MACHINE.memory_with(program).expect("it fits"));
    write(folder, "images", images.collect::<Vec<_>>());
    write(folder, "input", INPUT);
    write(folder, "bench.v", include_str!("bench.v"));
    write(folder, "bench.cpp", include_str!("bench.cpp"));
    let build = "--cc --exe --build -Wno-lint -Wno-UNOPTFLAT --x-assign 0 --x-initial 0 \
        -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0 --prefix Machine bench.v faulty.v bench.cpp";
    run(
        folder,
        "verilator",
        &Vec::from_iter(build.split_whitespace()),
    );
    let (faults, size) = (faults.to_string(), MEMORY_BYTES.to_string());
    run(folder, folder.join("obj_dir/Machine"), &[&faults, &size])
}

/// The cycles and the last address of a program on the model, as the bench prints them.
fn ending(program: &[u8], buttons: u8) -> String {
    let mut model = Model::new(&workout::MACHINE, program).expect("it fits");
    model.set_buttons(buttons);
    let status = model.run(&mut MemoryConsole::new(INPUT), workout::MOST_CYCLES);
    assert_ne!(status, Status::Running);
    format!("{} {}", model.cycles(), model.pc())
}

/// A fault's kind and bit, with the module and the line of Verilog that its cell came from.
fn describe(fault: &str, design: &str) -> String {
    let option = |name| fault.split(' ').skip_while(|word| *word != name).nth(1);
    let [mode, bit, cell] = ["-mode", "-portbit", "-cell"].map(|name| option(name).unwrap_or("?"));
    let condition = option("-ctrlbit").map_or(String::new(), |bit| format!(" by bit {bit}"));
    let line = fault
        .split(" -src design.v:")
        .skip(1)
        .filter_map(|place| place.split('.').next()?.parse::<usize>().ok())
        .filter_map(|number| design.lines().nth(number.checked_sub(1)?))
        .find(|line| {
            [" = ", "if (", "case ("]
                .iter()
                .any(|code| line.contains(code))
        });
    format!(
        "{mode}{condition} of bit {bit} of {cell}\n    {}",
        line.unwrap_or("").trim()
    )
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).expect("Yosys has written it")
}

fn write(folder: &Path, name: &str, contents: impl AsRef<[u8]>) {
    fs::write(folder.join(name), contents).expect("the temporary folder is writable");
}
