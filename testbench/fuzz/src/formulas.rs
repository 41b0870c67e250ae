//! The targets for formulas: every way of writing one means the same.

use hamblin_asm::text;
use hamblin_rpn::notation::{Formula, Notation, shunting_yard};
use hamblin_rpn::{Options, Value};

use crate::checks;

/// The variables that have a value. One hides a built-in word.
const VARIABLES: [(&str, &str); 4] = [("x", "3"), ("y", "-2.5"), ("a", "-7"), ("tan", "1")];

fn has_value(name: &str) -> bool {
    VARIABLES.iter().any(|(known, _)| *known == name)
}

fn options(infix: bool) -> Options {
    let set = VARIABLES.map(|(name, value)| (name.to_owned(), value.parse::<Value>().unwrap()));
    let mut options = Options::default();
    options.infix = infix;
    options.set = set.into();
    options
}

/// Infix, which also compiles directly, with and without `-O`.
pub fn infix(input: &[u8]) {
    let Ok(source) = text::decode(input) else {
        return;
    };
    if let Err(error) = shunting_yard(&source, &has_value) {
        checks::error(&error, &source);
    }
    let formula = formula(&source, Notation::Infix);
    if let Some(direct) = checks::optimised(&source, &options(true)) {
        // An empty text compiles, and is no formula.
        let rpn = formula.map_or(String::new(), |it| it.write(Notation::Rpn));
        let converted = checks::build(&rpn, &options(false)).expect("its RPN compiles");
        if !checks::reads_the_clock(&rpn) {
            checks::same_behaviour(&direct, &converted, &rpn);
        }
    }
}

/// Prefix, and the same words backwards as an RPN formula.
pub fn prefix(input: &[u8]) {
    if let Ok(source) = text::decode(input) {
        formula(&source, Notation::Prefix);
        let backwards: Vec<_> = source.rsplit(' ').collect();
        formula(&backwards.join(" "), Notation::Rpn);
    }
}

/// Reads a formula. It keeps its meaning through each notation, and when it is simplified.
fn formula(source: &str, notation: Notation) -> Option<Formula> {
    let formula = Formula::read(source, notation, &has_value);
    let formula = formula.inspect_err(|it| checks::error(it, source)).ok()?;
    let simplified = formula.simplified();
    let simplified = simplified.inspect_err(|it| checks::error(it, source)).ok();
    let mut spellings = Vec::new();
    for variant in [&formula].into_iter().chain(&simplified) {
        for notation in [Notation::Rpn, Notation::Infix, Notation::Prefix] {
            let text = variant.write(notation);
            let again = Formula::read(&text, notation, &has_value);
            let again = again.unwrap_or_else(|error| panic!("{error} in the written {text}"));
            spellings.push(again.write(Notation::Rpn));
        }
    }
    let rpn = formula.write(Notation::Rpn);
    spellings.retain(|other| *other != rpn);
    spellings.dedup();
    if !spellings.is_empty()
        && !checks::reads_the_clock(&rpn)
        && let Ok(built) = checks::build(&rpn, &options(false))
    {
        for text in spellings {
            let other = checks::build(&text, &options(false));
            let other = other.unwrap_or_else(|error| panic!("{error} in {text}, from {rpn}"));
            checks::same_behaviour(&built, &other, &format!("{text} for {rpn}"));
        }
    }
    Some(formula)
}
