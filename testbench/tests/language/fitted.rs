//! Hardware that is cut to fit a random program does what the engines do.

use hamblin_fpga::System;
use hamblin_fpga::fit::{Block, Fitted};
use hamblin_fpga::verify::Simulator;
use hamblin_fpga::verify::block::check;
use hamblin_fpga::verilog::Top;
use hamblin_rpn::{Type, Value, compile};
use hamblin_testbench::tool;

use crate::generate::{program, seeds};
use crate::run::{options_with, run};

/// The first of the programs from `seed` on for which `make` gives something.
fn first<T>(seed: u64, make: impl Fn(&str) -> Option<T>) -> (String, T) {
    let made = |source: String| make(&source).map(|it| (source, it));
    (seed * 100..).map(program).find_map(made).unwrap()
}

#[test]
#[ignore = "needs iverilog"]
fn as_a_block() {
    let options = options_with(|it| {
        it.set = vec![("u".into(), Value::Int(0)), ("v".into(), Value::Int(0))];
        (it.optimise, it.block_inputs) = (true, Some(2));
    });
    let inputs = ["u", "v"].map(|name| (name.to_owned(), Type::Int));
    for seed in seeds(5) {
        let (source, block) = first(seed, |it| {
            Block::new("b", &inputs, compile(it, &options).ok()?.assembly).ok()
        });
        let checked = check(&block, Simulator::Icarus, None, &()).unwrap();
        assert_eq!(checked.difference, None, "{source}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn as_a_system() {
    let options = options_with(|it| (it.optimise, it.print_stack) = (true, true));
    let system = System {
        clock_hz: 921_600,
        pins: 0,
        ..System::default()
    };
    for seed in seeds(5) {
        // The bench has little time, and its input never ends.
        let (source, end) = first(seed, |it| {
            Some(run(it, &options))
                .filter(|end| end.cycles < 5000 && end.output.len() < 100 && !it.contains("key"))
        });
        let fitted = Fitted::new(compile(&source, &options).unwrap().assembly).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let text = fitted.verilog(&system, Top::Soc).unwrap()
            + include_str!("../../../tests/boards/uart_bench.v");
        std::fs::write(folder.path().join("all.v"), text).unwrap();
        tool::run(folder.path(), "iverilog", &["-g2005", "all.v"]);
        let sent = tool::run(folder.path(), "vvp", &["-n", "a.out", "+bit_time=8"]);
        let ending = if end.trap.is_some() {
            "[trapped]\n"
        } else {
            "[halted]\n"
        };
        assert_eq!(
            sent,
            (String::from_utf8_lossy(&end.output) + ending).repeat(2),
            "{source}"
        );
    }
}
