//! The operations: what an instruction does, apart from where its operands come from.

/// An operation on two ints, `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    AddWrap,
    SubWrap,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftSigned,
    Mul,
    MulWrap,
    Div,
    Mod,
    Min,
    Max,
}

/// A condition on two ints, `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Eq,
    Ne,
    Lt,
    Ge,
    Gt,
    Le,
    /// `a < b`, unsigned.
    Below,
    /// `a < b` is false, unsigned.
    NotBelow,
    /// `a` and `b` share a bit.
    Any,
    /// `a` and `b` share no bit.
    Clear,
}

impl Test {
    /// The test that holds exactly when this one does not.
    pub const fn opposite(self) -> Test {
        match self {
            Test::Eq => Test::Ne,
            Test::Ne => Test::Eq,
            Test::Lt => Test::Ge,
            Test::Ge => Test::Lt,
            Test::Gt => Test::Le,
            Test::Le => Test::Gt,
            Test::Below => Test::NotBelow,
            Test::NotBelow => Test::Below,
            Test::Any => Test::Clear,
            Test::Clear => Test::Any,
        }
    }
}

/// An operation of the floating-point unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Real {
    Add,
    Sub,
    Mul,
    Div,
    Sqrt,
    Min,
    Max,
    Eq,
    Lt,
    Le,
    FromInt,
    Trunc,
    Floor,
    Ceil,
    Round,
}

/// The bytes that a load or a store moves, and what its index counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte,
    /// Four bytes, in an array of words.
    Word,
    /// Two bytes, from any byte of the array.
    Bits16,
    /// The same, which a load extends with their sign.
    Signed16,
    /// Four bytes, from any byte of the array.
    Bits32,
}

impl Width {
    /// How many bytes move.
    pub const fn bytes(self) -> u32 {
        match self {
            Width::Byte => 1,
            Width::Bits16 | Width::Signed16 => 2,
            Width::Word | Width::Bits32 => 4,
        }
    }
}

/// What an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Halt,
    Nop,
    /// Traps as `domain`.
    Fail,
    Lit,
    Dup,
    Drop,
    Swap,
    Over,
    Third,
    Rot,
    Unrot,
    Nip,
    Tuck,
    Dup2,
    Drop2,
    /// Pushes a variable.
    Get,
    /// Pops into a variable.
    Set,
    /// Copies the top cell into a variable.
    Keep,
    /// Moves the top cell to the return stack.
    Save,
    /// Moves the return stack's top cell to the nest.
    Restore,
    /// Drops the return stack's cells down to and with the one named.
    Release,
    /// Leaves its result on the nest.
    Binary(Binary),
    /// Leaves its result in the variable that was `a`.
    Update(Binary),
    /// Leaves -1 or 0.
    Flag(Test),
    Neg,
    Abs,
    Invert,
    Bits,
    MulWide,
    MulWideUnsigned,
    Real(Real),
    Describe,
    Load(Width),
    Store(Width),
    In,
    Out,
    /// Reads one of the registers in [`crate::device`].
    InDevice,
    OutDevice,
    Jump,
    Call,
    /// Returns to the address in the cell named, and releases down to it.
    Return,
    /// A return that also ends an interrupt's handler.
    Resume,
    Branch(Test),
    /// A branch that leaves `a` on the nest.
    Peek(Test),
    Do,
    Loop,
    /// Ends a loop's turn with a step from the nest.
    StepLoop,
}

/// What an instruction takes from the nest and leaves there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effect {
    /// Cells that must be there.
    pub takes: u8,
    /// Cells that stand in their place afterwards.
    pub leaves: u8,
}

impl Op {
    /// The name in assembly.
    pub const fn mnemonic(self) -> &'static str {
        match self {
            Op::Halt => "halt",
            Op::Nop => "nop",
            Op::Fail => "fail",
            Op::Lit => "lit",
            Op::Dup => "dup",
            Op::Drop => "drop",
            Op::Swap => "swap",
            Op::Over => "over",
            Op::Third => "third",
            Op::Rot => "rot",
            Op::Unrot => "unrot",
            Op::Nip => "nip",
            Op::Tuck => "tuck",
            Op::Dup2 => "dup2",
            Op::Drop2 => "drop2",
            Op::Get => "get",
            Op::Set => "set",
            Op::Keep => "keep",
            Op::Save => "save",
            Op::Restore => "restore",
            Op::Release => "release",
            Op::Binary(binary) => BINARY_NAMES[binary as usize][0],
            Op::Update(binary) => BINARY_NAMES[binary as usize][1],
            Op::Flag(test) => TEST_NAMES[test as usize][0],
            Op::Branch(test) => TEST_NAMES[test as usize][1],
            Op::Peek(test) => TEST_NAMES[test as usize][2],
            Op::Neg => "neg",
            Op::Abs => "abs",
            Op::Invert => "invert",
            Op::Bits => "bits",
            Op::MulWide => "muld",
            Op::MulWideUnsigned => "muldu",
            Op::Real(real) => REAL_NAMES[real as usize],
            Op::Describe => "describe",
            Op::Load(width) => WIDTH_NAMES[width as usize][0],
            Op::Store(width) => WIDTH_NAMES[width as usize][1],
            Op::In => "in",
            Op::Out => "out",
            Op::InDevice => "in.dev",
            Op::OutDevice => "out.dev",
            Op::Resume => "resume",
            Op::Jump => "jump",
            Op::Call => "call",
            Op::Return => "ret",
            Op::Do => "do",
            Op::Loop => "loop",
            Op::StepLoop => "step",
        }
    }

    /// The effect on the nest when the instruction itself supplies `named` of its operands.
    pub(crate) const fn effect(self, named: u8) -> Effect {
        let (takes, leaves) = match self {
            Op::Halt | Op::Nop | Op::Fail | Op::Release => (0, 0),
            Op::Jump | Op::Call | Op::Return | Op::Resume | Op::Loop => (0, 0),
            Op::Lit | Op::Get | Op::Restore => (0, 1),
            Op::Drop | Op::Set | Op::Save | Op::Describe | Op::StepLoop => (1, 0),
            Op::Keep | Op::Peek(_) | Op::Neg | Op::Abs | Op::Invert | Op::Bits => (1, 1),
            Op::Dup => (1, 2),
            Op::Drop2 | Op::Do => (2, 0),
            Op::Nip => (2, 1),
            Op::Swap | Op::MulWide | Op::MulWideUnsigned => (2, 2),
            Op::Over | Op::Tuck => (2, 3),
            Op::Dup2 => (2, 4),
            Op::Rot | Op::Unrot => (3, 3),
            Op::Third => (3, 4),
            Op::Binary(_) | Op::Flag(_) => (2 - named, 1),
            Op::Update(_) | Op::Branch(_) | Op::Store(_) | Op::Out | Op::OutDevice => {
                (2 - named, 0)
            }
            Op::Load(_) | Op::In | Op::InDevice => (1 - named, 1),
            Op::Real(real) if real.is_unary() => (1, 1),
            Op::Real(_) => (2, 1),
        };
        Effect { takes, leaves }
    }

    /// Whether it needs the pins, the timer and the interrupts, which not every processor has.
    pub const fn needs_devices(self) -> bool {
        matches!(self, Op::InDevice | Op::OutDevice | Op::Resume)
    }

    /// Whether the first release's processor has it.
    pub const fn is_original(self) -> bool {
        match self {
            Op::Load(width) | Op::Store(width) => matches!(width, Width::Byte | Width::Word),
            Op::Branch(test) => !matches!(test, Test::Below | Test::NotBelow),
            _ => !self.needs_devices(),
        }
    }

    /// The cells that it adds to the return stack.
    pub const fn return_growth(self) -> u8 {
        match self {
            Op::Save | Op::Call => 1,
            Op::Do => 2,
            _ => 0,
        }
    }
}

impl Real {
    /// Whether it takes one operand and not two.
    pub const fn is_unary(self) -> bool {
        matches!(
            self,
            Real::Sqrt | Real::FromInt | Real::Trunc | Real::Floor | Real::Ceil | Real::Round
        )
    }
}

/// The names of [`Op::Binary`] and [`Op::Update`], in the order of [`Binary`].
const BINARY_NAMES: [[&str; 2]; 16] = [
    ["add", "add.to"],
    ["sub", "sub.to"],
    ["addw", "addw.to"],
    ["subw", "subw.to"],
    ["and", "and.to"],
    ["or", "or.to"],
    ["xor", "xor.to"],
    ["shl", "shl.to"],
    ["shr", "shr.to"],
    ["sar", "sar.to"],
    ["mul", "mul.to"],
    ["mulw", "mulw.to"],
    ["div", "div.to"],
    ["mod", "mod.to"],
    ["min", "min.to"],
    ["max", "max.to"],
];

/// The names of [`Op::Flag`], [`Op::Branch`] and [`Op::Peek`], in the order of [`Test`].
const TEST_NAMES: [[&str; 3]; 10] = [
    ["eq", "jeq", "jeq.keep"],
    ["ne", "jne", "jne.keep"],
    ["lt", "jlt", "jlt.keep"],
    ["ge", "jge", "jge.keep"],
    ["gt", "jgt", "jgt.keep"],
    ["le", "jle", "jle.keep"],
    ["ltu", "jltu", "jltu.keep"],
    ["geu", "jgeu", "jgeu.keep"],
    ["any", "jany", "jany.keep"],
    ["clear", "jclear", "jclear.keep"],
];

/// The names of [`Op::Load`] and [`Op::Store`], in the order of [`Width`].
const WIDTH_NAMES: [[&str; 2]; 5] = [
    ["loadb", "storeb"],
    ["load", "store"],
    ["load16", "store16"],
    ["load16s", "store16"],
    ["load32", "store32"],
];

/// The names of [`Op::Real`], in the order of [`Real`].
const REAL_NAMES: [&str; 15] = [
    "fadd", "fsub", "fmul", "fdiv", "fsqrt", "fmin", "fmax", "feq", "flt", "fle", "float",
    "ftrunc", "ffloor", "fceil", "fround",
];
