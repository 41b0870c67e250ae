//! `--svg`.

use super::EXPRESSION;
use crate::common::{Folder, Run, hamblin};

fn draw(args: &[&str]) -> (Run, String) {
    let folder = Folder::new();
    let path = folder.path("a.svg");
    let run = hamblin(&[&["eval", "--svg", &path], args].concat());
    (run, std::fs::read_to_string(path).unwrap())
}

#[test]
fn the_diagram_in_the_docs_is_current() {
    let (run, svg) = draw(&[EXPRESSION]);
    assert_eq!(run.ok(), "15\n");
    let command = format!("hamblin eval \"{EXPRESSION}\" --svg docs/expression.svg");
    assert!(
        svg == include_str!("../../../docs/expression.svg"),
        "run: {command}"
    );
}

#[test]
fn words_stay_text_and_a_trap_is_named() {
    let (_, svg) = draw(&[": <b>&x 1 2 < ; <b>&x 0 div"]);
    assert!(svg.contains(">&lt;b&gt;&amp;x</text>") && !svg.contains("<b>"));
    assert!(svg.contains(">divide-by-zero</text>"));
}

#[test]
fn a_long_run_is_cut_short_with_a_note() {
    let (run, svg) = draw(&[
        "1000 0 do loop",
        "--cycles",
        "1000..",
        "--signals",
        "core.alu.a",
    ]);
    run.fails(0, &["ends after 256 cycles"]);
    assert!(svg.contains(">1255</text>") && !svg.contains(">1256</text>"));
    assert!(svg.contains(">core.alu.a</text>") && !svg.contains(">n1</text>"));
}
