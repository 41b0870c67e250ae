//! Everything that the compiler says about a text: each error's places, message, notes and hint,
//! and how a formula is read. The texts are in `messages/`, one a line, with `↵` for a line's end.

use hamblin_asm::Diagnostic;
use hamblin_rpn::notation::{Formula, Meaning, Notation, Term, shunting_yard};
use hamblin_rpn::{Options, Value, compile};

use crate::run::{options_with, run, spelled};
use crate::tally::in_full;

/// Each of `texts`, and what `answer` makes of it.
fn dialogue(texts: &str, answer: impl Fn(&str) -> Result<String, Diagnostic>) -> String {
    let entry = |line: &str| {
        let text = line.replace('↵', "\n");
        match answer(&text) {
            Ok(answer) => format!("{line}\n  gives {}\n", answer.trim_end()),
            Err(error) => format!("{line}\n{}", in_full(&text, &error)),
        }
    };
    texts.lines().map(entry).collect()
}

fn result(source: &str, options: &Options) -> Result<String, Diagnostic> {
    compile(source, options)?;
    let end = run(source, options);
    let last = end.trap.map_or(spelled(&end.stack), str::to_owned);
    Ok(format!("{}{last}", end.output.escape_ascii()))
}

fn in_each_notation(text: &str, notation: Notation) -> Result<String, Diagnostic> {
    let formula = Formula::read(text, notation, &|name| ["tuck", "tan"].contains(&name))?;
    let forms = [Notation::Infix, Notation::Rpn, Notation::Prefix].map(|to| formula.write(to));
    let simple = formula.simplified()?.write(notation);
    let place = |term: &Term| match term.meaning {
        Meaning::Number { decimal: false, .. } => format!("{} as bits", term.span.of(text)),
        _ => term.span.of(text).to_owned(),
    };
    let places: Vec<String> = formula.terms().iter().map(place).collect();
    Ok(format!("{} | {simple} | {places:?}", forms.join(" | ")))
}

#[test]
fn programs() {
    let answer = |text: &str| result(text, &Options::default());
    insta::assert_snapshot!(dialogue(include_str!("messages/programs.txt"), answer));
}

#[test]
fn infix() {
    let answer = |text: &str| in_each_notation(text, Notation::Infix);
    insta::assert_snapshot!(dialogue(include_str!("messages/infix.txt"), answer));
}

#[test]
fn compiled_infix() {
    let options = options_with(|options| {
        options.infix = true;
        options.set.push(("rate".to_owned(), Value::Int(3)));
    });
    let texts = "rate^2\n2^-1\n2^-0x1\n1+rat\n1+x\n1+j\ntimes\n1+ee\nrate(2)\n1<2<3\nand(1.5, 1)";
    insta::assert_snapshot!(dialogue(texts, |text| result(text, &options)));
}

#[test]
fn polish() {
    let texts = include_str!("messages/polish.txt");
    let read_as = |notation| dialogue(texts, |text| in_each_notation(text, notation));
    insta::assert_snapshot!("postfix", read_as(Notation::Rpn));
    insta::assert_snapshot!("prefix", read_as(Notation::Prefix));
}

#[test]
fn steps_of_the_yard() {
    let steps = |text: &str| {
        let steps = shunting_yard(text, &|_| false)?.into_iter();
        let rows = steps.map(|it| [it.token, it.action, it.output, it.stack].join(" | "));
        Ok(Vec::from_iter(rows).join("\n        "))
    };
    insta::assert_snapshot!(dialogue("max(+1, -↵2) * -x ^ pi()\n√2 < 1\n1 +", steps));
}

#[test]
fn numbers() {
    let texts = "7\n'a'\n'a'b\n'ab'\n−0x10\n1e99\n2147483648\n0x100000000\nseven\n";
    insta::assert_snapshot!(dialogue(texts, |text| Ok(text
        .parse::<Value>()?
        .to_string())));
}
