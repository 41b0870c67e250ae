//! Compiles a program to fit the machine, and shares out the memory that its code leaves.

use std::collections::HashMap;

use hamblin_asm::{Assembly, Diagnostic, Image, Type};
use hamblin_codegen::{Functions, Settings, VariableId, cells_per_level, emit, optimise};
use hamblin_isa::MAX_MEMORY;

use crate::imports::RUNTIME;
use crate::link::{largest, link};
use crate::options::Options;
use crate::places::Places;
use crate::program::{Callable, InPlace, Program};
use crate::runtime;
use crate::unit::{Result, Unit};
use crate::wish::Wish;

/// No board has more than this for a program, so an image that is made for the simulator suits one.
const MOST_BYTES: u32 = MAX_MEMORY as u32 - 1024;
/// For the start of the program, which is a little longer with its true sizes, and for the end of memory.
const MARGIN: u32 = 32;
/// The depth of recursion that room is kept for, and a little more for the calls around it.
const USUAL_DEPTH: u32 = 1000;
const SPARE_LEVELS: u32 = 64;

/// Compiles the module `unit`, which came from `text`.
pub fn compile(unit: &Unit, text: Option<&str>, options: &Options) -> Result<Assembly> {
    let driver = options
        .driver
        .as_deref()
        .map(|it| Unit::read(it, None))
        .transpose()?;
    let units = Vec::from_iter([&*runtime::UNIT, unit].into_iter().chain(&driver));
    let for_speed = !options.small && (options.optimise || !unit.has(Wish::Small));
    let attempt = |in_place| {
        let mut program = Program::new(&units, Places::new(unit, text, options), in_place)?;
        let linked = link(&mut program, options)?;
        finish(program, linked, options)
    };
    for in_place in [InPlace::Everywhere, InPlace::InLoops]
        .into_iter()
        .filter(|_| for_speed)
    {
        if let Ok((assembly, true)) = attempt(in_place)? {
            return Ok(assembly);
        }
    }
    Ok(attempt(InPlace::Nowhere)??.0)
}

/// The assembly, if it fits, and whether it leaves ample room.
fn finish(
    mut program: Program,
    (functions, final_stack): (Functions, Vec<Type>),
    options: &Options,
) -> Result<Result<(Assembly, bool)>> {
    let calls = |name| {
        runtime::named(name)
            .is_some_and(|it| program.wanted.contains(&Callable::Function(RUNTIME, it)))
    };
    let has_heap = calls("hamblin.memory_end") || calls("hamblin.claim_heap");
    let has_stack = calls("stack_is_full");
    if !calls("memory.grow") {
        program.memory.never_grows(&mut program.module);
    }
    let Program {
        mut module,
        mut memory,
        places,
        ..
    } = program;
    let source = places.finish(&mut module);
    let functions = optimise(&mut module, functions, true);
    memory.keep_used(&functions);
    let settings = Settings {
        source: &source,
        fuse: true,
        pure: options.pure,
        stack: &[],
        first_new_variable: VariableId(u32::MAX),
    };
    let emit =
        |module: &_, functions: &Functions| emit(module, functions, &settings).map(|it| it.0);

    let image = emit(&module, &functions)?.assemble()?;
    let available = options.memory_bytes.min(MOST_BYTES);
    let code = image.memory_bytes() - u64::from(memory.stored(&module)) + u64::from(MARGIN);
    let least = if memory.is_used() || has_heap || has_stack {
        memory.least
    } else {
        0
    };
    let Some(free) = u64::from(available)
        .checked_sub(code + u64::from(least))
        .map(|it| it as u32)
    else {
        let message = format!(
            "the program needs {} bytes of memory, and can have {available}: {code} for its code, and {least} for its data",
            code + u64::from(least)
        );
        return Ok(Err(
            Diagnostic::unplaced(message).hint(largest(sizes(&image)))
        ));
    };
    let has_heap = has_heap || (memory.is_used() && !memory.ends_at_least);
    // A function that calls none may use the stack without moving its pointer.
    let has_stack = has_stack || (memory.is_used() && memory.moved_stack.is_some());
    let levels = options
        .depth
        .unwrap_or(USUAL_DEPTH)
        .saturating_add(SPARE_LEVELS);
    let wanted = cells_per_level(&module, &functions)
        .map_or(0, |level| levels.saturating_mul(4 * level).max(2048));
    // What the calls must leave to the heap and to C's stack.
    let kept = match (has_heap && options.depth.is_none(), has_heap || has_stack) {
        (true, _) => free / 2,
        (_, true) => free / 8,
        _ => 0,
    };
    let spilled = if kept == 0 && wanted > 0 {
        free
    } else {
        wanted.min(free - kept)
    };
    let grows = has_heap || has_stack;
    if let Some(spill) = module.spill {
        module.variables[spill.array].length = Some((spilled / 4).max(1));
    }
    memory.resize(
        &mut module,
        if grows { least + free - spilled } else { least },
    );
    let mut assembly = emit(&module, &functions)?;
    assembly.map.result = final_stack;
    assembly.map.name_program(&options.name);
    let ample = free >= (wanted + available / if has_heap { 2 } else { 16 }).min(available / 2);
    Ok(Ok((assembly, ample)))
}

/// The bytes of code in each function.
fn sizes(image: &Image) -> Vec<(String, u64)> {
    let mut sizes = HashMap::<&str, u64>::new();
    for (address, site) in image.map.instructions() {
        let outermost = image.map.inlined_calls(site).last().unwrap_or(site);
        let length = image
            .instruction_at(address as usize)
            .map_or(0, |it| it.row.length());
        *sizes.entry(&image.map[outermost.scope].name).or_default() += length as u64;
    }
    sizes
        .into_iter()
        .map(|(name, bytes)| (name.to_owned(), bytes))
        .collect()
}
