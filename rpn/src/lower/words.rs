//! The operations that each word stands for.

use hamblin_asm::Type;
use hamblin_codegen::Constant;
use hamblin_codegen::ir::{Function, Label, Op, Place, Shuffle};
use hamblin_isa::{Binary, io};

use super::lowering::{Lowered, Lowering};
use crate::builtin::{self, Builtin, Code};
use crate::devices::{Access, Data};
use crate::limits;
use crate::program::{Action, Definition, DefinitionId, TextId};
use crate::ty::{self, Ty};
use crate::types::Stack;

/// The longest text that takes fewer bytes to print a character at a time than from memory.
const SHORT_TEXT: usize = 2;

impl Lowering<'_> {
    pub fn run(mut self, definition: &Definition) -> Lowered<Function> {
        for (place, word) in definition.words.iter().enumerate() {
            let Some(stack) = self.compiler.typer.instances[self.id].stacks[place] else {
                continue;
            };
            if self.compiler.keeps_every_operation && self.function.code.len() > limits::OPERATIONS
            {
                return Err(limits::too_large());
            }
            self.span = word.span;
            if let Some(after) = self.word(word.action, stack)?
                && let Action::Label(label) = definition.words[place + 1].action
            {
                self.span = definition.words[place + 1].span;
                self.convert_for(label, after, 0)?;
            }
        }
        Ok(self.function)
    }

    /// Lowers one word, and gives the stack that the next one gets from it.
    fn word(&mut self, action: Action, stack: Stack) -> Lowered<Option<Stack>> {
        match action {
            Action::Call(callee) => return self.call(callee, stack),
            Action::Recurse => return self.call(self.compiler.typer.instances[self.id].id, stack),
            Action::BranchUnless(label) => return self.branch(label, stack).map(Some),
            Action::Jump(label) => {
                self.convert_for(label, stack, 0)?;
                self.emit(Op::Jump(label));
                return Ok(None);
            }
            Action::Return => {
                let results = self.compiler.typer.results(self.id).to_vec();
                self.convert(stack, results.into_iter().rev())?;
                self.emit(Op::Return);
                return Ok(None);
            }
            Action::Do {
                index,
                body,
                done,
                way,
            } => {
                self.require_ints(stack, 2, "a loop's bounds")?;
                return self.turn(Op::Do { index, done, way }, body, stack, 2);
            }
            Action::Loop { index, body, step } => {
                let takes = step.takes();
                self.require_ints(stack, takes, "a loop's step")?;
                return self.turn(Op::Loop { index, body, step }, body, stack, takes);
            }
            Action::Initialise(variable) => {
                self.initialise(variable, stack)?;
                return Ok(Some(self.compiler.typer.stacks.below(stack, 1)));
            }
            Action::Builtin(builtin) => self.builtin(builtin, stack)?,
            Action::Device(access, handler) => self.device(access, handler, stack)?,
            Action::Signature(word) => self.signature(word, stack)?,
            Action::Scratch(local) => {
                // The bits of 0 are also those of 0.0, and of an empty array.
                let zero = Constant::from_cell(self.function.locals[local].ty, 0);
                self.emit_all([Op::Push(zero), Op::Bind(local)]);
            }
            Action::Print(text) => self.print(text)?,
            Action::Shuffle(shuffle) => self.shuffle(shuffle, stack),
            _ => self.simple(action, stack).map(|op| self.emit(op))?,
        }
        Ok(Some(self.compiler.typer.after(
            &self.compiler.program,
            self.id,
            action,
            stack,
        )))
    }

    /// The one operation that `action` is, after any conversion of its operands.
    fn simple(&mut self, action: Action, stack: Stack) -> Lowered<Op> {
        Ok(match action {
            Action::Push(value) => Op::Push(value.into()),
            Action::Bind(local) => Op::Bind(local),
            Action::Get(local) => Op::Get(Place::Local(local), self.function.locals[local].ty),
            Action::Set(local, name) => self.set(local, stack, name)?,
            Action::Load(variable) => Op::Get(
                Place::Value(variable),
                self.compiler.program.module.variables[variable].ty(),
            ),
            Action::Store(variable, name) => self.store(variable, stack, name)?,
            Action::Fetch(array) => {
                self.require_ints(stack, 1, "an index")?;
                Op::Fetch(array)
            }
            Action::Array(array) => Op::Array(array),
            Action::Put(array) => self.put(array, stack)?,
            Action::Label(label) => Op::Label(label),
            Action::Unloop(index) => Op::Unloop(index),
            _ => unreachable!("`word` lowers the others"),
        })
    }

    fn builtin(&mut self, builtin: &Builtin, stack: Stack) -> Lowered {
        let stacks = &self.compiler.typer.stacks;
        let operands = || stacks.downwards(stack).take(builtin.takes);
        if operands().any(|ty| ty.kind().is_some()) {
            let name = builtin
                .names
                .split(' ')
                .next()
                .filter(|&it| it != builtin::SQUARE)
                .unwrap_or("^");
            let error =
                self.array_for_number(&format!("`{name}` takes numbers, but it is given an array"));
            return Err(if name == "." {
                error.hint("`type` prints text, and `3 a @ .` an element")
            } else {
                error
            });
        }
        let (form, ty, fits) = builtin.form(ty::widest_number(operands()));
        if !fits {
            let message = format!(
                "`{}` takes only ints, but it is given a real",
                builtin.names
            );
            return Err(self.real_for_int(&message));
        }
        let arguments = vec![Ty::from(ty); builtin.takes];
        self.convert(stack, arguments.iter().copied())?;
        match &form.code {
            Code::Inline(ops) => self.emit_all(ops.iter().copied()),
            Code::Library(name) => {
                let call = self.compiler.library_call(name, &arguments, form.results)?;
                self.emit(call);
            }
        }
        Ok(())
    }

    fn device(&mut self, access: Access, handler: Option<DefinitionId>, stack: Stack) -> Lowered {
        let (word, push) = (access.word(), |int| Op::Push(Constant::Int(int)));
        self.require_ints(
            stack,
            access.effect().0,
            &format!("an operand of `{}`", word.name),
        )?;
        let data = match word.data {
            Data::Fixed(int) => Some(push(int)),
            Data::Handler(entry) => {
                let handler = handler.unwrap_or(self.compiler.typer.instances[self.id].id);
                let arguments = vec![Ty::Int; self.compiler.program.definitions[handler].takes];
                Some(Op::Address(
                    self.compiler.instantiate(handler, &arguments)?,
                    entry,
                ))
            }
            Data::Read | Data::Cell | Data::None => None,
        };
        let register = push(i32::from(word.register) + i32::from(access.number.unwrap_or(0)));
        let transfer = if word.data == Data::Read {
            Op::InDevice
        } else {
            Op::OutDevice
        };
        match word.row.as_ref().filter(|_| access.number.is_none()) {
            Some(row) => {
                let check = self
                    .compiler
                    .library_call(row.check, &[Ty::Int], &[Type::Int])?;
                self.emit(check);
                self.emit_all(
                    [register, Op::Binary(Binary::AddWrap)]
                        .into_iter()
                        .filter(|_| word.register != 0),
                );
                self.emit_all(
                    data.into_iter()
                        .flat_map(|data| [data, Op::Shuffle(Shuffle::Swap)])
                        .chain([transfer]),
                );
            }
            None if word.data == Data::None => {}
            None => self.emit_all(data.into_iter().chain([register, transfer])),
        }
        if let Some(name) = word.then {
            let call = self.compiler.library_call(name, &[Ty::Int], &[])?;
            self.emit(call);
        }
        Ok(())
    }

    /// The two shuffles of four cells are not instructions: the top cell waits in a temporary.
    fn shuffle(&mut self, shuffle: Shuffle, stack: Stack) {
        let middle: &[Shuffle] = match shuffle {
            Shuffle::TwoSwap => &[Shuffle::RotBack],
            Shuffle::TwoOver => &[Shuffle::Third, Shuffle::Third],
            _ => return self.emit(Op::Shuffle(shuffle)),
        };
        let (waiting, ty) = (
            Place::Temporary(0),
            self.compiler.typer.stacks.top(stack).plain(),
        );
        self.emit(Op::Set(waiting));
        self.emit_all(middle.iter().copied().map(Op::Shuffle));
        self.emit_all([Op::Get(waiting, ty), Op::Shuffle(Shuffle::RotBack)]);
    }

    fn print(&mut self, text: TextId) -> Lowered {
        let push = |int: usize| Op::Push(Constant::Int(int as i32));
        let bytes = self.compiler.program.texts[text].clone().into_bytes();
        if bytes.len() <= SHORT_TEXT {
            for byte in bytes {
                self.emit_all([
                    push(byte.into()),
                    Op::Push(Constant::Int(io::CONSOLE)),
                    Op::Out,
                ]);
            }
            return Ok(());
        }
        let start = self.compiler.place_text(text)?;
        let call = self
            .compiler
            .library_call("print-text", &[Ty::Int; 2], &[])?;
        self.emit_all([push(start + bytes.len()), push(start), call]);
        Ok(())
    }

    fn call(&mut self, callee: DefinitionId, stack: Stack) -> Lowered<Option<Stack>> {
        let Definition { takes, leaves, .. } = *self.compiler.program.definitions[callee];
        let arguments = self.compiler.typer.stacks.tops(stack, takes);
        let callee = self.compiler.instantiate(callee, &arguments)?;
        self.emit(Op::Call(callee));
        if leaves.is_none() {
            self.emit(Op::Unreachable);
            return Ok(None);
        }
        let typer = &mut self.compiler.typer;
        let results = typer.instances[callee].results.iter().copied();
        Ok(Some(
            typer.stacks.push(typer.stacks.below(stack, takes), results),
        ))
    }

    fn branch(&mut self, to: Label, stack: Stack) -> Lowered<Stack> {
        let is_real = self.compiler.typer.stacks.top(stack) == Ty::Real;
        self.require_ints(stack, 1, "a condition")
            .map_err(|error| match is_real {
                true => error.hint("compare the real to get a flag, as in `0.0 <>`"),
                false => error,
            })?;
        let after = self.compiler.typer.stacks.below(stack, 1);
        if self.stack_at(to) == after {
            self.emit(Op::Branch { when: false, to });
            return Ok(after);
        }
        // Only the path that jumps is converted.
        let skip = self.function.new_label();
        self.emit(Op::Branch {
            when: true,
            to: skip,
        });
        self.convert_for(to, after, 0)?;
        self.emit(Op::Jump(to));
        self.emit(Op::Label(skip));
        Ok(after)
    }

    /// Emits the start or the end of a counted loop, whose `body` and end have the same types.
    fn turn(&mut self, op: Op, body: Label, stack: Stack, takes: usize) -> Lowered<Option<Stack>> {
        self.convert_for(body, stack, takes)?;
        self.emit(op);
        Ok(Some(self.stack_at(body)))
    }
}
