//! Checks a program against what its own comments say of it.
//!
//! | Comment | Says |
//! |---|---|
//! | `# expect: 1 2.5` | The final stack; after a trap, what the unoptimised instruction found |
//! | `# output: TEXT`, `# input: TEXT` | One line of the console each |
//! | `# trap: KIND`, `# at: LINE:COLUMN …` | The trap; its word, and the calls that led there |
//! | `# error: LINE:COLUMN TEXT` | The error, with a part of its message |
//! | `# hint: TEXT`, `# note: LINE:COLUMN TEXT` | A part of its hint; its note |
//! | `# plain: CODE`, `# optimised: CODE` | The instructions, with `;` between them |
//! | `# set: NAME=NUMBER`, `# flags: --no-fpu --print-stack --small`, `# max-cycles: N` | How to run it |

use hamblin_asm::{Diagnostic, Image, Lines, Span};
use hamblin_rpn::{Options, compile};
use hamblin_sim::Settings;
use hamblin_sim::rtl::Rtl;

use crate::run::{End, both, image, model, options_with, spelled};

/// A program with such comments.
pub struct Expectation<'a> {
    pub source: &'a str,
    /// Whether the `rtl` engine runs it too.
    pub on_both_engines: bool,
}

impl<'a> Expectation<'a> {
    /// Panics unless the program does what it says, with and without optimisation. Gives its two
    /// runs, or its error.
    pub fn check(&self) -> Result<[(Image, End); 2], Diagnostic> {
        let says = |key| self.one(key).is_some();
        assert!(
            ["expect", "trap", "error"].into_iter().any(says),
            "it expects nothing"
        );
        let options = both(&self.options());
        let Some(wanted) = self.one("error") else {
            return Ok(options.map(|options| self.check_run(&options)));
        };
        let [plain, optimised] =
            options.map(|options| compile(self.source, &options).expect_err("it compiles"));
        assert_eq!(plain, optimised);
        self.check_error(&plain, wanted);
        Err(plain)
    }

    fn all(&self, key: &'a str) -> impl Iterator<Item = &'a str> {
        self.source.lines().filter_map(move |line| {
            let text = line
                .strip_prefix("# ")?
                .strip_prefix(key)?
                .strip_prefix(':')?;
            Some(text.strip_prefix(' ').unwrap_or(text))
        })
    }

    fn one(&self, key: &'a str) -> Option<&'a str> {
        self.all(key).next()
    }

    fn options(&self) -> Options {
        let has = |flag| self.all("flags").any(|flags| flags.contains(flag));
        let settings = self
            .all("set")
            .map(|setting| setting.split_once('=').unwrap());
        let set = settings.map(|(name, value)| (name.to_owned(), value.parse().unwrap()));
        options_with(|options| {
            options.fpu = !has("--no-fpu");
            options.small = has("--small");
            options.print_stack = has("--print-stack");
            options.set = set.collect();
        })
    }

    fn check_error(&self, error: &Diagnostic, wanted: &str) {
        let placed = |span: Option<Span>, text: &str| {
            let at = span.map(|span| Lines::new(self.source).position(span));
            (
                at.map_or("-".to_owned(), |at| format!("{}:{}", at.line, at.column)),
                text.to_owned(),
            )
        };
        let agrees = |(place, text): (String, String), wanted: &str| {
            let (wanted_place, part) = wanted.split_once(' ').unwrap();
            assert!(
                place == wanted_place && text.contains(part),
                "found {place} {text}"
            );
        };
        agrees(placed(error.span, &error.message), wanted);
        let hint = error.hint.as_deref().expect("every error has a hint");
        assert!(
            hint.contains(self.one("hint").unwrap_or("")),
            "found the hint {hint}"
        );
        if let Some(wanted) = self.one("note") {
            agrees(placed(Some(error.notes[0].0), &error.notes[0].1), wanted);
        }
    }

    fn check_run(&self, options: &Options) -> (Image, End) {
        let image = image(self.source, options);
        if let Some(wanted) = self.one(if options.optimise {
            "optimised"
        } else {
            "plain"
        }) {
            assert_eq!(code(&image), wanted);
        }
        assert!(options.fpu || !image.needs_fpu);
        let input: String = self.all("input").map(|line| format!("{line}\n")).collect();
        let limit = self
            .one("max-cycles")
            .map_or(100_000_000, |limit| limit.replace('_', "").parse().unwrap());
        let end = End::of(&mut model(&image), &image, input.as_bytes(), limit);
        self.check_end(&end, options.optimise);
        if self.on_both_engines {
            let mut rtl = Rtl::new(&Settings::default(), &image.bytes).unwrap();
            assert_eq!(End::of(&mut rtl, &image, input.as_bytes(), limit), end);
        }
        (image, end)
    }

    fn check_end(&self, end: &End, optimised: bool) {
        assert_eq!(end.trap, self.one("trap"), "optimised: {optimised}");
        if let Some(wanted) = self
            .one("expect")
            .filter(|_| end.trap.is_none() || !optimised)
        {
            assert_eq!(spelled(&end.stack), wanted, "optimised: {optimised}");
        }
        if let Some(wanted) = self.one("at") {
            assert_eq!(end.places.join(" "), wanted, "optimised: {optimised}");
        }
        let output = String::from_utf8_lossy(&end.output);
        let output: Vec<&str> = output.lines().map(str::trim_end).collect();
        assert_eq!(
            output,
            Vec::from_iter(self.all("output").map(str::trim_end))
        );
    }
}

/// The instructions of `image` on one line, with its labels numbered in their order.
fn code(image: &Image) -> String {
    let text = image.disassemble().to_string();
    let lines = text
        .lines()
        .map(|line| line.split(';').next().unwrap_or("").trim());
    let lines: Vec<&str> = lines
        .filter(|line| !line.is_empty() && !line.starts_with('.'))
        .collect();
    let labels: Vec<&str> = lines
        .iter()
        .filter_map(|line| line.strip_suffix(':'))
        .collect();
    let rename = |word: &str| {
        let label = labels
            .iter()
            .position(|&label| label == word.trim_end_matches(':'));
        label.map_or(word.to_owned(), |number| {
            word.replace(labels[number], &format!("L{number}"))
        })
    };
    let renamed = lines
        .iter()
        .map(|line| line.split(' ').map(rename).collect::<Vec<_>>().join(" "));
    renamed.collect::<Vec<_>>().join("; ").replace(":;", ":")
}
