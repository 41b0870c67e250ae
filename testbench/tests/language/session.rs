//! The prompt's session: what it keeps from line to line.

use hamblin_rpn::{Options, Session, Value};
use hamblin_sim::Engine;

use crate::run::{End, both, model, options_with, spelled};

/// What the prompt shows after `line`: the stack, a trap, or an error and its word.
fn enter(session: &mut Session, text: &str) -> String {
    let line = match session.compile(text) {
        Ok(line) => line,
        Err(error) => {
            return format!(
                "error at {}",
                error.span.unwrap().of(&session.source_with(text))
            );
        }
    };
    let image = line.compiled.assembly.assemble().unwrap();
    let mut engine = model(&image);
    let end = End::of(&mut engine, &image, b"", 100_000);
    if let Some(trap) = end.trap {
        return format!("{trap} at {}", end.places[0]);
    }
    session.accept(
        line,
        &image,
        &engine.stack(),
        |g| engine.global(g),
        |a| engine.byte(a).unwrap(),
    );
    String::from_utf8(end.output).unwrap() + &spelled(session.stack())
}

fn check(options: Options, dialogue: &[(&str, &str)]) {
    for options in both(&options) {
        let mut session = Session::new(options);
        for (line, wanted) in dialogue {
            assert_eq!(enter(&mut session, line), *wanted, "after `{line}`");
        }
    }
}

#[test]
fn keeps_the_stack_and_its_types() {
    check(
        Options::default(),
        &[
            ("1 2.5", "1 2.5"),
            ("", "1 2.5"),
            ("+", "3.5"),
            ("constant k", "error at constant"),
            ("drop", ""),
        ],
    );
}

#[test]
fn a_line_that_fails_changes_nothing() {
    check(
        Options::default(),
        &[
            ("5 value x 7", "7"),
            (": f 1 ; 6 to x + +", "error at +"),
            (": f 1 ; 6 to x 0 div", "divide-by-zero at 2:18"),
            ("f", "error at f"),
            ("x", "7 5"),
        ],
    );
}

#[test]
fn keeps_values_and_arrays_through_lines_that_do_not_use_them() {
    check(
        Options::default(),
        &[
            (
                "1.5 value x 0 value zero 3 ints a 2 bytes b table t 4 5 ; 8 constant k",
                "",
            ),
            ("-9 2 a ! 300 1 b ! 2 to x", ""),
            ("1", "1"),
            ("x zero 2 a @ 1 a @ 1 b @ 1 t @ k", "1 2.0 0 -9 0 44 5 8"),
            ("20000 ints large", "error at large"),
        ],
    );
}

#[test]
fn a_name_may_be_defined_again_and_earlier_words_keep_the_old_one() {
    check(
        Options::default(),
        &[
            ("1 value x : f x .\" one \" ; : g f ;", ""),
            ("2.5 value x : f x .\" two \" ;", ""),
            ("g f", "one two 1 2.5"),
            ("2drop 10000 ints a", ""),
            ("10000 ints a", ""),
        ],
    );
}

#[test]
fn set_values_are_set_once() {
    let options = options_with(|it| it.set.push(("x".to_owned(), Value::Int(3))));
    check(options, &[("x 1+ to x", ""), ("x", "4")]);
}

#[test]
fn formulas() {
    let options = options_with(|options| {
        options.infix = true;
        options.set.push(("e".to_owned(), Value::Int(3)));
    });
    check(
        options,
        &[
            ("1 + e", "4"),
            ("2 * y", "error at y"),
            ("7 div 0", "divide-by-zero at 2:3"),
            ("e / 2", "4 1.5"),
            ("1 + (2", "error at ("),
        ],
    );
}

#[test]
fn knows_a_line_that_more_text_could_finish() {
    let session = Session::new(Options::default());
    for line in [
        ": f 1",
        ": f {: a",
        "1 if",
        "3 0 do",
        "table t 1",
        ": f 1 if",
    ] {
        assert!(session.is_unfinished(line), "{line}");
    }
    for line in ["", ": f 1 ;", ": f unknown", "+ if", "1 value", ": f if ;"] {
        assert!(!session.is_unfinished(line), "{line}");
    }
    assert!(!Session::new(options_with(|it| it.infix = true)).is_unfinished("(1 +"));
}

#[test]
fn an_array_may_wait_on_the_stack_while_memory_is_laid_out_anew() {
    for options in both(&Options::default()) {
        let mut session = Session::new(options);
        let shown = enter(
            &mut session,
            "4 ints a  a 1 2 slice  s\" hello\" 1 3 slice  a 4 0 slice",
        );
        assert!(
            shown.starts_with("[8B@0x") && shown.contains(" [3B@0x"),
            "{shown}"
        );
        assert!(enter(&mut session, "100 bytes b  b 1 fill  length .").starts_with("0 ["));
        assert!(enter(&mut session, "type").starts_with("ell["));
        assert_eq!(enter(&mut session, "7 fill"), "");
        assert_eq!(enter(&mut session, "0 a @ 1 a @ 2 a @ 3 a @"), "0 7 7 0");
    }
}
