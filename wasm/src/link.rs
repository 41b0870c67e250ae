//! Translates every function that the top level leads to.

use std::rc::Rc;

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::Functions;
use hamblin_codegen::ir::{Ending, Function, FunctionId};
use wasmparser::ValType;

use crate::coder::Coder;
use crate::imports::{PROGRAM, RUNTIME};
use crate::options::Options;
use crate::program::{Callable, Program};
use crate::unit::Result;
use crate::{access, body, calls, entry, places, runtime};

/// With more bytes of WebAssembly than this in reach, no program can fit.
const MOST_CODE_BYTES: u64 = 256 << 10;
/// How many functions the error for a program that is too large names.
const LARGEST: usize = 5;

/// The typed code of `program`, and the types of its final stack.
pub fn link(program: &mut Program, options: &Options) -> Result<(Functions, Vec<Type>)> {
    let last = program.units[program.units.len() - 1];
    let export = entry::export(last, options)?;
    let results = export.map_or(&[][..], |it| last.type_of(it).results());
    program.id(Callable::Top);
    let (mut functions, mut sizes, mut size) = (Vec::new(), Vec::new(), 0);
    while let Some(&callable) = program.wanted.get(functions.len()) {
        if let Callable::Function(PROGRAM, function) = callable {
            let unit = program.units[PROGRAM];
            let bytes = unit
                .body_index(function)
                .map_or(0, |it| unit.bodies[it].as_bytes().len() as u64);
            sizes.push((unit.function_name(function), bytes));
            size += bytes;
        }
        if size > MOST_CODE_BYTES {
            let message = format!(
                "the program reaches over {size} bytes of WebAssembly, and the machine has {}",
                options.memory_bytes
            );
            return Err(Diagnostic::unplaced(message).hint(largest(sizes)));
        }
        functions.push(translate(program, callable, results, |coder| {
            entry::translate(coder, export, options)
        })?);
    }
    let functions = callees_first(functions);
    program
        .module
        .functions
        .extend(functions.iter().map(|(id, it)| (*id, Rc::new(it.clone()))));
    Ok((functions, entry::final_stack(results)))
}

/// A hint that names the largest of some functions.
pub fn largest(mut sizes: Vec<(String, u64)>) -> String {
    sizes.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    let named = sizes
        .iter()
        .take(LARGEST)
        .map(|(name, bytes)| format!("`{name}` {bytes}"));
    format!(
        "the largest functions, in bytes: {}",
        Vec::from_iter(named).join(", ")
    )
}

fn translate(
    program: &mut Program,
    callable: Callable,
    last: &[ValType],
    top: impl Fn(&mut Coder) -> Result,
) -> Result<Function> {
    const I32: &[ValType] = &[ValType::I32];
    let units = program.units;
    let with_place;
    let (name, arguments, results): (String, &[_], &[_]) = match callable {
        Callable::Function(unit, it) => (
            units[unit].function_name(it),
            units[unit].type_of(it).params(),
            units[unit].type_of(it).results(),
        ),
        Callable::Access(it) => {
            let (arguments, results) = access::signature(it);
            (
                format!(
                    "{}{}",
                    if it.stores { "store" } else { "load" },
                    8 * it.bytes
                ),
                arguments,
                results,
            )
        }
        Callable::Indirect { unit, ty, .. } => {
            let ty = &units[unit].types[ty as usize];
            with_place = [ty.params(), I32].concat();
            ("call_indirect".into(), &with_place, ty.results())
        }
        Callable::Entries(..) => ("entry".into(), I32, I32),
        Callable::Handler(unit, it, entry) => (
            units[unit].function_name(it),
            calls::handler_parameters(entry),
            &[],
        ),
        Callable::Top => ("start".into(), &[], last),
        Callable::Exit => (hamblin_asm::WASM_EXIT.into(), I32, &[]),
    };
    let is_users = matches!(callable, Callable::Function(unit, _) if unit != RUNTIME);
    let listed = (is_users && units[PROGRAM].spans.is_none()).then(|| program.places.list(&name));
    let scope = places::scope(
        &mut program.module,
        name.clone(),
        (!is_users).then_some(&runtime::FILE),
        None,
    );
    let mut coder = Coder::new(program, scope, arguments, results)?;
    coder.origin.span = listed.unwrap_or_default();
    match callable {
        Callable::Function(unit, function) => {
            body::translate(&mut coder, unit, function).map_err(|mut error| {
                error.message = format!("in `{name}`, {}", error.message);
                error.span = units[unit].spans.map(|_| coder.origin.span);
                error
            })?;
        }
        Callable::Indirect { unit, table, ty } => calls::indirect(&mut coder, unit, table, ty)?,
        Callable::Entries(unit, entry) => calls::entries(&mut coder, unit, entry)?,
        Callable::Access(it) => access::function(&mut coder, it)?,
        Callable::Handler(unit, function, entry) => {
            calls::handler(&mut coder, unit, function, entry)?
        }
        Callable::Top => top(&mut coder)?,
        Callable::Exit => {}
    }
    if matches!(callable, Callable::Top | Callable::Exit) {
        coder.function.ending = Ending::Halt;
    }
    Ok(coder.finish())
}

/// `functions`, each after those that it refers to unless they lead back to it. The first comes last.
fn callees_first(functions: Vec<Function>) -> Functions {
    let mut waiting = Vec::from_iter(functions.into_iter().map(Some));
    let (mut path, mut ordered) = (Vec::new(), Functions::new());
    let mut next = Some(FunctionId(0));
    loop {
        if let Some((id, function)) = next.and_then(|id| Some((id, waiting[id.0 as usize].take()?)))
        {
            path.push((id, Vec::from_iter(function.references()), function));
        }
        let Some((_, references, _)) = path.last_mut() else {
            return ordered;
        };
        next = references.pop();
        if next.is_none() {
            ordered.extend(path.pop().map(|(id, _, function)| (id, function)));
        }
    }
}
