//! Runs the accepted designs three ways on the same inputs.

use std::path::Path;
use std::process::Command;

use hamblin_netlist::{Options, Sources, compile};
use rust_hdl::prelude::*;

use crate::accepted::{Machine, Products, Tests, Widths};

const CYCLES: usize = 600;
const INPUTS: [(&str, u32); 6] = [("c", 1), ("s", 3), ("x", 8), ("y", 8), ("p", 16), ("u", 16)];

/// The inputs of each cycle: seeded, and often near an edge.
fn stimulus() -> Vec<[u64; 6]> {
    let mut state = 7_u64;
    let mut value = |(_, width): (&str, u32)| {
        state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        let choices = [0, 3, u64::MAX, state >> 20, state >> 28, state >> 36];
        choices[(state >> 56) as usize % choices.len()] & ((1 << width) - 1)
    };
    (0..CYCLES).map(|_| INPUTS.map(&mut value)).collect()
}

fn run(folder: &Path, program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn numbers(text: &str) -> Vec<u64> {
    text.lines()
        .map(|line| line.trim().parse().unwrap())
        .collect()
}

/// The output in each cycle, from the generated simulator.
fn compiled(top: &dyn Block) -> Vec<u64> {
    let sources = Sources::parse("accepted.rs", include_str!("accepted.rs")).unwrap();
    let options = Options {
        probes: true,
        ..Options::default()
    };
    let main = format!(
        r#"fn main() {{
            let (mut circuit, mut values) = (Circuit::new(), [0; SLOTS]);
            let slot = SIGNALS.iter().find(|row| row.0 == "z").unwrap().4;
            for [c, s, x, y, p, u] in {:?} {{
                circuit.inputs = Inputs {{ c, s, x, y, p, u }};
                circuit.probe(&mut values);
                assert_eq!(circuit.outputs().z, values[slot]);
                println!("{{}}", circuit.step().z);
            }}
        }}"#,
        stimulus()
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("main.rs"),
        compile(top, &sources, &options).unwrap() + &main,
    )
    .unwrap();
    run(folder.path(), "rustc", &["--edition=2024", "main.rs"]);
    numbers(&run(folder.path(), folder.path().join("main"), &[]))
}

fn in_icarus(top: &impl Block) -> Vec<u64> {
    let mut bench = String::from("module bench;\nreg clock = 0;\n");
    let mut ports = String::new();
    for (name, width) in INPUTS {
        bench += &format!("reg [{}:0] {name};\n", width - 1);
        ports += &format!(", .{name}({name})");
    }
    bench += &format!("top top(.clock(clock){ports});\ninitial begin\n#1;\n");
    for inputs in stimulus() {
        bench.extend(
            INPUTS
                .iter()
                .zip(inputs)
                .map(|((name, _), value)| format!("{name} = {value}; ")),
        );
        bench += "#1 $display(\"%d\", top.z); clock = 1; #1 clock = 0;\n";
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("bench.v"),
        bench + "end\nendmodule\n" + &generate_verilog_unchecked(top),
    )
    .unwrap();
    run(folder.path(), "iverilog", &["-o", "bench", "bench.v"]);
    numbers(&run(folder.path(), "vvp", &["bench"]))
}

macro_rules! agree {
    ($($module:ident: $design:ident),*) => {$(
        mod $module {
            use super::*;

            #[test]
            fn agrees_with_rust_hdl() {
                let mut top = $design::default();
                let expected = stimulus().into_iter().map(|[c, s, x, y, p, u]| {
                    (top.c.next, top.s.next, top.x.next, top.y.next) = (c == 1, s.into(), x.into(), y.into());
                    (top.p.next, top.u.next) = (p.into(), signed_cast(u.into()));
                    let [before_the_edge, _] = [false, true].map(|level| {
                        top.clock.next = level.into();
                        (0..6).for_each(|_| top.update_all());
                        top.z.val().to_u64()
                    });
                    before_the_edge
                });
                assert_eq!(compiled(&$design::default()), expected.collect::<Vec<_>>());
            }

            #[test]
            #[ignore = "needs iverilog"]
            fn agrees_with_icarus() {
                assert_eq!(compiled(&$design::default()), in_icarus(&$design::default()));
            }
        }
    )*};
}

agree!(widths: Widths, tests: Tests, products: Products, machine: Machine);
