//! The top level: which export it calls, and with what.

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::ir::Op;
use wasmparser::ValType;

use crate::calls;
use crate::coder::Coder;
use crate::imports::{PROGRAM, signature};
use crate::options::Options;
use crate::program::constants;
use crate::unit::{Result, Unit, readable};

/// The most exports that a hint lists.
const LISTED: usize = 8;

/// The export that `options` ask for. A module with a start function needs none.
pub fn export(unit: &Unit, options: &Options) -> Result<Option<u32>> {
    let name = options.invoke.as_deref().unwrap_or("_start");
    let found = unit.exported_functions.get(name).copied();
    if found.is_some() || (options.invoke.is_none() && unit.start.is_some()) {
        return Ok(found);
    }
    let names = unit.exported_functions.keys();
    let mut listed = Vec::from_iter(
        names
            .clone()
            .take(LISTED)
            .map(|it| format!("`{}`", readable(it))),
    );
    listed.extend((names.len() > LISTED).then(|| format!("{} more", names.len() - LISTED)));
    let hint = match listed.is_empty() {
        true => "it exports none".to_owned(),
        false => format!("--invoke NAME calls one of its own: {}", listed.join(", ")),
    };
    Err(Diagnostic::unplaced(format!(
        "the module exports no function `{}`",
        readable(name)
    ))
    .hint(hint))
}

/// The type of each cell of the final stack.
pub fn final_stack(results: &[ValType]) -> Vec<Type> {
    let cells = |ty: &ValType| match ty {
        ValType::I64 => &[Type::I64; 2][..],
        ValType::F64 => &[Type::F64; 2],
        ValType::F32 => &[Type::Real],
        _ => &[Type::Int],
    };
    results.iter().flat_map(cells).copied().collect()
}

/// The code that starts the program, and calls `export` of the last module.
pub fn translate(coder: &mut Coder, export: Option<u32>, options: &Options) -> Result {
    let units = coder.program.units;
    let (last, program) = (units.len() - 1, units[PROGRAM]);
    calls::empty_stack(coder)?;
    // A library that was linked for WASI has its constructors in the first, and flushes its output in the second.
    let [constructors, destructors] = ["_initialize", "__wasm_call_dtors"].map(|name| {
        let found = program.exported_functions.get(name).copied();
        found.filter(|&it| Some(it) != export && signature(program.type_of(it)) == "() -> ()")
    });
    for function in [program.start, constructors].into_iter().flatten() {
        calls::call(coder, PROGRAM, function)?;
    }
    let parameters = export.map_or(&[][..], |it| units[last].type_of(it).params());
    if parameters.len() != options.arguments.len() {
        let name = readable(options.invoke.as_deref().unwrap_or("_start"));
        let types = Vec::from_iter(parameters.iter().map(ValType::to_string)).join(", ");
        let message = format!(
            "`{name}` takes ({types}), and has been given {}",
            options.arguments.len()
        );
        return Err(Diagnostic::unplaced(message).hint("give one --arg NUMBER for each parameter"));
    }
    for (&ty, text) in parameters.iter().zip(&options.arguments) {
        let wrong =
            || Diagnostic::unplaced(format!("the argument `{}` is not an {ty}", readable(text)));
        coder.ops(
            constants(ty, number(ty, text.trim()).ok_or_else(wrong)?)?
                .into_iter()
                .map(Op::Push),
        );
    }
    export.map_or(Ok(()), |export| calls::call(coder, last, export))?;
    destructors.map_or(Ok(()), |function| calls::call(coder, PROGRAM, function))
}

/// The bits of a number as the text format writes it. An int may be signed or unsigned.
fn number(ty: ValType, text: &str) -> Option<u64> {
    use wast::parser::{ParseBuffer, parse};
    use wast::token::{F32, F64};
    let text = ParseBuffer::new(text).ok()?;
    match ty {
        ValType::I32 => parse::<i32>(&text).map(|it| it as u64),
        ValType::I64 => parse::<i64>(&text).map(|it| it as u64),
        ValType::F32 => parse::<F32>(&text).map(|it| it.bits.into()),
        _ => parse::<F64>(&text).map(|it| it.bits),
    }
    .ok()
}
