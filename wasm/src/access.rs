//! Loads and stores.
//!
//! The processor reads only bytes and aligned words, by their index. So a word's address is tested,
//! and one that is not aligned goes byte by byte. A store writes its last byte first, so that it
//! traps before it has changed anything. No access is ever moved or dropped: any may be `volatile`.

use std::collections::HashMap;

use hamblin_codegen::ir::{Function, Instruction, Op, ScopeId, Shuffle};
use hamblin_codegen::{Module, hot_places};
use hamblin_isa::Test;
use wasmparser::{Operator, ValType};

use crate::coder::{ADD, AND, Coder, DUP, OR, OVER, SAR, SHL, SHR, SWAP, int};
use crate::program::{Access, Callable, InPlace};
use crate::unit::Result;

/// Translates `operator`, and tells whether it is a load or a store.
pub fn translate(coder: &mut Coder, operator: &Operator) -> Result<bool> {
    use Operator::*;
    // The bytes in memory, whether the value has 64 bits, and for a load whether it is signed.
    let (memarg, bytes, wide, signed) = match *operator {
        I32Load { memarg } | F32Load { memarg } => (memarg, 4, false, Some(false)),
        I64Load { memarg } | F64Load { memarg } => (memarg, 8, true, Some(false)),
        I32Load8S { memarg } => (memarg, 1, false, Some(true)),
        I32Load8U { memarg } => (memarg, 1, false, Some(false)),
        I32Load16S { memarg } => (memarg, 2, false, Some(true)),
        I32Load16U { memarg } => (memarg, 2, false, Some(false)),
        I64Load8S { memarg } => (memarg, 1, true, Some(true)),
        I64Load8U { memarg } => (memarg, 1, true, Some(false)),
        I64Load16S { memarg } => (memarg, 2, true, Some(true)),
        I64Load16U { memarg } => (memarg, 2, true, Some(false)),
        I64Load32S { memarg } => (memarg, 4, true, Some(true)),
        I64Load32U { memarg } => (memarg, 4, true, Some(false)),
        I32Store { memarg } | F32Store { memarg } => (memarg, 4, false, None),
        I64Store { memarg } | F64Store { memarg } => (memarg, 8, true, None),
        I32Store8 { memarg } => (memarg, 1, false, None),
        I32Store16 { memarg } => (memarg, 2, false, None),
        I64Store8 { memarg } => (memarg, 1, true, None),
        I64Store16 { memarg } => (memarg, 2, true, None),
        I64Store32 { memarg } => (memarg, 4, true, None),
        _ => return Ok(false),
    };
    // No memory reaches 2^30, so every greater offset is as good as that.
    let access = Access {
        stores: signed.is_none(),
        bytes,
        offset: memarg.offset.min(1 << 30) as u32,
    };
    match signed {
        Some(signed) => load(coder, access, wide, signed)?,
        None => store(coder, access, wide)?,
    }
    Ok(true)
}

fn load(coder: &mut Coder, access: Access, wide: bool, signed: bool) -> Result {
    choose(coder, access)?;
    if signed && access.bytes < 4 {
        let spare = int(32 - 8 * access.bytes as i32);
        coder.ops([spare, SHL, spare, SAR]);
    }
    match (wide && access.bytes < 8, signed) {
        (true, true) => coder.ops([DUP, int(31), SAR]),
        (true, false) => coder.op(int(0)),
        (false, _) => {}
    }
    if wide {
        coder.join();
    }
    Ok(())
}

fn store(coder: &mut Coder, access: Access, wide: bool) -> Result {
    if wide && access.bytes < 8 {
        coder.op(crate::coder::DROP);
    }
    let depth = access.bytes.div_ceil(4) as usize;
    let aligned = coder.stack[coder.stack.len() - 1 - depth].aligned;
    let to_top = if depth == 1 {
        SWAP
    } else {
        Op::Shuffle(Shuffle::Rot)
    };
    let to_top = coder.take_atom(depth).unwrap_or(to_top);
    push_address(coder, to_top, aligned);
    choose(coder, access)
}

fn push_address(coder: &mut Coder, op: Op, aligned: bool) {
    coder.op(op);
    coder.stack.last_mut().expect("it is on top").aligned = aligned;
}

/// Does `access` at the address on top, in place or by a call. What it stores lies below.
fn choose(coder: &mut Coder, mut access: Access) -> Result {
    if let Some(address) = coder.number(0) {
        coder.take_atom(0);
        coder.op(int(
            (address.cast_unsigned().min(1 << 30) + access.offset).min(1 << 30) as i32,
        ));
        access.offset = 0;
    }
    let aligned =
        coder.stack.last().is_some_and(|it| it.aligned) && access.offset.is_multiple_of(4);
    let is_in_place = match access.bytes {
        1 => true,
        // Any other word is left to `test_in_place`.
        4 => aligned,
        _ => coder.is_hot(),
    };
    match coder.program.memory.is_direct && is_in_place {
        true => in_place(coder, access),
        false => call(coder, access),
    }
}

/// The values that the function for `access` takes and leaves.
pub fn signature(access: Access) -> (&'static [ValType], &'static [ValType]) {
    use ValType::{I32, I64};
    match (access.stores, access.bytes) {
        (false, 8) => (&[I32], &[I64]),
        (false, _) => (&[I32], &[I32]),
        (true, 8) => (&[I64, I32], &[]),
        (true, _) => (&[I32, I32], &[]),
    }
}

fn call(coder: &mut Coder, access: Access) -> Result {
    let takes = 1 + if access.stores {
        access.bytes.div_ceil(4) as usize
    } else {
        0
    };
    coder.call(Callable::Access(access), takes, signature(access).1)
}

/// The code of the function for `access`.
pub fn function(coder: &mut Coder, access: Access) -> Result {
    match coder.program.memory.is_direct || access.bytes == 8 {
        true => in_place(coder, access),
        false => in_runtime(coder, access, "paged"),
    }
}

/// Adds the offset, and calls the runtime's function of this `kind`.
fn in_runtime(coder: &mut Coder, access: Access, kind: &str) -> Result {
    if access.offset > 0 {
        // An address from 2^31 up is outside memory, and must not wrap round into it.
        let outside = coder.function.new_label();
        coder.ops([
            DUP,
            int(0),
            Op::Flag(Test::Lt),
            Op::Branch {
                when: true,
                to: outside,
            },
        ]);
        coder.ops([int(access.offset as i32), ADD, Op::Label(outside)]);
    }
    coder.call_runtime(&format!(
        "{kind}.{}{}",
        if access.stores { "store" } else { "load" },
        8 * access.bytes
    ))
}

/// Does `access` through windows.
fn in_place(coder: &mut Coder, access: Access) -> Result {
    let element = |coder: &mut Coder, further: u32, words: bool| {
        let program = &mut *coder.program;
        let window = program
            .memory
            .window(&mut program.module, access.offset + further, words);
        if access.stores {
            Op::Put(window)
        } else {
            Op::PollElement(window)
        }
    };
    let aligned = coder.stack.last().is_some_and(|it| it.aligned);
    match access.bytes {
        1 => {
            let byte = element(coder, 0, false);
            coder.op(byte);
        }
        2 => match (
            [0, 1].map(|further| element(coder, further, false)),
            access.stores,
        ) {
            ([low, high], true) => coder.ops([OVER, int(8), SHR, OVER, high, low]),
            ([low, high], false) => coder.ops([DUP, high, int(8), SHL, SWAP, low, OR]),
        },
        4 if !access.offset.is_multiple_of(4) => in_runtime(coder, access, "unaligned")?,
        4 => {
            let word = element(coder, 0, true);
            if !aligned {
                let (to, before) = (coder.function.new_label(), coder.stack.clone());
                coder.program.words.insert(coder.function.scope, word);
                coder.ops([DUP, int(3), AND, Op::Branch { when: false, to }]);
                in_runtime(coder, access, "unaligned")?;
                coder.ops([Op::Return, Op::Label(to)]);
                coder.stack = before;
            }
            coder.ops([int(2), SHR, word]);
        }
        _ => halves(coder, access, aligned)?,
    }
    Ok(())
}

/// Does an access of 64 bits as two of 32.
fn halves(coder: &mut Coder, access: Access, aligned: bool) -> Result {
    let [low, high] = [0, 4].map(|further| Access {
        bytes: 4,
        offset: access.offset + further,
        ..access
    });
    let address = coder.take_atom(0);
    let (first, second, order) = match access.stores {
        true => (Op::Shuffle(Shuffle::Tuck), None, [high, low]),
        false => (DUP, Some(SWAP), [low, high]),
    };
    for (shuffle, half) in [Some(first), second].into_iter().zip(order) {
        if let Some(op) = address.or(shuffle) {
            push_address(coder, op, aligned);
        }
        choose(coder, half)?;
    }
    Ok(())
}

/// Puts the test of the address before each call that reaches a word and runs often, so that an
/// aligned word needs no call. This comes after the optimiser, which does better without the labels.
pub fn test_in_place(
    function: &mut Function,
    module: &Module,
    words: &HashMap<ScopeId, Op>,
    in_place: InPlace,
) {
    let hot = hot_places(
        function,
        in_place == InPlace::Everywhere && !module.is_library(function.scope),
    );
    for (step, hot) in std::mem::take(&mut function.code).into_iter().zip(hot) {
        let word = match step.op {
            Op::Call(callee) if hot && in_place != InPlace::Nowhere => {
                words.get(&module.functions[&callee].scope)
            }
            _ => None,
        };
        let word = match word {
            Some(&Op::PollElement(window)) => Op::Fetch(window),
            Some(&store) => store,
            None => {
                function.code.push(step);
                continue;
            }
        };
        // A variable that has just been set stays on the stack for nothing.
        let stays = matches!(function.code[..], [.., set, get] if set.op.writes().is_some() && set.op.writes() == get.op.reads());
        let address = function
            .code
            .pop_if(|last| !stays && matches!(last.op, Op::Get(..)))
            .map(|it| it.op);
        let [to, end] = [(); 2].map(|()| function.new_label());
        let test = [
            address.unwrap_or(DUP),
            int(3),
            AND,
            Op::Branch { when: false, to },
        ];
        let slowly = address
            .into_iter()
            .chain([step.op, Op::Jump(end), Op::Label(to)]);
        let quickly = address
            .into_iter()
            .chain([int(2), SHR, word, Op::Label(end)]);
        let ops = test.into_iter().chain(slowly).chain(quickly);
        function
            .code
            .extend(ops.map(|op| Instruction { op, ..step }));
    }
}
