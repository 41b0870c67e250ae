//! What needs a terminal: the prompt, the debugger, progress and colours.

use crate::common::terminal::Terminal;
use crate::common::{Folder, command};

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1B[A";
/// The line editor asks for bracketed paste as it begins a line, and then shows its prompt.
const EDITING: &str = "\x1B[?2004h";

/// `hamblin eval` at its prompt, with its history in `folder`.
struct Prompt(Terminal);

impl Prompt {
    fn open(folder: &Folder, flags: &[&str]) -> Self {
        let eval = folder.confine(command(&[&["eval"], flags].concat()));
        let mut prompt = Self(Terminal::start(eval, "1"));
        prompt.0.wait_for(EDITING);
        prompt
    }

    /// What is shown between the line that was typed and the next prompt.
    #[track_caller]
    fn answer(&mut self) -> String {
        let shown = self.0.wait_for(EDITING);
        let (_, answer) = shown.split_once('\n').unwrap_or_default();
        answer.replace('\r', "")
    }

    /// Types a line, and gives the first line of the answer.
    #[track_caller]
    fn enter(&mut self, line: &str) -> String {
        self.0.press(&format!("{line}\r"));
        self.answer().lines().next().unwrap_or_default().to_owned()
    }

    #[track_caller]
    fn leave_with(mut self, keys: &str) {
        self.0.press(keys);
        assert_eq!(self.0.end().0, Some(0));
    }
}

#[test]
fn the_prompt_keeps_the_stack_the_definitions_and_the_variables() {
    for flags in [&[][..], &["-O", "--engine", "rtl"]] {
        let folder = Folder::new();
        let mut prompt = Prompt::open(&folder, flags);
        for (line, shown) in [
            ("1 2 +", "3"),
            (": square", ""),
            ("dup * ;", "3"),
            ("square 0.5", "9 0.5"),
            ("7 value x  2 ints a  8 1 a !", "9 0.5"),
            (": square 0 + ;  x 1 a @ * square", "9 0.5 56"),
            ("", "stack: 9 0.5 56"),
        ] {
            assert_eq!(prompt.enter(line), shown, "{line}");
        }
        prompt.leave_with(CTRL_D);
    }
}

#[test]
fn a_line_that_fails_traps_or_is_stopped_changes_nothing() {
    let folder = Folder::new();
    let mut prompt = Prompt::open(&folder, &["--max-cycles", "0"]);
    assert_eq!(prompt.enter("5 value x  1 2"), "1 2");
    assert!(prompt.enter("drop plus").starts_with("error: unknown word"));
    assert!(prompt.enter("6 to x  0 div").starts_with("trap: divide-by"));
    prompt.0.press(&format!("drop{CTRL_C}"));
    prompt.answer();
    prompt.0.press("7 to x  6 7 * . cr  begin again\r");
    prompt.0.wait_for("42 ");
    prompt.0.interrupt();
    assert!(prompt.answer().contains("the stack is still: 1 2"));
    assert_eq!(prompt.enter("x"), "1 2 5");
    prompt.leave_with("bye\r");
}

#[test]
fn lines_that_are_typed_ahead_or_pasted_are_each_answered() {
    let lines: String = (1..=300).map(|n| format!("{n} +\r")).collect();
    let typed = format!("0\r{lines}: twice\r2 * ;\rtwice 1+\r");
    let pasted = format!(
        "\x1B[200~{}\x1B[201~\r",
        typed.replace("twice\r", "twice\r\r")
    );
    let formulas = "\x1B[200~1 + 2\n-300 * 301\n\x1B[201~\r".to_owned();
    for (flags, keys, last) in [
        (&[][..], typed, "\n90301\r"),
        (&[], pasted, "\n90301\r"),
        (&["--infix"], formulas, "-90300\r"),
    ] {
        let folder = Folder::new();
        let mut prompt = Prompt::open(&folder, flags);
        prompt.0.press(&keys);
        assert!(!prompt.0.wait_for(last).contains("error"));
    }
}

#[test]
fn the_history_outlasts_a_session() {
    let folder = Folder::new();
    let mut first = Prompt::open(&folder, &["--infix"]);
    assert_eq!(first.enter("6 * 7"), "42");
    first.leave_with(CTRL_D);
    assert_eq!(Prompt::open(&folder, &["--infix"]).enter(UP), "42");
}

#[test]
fn wrong_flags_are_refused_before_the_first_prompt() {
    let eval = command(&["eval", "--signals", "pc"]);
    assert_eq!(Terminal::start(eval, "").end().0, Some(2));
}

/// The parameters of each code in `text` that sets a colour or a style.
fn styles(text: &str) -> Vec<&str> {
    let codes = text.split("\x1B[").skip(1);
    let codes = codes.filter_map(|code| Some(code.split_once('m')?.0));
    let is_parameters = |code: &&str| code.chars().all(|it| it == ';' || it.is_ascii_digit());
    codes.filter(is_parameters).collect()
}

#[test]
fn no_color_leaves_errors_help_notes_and_progress_plain() {
    for (args, last) in [
        (&["eval", "+"][..], "hint"),
        (&["eval", "1 0 div"], "bytes"),
        (&["eval", "1"], "bytes"),
        (&["--help"], "--version"),
        (&["asm", "--wrong"], "For more"),
        (&["eval"], "> "),
    ] {
        let folder = Folder::new();
        let [coloured, plain] = ["", "1"].map(|no_color| {
            Terminal::start(folder.confine(command(args)), no_color).wait_for(last)
        });
        assert!(!styles(&coloured).is_empty(), "{coloured:?}");
        assert!(styles(&plain).is_empty(), "{plain:?}");
    }
    let endless = command(&["eval", "begin again", "--max-cycles", "0"]);
    let progress = Terminal::start(endless, "1").wait_for("Ctrl-C stops");
    assert!(!progress.contains('\x1B'), "{progress:?}");
}

#[test]
fn the_debugger_keeps_its_marks_without_colours_and_gives_the_terminal_back() {
    let [coloured, plain] = ["", "1"].map(|no_color| {
        let mut debugger = Terminal::start(command(&["debug", "-e", "1 0 div"]), no_color);
        let before_the_title = debugger.wait_for("TRAP");
        debugger.press("q");
        let (code, shown) = debugger.end();
        assert!(
            code == Some(0) && shown.contains("\x1B[?1049l"),
            "{shown:?}"
        );
        before_the_title
    });
    let (red, reversed) = ("38;5;1;49", "7");
    assert_eq!(styles(&coloured), [reversed, red]);
    assert_eq!(styles(&plain), [reversed]);
}

#[test]
fn the_prompt_lists_and_explains_words_and_clears_the_stack() {
    let folder = Folder::new();
    folder.file("twice.rpn", ": twice 2 * ;");
    folder.file("open.rpn", ": open");
    let mut prompt = Prompt::open(&folder, &[]);
    for (line, shown) in [
        ("include twice.rpn 4 twice", "8"),
        (
            "include open.rpn",
            "error: the definition of `open` has no `;`",
        ),
        ("HELP rol", "rol  ( a n -- b )"),
        ("help s\"", "s\" text\""),
        (
            "help twice",
            "twice is yours: a definition that takes 1 cell and leaves 1",
        ),
        ("help nope", "error: unknown word `nope`"),
        ("clear", "stack: (empty)"),
        ("include twice.rpn 1 twice", "2"),
        (": clear 5 ;", "2"),
        ("clear", "2 5"),
    ] {
        assert_eq!(prompt.enter(line), shown, "{line}");
    }
    prompt.0.press("words\r");
    let words = prompt.answer();
    assert!(
        words.contains(" slice ") && words.contains("Yours:\n  clear twice"),
        "{words}"
    );
    prompt.leave_with(CTRL_D);
}

#[test]
fn the_debugger_shows_the_file_that_the_present_word_is_in() {
    let folder = Folder::new();
    folder.file("inner.rpn", "# The inner file.\n: half 0 div ;");
    folder.file("main.rpn", "include inner.rpn\n8 half");
    let mut debugger = Terminal::start(folder.confine(command(&["debug", "main.rpn"])), "");
    debugger.wait_for("inner.rpn");
    debugger.press("\x1B[H");
    debugger.wait_for("Source");
    debugger.press("q");
    debugger.end();
}
