//! Families of programs that try each rewrite where it applies and where it just does not. Every
//! member must do the same plain and optimised, and each family's cycles and bytes are pinned.
//! Some mixtures of choices are not programs; their errors are pinned too.
//!
//! A file in `shapes/` has a family's name in a comment, and then its templates, one a line:
//!
//! | In a template | Stands for |
//! |---|---|
//! | `[a\|b c\|]`, `[3..6]` | Each of the choices in turn; each number from 3 to 6 |
//! | `«3 v$»` | `v0 v1 v2` |
//! | A word in capitals | Its entry in [`SHORTHANDS`] |

use hamblin_asm::Diagnostic;
use hamblin_rpn::{Options, compile};

use crate::run::{End, both, model};
use crate::tally::{Tally, table};

const SHORTHANDS: [(&str, &str); 9] = [
    ("XYZ", "5 value x -3 value y 1000 value z 1.5 value r"),
    ("ARRAYS", "9 ints a 9 bytes b 9 reals c"),
    (
        "OPERATOR",
        "[+|-|*|+%|-%|*%|div|mod|min|max|and|or|xor|lshift|rshift|arshift]",
    ),
    ("COMPARISON", "[=|<>|<|>|<=|>=|u<]"),
    (
        "SHUFFLE",
        "[dup|drop|swap|over|rot|-rot|nip|tuck|2dup|2drop|2swap|2over]",
    ),
    ("SMALL", "[-2|-1|0|1|2|3]"),
    (
        "EDGE",
        "[-2147483648|-32769|-32768|-129|-128|4|31|32|33|127|128|32767|32768|2147483647]",
    ),
    (
        "REAL",
        "[0.0|-0.0|1.0|-1.0|2.0|-4.0|3.0|1.5|1.0000001|1e-45|1.7014118e38|inf|nan]",
    ),
    ("CELL", "[7|x|key|x y xor]"),
];

/// Every text that the choices in `template` give.
pub fn choices(template: &str) -> Vec<String> {
    let Some((before, rest)) = template.split_once('[') else {
        return vec![template.to_owned()];
    };
    let (list, after) = rest.split_once(']').unwrap();
    let list: Vec<String> = match list.split_once("..") {
        Some((low, high)) => {
            let numbers = low.parse::<i64>().unwrap()..=high.parse().unwrap();
            numbers.map(|number| number.to_string()).collect()
        }
        None => list.split('|').map(str::to_owned).collect(),
    };
    let endings = choices(after);
    let with = |choice| {
        endings
            .iter()
            .map(move |end| format!("{before}{choice}{end}"))
    };
    list.iter().flat_map(with).collect()
}

fn with_repeats(text: &str) -> String {
    let Some((before, rest)) = text.split_once('«') else {
        return text.to_owned();
    };
    let (repeat, after) = rest.split_once('»').unwrap();
    let (count, words) = repeat.split_once(' ').unwrap();
    let copy = |number: usize| words.replace('$', &number.to_string());
    let copies: Vec<String> = (0..count.parse().unwrap()).map(copy).collect();
    format!("{before}{}{}", copies.join(" "), with_repeats(after))
}

/// The programs that `template` stands for.
pub fn members(template: &str) -> Vec<String> {
    let spell_out = |text: String, (short, long): &(&str, &str)| text.replace(short, long);
    let template = SHORTHANDS.iter().fold(template.to_owned(), spell_out);
    choices(&template)
        .iter()
        .map(|it| with_repeats(it))
        .collect()
}

fn check(source: &str, tally: &mut Tally) {
    let run = |options| {
        let image = compile(source, &options)?.assembly.assemble()?;
        let end = End::of(
            &mut model(&image),
            &image,
            b"\x03\x00\x07\x01\x09\x02",
            200_000,
        );
        Ok::<_, Diagnostic>((image, end))
    };
    match both(&Options::default()).map(run) {
        [Ok(plain), Ok(optimised)] => {
            plain.1.assert_is_kept_by(&optimised.1, source);
            tally.add(&[plain, optimised]);
        }
        [Err(error), _] => tally.refuse(source, &error),
        [_, Err(error)] => panic!("only with -O: {error}\n{source}"),
    }
}

fn families(text: &str) -> String {
    let rows = text.split("\n\n").map(|family| {
        let (name, templates) = family.split_once('\n').unwrap();
        let mut tally = Tally::default();
        for source in templates.lines().flat_map(members) {
            check(&source, &mut tally);
        }
        (name.trim_start_matches("# "), tally)
    });
    table(rows)
}

macro_rules! files {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            let text = include_str!(concat!("shapes/", stringify!($name), ".txt"));
            insta::assert_snapshot!(families(&text.replace('\r', "")));
        }
    )*};
}

files!(algebra order flow loops data budgets);
