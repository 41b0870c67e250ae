//! Measures the scientific functions, as the processor runs them, against the host's `f64`.

use hamblin_sim::{Engine, Status};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::batch::{self, Batch, Start};
use super::operands::Pair;
use super::{Mismatch, arguments, host};

/// A function of the maths library.
pub struct Function {
    /// Its word.
    pub word: &'static str,
    reference: Reference,
    argument: fn(&mut SmallRng) -> Pair,
}

enum Reference {
    Unary(fn(f64) -> f64),
    /// With its hard arguments.
    Binary(fn(f64, f64) -> f64, fn() -> Vec<Pair>),
}

const fn unary(
    word: &'static str,
    reference: fn(f64) -> f64,
    argument: fn(&mut SmallRng) -> Pair,
) -> Function {
    Function {
        word,
        reference: Reference::Unary(reference),
        argument,
    }
}

/// Every function of the library.
pub const FUNCTIONS: [Function; 13] = [
    unary("sin", f64::sin, |rng| arguments::within(rng, 50.0)),
    unary("cos", f64::cos, |rng| arguments::within(rng, 50.0)),
    unary("tan", f64::tan, |rng| arguments::within(rng, 50.0)),
    unary("asin", f64::asin, |rng| arguments::within(rng, 1.0)),
    unary("acos", f64::acos, |rng| arguments::within(rng, 1.0)),
    unary("atan", f64::atan, |rng| arguments::within(rng, 8.0)),
    unary("exp", f64::exp, |rng| arguments::within(rng, 112.0)),
    unary("ln", f64::ln, arguments::positive),
    unary("log", f64::log10, arguments::positive),
    unary("log2", f64::log2, arguments::positive),
    Function {
        word: "^",
        reference: Reference::Binary(f64::powf, arguments::hard_powers),
        argument: arguments::power,
    },
    Function {
        word: "atan2",
        reference: Reference::Binary(f64::atan2, arguments::hard_points),
        argument: arguments::point,
    },
    Function {
        word: "hypot",
        reference: Reference::Binary(f64::hypot, arguments::hard_points),
        argument: arguments::point,
    },
];

/// The largest error among some results.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Worst {
    /// In units of the last place of the true result.
    pub ulps: f64,
    /// The arguments that gave it.
    pub at: Pair,
}

/// How near a function came.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Accuracy {
    /// Where the true result is normal.
    pub normal: Worst,
    /// Where it is subnormal, and so is rounded twice.
    pub subnormal: Worst,
    /// The results that were measured.
    pub results: usize,
    /// Those that were not the nearest real.
    pub misrounded: usize,
}

/// The error of `found`, with infinity standing at 2^128. `None` if only one result will do, as
/// for a NaN, a sign or an exact result, and `found` is another.
fn ulps(found: u32, exact: f64) -> Option<f64> {
    if exact.is_nan() || f64::from(exact as f32) == exact {
        return (found == host::cell(exact as f32)).then_some(0.0);
    }
    let found = f64::from(f32::from_bits(found));
    if found.is_nan() || found.is_sign_negative() != exact.is_sign_negative() {
        return None;
    }
    let [found, exact] = [found, exact].map(|x| x.abs().min(2f64.powi(128)));
    let exponent = ((exact.to_bits() >> 52) as i32 - 1023).clamp(-126, 127);
    Some((found - exact).abs() / 2f64.powi(exponent - 23))
}

impl Function {
    /// The known hard arguments.
    pub fn hard(&self) -> Vec<Pair> {
        match self.reference {
            Reference::Unary(_) => arguments::hard(),
            Reference::Binary(_, hard) => hard(),
        }
    }

    /// Endless seeded arguments.
    pub fn seeded(&self, seed: u64) -> impl Iterator<Item = Pair> {
        let mut rng = SmallRng::seed_from_u64(seed);
        std::iter::repeat_with(move || (self.argument)(&mut rng))
    }

    /// The call on these arguments, as RPN.
    pub fn call(&self, (a, b): Pair) -> String {
        let [a, b] = [a, b].map(hamblin_rpn::Value::Real);
        format!("{} {}", self.operands(a, b), self.word)
    }

    /// Measures the error. A wrong special case, or an exact result that is missed, is a mismatch.
    pub fn accuracy<E: Engine>(
        &self,
        start: Start<E>,
        arguments: impl IntoIterator<Item = Pair>,
    ) -> Result<Accuracy, Mismatch> {
        let program = Batch::new(&format!(
            "{} {} real>bits",
            self.operands("a", "b"),
            self.word
        ));
        let mut accuracy = Accuracy::default();
        for run in batch::runs(arguments) {
            let outcome = program.run(start, &run);
            if outcome.status != Status::Halted {
                let stops = |&&pair: &&Pair| program.run(start, &[pair]).status != Status::Halted;
                let call = run.iter().find(stops).map(|&pair| self.call(pair));
                return Err(format!("{call:?} ended as {:?}", outcome.status));
            }
            for (&at, found) in run.iter().zip(outcome.cells) {
                let exact = self.exact(at);
                let wrong = || format!("`{}` gave {found:08X}, not {exact:e}", self.call(at));
                accuracy.add(
                    Worst {
                        ulps: ulps(found, exact).ok_or_else(wrong)?,
                        at,
                    },
                    exact,
                );
            }
        }
        Ok(accuracy)
    }

    /// The cycles of calls on a few thousand seeded arguments, in rising order.
    pub fn cycles<E: Engine>(&self, start: Start<E>) -> Vec<u32> {
        let arguments: Vec<Pair> = self.seeded(0).take(batch::SIZE).collect();
        let words = format!("{} drop", self.word);
        let with_drop = batch::cycles(start, &self.operands("a", "b"), &words, &arguments);
        with_drop.iter().map(|cycles| cycles - 1).collect()
    }

    /// The bytes that the function adds to a program that uses no other.
    pub fn bytes(&self) -> usize {
        batch::bytes(&self.operands("1.5", "1.5"), self.word)
    }

    fn operands(&self, a: impl std::fmt::Display, b: impl std::fmt::Display) -> String {
        match self.reference {
            Reference::Unary(_) => b.to_string(),
            Reference::Binary(..) => format!("{a} {b}"),
        }
    }

    fn exact(&self, (a, b): Pair) -> f64 {
        // Every NaN is made quiet, since C's special cases for powers do not hold for the others.
        let [x, y] = [a, b].map(|bits| f64::from(f32::from_bits(host::cell(f32::from_bits(bits)))));
        match self.reference {
            Reference::Unary(function) => function(y),
            Reference::Binary(function, _) => function(x, y),
        }
    }
}

impl Accuracy {
    fn add(&mut self, error: Worst, exact: f64) {
        let is_subnormal = exact.abs() < f64::from(f32::MIN_POSITIVE);
        let worst = if is_subnormal {
            &mut self.subnormal
        } else {
            &mut self.normal
        };
        if error.ulps > worst.ulps {
            *worst = error;
        }
        self.results += 1;
        self.misrounded += usize::from(error.ulps > 0.5);
    }
}

/// The bytes that all the functions and `.` add to a program together.
pub fn library_bytes() -> usize {
    let binary = FUNCTIONS
        .iter()
        .filter(|it| matches!(it.reference, Reference::Binary(..)));
    batch::bytes(
        &"1.5 ".repeat(1 + binary.count()),
        &(FUNCTIONS.map(|function| function.word).join(" ") + " ."),
    )
}
