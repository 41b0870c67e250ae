//! The steps that involve the world outside the processor: input, output, and the entry to a handler.

use hamblin_isa::device::{self, ENTRY_CYCLES};
use hamblin_isa::{Binary, Instruction, Op, RETURN_CELLS, Trap, divide_steps};

use super::arithmetic::is_division;
use super::devices::Devices;
use super::peripherals::Port;
use super::point::{NEST, Point, RETURNS, sources};
use super::{Fault, Model, Step};
use crate::{Console, Entry};

impl Model {
    /// Does an `in` or an `out` of either kind, unless it would end after cycle `until`.
    pub(super) fn transfer(
        &mut self,
        instruction: &Instruction,
        next: Point,
        console: &mut dyn Console,
        until: u64,
    ) -> Result<Step, Fault> {
        let (row, start) = (instruction.row, self.state.cycles);
        let is_out = matches!(row.op, Op::Out | Op::OutDevice);
        let [value, address] =
            sources(instruction, self.state.point()).map(|cell| self.state.cell(cell));
        let address = address.wrapping_add_signed(instruction.operands.imm.unwrap_or(0));
        let port = match row.op.needs_devices() {
            true => Some(Port::Device(address as i8)).filter(|_| self.devices.has(address as i8)),
            false => Port::at(address),
        };
        let port = port.ok_or(Fault {
            trap: Trap::BadAddress,
            cycle: start + 1,
        })?;

        // The data moves in the second cycle, or as much later as the access waits.
        let mut moves = start
            + 1
            + if is_out {
                self.peripherals.wait(port, start)
            } else {
                0
            };
        if start + 1 >= until {
            return Ok(Step::Unfinished);
        }
        self.devices.advance(start + 1, |_| false);
        match port {
            Port::Console if self.devices.advance(moves.min(until), Devices::wants_core) => {
                return self.interrupt(until);
            }
            Port::Device(device::SLEEP) => {
                self.devices.advance(until, Devices::is_requested);
                moves = self.devices.cycle;
            }
            _ => {}
        }
        let end = moves.saturating_add(u64::from(row.cycles) - 1);
        if end > until || moves == until {
            return Ok(Step::Unfinished);
        }
        if is_out {
            self.peripherals
                .write(port, value, console, &mut self.devices);
        } else {
            let result = NEST + self.state.depth - u16::from(row.effect().takes);
            self.state.cells[usize::from(result)] =
                self.peripherals.read(port, console, &self.devices);
        }
        self.state.advance(next);
        self.state.cycles = end;
        Ok(Step::Done)
    }

    /// Puts the next instruction off for the handler that the devices want in their present cycle.
    pub(super) fn interrupt(&mut self, until: u64) -> Result<Step, Fault> {
        let cycle = self.devices.cycle;
        if usize::from(self.state.return_depth) == RETURN_CELLS {
            let fault = Fault {
                trap: Trap::ReturnOverflow,
                cycle: cycle + 2,
            };
            if self.devices.catches_traps() && fault.cycle + ENTRY_CYCLES > until {
                return Ok(Step::Unfinished);
            }
            self.devices.take();
            return Err(fault);
        }
        if cycle + ENTRY_CYCLES > until {
            return Ok(Step::Unfinished);
        }
        self.state
            .set_cell(RETURNS + self.state.return_depth, self.state.pc.into());
        self.state.return_depth += 1;
        let handler = self.devices.take();
        Ok(self.enter(handler, cycle, Entry::Interrupt))
    }

    /// Goes on at the handler of traps, with empty stacks.
    pub(super) fn rescue(&mut self, Fault { trap, cycle }: Fault, until: u64) -> Step {
        if cycle + ENTRY_CYCLES > until {
            return Step::Unfinished;
        }
        (self.state.depth, self.state.return_depth) = (0, 0);
        let handler = self.devices.rescue(trap.code());
        self.enter(handler, cycle, Entry::Rescue(trap))
    }

    fn enter(&mut self, handler: u16, cycle: u64, entry: Entry) -> Step {
        (self.state.pc, self.state.cycles, self.prefetched) = (handler, cycle + ENTRY_CYCLES, None);
        self.state.instructions += 1;
        Step::Entered(entry)
    }

    /// The cycles that `instruction` runs before the one in which its operands make it trap.
    pub(super) fn cycles_before_fault(&self, instruction: &Instruction) -> u64 {
        let last = u64::from(instruction.row.cycles) - 1;
        match instruction.row.op {
            Op::Binary(op) if is_division(op) => {
                let [a, b] = sources(instruction, self.state.point())
                    .map(|cell| self.state.cell(cell).cast_signed());
                last + u64::from(divide_steps(a, b + instruction.operands.imm.unwrap_or(0)))
            }
            Op::Binary(Binary::Mul) | Op::Abs | Op::Real(_) => last,
            Op::Describe => 1,
            _ => 0,
        }
    }
}
