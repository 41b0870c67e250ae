//! Loads and stores.
//!
//! In a direct memory each is one instruction, and in a paged one a call. A store of 64 bits writes its
//! high half first, so that it traps before it has changed anything. No access is ever moved or dropped:
//! any may be `volatile`.

use hamblin_codegen::ir::{Op, Shuffle};
use hamblin_isa::{Test, Width};
use wasmparser::{Operator, ValType};

use crate::coder::{ADD, Coder, DUP, SAR, SHL, SWAP, int};
use crate::program::{Access, Callable};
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
    if signed && access.bytes == 2 && coder.program.memory.is_direct {
        direct(coder, access, Width::Signed16);
    } else {
        choose(coder, access)?;
    }
    if signed && (access.bytes == 1 || access.bytes == 2 && !coder.program.memory.is_direct) {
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
    let to_top = if depth == 1 {
        SWAP
    } else {
        Op::Shuffle(Shuffle::Rot)
    };
    let to_top = coder.take_atom(depth).unwrap_or(to_top);
    coder.op(to_top);
    choose(coder, access)
}

/// Does `access` at the address on top, in place or by a call. What it stores lies below.
fn choose(coder: &mut Coder, access: Access) -> Result {
    match (coder.program.memory.is_direct, access.bytes) {
        (true, 1) => direct(coder, access, Width::Byte),
        (true, 2) => direct(coder, access, Width::Bits16),
        (true, 4) => direct(coder, access, Width::Bits32),
        (true, _) if coder.is_hot() => halves(coder, access)?,
        _ => call(coder, access)?,
    }
    Ok(())
}

/// Adds the offset of `access` to the address on top, if that is a number.
fn with_offset_added(coder: &mut Coder, access: Access) -> Access {
    let Some(address) = coder.number(0) else {
        return access;
    };
    coder.take_atom(0);
    coder.op(int(
        (address.cast_unsigned().min(1 << 30) + access.offset).min(1 << 30) as i32,
    ));
    Access {
        offset: 0,
        ..access
    }
}

/// Does `access` through the window for its offset.
fn direct(coder: &mut Coder, access: Access, width: Width) {
    let offset = with_offset_added(coder, access).offset;
    let program = &mut *coder.program;
    let window = program.memory.window(&mut program.module, offset);
    coder.op(match access.stores {
        true => Op::Write(window, width),
        false => Op::Read(window, width),
    });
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
    let access = with_offset_added(coder, access);
    let takes = 1 + if access.stores {
        access.bytes.div_ceil(4) as usize
    } else {
        0
    };
    coder.call(Callable::Access(access), takes, signature(access).1)
}

/// The code of the function for `access`.
pub fn function(coder: &mut Coder, access: Access) -> Result {
    if access.bytes == 8 {
        return halves(coder, access);
    }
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
        "paged.{}{}",
        if access.stores { "store" } else { "load" },
        8 * access.bytes
    ))
}

/// Does an access of 64 bits as two of 32.
fn halves(coder: &mut Coder, access: Access) -> Result {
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
        coder.ops(address.or(shuffle));
        choose(coder, half)?;
    }
    Ok(())
}
