//! The Verilog that users get does what the Verilog that rust-hdl itself writes does.
//!
//! Yosys pairs the signals of the two by name, and shows by induction that each pair stays equal.
//! The RAMs are the same text in both, and are cut out.

use hamblin_fpga::verilog;
use hamblin_hdl::Config;
use hamblin_hdl::soc::{Soc, WishboneCore};
use hamblin_testbench::tool;
use rust_hdl::prelude::{Block, generate_verilog_unchecked};

/// How many pairs of bits are proved equal, and how many are not, once `change` is made in our text.
fn compare(mut block: impl Block, change: (&str, &str)) -> (usize, usize) {
    let ours = verilog::of(&block, "ours", &[]);
    block.connect_all();
    let mut theirs = generate_verilog_unchecked(&block);
    for digit in '0'..='9' {
        theirs = theirs.replace(&format!("${digit}"), &format!("_{digit}"));
    }
    let registers = ours.names.iter().filter(|(name, _)| name.ends_with(".q"));
    let renames = String::from_iter(
        registers.map(|(name, own)| format!("rename {} {own}\n", name.replace('$', "_"))),
    );
    let prepare = |file: &str, top: &str| {
        format!(
            "read_verilog -defer {file}; hierarchy -top {top}; blackbox m:* %m; proc -norom\n\
             flatten; expose -evert t:*{top}*; hierarchy -top {top}\n"
        )
    };
    let script = format!(
        "{}cd top\n{renames}cd; design -stash theirs\n{}design -copy-from theirs top\n\
         opt_expr -fine; wreduce; opt_expr -fine; opt_clean\n\
         equiv_make top ours both; hierarchy -top both; opt_merge; opt_clean\n\
         equiv_simple -short; equiv_induct -seq 1; equiv_status\n",
        prepare("theirs.v", "top"),
        prepare("ours.v", "ours"),
    );
    let folder = tempfile::tempdir().unwrap();
    assert!(ours.text.contains(change.0));
    for (name, text) in [
        ("theirs.v", theirs),
        ("ours.v", ours.text.replacen(change.0, change.1, 1)),
        ("both.ys", script),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let report = tool::run(folder.path(), "yosys", &["both.ys"]);
    // A failure shows which are not proved.
    let unproven = report.lines().filter(|it| it.contains("Unproven"));
    unproven.for_each(|line| println!("{line}"));
    let verdict = report
        .lines()
        .rfind(|line| line.contains("Of those cells"))
        .unwrap();
    let counts = Vec::from_iter(verdict.split(' ').flat_map(str::parse));
    (counts[0], counts[1])
}

#[test]
#[ignore = "needs yosys"]
fn the_whole_system_is_equivalent() {
    let config = Config {
        memory_bytes: 8192,
        has_bus: true,
        boots: true,
        ..Config::default()
    };
    let (proved, unproved) = compare(Soc::new(&config, 208, 4096), ("", ""));
    assert!(proved > 4000 && unproved == 0, "{proved}, {unproved}");
}

#[test]
#[ignore = "needs yosys"]
fn the_bare_core_is_equivalent_unless_an_operator_is_changed() {
    let core = || WishboneCore::new(false, 8192);
    assert_eq!(compare(core(), ("", "")).1, 0);
    assert_ne!(compare(core(), ("a ^ b", "a | b")).1, 0);
}
