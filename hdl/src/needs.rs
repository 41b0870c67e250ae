//! What one program needs of the hardware, and what follows from that for the hardware's signals.
//!
//! Each fact gives the only values that a port has at the times when its value matters. They hold
//! for compiled code, which has no illegal instruction, never underflows and never changes itself.

use std::collections::BTreeSet;
use std::ops::Range;

use hamblin_isa::{ImmField, Instruction, NEST_CELLS, Op, RETURN_CELLS, Var, device, io};

use crate::control::{Access, Check, Control, Source};
use crate::microcode::control_store;

/// The paths of ports, each with its values.
type Facts = Vec<(String, Vec<u64>)>;

/// What one program needs.
#[derive(Clone, Debug)]
pub struct Needs {
    pub instructions: Vec<Instruction>,
    /// The bytes of memory that follow the code, up to the last that is used.
    pub data: Range<u32>,
    /// The greatest depths of the nest and of the return stack, if they have a bound.
    pub depths: Option<(u64, u64)>,
    pub has_handlers: bool,
}

fn state(facts: &mut Facts, path: &str, values: impl IntoIterator<Item = u64>) {
    facts.push((path.to_owned(), values.into_iter().collect()));
}

/// The same facts of the child `name`.
fn within(name: &str, facts: Facts) -> Facts {
    let prefixed = |(path, values)| (format!("{name}.{path}"), values);
    facts.into_iter().map(prefixed).collect()
}

impl Needs {
    /// The least memory that holds the program, and of which each lane has an address bit.
    pub fn memory_bytes(&self) -> usize {
        self.data.end.next_power_of_two().max(8) as usize
    }

    /// The facts of a [`Formula`](crate::soc::Formula).
    pub fn of_formula(&self) -> Facts {
        let mut facts = self.of_core_and_memory();
        let ports = self.numbers(|op| matches!(op, Op::In | Op::Out));
        state(&mut facts, "core.io_address", ports.into_iter().flatten());
        facts
    }

    /// The facts of a [`Dedicated`](crate::soc::Dedicated) system.
    pub fn of_dedicated(&self) -> Facts {
        let mut facts = self.of_core_and_memory();
        let is_device = |op| matches!(op, Op::InDevice | Op::OutDevice);
        if let Some(all) = self.numbers(|op| is_device(op) || matches!(op, Op::In | Op::Out)) {
            state(&mut facts, "io.address", all);
        }
        if let Some(registers) = self.numbers(is_device) {
            state(
                &mut facts,
                "devices.number",
                registers.iter().map(|it| it & 0xFF),
            );
        }
        let uses = |op, number: i32| {
            self.numbers(|it| it == op)
                .is_none_or(|all| all.contains(&u64::from(number as u32)))
        };
        let absent = [
            ("io.rx_valid", !uses(Op::In, io::CONSOLE)),
            (
                "rx_available",
                !uses(Op::InDevice, device::KEY_READY.into()),
            ),
            ("io.tx_valid", !uses(Op::Out, io::CONSOLE)),
            ("devices.interrupts.takes", !self.has_handlers),
            ("devices.diverts", !self.has_handlers),
            ("devices.rescues", !self.has_handlers),
        ];
        for (path, _) in absent.into_iter().filter(|it| it.1) {
            state(&mut facts, path, [0]);
        }
        within("machine", facts)
    }

    /// The numbers in the instructions that are `wanted`, unless one takes its number from the nest.
    fn numbers(&self, wanted: impl Fn(Op) -> bool) -> Option<Vec<u64>> {
        let chosen = self.instructions.iter().filter(|it| wanted(it.row.op));
        chosen
            .map(|it| Some(u64::from(it.operands.imm? as u32)))
            .collect()
    }

    fn of_core_and_memory(&self) -> Facts {
        let mut facts = within(
            "core",
            [self.of_control(), self.of_fields(), self.of_stacks()].concat(),
        );
        let words = u64::from(self.data.start / 4)..u64::from(self.data.end.div_ceil(4));
        for lane in 0..4 {
            state(
                &mut facts,
                &format!("memory.lanes${lane}.read_address"),
                0..words.end,
            );
            state(
                &mut facts,
                &format!("memory.lanes${lane}.write_address"),
                words.clone(),
            );
        }
        facts
    }

    fn of_control(&self) -> Facts {
        let (store, mut facts) = (control_store(), Facts::new());
        // A start is a jump, and the entry to a handler is a call.
        let starts = [Op::Jump]
            .into_iter()
            .chain(self.has_handlers.then_some(Op::Call));
        let opcodes = self
            .instructions
            .iter()
            .map(|it| it.row)
            .chain(starts.map(|op| op.rows()[0]));
        let goes_on = |word: &Control| !word.last && word.check != Check::Halt;
        let follow = |&at: &usize| goes_on(&store[at]).then(|| store[at].follow.index());
        let used = BTreeSet::from_iter(
            opcodes.flat_map(|row| std::iter::successors(Some(row.opcode.into()), follow)),
        );
        let words = || used.iter().map(|&at| store[at]);
        state(
            &mut facts,
            "sequencer.store.read_address",
            used.iter().map(|&at| at as u64),
        );
        let reals = words().filter(|it| it.source == Source::Real);
        state(
            &mut facts,
            "units.fpu$0.op",
            reals.map(|it| it.fpu_op as u64),
        );
        let saves_bytes = words().any(|it| matches!(it.access, Access::Load | Access::Store));
        state(&mut facts, "fetch.use_saved.d", 0..=saves_bytes.into());
        for fault in [
            "first_step.d",
            "outside",
            "releases_global",
            "stack_underflow",
            "return_underflow",
        ] {
            state(&mut facts, &format!("sequencer.{fault}"), [0]);
        }
        state(&mut facts, "arrays.bad_address", [0]);
        facts
    }

    /// What the fields of the instructions hold.
    fn of_fields(&self) -> Facts {
        let (all, mut facts) = (|| self.instructions.iter(), Facts::new());
        let code = |instruction: &Instruction| {
            let mut bytes = Vec::new();
            instruction.encode(&mut bytes);
            bytes
                .iter()
                .take(4)
                .rev()
                .fold(0, |word, &byte| word << 8 | u64::from(byte))
        };
        state(&mut facts, "decode.instruction", all().map(code));
        state(
            &mut facts,
            "fetch.length.group",
            all().map(|it| u64::from(it.row.opcode / 8)),
        );
        let numbers = all()
            .filter(|it| it.row.imm != Some(ImmField::Bytes(4)))
            .filter_map(|it| it.operands.imm);
        state(
            &mut facts,
            "decode.held_number.d",
            numbers.map(|it| u64::from(it as u16)),
        );
        let arrays = || all().filter_map(|it| it.operands.array).map(u64::from);
        let offsets = all()
            .filter_map(|it| it.operands.offset)
            .map(|it| u64::from(it as u16));
        state(
            &mut facts,
            "decode.held_offset.d",
            offsets.chain(arrays()).chain(0..=4),
        );
        state(&mut facts, "arrays.descriptors.read_address", arrays());
        state(&mut facts, "arrays.descriptors.write_address", arrays());
        state(
            &mut facts,
            "variables.next_variable",
            self.variables().filter_map(Var::byte).map(u64::from),
        );
        state(&mut facts, "alu.link", 0..self.data.start.into());
        facts
    }

    fn variables(&self) -> impl Iterator<Item = Var> {
        self.instructions.iter().filter_map(|it| match it.row.op {
            Op::Restore => Some(Var::Local(0)),
            Op::Loop | Op::StepLoop => Some(Var::Local(1)),
            _ => it.operands.var,
        })
    }

    fn of_stacks(&self) -> Facts {
        let mut facts = Facts::new();
        let (nest, returns) = self
            .depths
            .unwrap_or((NEST_CELLS as u64, RETURN_CELLS as u64));
        if self.depths.is_some() {
            state(&mut facts, "sequencer.stack_overflow", [0]);
            state(&mut facts, "sequencer.return_overflow", [0]);
        }
        state(&mut facts, "nest.count.d", 0..=nest);
        // A cell is written as it leaves `n1`, but read only once it has been below `n2`.
        state(&mut facts, "nest.cells.write_address", 0..nest);
        state(
            &mut facts,
            "nest.cells.read_address",
            1..nest.saturating_sub(1),
        );
        let global = |var| match var {
            Var::Global(number) => Some(256 + u64::from(number)),
            Var::Local(_) => None,
        };
        let cells = Vec::from_iter(self.variables().filter_map(global).chain(0..returns));
        state(&mut facts, "variables.count.d", 0..=returns);
        state(&mut facts, "variables.cells.write_address", cells.clone());
        state(&mut facts, "variables.cells.read_address", cells);
        facts
    }
}
