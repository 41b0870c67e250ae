//! The built-in words: their names, their types and the operations that they stand for.

use std::collections::HashMap;
use std::sync::LazyLock;

use hamblin_asm::Type::{self, Int, Real};

use hamblin_isa::Binary::{self, *};
use hamblin_isa::{Real as Fpu, Test, Trap, io};

use hamblin_codegen::Constant;
use hamblin_codegen::ir::{Op, Place, Shuffle, Unary};

/// What a built-in word does with operands of one type.
#[derive(Debug)]
pub(crate) struct Form {
    pub code: Code,
    /// The types that it leaves.
    pub results: &'static [Type],
}

/// The code of a [`Form`].
#[derive(Debug)]
pub(crate) enum Code {
    Inline(Vec<Op>),
    /// A call of the library's definition with this name.
    Library(&'static str),
}

/// A built-in word that does more than move cells.
///
/// It takes its int form if it has one and all its operands are ints. If not, they are all
/// converted for its real form, and if it has none of those either, a real is an error.
#[derive(Debug)]
pub(crate) struct Builtin {
    /// Its spellings, with spaces between them.
    pub names: &'static str,
    pub takes: usize,
    pub int: Option<Form>,
    pub real: Option<Form>,
}

impl Builtin {
    /// The form for operands of which the widest type is `widest`, and the type that it takes.
    /// The third part is false if there is none, and the int form stands in.
    pub fn form(&self, widest: Type) -> (&Form, Type, bool) {
        match (&self.int, &self.real) {
            (Some(int), None) => (int, Int, widest == Int),
            (Some(int), _) if widest == Int => (int, Int, true),
            (_, Some(real)) => (real, Real, true),
            (None, None) => unreachable!("every built-in word has a form"),
        }
    }

    /// How many cells it leaves.
    pub fn leaves(&self) -> usize {
        self.form(Int).0.results.len()
    }

    /// Whether its results depend only on its operands, and it does nothing else.
    pub fn is_pure(&self) -> bool {
        match &self.form(Int).0.code {
            Code::Inline(ops) => !ops
                .iter()
                .any(|op| matches!(op, Op::In | Op::Out | Op::InDevice | Op::OutDevice)),
            Code::Library(_) => self.leaves() > 0,
        }
    }
}

/// What a built-in name means.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Shuffle(Shuffle),
    Builtin(&'static Builtin),
}

/// The words of control and definition, which no name may hide.
const RESERVED: [&str; 26] = [
    ":", ";", "{:", ":}", "exit", "if", "else", "then", "begin", "until", "while", "repeat",
    "again", "do", "loop", "+loop", "leave", "constant", "value", "to", "ints", "bytes", "reals",
    "table", "@", "!",
];

/// Words of control and definition that a program's own names hide.
pub(crate) const HIDEABLE: [&str; 9] = [
    "case", "of", "endof", "endcase", "recurse", "?do", "+to", "s\"", "include",
];

/// Functions whose names a formula may also use for variables.
pub(crate) const ALSO_VARIABLES: [&str; 7] =
    ["atan2", "hypot", "log2", "rol", "ror", "clz", "within"];

const SHUFFLES: [(&str, Shuffle); 12] = [
    ("dup", Shuffle::Dup),
    ("drop erase", Shuffle::Drop),
    ("swap rev", Shuffle::Swap),
    ("over", Shuffle::Over),
    ("rot cab", Shuffle::Rot),
    ("-rot perm", Shuffle::RotBack),
    ("nip", Shuffle::Nip),
    ("tuck", Shuffle::Tuck),
    ("2dup dupd", Shuffle::TwoDup),
    ("2drop", Shuffle::TwoDrop),
    ("2swap revd", Shuffle::TwoSwap),
    ("2over", Shuffle::TwoOver),
];

/// A word's spellings, how many cells it takes, its int form and its real form.
type Row = (&'static str, usize, Option<Form>, Option<Form>);

#[rustfmt::skip]
fn rows() -> Vec<Row> {
    let int = |n| Op::Push(Constant::Int(n));
    let real = |x| Op::Push(Constant::real(x));
    let [dup, swap] = [Shuffle::Dup, Shuffle::Swap].map(Op::Shuffle);
    let (op, test, fpu, unary) = (Op::Binary, Op::Flag, Op::Real, Op::Unary);
    let binary = |binary: Binary| an_int(&[op(binary)]);
    let arithmetic = |name, ints, reals| (name, 2, binary(ints), a_real(&[fpu(reals)]));
    let comparison = |name, ints, reals: &[Op]| (name, 2, an_int(&[test(ints)]), an_int(reals));
    let rounding = |name, reals| (name, 1, an_int(&[]), an_int(&[fpu(reals)]));
    let [over, rot, rot_back, tuck, two_dup] =
        [Shuffle::Over, Shuffle::Rot, Shuffle::RotBack, Shuffle::Tuck, Shuffle::TwoDup].map(Op::Shuffle);
    let (keep, count) = (Op::Set(Place::Temporary(0)), Op::Get(Place::Temporary(0), Int));
    let rotation = |name, most, rest| {
        let ops = [keep, dup, count, op(most), swap, int(0), count, op(SubWrap), op(rest), op(Or)];
        (name, 2, an_int(&ops), None)
    };
    let within = [over, op(SubWrap), rot_back, op(SubWrap), swap, test(Test::Below)];
    let divide = [two_dup, op(Div), tuck, op(MulWrap), rot, swap, op(SubWrap), swap];
    let function = |name, routine| (name, 1, None, library(routine, &[Real]));
    // The maximum of a real and itself is that real, with any NaN made the usual one.
    let real_abs = [int(1), op(ShiftLeft), int(1), op(ShiftRight), dup, fpu(Fpu::Max)];
    vec![
        arithmetic("+", Add, Fpu::Add),
        arithmetic("-", Sub, Fpu::Sub),
        arithmetic("*", Mul, Fpu::Mul),
        arithmetic("min", Min, Fpu::Min),
        arithmetic("max", Max, Fpu::Max),
        ("+%",        2, binary(AddWrap), None),
        ("-%",        2, binary(SubWrap), None),
        ("*%",        2, binary(MulWrap), None),
        ("/",         2, None, a_real(&[fpu(Fpu::Div)])),
        ("div",       2, binary(Div), None),
        ("mod",       2, binary(Mod), None),
        ("/mod",      2, inline(&divide, &[Int, Int]), None),
        ("*/",        3, library("scale-int", &[Int]), None),
        ("^",         2, library("int-power", &[Int]), library("real-power", &[Real])),
        (SQUARE,      1, an_int(&[dup, op(Mul)]), a_real(&[dup, fpu(Fpu::Mul)])),
        ("neg negate chs", 1, an_int(&[unary(Unary::Negate)]), a_real(&[real(-1.0), fpu(Fpu::Mul)])),
        ("abs",       1, an_int(&[unary(Unary::Abs)]), a_real(&real_abs)),
        ("sign",      1, library("int-sign", &[Int]), library("real-sign", &[Int])),
        ("1+",        1, an_int(&[int(1), op(Add)]), a_real(&[real(1.0), fpu(Fpu::Add)])),
        ("1-",        1, an_int(&[int(1), op(Sub)]), a_real(&[real(1.0), fpu(Fpu::Sub)])),
        ("and",       2, binary(And), None),
        ("or",        2, binary(Or), None),
        ("xor",       2, binary(Xor), None),
        ("invert",    1, an_int(&[unary(Unary::Invert)]), None),
        ("lshift",    2, binary(ShiftLeft), None),
        ("rshift",    2, binary(ShiftRight), None),
        ("arshift",   2, binary(ShiftSigned), None),
        ("bits",      1, an_int(&[unary(Unary::Bits)]), None),
        ("clz",       1, library("leading-zeros", &[Int]), None),
        rotation("rol", ShiftLeft, ShiftRight),
        rotation("ror", ShiftRight, ShiftLeft),
        ("m*",        2, inline(&[Op::WideMultiply { signed: true }], &[Int, Int]), None),
        ("um*",       2, inline(&[Op::WideMultiply { signed: false }], &[Int, Int]), None),
        comparison("=", Test::Eq, &[fpu(Fpu::Eq)]),
        comparison("<>", Test::Ne, &[fpu(Fpu::Eq), int(0), test(Test::Eq)]),
        comparison("<", Test::Lt, &[fpu(Fpu::Lt)]),
        comparison(">", Test::Gt, &[swap, fpu(Fpu::Lt)]),
        comparison("<=", Test::Le, &[fpu(Fpu::Le)]),
        comparison(">=", Test::Ge, &[swap, fpu(Fpu::Le)]),
        ("u<",        2, an_int(&[test(Test::Below)]), None),
        ("u>",        2, an_int(&[swap, test(Test::Below)]), None),
        ("within",    3, an_int(&within), None),
        ("0=",        1, an_int(&[int(0), test(Test::Eq)]), an_int(&[real(0.0), fpu(Fpu::Eq)])),
        ("0<",        1, an_int(&[int(0), test(Test::Lt)]), an_int(&[real(0.0), fpu(Fpu::Lt)])),
        ("true",      0, an_int(&[int(-1)]), None),
        ("false",     0, an_int(&[int(0)]), None),
        ("real",      1, None, a_real(&[])),
        ("real>bits", 1, None, an_int(&[unary(Unary::Retype(Int))])),
        ("bits>real", 1, a_real(&[unary(Unary::Retype(Real))]), None),
        rounding("trunc", Fpu::Trunc),
        rounding("floor", Fpu::Floor),
        rounding("ceil", Fpu::Ceil),
        rounding("round", Fpu::Round),
        ("sqrt",      1, None, a_real(&[fpu(Fpu::Sqrt)])),
        function("sin", "real-sin"),
        function("cos", "real-cos"),
        function("tan", "real-tan"),
        function("asin", "real-asin"),
        function("acos", "real-acos"),
        function("atan", "real-atan"),
        function("exp", "real-exp"),
        function("ln", "real-ln"),
        function("log", "real-log"),
        function("log2", "real-log2"),
        ("atan2",     2, None, library("real-atan2", &[Real])),
        ("hypot",     2, None, library("real-hypot", &[Real])),
        ("pi",        0, a_real(&[real(std::f32::consts::PI)]), None),
        ("e",         0, a_real(&[real(std::f32::consts::E)]), None),
        (".",         1, library("print-int", &[]), library("print-real", &[])),
        ("u.",        1, library("print-unsigned", &[]), None),
        ("hex.",      1, library("print-hex", &[]), None),
        ("emit",      1, inline(&[int(io::CONSOLE), Op::Out], &[]), None),
        ("cr",        0, inline(&[int('\n' as i32), int(io::CONSOLE), Op::Out], &[]), None),
        ("key",       0, an_int(&[int(io::CONSOLE), Op::In]), None),
        ("leds",      1, inline(&[int(io::LEDS), Op::Out], &[]), None),
        ("buttons",   0, an_int(&[int(io::BUTTONS), Op::In]), None),
        ("cycles",    0, an_int(&[int(io::CYCLES), Op::In]), None),
        ("io@",       1, an_int(&[Op::In]), None),
        ("io!",       2, inline(&[Op::Out], &[]), None),
        ("device@",   1, an_int(&[Op::InDevice]), None),
        ("device!",   2, inline(&[Op::OutDevice], &[]), None),
        ("bounds-error", 2, inline(&[Op::Fail(Trap::Bounds)], &[]), None),
        ("domain-error", 2, inline(&[Op::Fail(Trap::Domain)], &[]), None),
        ("overflow-error", 2, inline(&[Op::Fail(Trap::Overflow)], &[]), None),
    ]
}

/// The name under which `2 ^` is listed. It is lexed as a comment, so no program can write it.
pub(crate) const SQUARE: &str = "#square";

/// The words that only the library may use.
const PRIVATE: [&str; 6] = [
    SQUARE,
    "device@",
    "device!",
    "bounds-error",
    "domain-error",
    "overflow-error",
];

fn inline(ops: &[Op], results: &'static [Type]) -> Option<Form> {
    let code = Code::Inline(ops.to_vec());
    Some(Form { code, results })
}

fn library(name: &'static str, results: &'static [Type]) -> Option<Form> {
    let code = Code::Library(name);
    Some(Form { code, results })
}

fn an_int(ops: &[Op]) -> Option<Form> {
    inline(ops, &[Int])
}

fn a_real(ops: &[Op]) -> Option<Form> {
    inline(ops, &[Real])
}

static BUILTINS: LazyLock<Vec<Builtin>> = LazyLock::new(|| {
    let builtin = |(names, takes, int, real)| Builtin {
        names,
        takes,
        int,
        real,
    };
    rows().into_iter().map(builtin).collect()
});

static MEANINGS: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| {
    let shuffles = SHUFFLES.iter().map(|&(n, op)| (n, Meaning::Shuffle(op)));
    let builtins = BUILTINS.iter().map(|op| (op.names, Meaning::Builtin(op)));
    let spell = |(names, meaning): (&'static str, _)| names.split(' ').map(move |n| (n, meaning));
    shuffles.chain(builtins).flat_map(spell).collect()
});

/// What the canonical `name` means to a program.
pub(crate) fn public(name: &str) -> Option<Meaning> {
    any(name).filter(|_| !PRIVATE.contains(&name))
}

/// What the canonical `name` means to the library.
pub(crate) fn any(name: &str) -> Option<Meaning> {
    MEANINGS.get(name).copied()
}

/// Every name that a program may use without defining it.
pub(crate) fn names<'a>() -> impl Iterator<Item = &'a str> {
    let public = MEANINGS.keys().filter(|name| !PRIVATE.contains(name));
    public.chain(&RESERVED).copied()
}

/// How many cells the built-in word `name` takes and leaves.
pub(crate) fn effect(name: &str) -> Option<(usize, usize)> {
    Some(match public(name)? {
        Meaning::Shuffle(shuffle) => shuffle.effect(),
        Meaning::Builtin(builtin) => (builtin.takes, builtin.leaves()),
    })
}

/// Whether `name` is a built-in word that gives one cell from none, as `pi` does.
pub(crate) fn is_operand(name: &str) -> bool {
    effect(name) == Some((0, 1))
}

/// Whether `name` is a built-in word that gives one cell from some, as `max` does.
pub(crate) fn is_function(name: &str) -> bool {
    matches!(effect(name), Some((1.., 1)))
}

/// Whether `name` is a built-in word with no input or output.
pub(crate) fn is_pure(name: &str) -> bool {
    match public(name) {
        Some(Meaning::Builtin(builtin)) => builtin.is_pure(),
        other => other.is_some(),
    }
}

/// Whether `name` is a word of control or definition.
pub(crate) fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name)
}
