//! Every row of the table that computes or compares.

use hamblin_isa::{Binary, ImmField, Instruction, Op, Operands, Real, Row, TABLE, Test, Trap, Var};

use crate::harness::{End, LIMIT, MACHINE, assemble, run, run_on};

const INTS: [i32; 20] = [
    0,
    1,
    -1,
    2,
    -2,
    7,
    -7,
    31,
    32,
    33,
    127,
    -128,
    32767,
    -32768,
    46341,
    65536,
    0x5A5A_A5A5,
    i32::MAX,
    i32::MIN + 1,
    i32::MIN,
];

const REALS: [f32; 18] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    -2.5,
    0.499_999_97,
    0.1,
    1e-45,
    f32::MIN_POSITIVE,
    f32::MAX,
    16_777_216.0,
    2_147_483_520.0,
    2_147_483_648.0,
    -2_147_483_648.0,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::from_bits(0xFF80_0001),
];

/// What `op` gives, worked out in 64 bits.
fn binary(op: Binary, a: i32, b: i32) -> Result<i32, Trap> {
    let (x, y, count) = (i64::from(a), i64::from(b), b & 31);
    let floor = || (x as f64 / y as f64).floor() as i64;
    let exact = |wide: i64| i32::try_from(wide).map_err(|_| Trap::Overflow);
    match op {
        Binary::Add => exact(x + y),
        Binary::Sub => exact(x - y),
        Binary::Mul => exact(x * y),
        Binary::Div | Binary::Mod if b == 0 => Err(Trap::DivideByZero),
        Binary::Div => exact(floor()),
        Binary::Mod => exact(x - y * floor()),
        Binary::AddWrap => Ok((x + y) as i32),
        Binary::SubWrap => Ok((x - y) as i32),
        Binary::MulWrap => Ok((x * y) as i32),
        Binary::And => Ok(a & b),
        Binary::Or => Ok(a | b),
        Binary::Xor => Ok(a ^ b),
        Binary::ShiftLeft => Ok((x << count) as i32),
        Binary::ShiftRight => Ok(((x & 0xFFFF_FFFF) >> count) as i32),
        Binary::ShiftSigned => exact(x >> count),
        Binary::Min => Ok(if a < b { a } else { b }),
        Binary::Max => Ok(if a > b { a } else { b }),
    }
}

fn holds(test: Test, a: i32, b: i32) -> bool {
    match test {
        Test::Eq => a == b,
        Test::Lt => a < b,
        Test::Gt => a > b,
        Test::Below => (a as u32) < (b as u32),
        Test::Any => a & b != 0,
        _ => !holds(test.opposite(), a, b),
    }
}

/// One row with two operands, and the code that puts them where the row takes them from.
struct Case {
    set_up: String,
    instruction: Instruction,
    /// What the instruction finds on the stack.
    stack: Vec<i32>,
}

impl Case {
    /// The case, unless `b` does not fit the row's number.
    fn new(row: &'static Row, var: Var, a: i32, b: i32) -> Option<Self> {
        let (stack, in_var) = match (row.var.is_some(), row.imm.is_some()) {
            (false, false) => (vec![a, b], 0),
            (false, true) => (vec![a], 0),
            (true, false) if matches!(row.op, Op::Update(_)) => (vec![b], a),
            (true, false) => (vec![a], b),
            (true, true) => (vec![], a),
        };
        let operands = Operands {
            var: row.var.map(|_| var),
            imm: row.imm.map(|_| b),
            array: None,
            offset: row.last.map(|_| 1),
        };
        let literals: String = stack.iter().map(|cell| format!("lit {cell} / ")).collect();
        let set_up = format!("lit 0 / save / lit 0 / save / lit {in_var} / set {var} / {literals}");
        Some(Self {
            set_up,
            instruction: Instruction::new(row, operands)?,
            stack,
        })
    }

    /// Runs the instruction and then `after`, and checks that it gives `expected`.
    fn check(&self, after: &str, expected: Result<Vec<i32>, Trap>) -> End {
        let mut program = assemble(&self.set_up);
        let address = program.len() as u32;
        self.instruction.encode(&mut program);
        program.extend(assemble(after));
        let end = run_on(&MACHINE, &program, b"", LIMIT);
        assert_eq!(
            end.result(),
            expected,
            "{} {:?}",
            self.set_up,
            self.instruction
        );
        if expected.is_err() {
            assert_eq!(
                (end.pc, &end.stack),
                (address, &self.stack),
                "the trap is not precise"
            );
        }
        end
    }
}

/// Calls `check` for each row that `select` picks, and each pair of edge values that it can take.
fn for_each_case(select: impl Fn(Op) -> bool, check: impl Fn(&Case, Var, i32, i32)) {
    for row in TABLE.iter().filter(|row| select(row.op)) {
        let mut vars = [Var::Local(0), Var::Global(127), Var::Local(1)]
            .into_iter()
            .cycle();
        let mut cases = 0;
        for (a, b) in INTS.into_iter().flat_map(|a| INTS.map(|b| (a, b))) {
            let var = vars.next().unwrap();
            if let Some(case) = Case::new(row, var, a, b) {
                check(&case, var, a, b);
                cases += 1;
            }
        }
        let least = if matches!(row.imm, Some(ImmField::Implied(_))) {
            1
        } else {
            10
        };
        assert!(
            cases >= least * INTS.len(),
            "{row:?} has only {cases} cases"
        );
    }
}

#[test]
fn binary_operations_and_updates() {
    for_each_case(
        |op| matches!(op, Op::Binary(_) | Op::Update(_)),
        |case, var, a, b| {
            let (op, after) = match case.instruction.row.op {
                Op::Binary(op) => (op, "halt".to_owned()),
                Op::Update(op) => (op, format!("get {var} / halt")),
                _ => unreachable!(),
            };
            case.check(&after, binary(op, a, b).map(|result| vec![result]));
        },
    );
}

#[test]
fn flags_and_branches() {
    for_each_case(
        |op| matches!(op, Op::Flag(_) | Op::Branch(_) | Op::Peek(_)),
        |case, _, a, b| {
            // A branch that is taken skips the first `halt`.
            let expected = match case.instruction.row.op {
                Op::Flag(test) => vec![-i32::from(holds(test, a, b))],
                Op::Branch(test) => Vec::from_iter(holds(test, a, b).then_some(99)),
                Op::Peek(test) => [a]
                    .into_iter()
                    .chain(holds(test, a, b).then_some(99))
                    .collect(),
                _ => unreachable!(),
            };
            case.check("halt / lit 99 / halt", Ok(expected));
        },
    );
}

#[test]
fn operations_on_one_int() {
    for a in INTS {
        let result = |name: &str| run(&format!("lit {a} / {name} / halt")).result();
        let checked = |value: Option<i32>| value.map(|it| vec![it]).ok_or(Trap::Overflow);
        assert_eq!(result("nop"), Ok(vec![a]));
        assert_eq!(result("neg"), checked(a.checked_neg()));
        assert_eq!(result("abs"), checked(a.checked_abs()));
        assert_eq!(result("invert"), Ok(vec![-1 - a]));
        assert_eq!(
            result("bits"),
            Ok(vec![(0..32).map(|bit| a >> bit & 1).sum()])
        );
        assert_eq!(
            result("float"),
            Ok(vec![(f64::from(a) as f32).to_bits() as i32])
        );
    }
}

#[test]
fn every_short_literal() {
    for value in -130..130 {
        assert_eq!(run(&format!("lit {value} / halt")).stack, [value]);
    }
}

#[test]
fn wide_products() {
    for (a, b) in INTS.into_iter().flat_map(|a| INTS.map(|b| (a, b))) {
        let stack = |name: &str| run(&format!("lit {a} / lit {b} / {name} / halt")).stack;
        let halves = |product: i128| [product as i32, (product >> 32) as i32];
        assert_eq!(stack("muld"), halves(i128::from(a) * i128::from(b)));
        assert_eq!(
            stack("muldu"),
            halves(i128::from(a as u32) * i128::from(b as u32))
        );
    }
}

/// What `op` gives, worked out in binary64, which is wide enough for rounding twice to be exact.
fn real(op: Real, a: f32, b: f32) -> Result<i32, Trap> {
    let (x, y) = (f64::from(a), f64::from(b));
    let bits = |it: f64| {
        Ok(if it.is_nan() {
            0x7FC0_0000
        } else {
            (it as f32).to_bits() as i32
        })
    };
    let int = |it: f64| {
        (f64::from(it as i32) == it)
            .then_some(it as i32)
            .ok_or(Trap::Overflow)
    };
    let is_lower = x < y || (x == y && x.is_sign_negative());
    match op {
        Real::Add => bits(x + y),
        Real::Sub => bits(x - y),
        Real::Mul => bits(x * y),
        Real::Div => bits(x / y),
        Real::Sqrt => bits(x.sqrt()),
        Real::Min => bits(if is_lower || y.is_nan() { x } else { y }),
        Real::Max => bits(if is_lower || x.is_nan() { y } else { x }),
        Real::Eq => Ok(-i32::from(x == y)),
        Real::Lt => Ok(-i32::from(x < y)),
        Real::Le => Ok(-i32::from(x <= y)),
        Real::FromInt => bits(f64::from(a.to_bits() as i32)),
        Real::Trunc => int(x.trunc()),
        Real::Floor => int(x.floor()),
        Real::Ceil => int(x.ceil()),
        Real::Round => int((x + 0.5f64.copysign(x)).trunc()),
    }
}

#[test]
fn operations_on_reals() {
    for row in TABLE {
        let Op::Real(op) = row.op else { continue };
        let seconds = if op.is_unary() {
            &REALS[..1]
        } else {
            &REALS[..]
        };
        for (a, &b) in REALS
            .into_iter()
            .flat_map(|a| seconds.iter().map(move |b| (a, b)))
        {
            let second = if op.is_unary() {
                "nop".into()
            } else {
                format!("lit {}", b.to_bits())
            };
            let text = format!(
                "lit {} / {second} / {} / halt",
                a.to_bits(),
                row.op.mnemonic()
            );
            assert_eq!(
                run(&text).result(),
                real(op, a, b).map(|it| vec![it]),
                "{text}"
            );
        }
    }
}
