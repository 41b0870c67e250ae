//! The runtime's arithmetic on 64 bits gives the host's bits, on operands that favour the hard cases.

use hamblin_sim::{Model, Settings};
use hamblin_testbench::wasm::{Call, Export, Served, encode};
use hamblin_wasm::Options;
use rand::rngs::SmallRng;
use rand::{Rng, RngCore, SeedableRng};

/// Bits with long runs of ones and zeros, as an integer of any length or a double near another.
fn operand(random: &mut SmallRng, ty: &str, near: u64) -> u64 {
    let runs = (0..random.random_range(0..4))
        .fold(0, |bits, _| bits ^ u64::MAX >> random.random_range(0..64));
    let bits = if random.random() {
        runs
    } else {
        random.next_u64()
    };
    let exponent = match random.random_range(0..6) {
        0 => random.random_range(0..60),
        1 => random.random_range(1990..2048),
        2 => random.random_range(860..1160),
        _ => {
            (near >> 52).wrapping_add(random.random_range(0..120) >> random.random_range(0..7))
                % 2048
        }
    };
    match ty {
        "i64" => bits >> random.random_range(0..64) ^ if random.random() { 0 } else { u64::MAX },
        _ => u64::from(random.random::<bool>()) << 63 | exponent << 52 | bits >> 12,
    }
}

fn check(
    operator: &str,
    parameters: &[&'static str],
    result: &'static str,
    right: impl Fn(u64, u64) -> Option<u64>,
) {
    let gets = String::from_iter((0..parameters.len()).map(|it| format!("local.get {it} ")));
    let binary = encode(&format!(
        r#"(func (export "f") (param {}) (result {result}) {gets} {operator})"#,
        parameters.join(" ")
    ));
    let export = Export {
        name: "f".into(),
        parameters: parameters.into(),
        results: vec![result],
    };
    let mut random = SmallRng::seed_from_u64(1);
    let count = std::env::var("HAMBLIN_SEEDS").map_or(3000, |it| it.parse().unwrap());
    let mut call = |_| {
        let first = operand(&mut random, parameters[0], 1000 << 52);
        let arguments =
            [first, operand(&mut random, parameters[0], first)][..parameters.len()].into();
        Call {
            export: export.clone(),
            arguments,
        }
    };
    let calls = Vec::from_iter((0..count).map(&mut call));
    let served = Served::new(&binary, &calls, &Options::default()).unwrap();
    let answers =
        served.answers(&mut Model::new(&Settings::default(), &served.image.bytes).unwrap());
    for (Call { arguments, .. }, answer) in calls.iter().zip(answers.unwrap()) {
        let wanted = right(arguments[0], arguments[arguments.len() - 1]);
        assert_eq!(
            answer.ok().map(|it| it[0]),
            wanted,
            "{operator} {arguments:x?}"
        );
    }
}

fn bits(double: f64) -> Option<u64> {
    Some(if double.is_nan() {
        0x7FF8 << 48
    } else {
        double.to_bits()
    })
}

#[test]
fn doubles_are_rounded_as_the_host_rounds_them() {
    let (real, two) = (f64::from_bits, &["f64"; 2]);
    check("f64.add", two, "f64", |a, b| bits(real(a) + real(b)));
    check("f64.mul", two, "f64", |a, b| bits(real(a) * real(b)));
    check("f64.div", two, "f64", |a, b| bits(real(a) / real(b)));
    check("f64.sqrt", &["f64"], "f64", |a, _| bits(real(a).sqrt()));
    check("f64.floor", &["f64"], "f64", |a, _| bits(real(a).floor()));
    check("f64.nearest", &["f64"], "f64", |a, _| {
        bits(real(a).round_ties_even())
    });
    check("f64.lt", two, "i32", |a, b| {
        Some((real(a) < real(b)).into())
    });
}

#[test]
fn conversions_give_the_hosts_bits() {
    let single = |it: f32| {
        Some(if it.is_nan() {
            0x7FC0_0000
        } else {
            it.to_bits().into()
        })
    };
    check("f32.demote_f64", &["f64"], "f32", |a, _| {
        single(f64::from_bits(a) as f32)
    });
    check("f32.convert_i64_s", &["i64"], "f32", |a, _| {
        single(a as i64 as f32)
    });
    check("f64.convert_i64_u", &["i64"], "f64", |a, _| bits(a as f64));
    check("i64.trunc_sat_f64_s", &["f64"], "i64", |a, _| {
        Some(f64::from_bits(a) as i64 as u64)
    });
    check("i32.trunc_sat_f64_u", &["f64"], "i32", |a, _| {
        Some((f64::from_bits(a) as u32).into())
    });
}

#[test]
fn integers_divide_as_the_hosts_do() {
    let two = &["i64"; 2];
    check("i64.div_u", two, "i64", u64::checked_div);
    check("i64.rem_u", two, "i64", u64::checked_rem);
    check("i64.div_s", two, "i64", |a, b| {
        Some((a as i64).checked_div(b as i64)? as u64)
    });
    check("i64.rem_s", two, "i64", |a, b| {
        (b != 0).then(|| (a as i64).wrapping_rem(b as i64) as u64)
    });
}
