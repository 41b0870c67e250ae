//! What each imported function stands for.

use hamblin_asm::Diagnostic;
use hamblin_codegen::Constant;
use hamblin_codegen::ir::{Entry, Op};
use hamblin_isa::{Binary, Real, Trap};
use wasmparser::{FuncType, ValType};

use crate::runtime;
use crate::unit::{Result, Unit, readable};

/// The places of the modules in a program.
pub const RUNTIME: usize = 0;
pub const PROGRAM: usize = 1;

/// What a call of an import does.
#[derive(Clone, Copy, Debug)]
pub enum Binding {
    /// Calls a function of one of the modules.
    Function(usize, u32),
    /// These operations, in place.
    Code(&'static [Op]),
    /// Turns a place in the caller's table into an address at which the processor can enter it.
    Entry(Entry),
    /// Reaches the machine's own memory, in which a paged one's chunks lie, or the list of those.
    Cells { of: Array, stores: bool },
    /// Gives the pointer of a stack that has been moved, or else 0.
    StackPointer,
    /// Ends the program.
    Halt,
}

#[derive(Clone, Copy, Debug)]
pub enum Array {
    Bytes,
    Words,
    Chunks,
}

const fn int(int: i32) -> Op {
    Op::Push(Constant::Int(int))
}

/// What a program may import from `hamblin`, beside the runtime's functions of that name.
fn primitive(name: &str) -> Option<(&'static str, Binding)> {
    Some(match name {
        "io_read" => ("(i32) -> (i32)", Binding::Code(&[Op::In])),
        "io_write" => ("(i32, i32) -> ()", Binding::Code(&[Op::Out])),
        "device_read" => ("(i32) -> (i32)", Binding::Code(&[Op::InDevice])),
        "device_write" => ("(i32, i32) -> ()", Binding::Code(&[Op::OutDevice])),
        "interrupt_entry" => ("(i32) -> (i32)", Binding::Entry(Entry::Interrupt)),
        "trap_entry" => ("(i32) -> (i32)", Binding::Entry(Entry::Trap)),
        _ => return None,
    })
}

/// What only the runtime may import. `runtime/machine.wat` describes each.
fn machine(name: &str) -> Option<Binding> {
    use hamblin_codegen::ir::Shuffle::Nip;
    let cells = |of, stores| Binding::Cells { of, stores };
    Some(match name {
        "floored_div" => Binding::Code(&[Op::Binary(Binary::Div)]),
        "floored_mod" => Binding::Code(&[Op::Binary(Binary::Mod)]),
        "product" => Binding::Code(&[Op::WideMultiply { signed: false }]),
        "join" => Binding::Code(&[]),
        "high" => Binding::Code(&[Op::Shuffle(Nip)]),
        "lesser" => Binding::Code(&[Op::Real(Real::Min)]),
        "greater" => Binding::Code(&[Op::Real(Real::Max)]),
        "domain" => Binding::Code(const { &[int(0), int(0), Op::Fail(Trap::Domain)] }),
        "bounds" => Binding::Code(const { &[int(0), int(0), Op::Fail(Trap::Bounds)] }),
        "overflow" => Binding::Code(const { &[int(0), int(1), Op::Fail(Trap::Overflow)] }),
        "stack_pointer" => Binding::StackPointer,
        "halt" => Binding::Halt,
        "byte" => cells(Array::Bytes, false),
        "set_byte" => cells(Array::Bytes, true),
        "word" => cells(Array::Words, false),
        "set_word" => cells(Array::Words, true),
        "chunk" => cells(Array::Chunks, false),
        "set_chunk" => cells(Array::Chunks, true),
        _ => return None,
    })
}

pub fn signature(ty: &FuncType) -> String {
    let list = |types: &[ValType]| Vec::from_iter(types.iter().map(ValType::to_string)).join(", ");
    format!("({}) -> ({})", list(ty.params()), list(ty.results()))
}

/// The meaning of each import of the module at `at` in `units`.
pub fn bind(units: &[&Unit], at: usize) -> Result<Vec<Binding>> {
    let function = |unit: usize, index| {
        (
            signature(units[unit].type_of(index)),
            Binding::Function(unit, index),
        )
    };
    let of_runtime = |prefix: &str, name: &str| {
        runtime::named(&format!("{prefix}.{name}")).map(|it| function(RUNTIME, it))
    };
    let bind = |(index, &(module, name)): (u32, &(&str, &str))| {
        let wanted = signature(units[at].type_of(index));
        let found = match module {
            "machine" if at == RUNTIME => machine(name).map(|it| (wanted.clone(), it)),
            "hamblin" => primitive(name)
                .map(|(ty, it)| (ty.to_owned(), it))
                .or_else(|| of_runtime("hamblin", name)),
            "wasi_snapshot_preview1" => of_runtime("wasi", name),
            "program" if at > PROGRAM => units[PROGRAM]
                .exported_functions
                .get(name)
                .map(|&it| function(PROGRAM, it)),
            _ => None,
        };
        let import = format!("`{}.{}`", readable(module), readable(name));
        match found {
            Some((ty, binding)) if ty == wanted => Ok(binding),
            Some((ty, _)) => Err(Diagnostic::unplaced(format!("{import} is imported as {wanted}, but it is {ty}"))),
            None => Err(Diagnostic::unplaced(format!("unknown import {import}")).hint(match module {
                "env" => "that is usually a function that was declared, and then not linked in",
                "wasi_snapshot_preview1" if name == "poll_oneoff" => "to wait, call `hamblin_ms` or `hamblin_us` of <hamblin.h>",
                "wasi_snapshot_preview1" => "of WASI, Hamblin has the console, the clock and `exit`, and no files",
                _ => "a module can import from `hamblin` and `wasi_snapshot_preview1`; docs/webassembly.md lists what",
            })),
        }
    };
    (0..).zip(&units[at].imports).map(bind).collect()
}
