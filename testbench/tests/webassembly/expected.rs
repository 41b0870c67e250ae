//! What an assertion of the specification's tests gives a function, and expects of it.

use hamblin_isa::Trap;
use hamblin_testbench::wasm::Answer;
use wast::core::{NanPattern, WastArgCore, WastRetCore};
use wast::{WastArg, WastRet};

#[derive(Debug)]
pub enum Expected {
    /// For each result, its bits under a mask.
    Bits(Vec<(u64, u64)>),
    Trap(String),
    Anything,
}

pub fn argument(it: &WastArg) -> Option<(&'static str, u64)> {
    Some(match it {
        WastArg::Core(WastArgCore::I32(it)) => ("i32", it.cast_unsigned().into()),
        WastArg::Core(WastArgCore::I64(it)) => ("i64", it.cast_unsigned()),
        WastArg::Core(WastArgCore::F32(it)) => ("f32", it.bits.into()),
        WastArg::Core(WastArgCore::F64(it)) => ("f64", it.bits),
        _ => return None,
    })
}

pub fn result(it: &WastRet) -> Option<(u64, u64)> {
    fn real<T>(
        pattern: &NanPattern<T>,
        nan: u64,
        sign: u64,
        bits: impl Fn(&T) -> u64,
    ) -> (u64, u64) {
        match pattern {
            NanPattern::CanonicalNan => (nan, !sign),
            NanPattern::ArithmeticNan => (nan, nan),
            NanPattern::Value(it) => (bits(it), !0),
        }
    }
    Some(match it {
        WastRet::Core(WastRetCore::I32(it)) => (it.cast_unsigned().into(), !0),
        WastRet::Core(WastRetCore::I64(it)) => (it.cast_unsigned(), !0),
        WastRet::Core(WastRetCore::F32(it)) => real(it, 0x7FC0_0000, 1 << 31, |it| it.bits.into()),
        WastRet::Core(WastRetCore::F64(it)) => real(it, 0x7FF8 << 48, 1 << 63, |it| it.bits),
        _ => return None,
    })
}

fn traps_for(message: &str) -> &'static [Trap] {
    match message {
        "integer divide by zero" => &[Trap::DivideByZero],
        "integer overflow" | "invalid conversion to integer" => &[Trap::Overflow],
        "call stack exhausted" => &[Trap::ReturnOverflow],
        _ if message.contains("out of bounds memory") => &[Trap::Bounds],
        _ => &[Trap::Domain],
    }
}

pub fn holds(expected: &Expected, answer: &Answer) -> bool {
    match (expected, answer) {
        (Expected::Bits(wanted), Ok(got)) => {
            wanted.len() == got.len()
                && wanted
                    .iter()
                    .zip(got)
                    .all(|((bits, mask), got)| got & mask == *bits)
        }
        (Expected::Trap(message), Err(trap)) => traps_for(message).contains(trap),
        (Expected::Anything, Ok(_)) => true,
        _ => false,
    }
}

/// The types of the results of the export `name`.
pub fn results_of(binary: &[u8], name: &str) -> Option<Vec<&'static str>> {
    use wasmparser::{ExternalKind, Parser, Payload, ValType, Validator};
    let types = Validator::new().validate_all(binary).ok()?;
    let exports = Parser::new(0).parse_all(binary).filter_map(|it| match it {
        Ok(Payload::ExportSection(exports)) => Some(exports),
        _ => None,
    });
    let export = exports
        .flatten()
        .flatten()
        .find(|it| it.name == name && it.kind == ExternalKind::Func)?;
    let name = |ty: &ValType| {
        ["i32", "i64", "f32", "f64"]
            .into_iter()
            .find(|it| *it == ty.to_string())
    };
    types[types.as_ref().core_function_at(export.index)]
        .unwrap_func()
        .results()
        .iter()
        .map(name)
        .collect()
}
