//! Calls: of imports, through tables, and by the processor itself.

use std::collections::BTreeMap;

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::ir::{Entry, Op};
use wasmparser::{FuncType, ValType};

use crate::coder::{self, ADD, Coder, int};
use crate::imports::{Array, Binding};
use crate::program::{Callable, cells};
use crate::unit::Result;
use crate::wish::Wish;

/// The bytes below its stack pointer that a function from LLVM may use without saying so.
const RED_ZONE: i32 = 128;

/// Calls a function of `unit`, which may be an import.
pub fn call(coder: &mut Coder, unit: usize, function: u32) -> Result {
    let Some(&binding) = coder.program.bindings[unit].get(function as usize) else {
        return coder.call_function(unit, function);
    };
    let ty = coder.program.units[unit].type_of(function);
    let height = coder.stack.len() - cells(ty.params())?.len();
    match binding {
        Binding::Function(unit, function) => return call(coder, unit, function),
        Binding::Entry(entry) => {
            return coder.call(Callable::Entries(unit, entry), 1, ty.results());
        }
        Binding::Halt => return coder.call(Callable::Exit, 1, &[]),
        Binding::Code(ops) => coder.ops(ops.iter().copied()),
        Binding::Cells { of, stores } => {
            let program = &mut *coder.program;
            let array = match of {
                Array::Chunks => program.memory.chunks,
                _ => program
                    .memory
                    .window(&mut program.module, 0, matches!(of, Array::Words)),
            };
            coder.op(if stores {
                Op::Put(array)
            } else {
                Op::PollElement(array)
            });
        }
    }
    coder.find(height, ty.results())
}

/// Does `then` for the function of type `ty` that is at the place on top in a table, and returns.
fn by_place(
    coder: &mut Coder,
    unit: usize,
    table: u32,
    ty: &FuncType,
    then: impl Fn(&mut Coder, u32) -> Result,
) -> Result {
    let module = coder.program.units[unit];
    let (mut labels, missing) = (BTreeMap::new(), coder.function.new_label());
    let all = module
        .tables
        .get(table as usize)
        .into_iter()
        .flat_map(|it| &it.1);
    let cases = all
        .filter(|it| module.type_of(*it.1) == ty)
        .map(|(&place, &function)| {
            (
                place,
                *labels
                    .entry(function)
                    .or_insert_with(|| coder.function.new_label()),
            )
        });
    let runs = coder::runs(cases, missing);
    let [place] = coder.take();
    coder.switch(place, &runs);
    let before = coder.stack.clone();
    for (function, label) in labels {
        coder.op(Op::Label(label));
        then(coder, function)?;
        coder.op(Op::Return);
        coder.stack = before.clone();
    }
    coder.op(Op::Label(missing));
    coder.trap("no_such_function")
}

/// The code of `call_indirect`. A table never changes, so each call that it can make is a direct one.
pub fn indirect(coder: &mut Coder, unit: usize, table: u32, ty: u32) -> Result {
    let ty = &coder.program.units[unit].types[ty as usize];
    by_place(coder, unit, table, ty, |coder, function| {
        call(coder, unit, function)
    })
}

/// What a handler takes.
pub fn handler_parameters(entry: Entry) -> &'static [ValType] {
    if entry == Entry::Trap {
        &[ValType::I32]
    } else {
        &[]
    }
}

/// The code that gives the address of a handler, from a pointer to its function.
pub fn entries(coder: &mut Coder, unit: usize, entry: Entry) -> Result {
    let memory = &coder.program.memory;
    if entry == Entry::Interrupt && memory.most_pages > 0 && !memory.is_direct {
        let hint = format!(
            "build it with `hamblin cc`, or give it the custom section `{}`",
            Wish::Direct.name()
        );
        return Err(
            Diagnostic::unplaced("a module that takes interrupts needs a direct memory").hint(hint),
        );
    }
    let ty = FuncType::new(handler_parameters(entry).iter().copied(), []);
    by_place(coder, unit, 0, &ty, |coder, function| {
        let handler = coder.program.id(Callable::Handler(unit, function, entry));
        coder.op(Op::Address(handler, entry));
        Ok(())
    })
}

/// The code by which the processor enters `function`. An interrupt steps over the red zone of C's
/// stack, and a trap empties that stack as it does the others.
pub fn handler(coder: &mut Coder, unit: usize, function: u32, entry: Entry) -> Result {
    let module = coder.program.units[unit];
    let Some(global) = module.stack_pointer() else {
        return call(coder, unit, function);
    };
    let pointer = coder.program.global(unit, global)?[0].0;
    let step = |by| [Op::Get(pointer, Type::Int), int(by), ADD, Op::Set(pointer)];
    if entry == Entry::Trap {
        coder.ops([
            int(module.globals[global as usize].bits as i32),
            Op::Set(pointer),
        ]);
        return call(coder, unit, function);
    }
    coder.ops(step(-RED_ZONE));
    call(coder, unit, function)?;
    coder.ops(step(RED_ZONE));
    Ok(())
}
