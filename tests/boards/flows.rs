//! `boards`, `synth` and `flash`.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::{TempDir, tempdir};

use crate::{command, finish, hamblin};

/// A folder with the board `mine` in it: a built-in one, with edits to its `board.toml`.
fn own_board(like: &str, edits: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    hamblin(folder.path(), &["boards", "--copy", like, "-o", "mine"]).ok();
    let path = folder.path().join("mine/board.toml");
    let text = fs::read_to_string(&path).unwrap();
    fs::write(
        path,
        edits
            .iter()
            .fold(text, |text, (old, new)| text.replace(old, new)),
    )
    .unwrap();
    folder
}

fn read(folder: &TempDir, file: &str) -> String {
    fs::read_to_string(folder.path().join(file)).unwrap()
}

/// Runs `hamblin` where it can find no tool.
fn without_tools(folder: &Path, arguments: &[&str]) -> crate::Ran {
    let bare = [
        ("PATH", folder),
        ("HOME", folder),
        ("XDG_CACHE_HOME", folder),
    ];
    finish(command(folder, arguments).envs(bare), b"")
}

#[test]
fn missing_tools_are_named_with_the_way_to_get_them() {
    let folder = tempdir().unwrap();
    let listed = without_tools(folder.path(), &["boards", "--json"]).json();
    assert_eq!(listed["boards"][2]["name"], "icebreaker");
    assert!(listed["boards"][2]["tools"].as_object().unwrap()["icepack"].is_null());
    let synth = without_tools(folder.path(), &["synth", "--board", "ulx3s", "-e", "1"]);
    synth.fails_with("cannot find yosys, nextpnr-ecp5, ecppack");
    synth.fails_with("--install-tools");
    without_tools(
        folder.path(),
        &["synth", "--board", "ulx3s", "-e", "1", "--install-tools"],
    )
    .fails_with("needs Python");
}

#[test]
fn a_users_board_sets_the_memory_and_its_faults_have_a_place() {
    let run = |folder: TempDir| {
        hamblin(
            folder.path(),
            &["eval", "--board", "mine", "3000 ints a 0 a @"],
        )
    };
    run(own_board("hx8k", &[])).fails_with("the machine has 7168");
    assert_eq!(run(own_board("hx8k", &[("8192", "16384")])).ok(), "0\n");
    run(own_board("hx8k", &[("8192", "9000")])).fails_with("board.toml:6:16");
    run(own_board("hx8k", &[("leds", "buttons")])).fails_with("gives no pin to `button0`");
    run(tempdir().unwrap()).fails_with("neither a known board nor a folder");
}

#[test]
fn the_arty_gets_sources_and_no_bitstream() {
    let folder = tempdir().unwrap();
    let said = hamblin(
        folder.path(),
        &["synth", "--board", "arty-a7", "-o", "arty"],
    )
    .ok();
    assert!(said.starts_with("Built nothing"));
    assert!(
        read(&folder, "arty/build.tcl")
            .contains("synth_design -top hamblin_board -part xc7a35ticsg324-1L")
    );
    assert!(read(&folder, "arty/pins.xdc").contains("PACKAGE_PIN E3"));
    assert!(read(&folder, "arty/hamblin_board.v").contains("PLLE2_BASE"));
    assert!(read(&folder, "arty/hamblin_soc.v").contains("module hamblin_soc("));
}

#[test]
fn flash_shows_its_command_and_refuses_what_is_no_bitstream() {
    let folder = tempdir().unwrap();
    fs::write(
        folder.path().join("it's.out"),
        b"\xFF\x00\x00\xFF\x7E\xAA\x99\x7E",
    )
    .unwrap();
    let flash = |board| {
        hamblin(
            folder.path(),
            &["flash", "--dry-run", "--board", board, "it's.out"],
        )
    };
    assert_eq!(
        flash("icebreaker").ok(),
        "openFPGALoader --board ice40_generic --file-type bin 'it'\\''s.out'\n"
    );
    flash("ulx3s").fails_with("is not a bitstream for ulx3s");
    without_tools(folder.path(), &["flash", "--board", "hx8k", "it's.out"])
        .fails_with("cannot find openFPGALoader");
}

#[test]
#[ignore = "needs openFPGALoader"]
fn openfpgaloader_knows_every_board_and_flag() {
    let ask = |flag| finish(Command::new("openFPGALoader").arg(flag), b"").ok();
    let known = ask("--list-boards") + &ask("--help");
    let folder = tempdir().unwrap();
    let any_bitstream = b"\x7E\xAA\x99\x7E\xFF\xFF\xBD\xB3\xAA\x99\x55\x661010010111000011";
    fs::write(folder.path().join("any"), any_bitstream).unwrap();
    for board in hamblin(folder.path(), &["boards", "--json"]).json()["boards"]
        .as_array()
        .unwrap()
    {
        let board = board["name"].as_str().unwrap();
        let line = hamblin(
            folder.path(),
            &["flash", "--dry-run", "--persist", "--board", board, "any"],
        )
        .ok();
        // The last two words are the kind of file and its name.
        for word in line.split(' ').rev().skip(2) {
            assert!(
                known.split_whitespace().any(|known| known == word),
                "{word}"
            );
        }
    }
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn the_icebreakers_bitstream_fits_and_meets_its_clock() {
    let folder = tempdir().unwrap();
    let report = hamblin(
        folder.path(),
        &["synth", "--board", "icebreaker", "--json", "-o", "out.bin"],
    )
    .json();
    assert_eq!(report["clock_mhz"], 24.0);
    assert!(report["fmax_mhz"].as_f64().unwrap() >= 24.0);
    assert!((1..=5280).contains(&report["logic_cells"].as_u64().unwrap()));
    hamblin(
        folder.path(),
        &["flash", "--dry-run", "--board", "icebreaker", "out.bin"],
    )
    .ok();
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn a_design_that_does_not_fit_gives_its_figures_and_no_bitstream() {
    let folder = own_board("icebreaker", &[("8192", "16384")]);
    let synth = hamblin(
        folder.path(),
        &["synth", "--board", "mine", "--no-fpu", "-o", "out.bin"],
    );
    synth.fails_with("does not fit the up5k");
    synth.fails_with("of 30 block RAMs");
    assert!(!folder.path().join("out.bin").exists());
}

/// Real tools would take minutes to miss timing four times.
#[cfg(unix)]
#[test]
fn seeds_are_tried_until_one_meets_the_clock() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempdir().unwrap();
    let router = r#"while [ "$1" != --seed ]; do shift; done
        echo "Info: Routing complete."; echo "Info: Max frequency for clock 'clock': 2$2.50 MHz""#;
    for (tool, script) in [
        ("yosys", ""),
        ("nextpnr-ice40", router),
        ("icepack", "echo packed > $2"),
    ] {
        let path = folder.path().join(tool);
        fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let synth = |flags: &[&str]| {
        without_tools(
            folder.path(),
            &[
                &["synth", "--board", "icebreaker", "--json", "-e", "1"],
                flags,
            ]
            .concat(),
        )
    };
    synth(&["--seed", "2"])
        .fails_with("its clock is 24.00 MHz, and it reached 22.50 MHz with seed 2");
    synth(&["--clock-hz", "30000000"]).fails_with("23.50 MHz with seed 3, 24.50 MHz with seed 4");
    assert!(!folder.path().join("icebreaker.bin").exists());
    assert_eq!(synth(&[]).json()["seed"], 4);
    assert_eq!(read(&folder, "icebreaker.bin"), "packed\n");
}
