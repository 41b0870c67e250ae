//! Calls: of imports, through tables, and by the processor itself.

use std::collections::BTreeMap;

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::ir::{Entry, Op, Place};
use hamblin_isa::{Test, Width};
use wasmparser::{FuncType, ValType};

use crate::coder::{self, ADD, AND, Coder, int};
use crate::imports::{Array, Binding, PROGRAM, RUNTIME};
use crate::memory::RED_ZONE;
use crate::program::{Callable, cells};
use crate::runtime;
use crate::unit::Result;
use crate::wish::Wish;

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
        Binding::StackPointer => {
            let global = coder
                .program
                .memory
                .moved_stack
                .map(|it| coder.program.global(PROGRAM, it));
            coder.op(global
                .transpose()?
                .map_or(int(0), |it| Op::Get(it[0].0, Type::Int)));
        }
        Binding::Code(ops) => coder.ops(ops.iter().copied()),
        Binding::Cells { of, stores } => {
            let program = &mut *coder.program;
            let (array, width) = match of {
                Array::Chunks => (program.memory.chunks, Width::Byte),
                Array::Bytes => (program.memory.window(&mut program.module, 0), Width::Byte),
                Array::Words => (program.memory.window(&mut program.module, 0), Width::Bits32),
            };
            coder.op(match stores {
                true => Op::Write(array, width),
                false => Op::Read(array, width),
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

/// Puts C's stack pointer where it starts.
pub fn empty_stack(coder: &mut Coder) -> Result {
    let unit = coder.program.units[PROGRAM];
    let Some(global) = unit.stack_pointer() else {
        return Ok(());
    };
    if coder.program.memory.moved_stack.is_some() {
        coder.call_runtime("stack_top")?;
        coder.ops([int(-16), AND]);
    } else {
        coder.op(int(unit.globals[global as usize].bits as i32));
    }
    let pointer = coder.program.global(PROGRAM, global)?[0].0;
    coder.op(Op::Set(pointer));
    Ok(())
}

/// Traps if C's stack, which has been moved, has met the heap.
pub fn check_stack(coder: &mut Coder, pointer: Place) -> Result {
    let floor = runtime::UNIT
        .global_named("stack_floor")
        .expect("the runtime has it");
    let (floor, to) = (
        coder.program.global(RUNTIME, floor)?[0].0,
        coder.function.new_label(),
    );
    coder.ops([pointer, floor].map(|it| Op::Get(it, Type::Int)));
    coder.ops([Op::Flag(Test::Ge), Op::Branch { when: true, to }]);
    coder.trap("stack_is_full")?;
    coder.op(Op::Label(to));
    Ok(())
}

/// The code by which the processor enters `function`. An interrupt steps over the red zone of C's
/// stack, and a trap empties that stack as it does the others.
pub fn handler(coder: &mut Coder, unit: usize, function: u32, entry: Entry) -> Result {
    if entry == Entry::Trap {
        empty_stack(coder)?;
    }
    let global = coder.program.units[PROGRAM]
        .stack_pointer()
        .filter(|_| entry == Entry::Interrupt);
    let Some(global) = global else {
        return call(coder, unit, function);
    };
    let pointer = coder.program.global(PROGRAM, global)?[0].0;
    let step = |by| [Op::Get(pointer, Type::Int), int(by), ADD, Op::Set(pointer)];
    coder.ops(step(-(RED_ZONE as i32)));
    if coder.program.memory.moved_stack.is_some() {
        check_stack(coder, pointer)?;
    }
    call(coder, unit, function)?;
    coder.ops(step(RED_ZONE as i32));
    Ok(())
}
