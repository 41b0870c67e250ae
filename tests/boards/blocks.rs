//! Programs as hardware blocks.

use crate::common::{Folder, hamblin};

const DET: &str = "det a:int b:int c:int d:int | --infix | a*d - b*c";
const HYPOT: &str = "hypot x:real y:real | --infix | sqrt(x^2 + y^2)";
const FILTER: &str =
    "filter x:real | --set k=0.25 | pi 4 / value y  x y - value step  y step k * + to y  y";

/// `command` on the block that has a name and inputs, flags, and a program.
fn on<'a>(command: &[&'a str], block: &'a str) -> Vec<&'a str> {
    let [ports, flags, program] = block.splitn(3, " | ").collect::<Vec<_>>()[..] else {
        panic!("{block}")
    };
    let flag = |(number, word)| [if number == 0 { "--block" } else { "--input" }, word];
    let ports = Vec::from_iter(ports.split(' ').enumerate().flat_map(flag));
    [
        command,
        &ports,
        &Vec::from_iter(flags.split_whitespace()),
        &["-e", program],
    ]
    .concat()
}

/// The inputs, results, trap and cycles of each case in the block's bench.
fn cases(block: &str) -> Vec<Vec<u32>> {
    let folder = Folder::new();
    folder
        .hamblin(&on(&["verilog", "-o", "b.v", "--testbench", "tb.v"], block))
        .ok();
    let number = |text: &str| match text.trim().split_once("'h") {
        Some((_, digits)) => u32::from_str_radix(digits, 16).unwrap(),
        None => text.split_once("'d").unwrap().1.parse().unwrap(),
    };
    let case = |rest: &str| {
        rest.split_once('}')
            .unwrap()
            .0
            .split(',')
            .map(number)
            .collect()
    };
    folder
        .read("tb.v")
        .split("] = {")
        .skip(1)
        .map(case)
        .collect()
}

#[test]
fn its_ports_and_cycles_are_in_json_and_in_its_comment() {
    let about = hamblin(&on(&["verilog", "--json"], DET)).succeeds().json();
    let ports = Vec::from_iter(
        about["ports"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["name"].as_str().unwrap()),
    );
    assert_eq!(
        ports.join(" "),
        "clk rst in_valid in_ready a b c d out_valid out_ready result trap"
    );
    assert!(about["least_cycles"] == 15 && about["most_cycles"] == 15);
    let text = about["verilog"].as_str().unwrap();
    assert!(text.contains("rises 15 cycles") && text.matches("\nmodule ").count() == 1);
    assert!(
        ["divide", "fpu", "shifter", "variables_cells", "no_rw_check"]
            .iter()
            .all(|it| !text.contains(it))
    );

    let open = hamblin(&on(
        &["verilog", "--json"],
        "b n:int |  | 1 0 n 0 do i + loop",
    ))
    .succeeds()
    .json();
    assert!(open["most_cycles"].is_null() && open["ports"][8]["name"] == "result1");
    assert!(
        open["verilog"]
            .as_str()
            .unwrap()
            .contains("leaves the most open")
    );
}

#[test]
fn the_least_and_the_most_cycles_are_those_of_its_paths() {
    let block =
        "b x:int |  | : f {: n :} n 1 and if n 7 div n + else n then ;  x f x 1 rshift f xor";
    let about = hamblin(&on(&["verilog", "--json"], block))
        .succeeds()
        .json();
    let cycles = Vec::from_iter(cases(block).iter().filter(|it| it[2] == 0).map(|it| it[3]));
    assert_eq!(about["least_cycles"], *cycles.iter().min().unwrap());
    assert_eq!(about["most_cycles"], *cycles.iter().max().unwrap());
}

#[test]
fn its_bench_expects_what_the_host_computes() {
    let same = |bits: u32, real: f32| {
        bits == real.to_bits() || real.is_nan() && f32::from_bits(bits).is_nan()
    };
    for case in cases(HYPOT) {
        let [x, y] = [case[0], case[1]].map(f32::from_bits);
        assert!(same(case[2], (x * x + y * y).sqrt()), "{case:x?}");
    }
    let all = cases(DET);
    for case in &all {
        let [a, b, c, d] = [0, 1, 2, 3].map(|it| case[it].cast_signed());
        let exact = a
            .checked_mul(d)
            .zip(b.checked_mul(c))
            .and_then(|it| it.0.checked_sub(it.1));
        assert_eq!(
            (case[4].cast_signed(), case[5]),
            exact.map_or((0, 2), |it| (it, 0))
        );
    }
    assert!((10..190).contains(&all.iter().filter(|it| it[5] != 0).count()));
    // A value that starts as a constant is kept, and one that is computed is not.
    let mut y = std::f32::consts::FRAC_PI_4;
    for case in cases(FILTER) {
        y += (f32::from_bits(case[0]) - y) * 0.25;
        assert!(same(case[1], y), "{case:x?}");
    }
}

#[test]
fn what_cannot_be_a_block_is_refused() {
    for (block, words) in [
        ("b wire:int |  | wire", "a keyword"),
        ("module x:int |  | x", "a keyword"),
        ("b trap:int |  | trap", "a port of that name"),
        ("b result1:int |  | result1", "a port of that name"),
        ("b b:int |  | b", "the block's own name"),
        ("b x:int X:int |  | x", "upper from lower case"),
        ("b x);:int |  | 1", "letters, digits"),
        ("b x:int y:int |  | x", "`y` is never used"),
        ("b x:int |  | x 1 .", "no console"),
        ("b x:int |  | : f 3 pin@ ; x f", ":1:7"),
        ("b x:int |  | 0 value v x to v", "leaves 0"),
        ("b x:int |  | x begin again", "never ends"),
        ("b x:int |  | 0.5 value x x", "--input x:real"),
        ("b x:int | --infix | x + y", "--input NAME:real"),
    ] {
        hamblin(&on(&["verilog"], block)).fails(1, &[words]);
    }
    hamblin(&on(&["verilog"], "b x:float |  | x")).fails(2, &["x:int or x:real"]);
    hamblin(&on(&["verilog"], "b x:int | --set x=1 | x")).fails(2, &["both"]);
    let folder = Folder::new();
    let source = folder.file("a.s", "lit 1\nhalt");
    hamblin(&["verilog", "--block", "b", &source]).fails(1, &["--block needs RPN"]);
    hamblin(&["verilog", "--fit", &source]).fails(1, &["--fit needs RPN"]);
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn each_kind_of_block_is_clean_and_passes_its_bench() {
    for block in [
        DET,
        HYPOT,
        FILTER,
        "constant_only |  | 42",
        "counter |  | 0 value n  n 1+ to n  n",
        "many x:int y:int |  | x y x y + x y - x y xor 5 x 1+ to x x",
        "gcd a:int b:int |  | a abs b abs begin dup while tuck mod repeat drop",
        "deep n:int |  | : d ( n -- n ) dup if 1- d 1+ then ;  n 511 and d",
        "fir x:int |  | 4 ints h  table k 1 3 3 1 ;  0 value at  x at h !  at 1+ 3 and to at  0 4 0 do i at + 3 and h @ i k @ * + loop",
        "tally x:int |  | 300 bytes h  x h @ 1+ dup x h !",
        "thermistor r:real | --infix --set a=1.1e-3 --set b=2.3e-4 --set c=8.8e-8 | 1/(a + b*ln(r) + c*ln(r)^3)",
    ] {
        let (folder, file) = (
            Folder::new(),
            format!("{}.v", block.split(' ').next().unwrap()),
        );
        folder
            .hamblin(&on(&["verilog", "-o", &file, "--testbench", "tb.v"], block))
            .ok();
        folder
            .tool(&format!(
                "verilator --lint-only -Wall --language 1364-2005 {file}"
            ))
            .ok();
        assert_eq!(
            folder.read(&file).lines().find(|line| line.len() > 120),
            None
        );
        folder.tool(&format!("iverilog -g2005 tb.v {file}"));
        assert!(
            folder.tool("vvp -n a.out").stdout.starts_with("PASS"),
            "{block}"
        );
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_bench_fails_on_another_block() {
    let folder = Folder::new();
    folder
        .hamblin(&on(
            &["verilog", "-o", "b.v", "--testbench", "tb.v"],
            "b x:int |  | x 3 +",
        ))
        .ok();
    for (other, why) in [
        ("x 4 +", "a result"),
        ("x 3 +%", "the trap"),
        ("x 0 max x 0 min + 3 +", "the cycles"),
    ] {
        folder
            .hamblin(&on(
                &["verilog", "-o", "b.v"],
                &format!("b x:int |  | {other}"),
            ))
            .ok();
        folder.tool("iverilog -g2005 tb.v b.v");
        let mut vvp = crate::common::piped("vvp", &["-n", &folder.path("a.out")]);
        let run = crate::common::run(&mut vvp, b"");
        assert!(
            run.code == Some(1) && run.stdout.starts_with("FAIL") && run.stdout.contains(why),
            "{run:?}"
        );
    }
}

#[test]
#[ignore = "needs iverilog, verilator and yosys"]
fn verify_holds_its_verilog_and_its_gates_to_the_engines() {
    let verdicts = hamblin(&on(&["verify", "--with", "icarus,verilator,gates"], DET))
        .succeeds()
        .stdout;
    assert_eq!(
        verdicts.matches("agree: 200 evaluations").count(),
        3,
        "{verdicts}"
    );
}

#[test]
#[ignore = "needs yosys and nextpnr-ice40"]
fn synth_measures_a_block_and_builds_a_fitted_system() {
    let folder = Folder::new();
    let synth = ["synth", "--json", "--board", "icebreaker"];
    let block = folder.hamblin(&on(&synth, DET)).succeeds().json();
    let figure = |key: &str| block[key].as_f64().unwrap();
    assert!(
        figure("luts") > 100.0
            && (figure("luts")..figure("luts") + figure("flip_flops"))
                .contains(&figure("logic_cells"))
    );
    assert!(figure("dsps") == 4.0 && figure("block_rams") == 0.0 && figure("fmax_mhz") > 0.0);

    let blinker = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/blinker.rpn");
    let system = folder
        .hamblin(&[&synth[..], &["--fit", blinker]].concat())
        .succeeds()
        .json();
    assert!(system["block_rams"] == 0 && system["dsps"] == 0 && folder.has("icebreaker.bin"));
}

#[test]
#[ignore = "needs iverilog"]
fn the_manuals_design_has_the_manuals_waveform_beside_another_block() {
    let folder = Folder::new();
    folder.hamblin(&on(&["verilog", "-o", "det.v"], DET)).ok();
    folder
        .hamblin(&on(&["verilog", "-o", "hypot.v"], HYPOT))
        .ok();
    let design = include_str!("../../examples/block/steer.v");
    folder.file(
        "steer.v",
        [design, include_str!("../../examples/block/steer_tb.v")].concat(),
    );
    folder.tool("iverilog -g2005 det.v hypot.v steer.v");
    let drawn = folder.tool("vvp -n a.out").stdout;
    let (page, waveform) = (
        include_str!("../../docs/blocks.md"),
        &drawn[drawn.find("rst ").unwrap()..],
    );
    assert!(
        page.contains(design) && page.contains(waveform),
        "{waveform}"
    );
}
