//! `boards`, `synth` and `flash`.

use crate::common::Folder;

/// A folder with the board `mine` in it: a built-in one, with edits to its `board.toml`.
fn own_board(like: &str, edits: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    folder
        .hamblin(&["boards", "--copy", like, "-o", "mine"])
        .ok();
    let edit = |text: String, (old, new): &(&str, &str)| text.replace(old, new);
    let text = edits.iter().fold(folder.read("mine/board.toml"), edit);
    folder.file("mine/board.toml", text);
    folder
}

#[test]
fn missing_tools_are_named_with_the_way_to_get_them() {
    let folder = Folder::new();
    let listed = folder
        .without_tools(&["boards", "--json"])
        .succeeds()
        .json();
    let mut boards = listed["boards"].as_array().unwrap().iter();
    let names: Vec<_> = boards.clone().map(|it| &it["name"]).collect();
    assert_eq!(
        names,
        ["arty-a7", "hx8k", "icebreaker", "tangnano9k", "ulx3s"]
    );
    let icebreaker = boards.find(|it| it["name"] == "icebreaker").unwrap();
    assert!(icebreaker["tools"].as_object().unwrap()["icepack"].is_null());
    let synth = folder.without_tools(&["synth", "--board", "ulx3s", "-e", "1"]);
    synth.fails(1, &["cannot find yosys, nextpnr-ecp5, ecppack"]);
    synth.fails(1, &["--install-tools"]);
    folder
        .without_tools(&["synth", "--board", "ulx3s", "-e", "1", "--install-tools"])
        .fails(1, &["needs Python"]);
}

#[test]
fn a_users_board_sets_the_memory_and_its_faults_have_a_place() {
    let run = |folder: Folder| folder.hamblin(&["eval", "--board", "mine", "3000 ints a 0 a @"]);
    run(own_board("hx8k", &[])).fails(1, &["the machine has 7168"]);
    assert_eq!(run(own_board("hx8k", &[("8192", "16384")])).ok(), "0\n");
    run(own_board("hx8k", &[("8192", "9000")])).fails(1, &["board.toml:6:16"]);
    run(own_board("hx8k", &[("leds", "buttons")])).fails(1, &["gives no pin to `button0`"]);
    run(Folder::new()).fails(1, &["neither a known board nor a folder"]);
}

#[test]
fn a_folder_that_a_built_in_board_hides_is_pointed_out() {
    let folder = Folder::new();
    folder
        .hamblin(&["boards", "--copy", "HX8K", "-o", "hx8k"])
        .ok();
    let eval = |board| folder.hamblin(&["eval", "1", "--board", board]);
    eval("hx8k").fails(0, &["--board ./hx8k"]);
    eval("./hx8k").ok();
}

#[test]
fn the_arty_gets_sources_and_no_bitstream() {
    let folder = Folder::new();
    let said = folder
        .hamblin(&["synth", "--board", "arty-a7", "-o", "arty"])
        .ok();
    assert!(said.starts_with("Built nothing"));
    let spaced = folder
        .hamblin(&["synth", "--board", "arty-a7", "-e", "1", "-o", "a b"])
        .ok();
    assert!(spaced.ends_with("-source 'a b/build.tcl'\n"), "{spaced}");
    assert!(
        folder
            .read("arty/build.tcl")
            .contains("synth_design -top hamblin_board -part xc7a35ticsg324-1L")
    );
    assert!(folder.read("arty/pins.xdc").contains("PACKAGE_PIN E3"));
    assert!(folder.read("arty/hamblin_board.v").contains("PLLE2_BASE"));
    assert!(
        folder
            .read("arty/hamblin_soc.v")
            .contains("module hamblin_system (")
    );
}

#[test]
fn flash_shows_its_command_and_refuses_what_is_no_bitstream() {
    let folder = Folder::new();
    folder.file("it's.out", b"\xFF\x00\x00\xFF\x7E\xAA\x99\x7E");
    let flash = |board| folder.hamblin(&["flash", "--dry-run", "--board", board, "it's.out"]);
    assert_eq!(
        flash("icebreaker").ok(),
        "openFPGALoader --board ice40_generic --file-type bin 'it'\\''s.out'\n"
    );
    flash("ulx3s").fails(1, &["is not a bitstream for ulx3s"]);
    folder
        .without_tools(&["flash", "--board", "hx8k", "it's.out"])
        .fails(1, &["cannot find openFPGALoader"]);
}

#[test]
#[ignore = "needs openFPGALoader"]
fn openfpgaloader_knows_every_board_and_flag() {
    let folder = Folder::new();
    let ask = |line| folder.tool(line).stdout;
    let known = ask("openFPGALoader --list-boards") + &ask("openFPGALoader --help");
    let any_bitstream = b"\x7E\xAA\x99\x7E\xFF\xFF\xBD\xB3\xAA\x99\x55\x661010010111000011";
    folder.file("any", any_bitstream);
    for board in folder.hamblin(&["boards", "--json"]).succeeds().json()["boards"]
        .as_array()
        .unwrap()
    {
        let board = board["name"].as_str().unwrap();
        let line = folder
            .hamblin(&["flash", "--dry-run", "--persist", "--board", board, "any"])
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
    let folder = Folder::new();
    let report = folder
        .hamblin(&["synth", "--board", "icebreaker", "--json", "-o", "out.bin"])
        .succeeds()
        .json();
    assert_eq!(report["clock_mhz"], 24.0);
    assert!(report["fmax_mhz"].as_f64().unwrap() >= 24.0);
    assert!((1..=5280).contains(&report["logic_cells"].as_u64().unwrap()));
    folder
        .hamblin(&["flash", "--dry-run", "--board", "icebreaker", "out.bin"])
        .ok();

    let again = folder
        .hamblin(&[
            "synth",
            "--board",
            "icebreaker",
            "-e",
            "15000 ints a 1 a @",
            "-o",
            "new.bin",
        ])
        .succeeds();
    assert!(
        again.stderr.contains("only the program is new") && !again.stderr.contains("synthesising"),
        "{again:?}"
    );
    let [old, new] = ["out.bin", "new.bin"].map(|name| std::fs::read(folder.path(name)).unwrap());
    let flash = 0x2_0000;
    assert!(old[..flash] == new[..flash] && old[flash..] != new[flash..]);
}
