//! Runs typed code while compiling, for constants, sizes of arrays and folding.

use std::collections::HashMap;
use std::rc::Rc;

use hamblin_asm::{Diagnostic, Span, Storage};
use hamblin_isa::{NEST_CELLS, RETURN_CELLS, Trap};

use crate::Value;
use crate::compiler::Compiler;
use crate::ir::{Function, FunctionId, Label, LocalId, Op, Place, TEMPORARIES};
use crate::limits::{self, Fuel};
use crate::program::{DefinitionId, VariableId};
use crate::table::Table;

/// Why an evaluation gave no values.
#[derive(Debug)]
pub(crate) enum Stop {
    Trap(Trap),
    OutOfFuel,
    /// It reached input or output.
    Impure,
    Error(Diagnostic),
}

impl From<Trap> for Stop {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}

impl Compiler {
    /// The cells that `words` leave, which take none.
    pub fn evaluate_constant(&mut self, words: DefinitionId) -> Result<Vec<Value>, Diagnostic> {
        let function = self.instantiate(words, &[])?;
        self.reachable(function)?;
        let mut fuel = self.constant_fuel;
        let outcome = self.evaluate(function, Vec::new(), &mut fuel);
        self.constant_fuel = fuel;
        outcome.map_err(|(stop, span)| {
            let (message, hint) = match stop {
                Stop::Error(error) => return error,
                Stop::Trap(trap) => (
                    format!(
                        "this traps as `{}` while a constant is computed",
                        trap.name()
                    ),
                    "a constant is computed before the program runs, as the processor would",
                ),
                Stop::OutOfFuel => (
                    format!("constants take more than {} steps", limits::CONSTANT_STEPS),
                    "if this loop does end, use a `value`, which is computed as the program runs",
                ),
                Stop::Impure => (
                    "input and output cannot be done while compiling".to_owned(),
                    "use a `value`, which is computed as the program runs",
                ),
            };
            Diagnostic::new(span, message).hint(hint)
        })
    }

    /// Calls `function` with `stack`, and gives what it leaves, or why and at which word of the
    /// function itself it stopped.
    pub fn evaluate(
        &mut self,
        function: FunctionId,
        stack: Vec<Value>,
        fuel: &mut Fuel,
    ) -> Result<Vec<Value>, (Stop, Span)> {
        let mut machine = Machine {
            compiler: self,
            stack,
            callers: Vec::new(),
            labels: HashMap::new(),
            written: HashMap::new(),
            temporaries: [Value::Int(0); TEMPORARIES as usize],
            fuel,
        };
        let mut frame = machine
            .frame(function)
            .map_err(|stop| (stop, Span::default()))?;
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
}

/// One call.
struct Frame {
    function: Rc<Function>,
    labels: Rc<Table<Label, usize>>,
    next: usize,
    /// Each local's value, and a loop's limit beside its index.
    locals: Table<LocalId, (Value, i32)>,
}

impl Frame {
    fn jump_if(&mut self, condition: bool, label: Label) {
        if condition {
            self.next = self.labels[label];
        }
    }
}

struct Machine<'a> {
    compiler: &'a mut Compiler,
    stack: Vec<Value>,
    callers: Vec<Frame>,
    labels: HashMap<FunctionId, Rc<Table<Label, usize>>>,
    /// What the library has written to its own variables.
    written: HashMap<(VariableId, usize), Value>,
    temporaries: [Value; TEMPORARIES as usize],
    fuel: &'a mut Fuel,
}

impl Machine<'_> {
    fn frame(&mut self, id: FunctionId) -> Result<Frame, Stop> {
        let function = self.compiler.function(id, Span::default());
        let function = function.map_err(Stop::Error)?;
        let labels = self.labels.entry(id).or_insert_with(|| {
            self.fuel.burn(function.code.len() / 8);
            function.label_places().into()
        });
        self.fuel.burn(function.locals.len());
        Ok(Frame {
            labels: labels.clone(),
            next: 0,
            locals: Table::filled(function.locals.len(), (Value::Int(0), 0)),
            function,
        })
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
                    let callee = self.frame(callee)?;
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

    fn pop(&mut self) -> Value {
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
            Op::Jump(label) => frame.jump_if(true, label),
            Op::Branch { when, to } => frame.jump_if((self.pop_int() != 0) == when, to),
            Op::Do { index, done } => {
                let (start, limit) = (self.pop_int(), self.pop_int());
                frame.locals[index] = (Value::Int(start), limit);
                frame.jump_if(start >= limit, done);
            }
            Op::Loop {
                index,
                body,
                stepped,
            } => {
                let step = if stepped { self.pop_int() } else { 1 };
                if step < 1 {
                    return Err(Trap::Domain.into());
                }
                let (value, limit) = frame.locals[index];
                let next = (value.bits() as i32).saturating_add(step);
                frame.locals[index].0 = Value::Int(next);
                frame.jump_if(next < limit, body);
            }
            Op::Fail(trap) => return Err(trap.into()),
            Op::In | Op::Out => return Err(Stop::Impure),
            Op::Label(_) | Op::Unloop(_) => {}
            _ => unreachable!("`run` does calls, and the code is not optimised"),
        }
        Ok(())
    }

    /// Pops an index of `array`.
    fn index(&mut self, array: VariableId) -> Result<usize, Trap> {
        let index = self.pop().bits();
        let inside = Some(index) < self.compiler.program.variables[array].length;
        inside.then_some(index as usize).ok_or(Trap::Bounds)
    }

    fn read(&mut self, variable: VariableId, index: usize) {
        let first = || self.compiler.program.variables[variable].first_value(index);
        let written = self.written.get(&(variable, index)).copied();
        self.stack.push(written.unwrap_or_else(first));
    }

    fn write(&mut self, variable: VariableId, index: usize) {
        let value = match self.compiler.program.variables[variable].storage {
            Storage::Bytes => Value::Int(self.pop_int() & 0xFF),
            Storage::Cells(_) => self.pop(),
        };
        self.written.insert((variable, index), value);
    }
}
