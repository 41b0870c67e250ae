//! What an expression gives, and the arithmetic on that.

use crate::{Label, Number};

const MAX_LABELS: usize = 8;

/// What an expression gives. Each number in it fits 32 bits, signed or unsigned.
#[derive(Clone, Debug)]
pub(super) enum Value {
    /// A constant, and how many times each label is added to it.
    Sum(i64, Vec<(Label, i64)>),
    Real(f32),
}

impl Value {
    /// Its value, if it is an int that depends on no label.
    pub fn constant(&self) -> Option<i64> {
        match self {
            Self::Sum(constant, terms) if terms.is_empty() => Some(*constant),
            _ => None,
        }
    }

    /// The label that it is, if it is just that.
    pub fn label(&self) -> Option<Label> {
        match self {
            Self::Sum(0, terms) if terms.len() == 1 && terms[0].1 == 1 => Some(terms[0].0),
            _ => None,
        }
    }

    /// Its 32 bits.
    pub fn into_number(self) -> Number {
        match self {
            Self::Real(real) => real.to_bits().cast_signed().into(),
            Self::Sum(constant, terms) => {
                let terms = terms
                    .into_iter()
                    .map(|(label, times)| (label, times as i32));
                Number {
                    constant: constant as i32,
                    terms: terms.collect(),
                }
            }
        }
    }
}

/// `a sign b`, or why it has no value.
pub(super) fn apply(a: Value, sign: char, b: Value) -> Result<Value, &'static str> {
    let constants = (a.constant(), b.constant());
    let int = |value| Ok(Value::Sum(value, Vec::new()));
    match (sign, constants) {
        _ if matches!(a, Value::Real(_)) || matches!(b, Value::Real(_)) => {
            Err("the assembler does no arithmetic on reals")
        }
        ('+', _) => combine([(a, 1), (b, 1)]),
        ('-', _) => combine([(a, 1), (b, -1)]),
        ('*', (_, Some(times))) => combine([(a, times)]),
        ('*', (Some(times), _)) => combine([(b, times)]),
        ('<' | '>', (_, Some(count))) if !(0..32).contains(&count) => {
            Err("a shift's count must be from 0 to 31")
        }
        ('<', (_, Some(count))) => combine([(a, 1 << count)]),
        ('>', (Some(a), Some(count))) => int(a >> count),
        ('/', (_, Some(..=0))) => Err("the divisor must be above zero"),
        ('/', (Some(a), Some(b))) => int(a.div_euclid(b)),
        ('&', (Some(a), Some(b))) => int(a & b),
        ('|', (Some(a), Some(b))) => int(a | b),
        _ => {
            Err("labels can only be added, subtracted, and multiplied or shifted left by a number")
        }
    }
}

/// The sum of each value times its factor.
fn combine<const N: usize>(parts: [(Value, i64); N]) -> Result<Value, &'static str> {
    let add = |sum: &mut i64, value: i64, factor: i64| {
        *sum = sum.saturating_add(value.saturating_mul(factor));
    };
    let (mut constant, mut terms) = (0, Vec::<(Label, i64)>::new());
    for (part, factor) in parts {
        let Value::Sum(part_constant, part_terms) = part else {
            continue;
        };
        add(&mut constant, part_constant, factor);
        for (label, times) in part_terms {
            match terms.iter_mut().find(|term| term.0 == label) {
                Some(term) => add(&mut term.1, times, factor),
                None => terms.push((label, times.saturating_mul(factor))),
            }
        }
    }
    let fits = |value| (i64::from(i32::MIN)..=i64::from(u32::MAX)).contains(&value);
    if !fits(constant) || !terms.iter().all(|term| fits(term.1)) {
        return Err("the result does not fit in 32 bits");
    }
    if terms.len() > MAX_LABELS {
        return Err("this expression has too many labels");
    }
    Ok(Value::Sum(constant, terms))
}
