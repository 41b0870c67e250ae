//! Random programs that use every row of the instruction table, and run for long.
//!
//! A program is grown a piece at a time, each from a seed of its own, so that it shrinks by losing
//! seeds. A piece that would end the run early is left out, unless it is the last of a program
//! that may trap.

use hamblin_asm::Assembly;
use hamblin_isa::{
    ImmField, Instruction, LastField, NEST_CELLS, Op, Operands, Row, TABLE, Var, VarField, Width,
    device, io,
};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// The memory that the programs need.
pub const MEMORY_BYTES: u32 = 4096;
/// A program that halts does so within this many cycles, if its console never waits.
pub const MOST_CYCLES: u64 = 20_000;
/// What the programs expect on the console.
pub const INPUT: &[u8] = b"a\0\xff";

const DATA: i32 = 3072;
/// The array that covers the code. Those below it hold data.
const CODE: u8 = 3;
/// The addresses of the handlers that the prologue begins with: two for interrupts, and one for a trap.
const HANDLERS: [i32; 3] = [3, 11, 20];
const EDGES: [i32; 8] = [
    i32::MIN,
    i32::MIN + 1,
    i32::MAX,
    -1,
    0,
    0x8000,
    0xFFFF,
    0x1_0000,
];
const REALS: [f32; 8] = [
    0.5,
    -1.0,
    2.5,
    3e9,
    1e-40,
    f32::MAX,
    f32::INFINITY,
    f32::NAN,
];

/// What a program may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It halts.
    Valid,
    /// It halts, and stores into the instructions just ahead of it.
    SelfModifying,
    /// It sets interrupts up often, and halts if nothing drives its inputs.
    Interrupted,
    /// It ends with the first piece that traps, after a valid start.
    Trapping,
}

/// The program for these seeds.
pub fn program(kind: Kind, seeds: &[u64]) -> Vec<u8> {
    let mut code = Vec::new();
    for (index, seed) in seeds.iter().enumerate() {
        let random = SmallRng::seed_from_u64(*seed);
        let mut writer = Writer {
            code: code.clone(),
            random,
            kind,
            careless: kind == Kind::Trapping && index > seeds.len() / 2,
        };
        if index == 0 {
            writer.prologue()
        } else {
            writer.piece(2)
        }
        writer.plain(Op::Halt);
        let end = ending(&writer.code);
        if writer.careless && matches!(end, Some(Status::Trapped(_))) {
            return writer.code;
        }
        if end == Some(Status::Halted) {
            writer.code.pop();
            code = writer.code;
        }
    }
    code.push(Op::Halt.rows()[0].opcode);
    code
}

/// How a program ends, unless it is too long or halts before its last byte.
fn ending(code: &[u8]) -> Option<Status> {
    let settings = Settings::new(MEMORY_BYTES, true, None);
    let mut model = Model::new(&settings, code)
        .ok()
        .filter(|_| code.len() < DATA as usize)?;
    let status = model.run(&mut MemoryConsole::new(INPUT), MOST_CYCLES);
    (status != Status::Halted || model.pc() as usize == code.len() - 1).then_some(status)
}

struct Writer {
    code: Vec<u8>,
    random: SmallRng,
    kind: Kind,
    /// Whether operands are often out of range.
    careless: bool,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())]
    }

    fn slips(&mut self) -> bool {
        self.careless && self.random.random_bool(0.3)
    }

    fn number(&mut self) -> i32 {
        match self.random.random_range(0..6) {
            0 => self.pick(&EDGES),
            1 => self.pick(&REALS).to_bits().cast_signed(),
            2 | 3 => self.random.random_range(-2..12),
            _ => self.random.random::<i32>() >> self.random.random_range(0..32),
        }
    }

    fn shortest(&mut self, op: Op, operands: Operands) {
        Instruction::shortest(op, operands)
            .expect("the row exists")
            .encode(&mut self.code);
    }

    fn plain(&mut self, op: Op) {
        self.shortest(op, Operands::default());
    }

    fn literal(&mut self, value: i32) {
        self.shortest(
            Op::Lit,
            Operands {
                imm: Some(value),
                ..Operands::default()
            },
        );
    }

    fn with_array(&mut self, op: Op, array: u8) {
        self.shortest(
            op,
            Operands {
                array: Some(array),
                ..Operands::default()
            },
        );
    }

    /// A jump over the [`HANDLERS`].
    fn handlers(&mut self) {
        let text = format!(
            "jump start \n nop \n add.to g9, 1 \n get g9 \n drop \n resume r0 \n \
             in.dev {} \n xor.to g10 \n nop \n nop \n nop \n resume r0 \n \
             in.dev {} \n dup \n fail \n start:",
            device::PINS,
            device::CAUSE
        );
        self.code = Assembly::parse(&text, "handlers.s")
            .and_then(|it| it.assemble())
            .expect("it is valid")
            .bytes;
    }

    /// An access to a device, most often one that sets an interrupt up.
    fn device(&mut self, row: &'static Row) {
        use device::*;
        let (pin, line) = (self.pick(&[0, 0, 1, 2, 30]), self.pick(&[0, 3]));
        let (handler, period) = (
            self.pick(&[0, HANDLERS[0], HANDLERS[0], HANDLERS[1]]),
            self.random.random_range(-1..90),
        );
        let (any, flag) = (self.number(), self.pick(&[0, 1]));
        let (register, value) = self.pick(&[
            (PIN + pin, flag),
            (DRIVE + pin, flag),
            (ON_RISE + pin, handler),
            (ON_FALL + pin, handler),
            (ON_LINE + line, handler),
            (ON_TIMER, handler),
            (ON_TRAP, flag * HANDLERS[2]),
            (PERIOD, period),
            (MASK, flag),
            (PINS, any),
            (SLEEP, any),
            (CAUSE + (any & 7) as i8, any),
        ]);
        if row.op == Op::OutDevice {
            if register == PERIOD {
                self.literal(HANDLERS[0]);
                self.shortest(
                    row.op,
                    Operands {
                        imm: Some(ON_TIMER.into()),
                        ..Operands::default()
                    },
                );
            }
            self.literal(value);
        }
        let register = if self.slips() { any } else { register.into() };
        if row.imm.is_none() {
            self.literal(register);
        }
        self.instruction(row, Some(register));
    }

    /// Describes the arrays and fills the stacks: a little, or nearly to the top.
    fn prologue(&mut self) {
        self.handlers();
        if self.kind == Kind::Trapping && self.random.random_bool(0.2) {
            self.literal(HANDLERS[2]);
            self.shortest(
                Op::OutDevice,
                Operands {
                    imm: Some(device::ON_TRAP.into()),
                    ..Operands::default()
                },
            );
        }
        for (array, (base, bytes)) in
            (0..).zip([(DATA, 64), (DATA + 2, 21), (DATA + 960, 64), (0, DATA)])
        {
            self.literal(base | bytes << 16);
            self.with_array(Op::Describe, array);
        }
        for _ in 0..self.pick(&[0, 6, 6, 6, 6, 253]) {
            let value = self.random.random_range(-1..9);
            self.literal(value);
            self.plain(Op::Save);
        }
        for index in 0..self.pick(&[0, 0, 4, 4, 4, NEST_CELLS - 4]) {
            self.literal(index as i32 % 100);
        }
    }

    /// A random row with what it needs around it. `nesting` limits the pieces within it.
    fn piece(&mut self, nesting: u32) {
        if self.kind == Kind::SelfModifying && self.random.random_bool(0.25) {
            self.modify_code();
        }
        if self.kind == Kind::Interrupted && self.random.random_bool(0.4) {
            let row = self.pick(Op::OutDevice.rows());
            self.device(row);
        }
        let row = &TABLE[self.random.random_range(0..TABLE.len())];
        match row.op {
            _ if self.careless && self.random.random_bool(0.02) => {
                self.code.push(self.random.random())
            }
            Op::Branch(_) | Op::Peek(_) | Op::Jump => {
                self.fed(row, None);
                let branch = self.code.len();
                self.body(nesting);
                self.aim(row, branch, self.code.len());
            }
            Op::Call | Op::Return if !self.slips() => self.subroutine(Op::Return, nesting),
            Op::Resume if !self.slips() => self.subroutine(Op::Resume, nesting),
            Op::InDevice | Op::OutDevice => self.device(row),
            Op::Do | Op::Loop | Op::StepLoop if !self.slips() => self.counted_loop(row, nesting),
            Op::Load(_) | Op::Store(_) => {
                let index = self.random.random_range(0..18);
                self.fed(row, Some(index));
            }
            Op::In | Op::Out => {
                let address = self.pick(&[
                    io::CONSOLE,
                    io::CONSOLE,
                    io::LEDS,
                    io::BUTTONS,
                    io::CYCLES,
                    io::CAUSE,
                ]);
                self.fed(row, Some(address));
            }
            Op::Describe => {
                let descriptor = self.random.random_range(DATA..DATA + 1000)
                    | self.random.random_range(0..99) << 16;
                self.fed(row, Some(descriptor));
            }
            _ => self.fed(row, None),
        }
    }

    fn body(&mut self, nesting: u32) {
        for _ in 0..self.random.random_range(0..=nesting * 2) {
            self.piece(nesting - 1);
        }
    }

    /// A row after literals for some of its operands. `last` is the value for its last operand.
    fn fed(&mut self, row: &'static Row, last: Option<i32>) {
        let last = last.filter(|_| !self.slips());
        let takes = row.effect().takes;
        let on_top = last.filter(|_| takes > 0 && row.var.is_none() && row.imm.is_none());
        for _ in u8::from(on_top.is_some())..self.random.random_range(0..=takes * 2).min(takes) {
            let value = self.number();
            self.literal(value);
        }
        on_top.into_iter().for_each(|value| self.literal(value));
        self.instruction(row, last);
    }

    /// A row with random operands, and an offset of zero.
    fn instruction(&mut self, row: &'static Row, number: Option<i32>) {
        let var = row.var.map(|field| match field {
            VarField::Implied(var) => var,
            VarField::Byte if self.random.random_bool(0.1) => Var::from_byte(self.random.random()),
            VarField::Byte => Var::from_byte(self.random.random::<u8>() & 0x87),
        });
        let imm = row.imm.map(|field| match field {
            ImmField::Implied(value) => value,
            ImmField::Bytes(_) => number.unwrap_or_else(|| self.number()),
        });
        let array = (row.last == Some(LastField::Array)).then(|| self.pick(&[0, 0, 1, 2, 200]));
        let offset = matches!(row.last, Some(LastField::Offset(_))).then_some(0);
        // Encoding keeps the low bytes of a number that is too long for the row.
        Instruction {
            row,
            operands: Operands {
                var,
                imm,
                array,
                offset,
            },
        }
        .encode(&mut self.code);
    }

    /// Sets the offset of the `row` that ends at `end`.
    fn aim(&mut self, row: &Row, end: usize, target: usize) {
        if let Some(LastField::Offset(size)) = row.last {
            let size = usize::from(size);
            self.code[end - size..end]
                .copy_from_slice(&target.wrapping_sub(end).to_le_bytes()[..size]);
        }
    }

    /// Some row of `op`, and where it ends.
    fn any_row(&mut self, op: Op) -> (&'static Row, usize) {
        let row = self.pick(op.rows());
        self.instruction(row, None);
        (row, self.code.len())
    }

    fn subroutine(&mut self, end: Op, nesting: u32) {
        let (call, after_call) = self.any_row(Op::Call);
        let (jump, entry) = self.any_row(Op::Jump);
        let locals = self.random.random_range(0..6);
        for local in 0..locals {
            self.literal(local.into());
            self.plain(Op::Save);
        }
        self.body(nesting);
        self.shortest(
            end,
            Operands {
                var: Some(Var::Local(locals)),
                ..Operands::default()
            },
        );
        self.aim(call, after_call, entry);
        self.aim(jump, entry, self.code.len());
    }

    fn counted_loop(&mut self, row: &Row, nesting: u32) {
        let start = self.number();
        let turns = self.random.random_range(-1..7);
        self.literal(start.wrapping_add(turns));
        self.literal(start);
        let (head, top) = self.any_row(Op::Do);
        self.body(nesting);
        if row.op == Op::StepLoop {
            let step = self.pick(&[0, 1, 2, 3, i32::MAX]);
            self.literal(step);
        }
        let (tail, end) = self.any_row(if row.op == Op::Do { Op::Loop } else { row.op });
        self.aim(head, top, end);
        self.aim(tail, end, top);
        self.shortest(
            Op::Release,
            Operands {
                var: Some(Var::Local(1)),
                ..Operands::default()
            },
        );
    }

    /// Stores over the code that follows: bytes that are instructions of their own, or anything.
    fn modify_code(&mut self) {
        let harmless = [0; 4].map(|_| self.pick(&[Op::Nop, Op::Lit, Op::Dup]).rows()[0].opcode);
        let value = if self.random.random() {
            i32::from_le_bytes(harmless)
        } else {
            self.number()
        };
        self.literal(value);
        let address = self.code.len() as i32 + self.random.random_range(0..16);
        let (width, index) = self.pick(&[
            (Width::Byte, address),
            (Width::Bits32, address),
            (Width::Word, address / 4),
        ]);
        self.literal(index);
        self.with_array(Op::Store(width), CODE);
    }
}
