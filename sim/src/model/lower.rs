//! From an instruction, at known depths of the stacks, to micro-operations.

use hamblin_isa::{Binary, Instruction, Op, Test, Var};

use super::handlers::{self, COPY, SWAP};
use super::micro::{Handler, Micro, Trace, UNLINKED};
use super::point::{Point, RETURNS, ZERO, sources};

impl Trace {
    pub fn clear(&mut self) {
        self.micros.clear();
        self.points.clear();
    }

    /// Appends an instruction that [`check`](super::point::check) has passed. Only its first micro-operation can trap.
    pub fn append(&mut self, instruction: &Instruction, at: Point, next: Point) {
        let Instruction { row, operands } = *instruction;
        let imm = operands.imm.unwrap_or(0).cast_unsigned();
        let [a, b] = sources(instruction, at);
        let [n0, n1, n2, n3] = [0, 1, 2, 3].map(|position| at.nest(position));
        let result = at.nest(row.effect().takes.into());
        let mut push = |handler, to, a, b| self.push(handler, [to, a, b], imm, at);
        match row.op {
            Op::Lit | Op::Get | Op::Dup => push(COPY, n0, b, b),
            Op::Over => push(COPY, n0, n2, n2),
            Op::Third => push(COPY, n0, n3, n3),
            Op::Nip => push(COPY, n2, n1, n1),
            Op::Set | Op::Keep => push(COPY, b, n1, n1),
            Op::Save => push(COPY, next.var(Var::Local(0)), n1, n1),
            Op::Restore => push(COPY, n0, ZERO, at.var(Var::Local(0))),
            Op::Dup2 => [(n0, n2), (n0 + 1, n1)]
                .into_iter()
                .for_each(|(to, a)| push(COPY, to, a, a)),
            Op::Tuck => {
                push(COPY, n0, n1, n1);
                push(SWAP, 0, n2, n1);
            }
            Op::Swap => push(SWAP, 0, n2, n1),
            Op::Rot => [n1, n2].into_iter().for_each(|b| push(SWAP, 0, n3, b)),
            Op::Unrot => [n2, n1].into_iter().for_each(|b| push(SWAP, 0, n3, b)),
            Op::Binary(op) => push(handlers::binary(op), result, a, b),
            Op::Update(op) => push(handlers::binary(op), a, a, b),
            Op::Flag(test) => push(handlers::flag(test), result, a, b),
            Op::Real(op) => push(handlers::real(op), result, result, n1),
            Op::Neg => push(handlers::NEG, n1, n1, n1),
            Op::Abs => push(handlers::ABS, n1, n1, n1),
            Op::Invert => push(handlers::INVERT, n1, n1, n1),
            Op::Bits => push(handlers::BITS, n1, n1, n1),
            Op::MulWide => push(handlers::MUL_WIDE, 0, n2, n1),
            Op::MulWideUnsigned => push(handlers::MUL_WIDE_UNSIGNED, 0, n2, n1),
            Op::Describe => push(handlers::DESCRIBE, 0, n1, n1),
            Op::Load(width) => push(handlers::load(width), result, b, b),
            Op::Store(width) => push(handlers::store(width), 0, a, b),
            Op::In => push(handlers::IN, result, b, b),
            Op::InDevice => push(handlers::IN_DEVICE, result, b, b),
            Op::Call
            | Op::Return
            | Op::Resume
            | Op::Branch(_)
            | Op::Peek(_)
            | Op::Do
            | Op::Loop
            | Op::StepLoop => {
                self.append_control(instruction, at, next);
            }
            // These change only the point, or are the business of a single step.
            Op::Nop | Op::Drop | Op::Drop2 | Op::Release | Op::Jump => {}
            Op::Halt | Op::Fail | Op::Out | Op::OutDevice => {}
        }
        if let (Some(array), Some(micro)) = (operands.array, self.micros.last_mut()) {
            micro.link = array.into();
        }
    }

    fn append_control(&mut self, instruction: &Instruction, at: Point, next: Point) {
        let [a, b] = sources(instruction, at);
        let taken = Point {
            pc: instruction.target(at.pc).unwrap_or(0),
            cycles: at.cycles + instruction.row.cycles_if_taken(),
            ..next
        };
        let [index, count] = [1, 2].map(|position| RETURNS + next.return_depth - position);
        let imm = instruction.operands.imm.unwrap_or(0).cast_unsigned();
        match instruction.row.op {
            Op::Call => {
                let link = at.pc.wrapping_add(instruction.row.length() as u16);
                self.push(COPY, [next.var(Var::Local(0)), ZERO, ZERO], link.into(), at);
            }
            Op::Branch(test) | Op::Peek(test) => {
                self.exit(handlers::exit_if(test), [a, b], imm, taken)
            }
            Op::Do => {
                self.push(handlers::binary(Binary::SubWrap), [count, a, b], 0, at);
                self.push(
                    handlers::binary(Binary::AddWrap),
                    [count, count, ZERO],
                    u32::MAX,
                    at,
                );
                self.push(COPY, [index, b, b], 0, at);
                self.exit(handlers::exit_if(Test::Le), [a, b], 0, taken);
            }
            Op::Loop => self.exit(handlers::LOOP, [count, ZERO], 1, taken),
            Op::StepLoop => {
                self.push(handlers::CHECK_STEP, [0, b, b], 0, at);
                self.exit(handlers::LOOP, [count, b], 0, taken);
            }
            _ => self.exit(handlers::RETURN, [b, b], next.pc.into(), next),
        }
    }

    /// Ends the trace by going on to `point`.
    pub fn leave(&mut self, point: Point) {
        self.exit(handlers::EXIT, [0; 2], 0, point);
    }

    /// Ends the trace before an instruction that needs a single step.
    pub fn defer(&mut self, point: Point) {
        self.push(handlers::DEFER, [0; 3], 0, point);
    }

    fn exit(&mut self, handler: Handler, [a, b]: [u16; 2], imm: u32, to: Point) {
        self.push(handler, [0, a, b], imm, to);
    }

    fn push(&mut self, handler: Handler, [to, a, b]: [u16; 3], imm: u32, point: Point) {
        let Point {
            cycles,
            instructions,
            ..
        } = point;
        self.micros.push(Micro {
            handler,
            to,
            a,
            b,
            imm,
            link: UNLINKED,
            cycles,
            instructions,
        });
        self.points.push(point);
    }
}
