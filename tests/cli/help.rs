//! `--help`, `--version` and the completions, for a user who has only the command.

use crate::common::{hamblin, run};
use crate::examples::{bash, installation, try_out};

/// The commands that `hamblin --help` lists.
fn commands() -> Vec<String> {
    let help = hamblin(&["--help"]).ok();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names = Vec::from_iter(names.filter(|name| *name != "help").map(String::from));
    assert!(names.len() > 15, "{help}");
    names
}

/// The lines of the examples in the help of the command `name`.
fn examples(name: &str) -> Vec<String> {
    let help = hamblin(&[name, "--help"]).ok();
    let lines = help.lines().skip_while(|it| !it.starts_with("Example"));
    let lines = lines.skip(1).map_while(|line| line.strip_prefix("  "));
    lines.map(String::from).collect()
}

#[test]
fn every_command_has_examples_that_work_in_an_empty_folder() {
    for name in commands() {
        let (lines, folder) = (examples(&name), installation());
        let is_its_own = |line: &String| line.contains(&format!("hamblin {name}"));
        assert!(lines.iter().any(is_its_own), "none for {name}");
        lines.iter().for_each(|line| try_out(line, &folder));
    }
}

#[test]
fn every_shell_gets_a_script_with_every_command() {
    let names = commands();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = hamblin(&["completions", shell]).ok();
        assert!(names.iter().all(|name| script.contains(name)), "{shell}");
    }
}

#[test]
fn bash_completes_commands_flags_and_values() {
    let folder = installation();
    for (before, begun, offered) in [
        ("hamblin", "veri", "verify verilog"),
        ("hamblin virtual-board", "--b", "--board"),
        ("hamblin eval --engine", "r", "rtl"),
    ] {
        let last = before.split(' ').next_back().unwrap();
        let line = format!(
            "eval \"$(hamblin completions bash)\"; COMP_WORDS=({before} {begun}); \
             COMP_CWORD={}; _hamblin hamblin {begun} {last}; echo ${{COMPREPLY[@]}}",
            before.split(' ').count()
        );
        assert_eq!(run(&mut bash(&folder, &line), b"").ok().trim(), offered);
    }
}

#[test]
fn the_version_is_the_packages() {
    let expected = format!("hamblin {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(hamblin(&["--version"]).ok(), expected);
}
