//! What each micro-operation does.

use hamblin_isa::{Binary, Real, Test, Trap, Width, divide_steps};

use super::arithmetic::{self, is_division};
use super::micro::{Burst, Handler, Micro};
use super::peripherals::Port;
use super::state::{State, Stop};

/// A running micro-operation, with the values of its operands.
struct Running<'a> {
    state: &'a mut State,
    micro: &'a Micro,
    burst: &'a Burst<'a>,
    a: u32,
    b: u32,
}

type Done = Result<(), Stop>;

/// The handler that does `$body` to `$it`, a [`Running`], and goes on unless that fails.
macro_rules! handler {
    (|$it:pat_param| $body:expr) => {
        |state, micro, rest, burst| {
            #[inline(always)]
            fn body($it: Running) -> Done {
                $body
            }
            perform(state, micro, rest, burst, body)
        }
    };
}

#[inline(always)]
fn perform(
    state: &mut State,
    micro: &Micro,
    rest: &[Micro],
    burst: &Burst,
    body: impl FnOnce(Running) -> Done,
) -> usize {
    let (a, b) = (
        state.cell(micro.a),
        state.cell(micro.b).wrapping_add(micro.imm),
    );
    let stop = match (
        body(Running {
            state,
            micro,
            burst,
            a,
            b,
        }),
        rest,
    ) {
        (Ok(()), [next, rest @ ..]) => return (next.handler)(state, next, rest, burst),
        (Ok(()), []) => Stop::Deferred,
        (Err(stop), _) => stop,
    };
    if stop == Stop::Exit
        && let Some((next, rest)) = burst.follow(state, micro)
    {
        return (next.handler)(state, next, rest, burst);
    }
    state.last_stop = stop;
    rest.len()
}

/// A handler of its own for each variant, which calls `$method` with that variant as a constant.
macro_rules! specialise {
    ($method:ident, $value:expr, $kind:ident: $($variant:ident)*) => {
        match $value {
            $($kind::$variant => handler!(|it| it.$method($kind::$variant)),)*
        }
    };
}

pub fn binary(op: Binary) -> Handler {
    specialise!(binary, op, Binary: Add Sub AddWrap SubWrap And Or Xor ShiftLeft ShiftRight
        ShiftSigned Mul MulWrap Div Mod Min Max)
}

pub fn real(op: Real) -> Handler {
    specialise!(real, op, Real: Add Sub Mul Div Sqrt Min Max Eq Lt Le FromInt Trunc Floor Ceil Round)
}

pub fn flag(test: Test) -> Handler {
    specialise!(flag, test, Test: Eq Ne Lt Ge Gt Le Below NotBelow Any Clear)
}

pub fn exit_if(test: Test) -> Handler {
    specialise!(exit_if, test, Test: Eq Ne Lt Ge Gt Le Below NotBelow Any Clear)
}

/// Loads element `b`.
pub fn load(width: Width) -> Handler {
    specialise!(load, width, Width: Byte Word Bits16 Signed16 Bits32)
}

/// Stores `a` in element `b`.
pub fn store(width: Width) -> Handler {
    specialise!(store, width, Width: Byte Word Bits16 Signed16 Bits32)
}

pub const COPY: Handler = handler!(|it| it.give(|_, b| Ok(b)));
pub const NEG: Handler = handler!(|it| it.give(|a, _| arithmetic::binary(Binary::Sub, 0, a)));
pub const ABS: Handler = handler!(|it| it.give(|a, _| arithmetic::abs(a)));
pub const INVERT: Handler = handler!(|it| it.give(|a, _| Ok(!a)));
pub const BITS: Handler = handler!(|it| it.give(|a, _| Ok(a.count_ones())));
pub const SWAP: Handler = handler!(|it| it.give_pair(|a, b| u64::from(a) << 32 | u64::from(b)));
pub const MUL_WIDE: Handler = handler!(|it| it.give_pair(arithmetic::signed_product));
pub const MUL_WIDE_UNSIGNED: Handler =
    handler!(|it| it.give_pair(|a, b| u64::from(a) * u64::from(b)));
pub const DESCRIBE: Handler = handler!(|it| Ok(it.state.describe(it.micro.link, it.a)?));
pub const IN: Handler = handler!(|it| it.read(Port::at));
pub const IN_DEVICE: Handler =
    handler!(|it| it.read(|register| Some(Port::Device(register as i8))));
pub const CHECK_STEP: Handler = handler!(|it| stop_if(it.b.cast_signed() < 1, Trap::Domain.into()));
pub const DEFER: Handler = handler!(|_| Err(Stop::Deferred));
pub const EXIT: Handler = handler!(|_| Err(Stop::Exit));

/// Steps the count in `a` and the index above it by `b`, and leaves unless the loop has ended.
pub const LOOP: Handler = handler!(|it| {
    let (count, index) = (it.micro.a, it.micro.a + 1);
    it.state.set_cell(count, it.a.wrapping_sub(it.b));
    it.state
        .set_cell(index, it.state.cell(index).wrapping_add(it.b));
    stop_if(it.a >= it.b, Stop::Exit)
});

/// Leaves for the address in `a`. The link is for the address in `imm`.
pub const RETURN: Handler = handler!(|it| Err(if it.a == it.micro.imm {
    Stop::Exit
} else {
    Stop::Return
}));

#[inline(always)]
fn stop_if(condition: bool, stop: Stop) -> Done {
    if condition { Err(stop) } else { Ok(()) }
}

impl Running<'_> {
    /// Leaves the result of `operation` in the cell `to`.
    #[inline(always)]
    fn give(self, operation: impl FnOnce(u32, u32) -> Result<u32, Trap>) -> Done {
        self.state
            .set_cell(self.micro.to, operation(self.a, self.b)?);
        Ok(())
    }

    /// Leaves the low word of the result in the cell `a`, and the high word in `b`.
    #[inline(always)]
    fn give_pair(self, operation: impl FnOnce(u32, u32) -> u64) -> Done {
        let pair = operation(self.a, self.b);
        self.state.set_cell(self.micro.a, pair as u32);
        self.state.set_cell(self.micro.b, (pair >> 32) as u32);
        Ok(())
    }

    #[inline(always)]
    fn binary(self, op: Binary) -> Done {
        let result = arithmetic::binary(op, self.a, self.b)?;
        if is_division(op) {
            self.state.cycles +=
                u64::from(divide_steps(self.a.cast_signed(), self.b.cast_signed()));
        }
        self.give(|_, _| Ok(result))
    }

    #[inline(always)]
    fn real(self, op: Real) -> Done {
        self.give(|a, b| arithmetic::real(op, a, b))
    }

    #[inline(always)]
    fn flag(self, test: Test) -> Done {
        self.give(|a, b| Ok(arithmetic::flag(arithmetic::holds(test, a, b))))
    }

    #[inline(always)]
    fn exit_if(self, test: Test) -> Done {
        stop_if(arithmetic::holds(test, self.a, self.b), Stop::Exit)
    }

    /// Reads the port whose number is `b`, in the instruction's second cycle, unless that takes a single step.
    #[inline(always)]
    fn read(self, port: impl FnOnce(u32) -> Option<Port>) -> Done {
        let cycle = self.state.cycles + u64::from(self.micro.cycles) + 1;
        let cell = port(self.b).and_then(|port| self.burst.outside.peek(port, cycle));
        let cell = cell.ok_or(Stop::Deferred)?;
        self.give(|_, _| Ok(cell))
    }

    #[inline(always)]
    fn load(self, width: Width) -> Done {
        let element = &self.state.memory[self.state.element(self.micro.link, self.b, width)?];
        let mut bytes = [0; 4];
        bytes[..element.len()].copy_from_slice(element);
        let cell = u32::from_le_bytes(bytes);
        self.give(|_, _| match width {
            Width::Signed16 => Ok(cell as i16 as u32),
            _ => Ok(cell),
        })
    }

    #[inline(always)]
    fn store(self, width: Width) -> Done {
        let element = self.state.element(self.micro.link, self.b, width)?;
        let is_code = self.burst.guarded[element.clone()]
            .iter()
            .fold(false, |any, flag| any | flag);
        stop_if(is_code, Stop::Deferred)?;
        self.state.memory[element.clone()].copy_from_slice(&self.a.to_le_bytes()[..element.len()]);
        self.state.last_stored = element;
        Ok(())
    }
}
