//! Runs typed code while compiling, for constants, sizes of arrays and folding.

use std::collections::HashMap;
use std::rc::Rc;

use hamblin_asm::{Span, Storage};
use hamblin_isa::{MAX_MEMORY, NEST_CELLS, RETURN_CELLS, Trap};

use crate::constant::Constant;
use crate::fuel::Fuel;
use crate::ir::{Function, FunctionId, Label, LocalId, Op, Place, Step, TEMPORARIES};
use crate::module::Module;
use crate::table::Table;
use crate::variable::VariableId;

/// Why an evaluation gave no values.
#[derive(Debug)]
pub enum Stop {
    Trap(Trap),
    OutOfFuel,
    /// It reached input or output.
    Impure,
}

impl From<Trap> for Stop {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}

/// Calls `function` with `stack`, and gives what it leaves, or why and at which word of the
/// function itself it stopped.
pub fn evaluate(
    module: &Module,
    function: FunctionId,
    stack: Vec<Constant>,
    fuel: &mut Fuel,
) -> Result<Vec<Constant>, (Stop, Span)> {
    let mut machine = Machine {
        module,
        stack,
        callers: Vec::new(),
        labels: HashMap::new(),
        written: HashMap::new(),
        addresses: HashMap::new(),
        arrays: Vec::new(),
        temporaries: [Constant::Int(0); TEMPORARIES as usize],
        fuel,
    };
    let mut frame = machine.frame(function);
    match machine.run(&mut frame) {
        Ok(()) => Ok(machine.stack),
        Err(stop) => {
            let outermost = machine.callers.first().unwrap_or(&frame);
            Err((
                stop,
                outermost.function.code[outermost.next - 1].origin.span,
            ))
        }
    }
}

/// One call.
struct Frame {
    function: Rc<Function>,
    labels: Rc<Table<Label, usize>>,
    next: usize,
    /// Each local's value, and a loop's limit beside its index.
    locals: Table<LocalId, (Constant, i32)>,
}

impl Frame {
    fn jump_if(&mut self, condition: bool, label: Label) {
        if condition {
            self.next = self.labels[label];
        }
    }
}

struct Machine<'a> {
    module: &'a Module,
    stack: Vec<Constant>,
    callers: Vec<Frame>,
    labels: HashMap<FunctionId, Rc<Table<Label, usize>>>,
    /// What the library has written to its own variables.
    written: HashMap<(VariableId, usize), Constant>,
    /// Arrays that have been pushed get addresses in turn, as if they alone were in memory.
    addresses: HashMap<VariableId, u32>,
    arrays: Vec<VariableId>,
    temporaries: [Constant; TEMPORARIES as usize],
    fuel: &'a mut Fuel,
}

impl Machine<'_> {
    fn frame(&mut self, id: FunctionId) -> Frame {
        let function = self.module.functions[&id].clone();
        let labels = self.labels.entry(id).or_insert_with(|| {
            self.fuel.burn(function.code.len() / 8);
            function.label_places().into()
        });
        self.fuel.burn(function.locals.len());
        Frame {
            labels: labels.clone(),
            next: 0,
            locals: Table::filled(function.locals.len(), (Constant::Int(0), 0)),
            function,
        }
    }

    fn run(&mut self, frame: &mut Frame) -> Result<(), Stop> {
        loop {
            let op = frame.function.code[frame.next].op;
            frame.next += 1;
            if !self.fuel.burn(1) {
                return Err(Stop::OutOfFuel);
            }
            match op {
                Op::Call(_) if self.callers.len() == RETURN_CELLS => {
                    return Err(Trap::ReturnOverflow.into());
                }
                Op::Call(callee) => {
                    let callee = self.frame(callee);
                    self.callers.push(std::mem::replace(frame, callee));
                }
                Op::Return => match self.callers.pop() {
                    Some(caller) => *frame = caller,
                    None => return Ok(()),
                },
                _ => self.step(op, frame)?,
            }
            if self.stack.len() > NEST_CELLS {
                return Err(Trap::StackOverflow.into());
            }
        }
    }

    fn pop(&mut self) -> Constant {
        self.stack.pop().expect("the depth has been checked")
    }

    fn pop_int(&mut self) -> i32 {
        self.pop().bits() as i32
    }

    fn step(&mut self, op: Op, frame: &mut Frame) -> Result<(), Stop> {
        if let Some(outcome) = op.compute(&mut self.stack) {
            return Ok(outcome?);
        }
        match op {
            Op::Bind(local) | Op::Set(Place::Local(local)) => frame.locals[local].0 = self.pop(),
            Op::Restore(local) | Op::Get(Place::Local(local), _) => {
                self.stack.push(frame.locals[local].0);
            }
            Op::Get(Place::Temporary(n), _) => self.stack.push(self.temporaries[usize::from(n)]),
            Op::Set(Place::Temporary(n)) => self.temporaries[usize::from(n)] = self.pop(),
            Op::Get(Place::Value(variable), _) => self.read(variable, 0),
            Op::Set(Place::Value(variable)) => self.write(variable, 0),
            Op::Fetch(array) => self.index(array).map(|index| self.read(array, index))?,
            Op::Put(array) => self.index(array).map(|index| self.write(array, index))?,
            Op::Array(array) => self.push_array(array)?,
            Op::Load(_) => self
                .element()
                .map(|(array, index)| self.read(array, index))?,
            Op::Store(_) => self
                .element()
                .map(|(array, index)| self.write(array, index))?,
            Op::Jump(label) => frame.jump_if(true, label),
            Op::Branch { when, to } => frame.jump_if((self.pop_int() != 0) == when, to),
            Op::Do { index, done, way } => {
                let (start, limit) = (self.pop_int(), self.pop_int());
                frame.locals[index] = (Constant::Int(start), limit);
                frame.jump_if(!way.has_turns(limit, start), done);
            }
            Op::Loop { index, body, step } => {
                let step = match step {
                    Step::One => 1,
                    Step::Popped => Some(self.pop_int())
                        .filter(|&it| it > 0)
                        .ok_or(Trap::Domain)?,
                    Step::Down(by) => -by,
                };
                let (value, limit) = frame.locals[index];
                let next = (value.bits() as i32).checked_add(step);
                frame.locals[index].0 = next.map_or(value, Constant::Int);
                frame.jump_if(next.is_some_and(|next| (next < limit) == (step > 0)), body);
            }
            Op::Fail(trap) => return Err(trap.into()),
            Op::In | Op::Out | Op::InDevice | Op::OutDevice | Op::Address(..) => {
                return Err(Stop::Impure);
            }
            Op::Label(_) | Op::Unloop(_) => {}
            _ => unreachable!("`run` does calls, and the code is not optimised"),
        }
        Ok(())
    }

    /// Pops an index of `array`.
    fn index(&mut self, array: VariableId) -> Result<usize, Trap> {
        let index = self.pop().bits();
        let inside = Some(index) < self.module.variables[array].length;
        inside.then_some(index as usize).ok_or(Trap::Bounds)
    }

    fn push_array(&mut self, array: VariableId) -> Result<(), Trap> {
        let bytes = |id: VariableId| self.module.variables[id].bytes();
        let mut descriptor = 0;
        if bytes(array) > 0 {
            if !self.addresses.contains_key(&array) {
                let end = self
                    .arrays
                    .last()
                    .map_or(0, |last| u64::from(self.addresses[last]) + bytes(*last));
                if end + bytes(array) >= MAX_MEMORY as u64 {
                    return Err(Trap::BadAddress);
                }
                self.addresses.insert(array, end as u32);
                self.arrays.push(array);
            }
            descriptor = (bytes(array) as u32) << 16 | self.addresses[&array];
        }
        self.stack.push(Constant::Int(descriptor as i32));
        Ok(())
    }

    /// Pops a descriptor and an index, and gives the element that they name.
    fn element(&mut self) -> Result<(VariableId, usize), Trap> {
        let (descriptor, index) = (self.pop().bits(), self.pop().bits() as usize);
        let (bytes, address) = ((descriptor >> 16) as usize, descriptor & 0xFFFF);
        let after = self
            .arrays
            .partition_point(|it| self.addresses[it] <= address);
        let &array = self.arrays[..after].last().ok_or(Trap::Bounds)?;
        let width = self.module.variables[array].width();
        if index >= bytes / width {
            return Err(Trap::Bounds);
        }
        Ok((
            array,
            (address - self.addresses[&array]) as usize / width + index,
        ))
    }

    fn read(&mut self, variable: VariableId, index: usize) {
        let first = || self.module.variables[variable].first_value(index);
        let written = self.written.get(&(variable, index)).copied();
        self.stack.push(written.unwrap_or_else(first));
    }

    fn write(&mut self, variable: VariableId, index: usize) {
        let value = match self.module.variables[variable].storage {
            Storage::Bytes => Constant::Int(self.pop_int() & 0xFF),
            Storage::Cells(_) => self.pop(),
        };
        self.written.insert((variable, index), value);
    }
}
