//! The built-in words, in plain Rust arithmetic: ints in 64 bits, and reals in `f64`, which is
//! wide enough that rounding twice is the same as rounding once.

use super::Stop;

/// A cell and its type.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Int(i64),
    Real(f64),
    Array(Slice),
}

/// A part of one of the machine's arrays.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    pub array: usize,
    pub start: usize,
    pub length: usize,
    pub of_reals: bool,
    pub of_bytes: bool,
}

use Cell::{Array, Int, Real};

impl Cell {
    /// Whether it is a real, or holds them.
    pub fn is_real(self) -> bool {
        matches!(self, Real(_) | Array(Slice { of_reals: true, .. }))
    }

    pub fn int(self) -> i64 {
        match self {
            Int(int) => int,
            _ => panic!("the generator gave {self:?} where an int is needed"),
        }
    }

    pub fn real(self) -> f64 {
        match self {
            Int(int) => (int as f32).into(),
            Real(real) => real,
            Array(_) => panic!("the generator gave an array where a number is needed"),
        }
    }

    /// The cell, converted if it must be a `real`.
    pub fn widened(self, real: bool) -> Self {
        if real && !self.is_real() {
            Real(self.real())
        } else {
            self
        }
    }

    /// For an array, only those that tell its length.
    pub fn bits(self) -> u32 {
        match self {
            Array(slice) => (slice.length as u32) << if slice.of_bytes { 16 } else { 18 },
            Int(int) => int as u32,
            Real(real) if real.is_nan() => 0x7FC0_0000,
            Real(real) => (real as f32).to_bits(),
        }
    }
}

fn checked(int: i64) -> Result<Cell, Stop> {
    match i32::try_from(int) {
        Ok(_) => Ok(Int(int)),
        Err(_) => Err(Stop::Trap("overflow")),
    }
}

fn wrapped(int: i64) -> Cell {
    Int((int as i32).into())
}

fn rounded(real: f64) -> Cell {
    Real((real as f32).into())
}

fn flag(truth: bool) -> Cell {
    Int(if truth { -1 } else { 0 })
}

/// How many cells `word` takes.
pub fn takes(word: &str) -> usize {
    match word {
        "dup" | "drop" | "neg" | "abs" | "sign" | "1+" | "1-" | "invert" | "bits" | "0=" | "0<" => {
            1
        }
        "real" | "real>bits" | "trunc" | "floor" | "ceil" | "round" | "sqrt" | "clz" => 1,
        "rot" | "-rot" | "within" | "*/" => 3,
        "2swap" | "2over" => 4,
        _ => 2,
    }
}

/// The cells that `word` leaves for `operands`.
pub fn apply(word: &str, operands: &[Cell]) -> Result<Vec<Cell>, Stop> {
    Ok(match (word, operands) {
        ("drop" | "2drop", _) => vec![],
        ("dup", &[a]) => vec![a, a],
        ("swap", &[a, b]) => vec![b, a],
        ("over", &[a, b]) => vec![a, b, a],
        ("nip", &[_, b]) => vec![b],
        ("tuck", &[a, b]) => vec![b, a, b],
        ("2dup", &[a, b]) => vec![a, b, a, b],
        ("rot", &[a, b, c]) => vec![b, c, a],
        ("-rot", &[a, b, c]) => vec![c, a, b],
        ("2swap", &[a, b, c, d]) => vec![c, d, a, b],
        ("2over", &[a, b, c, d]) => vec![a, b, c, d, a, b],
        ("m*", &[Int(a), Int(b)]) => vec![wrapped(a * b), Int((a * b) >> 32)],
        ("um*", &[a, b]) => {
            let product = u64::from(a.bits()) * u64::from(b.bits());
            vec![wrapped(product as i64), wrapped((product >> 32) as i64)]
        }
        ("/mod", &[Int(a), Int(b)]) => vec![on_ints("mod", a, b)?, on_ints("div", a, b)?],
        ("*/", &[Int(a), Int(b), Int(c)]) => vec![on_ints("div", a * b, c)?],
        ("within", &[Int(n), Int(low), Int(high)]) if low <= high => {
            vec![flag(low <= n && n < high)]
        }
        ("within", &[Int(n), Int(low), Int(high)]) => vec![flag(low <= n || n < high)],
        (_, &[a]) => vec![unary(word, a)?],
        (_, &[Int(a), Int(b)]) if word != "/" => vec![on_ints(word, a, b)?],
        _ => vec![on_reals(word, operands[0].real(), operands[1].real())],
    })
}

fn unary(word: &str, a: Cell) -> Result<Cell, Stop> {
    let with = |word, b| Ok(apply(word, &[a, Int(b)])?[0]);
    let whole = |real: f64| checked(if real.is_nan() { i64::MAX } else { real as i64 });
    match (word, a) {
        ("1+", _) => with("+", 1),
        ("1-", _) => with("-", 1),
        ("0=", _) => with("=", 0),
        ("0<", _) => with("<", 0),
        ("sign", _) => Ok(Int(i64::from(a.real() > 0.0) - i64::from(a.real() < 0.0))),
        ("real", _) => Ok(Real(a.real())),
        ("real>bits", _) => Ok(wrapped(Real(a.real()).bits().into())),
        ("sqrt", _) => Ok(rounded(a.real().sqrt())),
        ("neg", Int(a)) => checked(-a),
        ("abs", Int(a)) => checked(a.abs()),
        ("invert", Int(a)) => Ok(Int(-1 - a)),
        ("clz", Int(a)) => Ok(Int((a as u32).leading_zeros().into())),
        ("bits", Int(a)) => Ok(Int((0..32).map(|bit| a >> bit & 1).sum())),
        ("trunc" | "floor" | "ceil" | "round", Int(_)) => Ok(a),
        ("neg", Real(x)) => Ok(Real(-x)),
        ("abs", Real(x)) => Ok(Real(x.abs())),
        ("trunc", Real(x)) => whole(x.trunc()),
        ("floor", Real(x)) => whole(x.floor()),
        ("ceil", Real(x)) => whole(x.ceil()),
        ("round", Real(x)) => whole(x.round()),
        _ => panic!("no `{word}` for {a:?}"),
    }
}

fn on_ints(word: &str, a: i64, b: i64) -> Result<Cell, Stop> {
    let modulo = || (a % b + b) % b;
    Ok(match word {
        "+" => checked(a + b)?,
        "-" => checked(a - b)?,
        "*" => checked(a * b)?,
        "+%" => wrapped(a + b),
        "-%" => wrapped(a - b),
        "*%" => wrapped(a * b),
        "div" | "mod" if b == 0 => return Err(Stop::Trap("divide-by-zero")),
        "div" => checked((a - modulo()) / b)?,
        "mod" => Int(modulo()),
        "^" if b < 0 => return Err(Stop::Trap("domain")),
        "^" => checked(a.checked_pow(b as u32).unwrap_or(i64::MAX))?,
        "min" => Int(a.min(b)),
        "max" => Int(a.max(b)),
        "and" => Int(a & b),
        "or" => Int(a | b),
        "xor" => Int(a ^ b),
        "lshift" => wrapped(a << (b & 31)),
        "rshift" => wrapped((a & 0xFFFF_FFFF) >> (b & 31)),
        "arshift" => Int(a >> (b & 31)),
        "rol" => wrapped((a as u32).rotate_left(b as u32).into()),
        "ror" => wrapped((a as u32).rotate_right(b as u32).into()),
        "u>" => flag(a & 0xFFFF_FFFF > b & 0xFFFF_FFFF),
        "u<" => flag(a & 0xFFFF_FFFF < b & 0xFFFF_FFFF),
        _ => compare(word, a as f64, b as f64),
    })
}

fn on_reals(word: &str, x: f64, y: f64) -> Cell {
    match word {
        "+" => rounded(x + y),
        "-" => rounded(x - y),
        "*" => rounded(x * y),
        "/" => rounded(x / y),
        "^" => rounded(x.powf(y)),
        "min" | "max" if x == y => Real(if x.is_sign_negative() == (word == "min") {
            x
        } else {
            y
        }),
        "min" => Real(x.min(y)),
        "max" => Real(x.max(y)),
        _ => compare(word, x, y),
    }
}

fn compare(word: &str, x: f64, y: f64) -> Cell {
    flag(match word {
        "=" => x == y,
        "<>" => x != y,
        "<" => x < y,
        ">" => x > y,
        "<=" => x <= y,
        ">=" => x >= y,
        _ => panic!("no `{word}` for reals"),
    })
}
