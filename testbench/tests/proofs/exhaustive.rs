//! Multiplication and division from end to end, on the `rtl` engine, for all pairs of narrow operands.
//!
//! The proofs hold each step of the two units to school arithmetic. This joins the steps to each
//! other, and the units to the core.

use hamblin_asm::Assembly;
use hamblin_sim::rtl::Rtl;
use hamblin_sim::{Engine, MemoryConsole, Settings, Status, Trap};

/// The width of an operand.
const BITS: u32 = 6;

/// Every number of `BITS` bits: at the bottom of a cell, across its halves, and at its top.
fn operands() -> Vec<i32> {
    let narrow = -(1 << (BITS - 1))..1 << (BITS - 1);
    let placed = |shift| narrow.clone().map(move |number| number << shift);
    [0, 16 - BITS / 2, 32 - BITS]
        .into_iter()
        .flat_map(placed)
        .collect()
}

/// Holds `mnemonic` to `expected`, which gives the cells that it leaves, on every pair.
fn check(mnemonic: &str, expected: impl Fn(i32, i32) -> Result<Vec<i32>, Trap>) {
    let settings = Settings::new(2048, true, None);
    let run = |text: &str| {
        let assembly = Assembly::parse(&format!("{text}halt"), mnemonic).unwrap();
        let mut rtl = Rtl::new(&settings, &assembly.assemble().unwrap().bytes).unwrap();
        match rtl.run(&mut MemoryConsole::default(), 100_000) {
            Status::Halted => Ok(rtl.stack().into_iter().map(u32::cast_signed).collect()),
            Status::Trapped(trap) => Err(trap),
            Status::Running => panic!("it did not end: {text}"),
        }
    };
    let operands = operands();
    for &a in &operands {
        for chunk in operands.chunks(64) {
            // A trap ends a program, so it gets one of its own. The other pairs run back to back.
            let (mut program, mut cells) = (String::new(), Vec::new());
            for &b in chunk {
                let text = format!("lit {a}\nlit {b}\n{mnemonic}\n");
                match expected(a, b) {
                    Ok(left) => {
                        program += &text;
                        cells.extend(left);
                    }
                    trap => assert_eq!(run(&text), trap, "{text}"),
                }
            }
            assert_eq!(run(&program), Ok(cells), "{program}");
        }
    }
}

fn fitting(result: i64) -> Result<Vec<i32>, Trap> {
    Ok(vec![i32::try_from(result).map_err(|_| Trap::Overflow)?])
}

/// The floored quotient and its remainder.
fn divided(a: i32, b: i32) -> Result<(i64, i64), Trap> {
    let (a, b) = (i64::from(a), i64::from(b));
    let quotient = (a * b.signum()).checked_div_euclid(b.abs());
    let quotient = quotient.ok_or(Trap::DivideByZero)?;
    Ok((quotient, a - quotient * b))
}

#[test]
fn products() {
    let halves = |product: i128| Ok(vec![product as i32, (product >> 32) as i32]);
    let unsigned = |cell: i32| i128::from(cell.cast_unsigned());
    check("mul", |a, b| fitting(i64::from(a) * i64::from(b)));
    check("mulw", |a, b| Ok(vec![a.wrapping_mul(b)]));
    check("muld", |a, b| halves(i128::from(a) * i128::from(b)));
    check("muldu", |a, b| halves(unsigned(a) * unsigned(b)));
}

#[test]
fn quotients_and_remainders() {
    check("div", |a, b| fitting(divided(a, b)?.0));
    check("mod", |a, b| fitting(divided(a, b)?.1));
}
