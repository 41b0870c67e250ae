//! Turns one copy of a definition into typed code, with its conversions, or finds its type errors.

use std::rc::Rc;

use hamblin_asm::{Diagnostic, Span, Type};
use hamblin_isa::io;

use super::stack::Stack;
use crate::Value;
use crate::builtin::{Builtin, Code};
use crate::compiler::Compiler;
use crate::ir::{
    Function, FunctionId, Instruction, Label, Local, Op, Origin, Place, Scope, Shuffle,
};
use crate::limits;
use crate::program::{Action, Definition, DefinitionId, TextId};
use crate::table::Table;

pub(super) type Lowered<T = ()> = Result<T, Diagnostic>;

/// The longest text that takes fewer bytes to print a character at a time than from memory.
const SHORT_TEXT: usize = 2;

impl Compiler {
    /// The typed copy of `definition` for `arguments`.
    pub fn instantiate(
        &mut self,
        definition: DefinitionId,
        arguments: &[Type],
    ) -> Lowered<FunctionId> {
        self.typer.infer(&mut self.program, definition, arguments)
    }

    /// The code of `id`, for a call at `span`.
    pub fn function(&mut self, id: FunctionId, span: Span) -> Lowered<Rc<Function>> {
        if let Some(function) = self.functions.get(&id) {
            return Ok(function.clone());
        }
        let instance = &self.typer.instances[id];
        let definition = instance.definition.clone();
        let copies = self.copies.entry(instance.id).or_default();
        *copies += 1;
        if *copies > limits::COPIES {
            return Err(limits::too_many_copies(&definition.name, span));
        }
        let function = Lowering::new(self, id).run(&definition);
        let function = Rc::new(function.map_err(|error| match definition.file {
            Some(file) => file.fault(error),
            None if definition.name.is_empty() => error,
            None => error.note(span, self.called_with(id)),
        })?);
        self.functions.insert(id, function.clone());
        Ok(function)
    }

    fn called_with(&self, id: FunctionId) -> String {
        let instance = &self.typer.instances[id];
        let types: Vec<String> = instance.arguments.iter().map(Type::to_string).collect();
        let name = &instance.definition.name;
        format!("`{name}` is called here with ( {} )", types.join(" "))
    }
}

/// One copy, while its words are turned into operations.
pub(super) struct Lowering<'a> {
    pub compiler: &'a mut Compiler,
    pub id: FunctionId,
    pub function: Function,
    /// The word that is being lowered.
    pub span: Span,
}

impl<'a> Lowering<'a> {
    fn new(compiler: &'a mut Compiler, id: FunctionId) -> Self {
        let instance = &compiler.typer.instances[id];
        let scope = compiler.scopes.push(Scope {
            definition: instance.id,
            inlined_at: None,
        });
        let mut locals = Table::default();
        for (local, name) in instance.definition.locals.iter() {
            locals.push(Local {
                ty: instance.local_type(local),
                name: (!name.is_empty()).then(|| name.clone()),
            });
        }
        let function = Function {
            scope,
            arguments: instance.arguments.clone(),
            results: instance.results.clone(),
            locals,
            labels: instance.definition.labels.len() as u32,
            code: Vec::new(),
        };
        Self {
            compiler,
            id,
            function,
            span: Span::default(),
        }
    }

    fn run(mut self, definition: &Definition) -> Lowered<Function> {
        for (place, word) in definition.words.iter().enumerate() {
            let Some(stack) = self.compiler.typer.instances[self.id].stacks[place] else {
                continue;
            };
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

    pub fn emit(&mut self, op: Op) {
        let origin = Origin {
            scope: self.function.scope,
            span: self.span,
        };
        self.function.code.push(Instruction { op, origin });
    }

    pub fn emit_all(&mut self, ops: impl IntoIterator<Item = Op>) {
        ops.into_iter().for_each(|op| self.emit(op));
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
                let results = self.function.results.clone();
                self.convert(stack, results.into_iter().rev())?;
                self.emit(Op::Return);
                return Ok(None);
            }
            Action::Do { index, body, done } => {
                self.require_ints(stack, 2, "a loop's bounds")?;
                return self.turn(Op::Do { index, done }, body, stack, 2);
            }
            Action::Loop {
                index,
                body,
                stepped,
            } => {
                let takes = usize::from(stepped);
                self.require_ints(stack, takes, "a loop's step")?;
                return self.turn(
                    Op::Loop {
                        index,
                        body,
                        stepped,
                    },
                    body,
                    stack,
                    takes,
                );
            }
            Action::Initialise(variable) => {
                self.initialise(variable, stack)?;
                return Ok(Some(self.compiler.typer.stacks.below(stack, 1)));
            }
            Action::Builtin(builtin) => self.builtin(builtin, stack)?,
            Action::Print(text) => self.print(text)?,
            Action::Shuffle(shuffle) => self.shuffle(shuffle, stack),
            _ => self.simple(action, stack).map(|op| self.emit(op))?,
        }
        let Compiler { typer, program, .. } = self.compiler;
        Ok(Some(typer.after(program, self.id, action, stack)))
    }

    /// The one operation that `action` is, after any conversion of its operands.
    fn simple(&mut self, action: Action, stack: Stack) -> Lowered<Op> {
        Ok(match action {
            Action::Push(value) => Op::Push(value),
            Action::Bind(local) => Op::Bind(local),
            Action::Get(local) => Op::Get(Place::Local(local), self.function.locals[local].ty),
            Action::Set(local, name) => self.set(local, stack, name)?,
            Action::Load(variable) => Op::Get(
                Place::Value(variable),
                self.compiler.program.variables[variable].ty(),
            ),
            Action::Store(variable, name) => self.store(variable, stack, name)?,
            Action::Fetch(array) => {
                self.require_ints(stack, 1, "an index")?;
                Op::Fetch(array)
            }
            Action::Put(array) => self.put(array, stack)?,
            Action::Label(label) => Op::Label(label),
            Action::Unloop(index) => Op::Unloop(index),
            _ => unreachable!("`word` lowers the others"),
        })
    }

    fn builtin(&mut self, builtin: &Builtin, stack: Stack) -> Lowered {
        let stacks = &self.compiler.typer.stacks;
        let widest = stacks.downwards(stack).take(builtin.takes).max();
        let (form, ty, fits) = builtin.form(widest.unwrap_or_default());
        if !fits {
            let message = format!(
                "`{}` takes only ints, but it is given a real",
                builtin.names
            );
            return Err(self.real_for_int(&message));
        }
        let arguments = vec![ty; builtin.takes];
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

    /// The two shuffles of four cells are not instructions: the top cell waits in a temporary.
    fn shuffle(&mut self, shuffle: Shuffle, stack: Stack) {
        let middle: &[Shuffle] = match shuffle {
            Shuffle::TwoSwap => &[Shuffle::RotBack],
            Shuffle::TwoOver => &[Shuffle::Third, Shuffle::Third],
            _ => return self.emit(Op::Shuffle(shuffle)),
        };
        let (waiting, ty) = (Place::Temporary(0), self.compiler.typer.stacks.top(stack));
        self.emit(Op::Set(waiting));
        self.emit_all(middle.iter().copied().map(Op::Shuffle));
        self.emit_all([Op::Get(waiting, ty), Op::Shuffle(Shuffle::RotBack)]);
    }

    fn print(&mut self, text: TextId) -> Lowered {
        let push = |int: usize| Op::Push(Value::Int(int as i32));
        let bytes = self.compiler.program.texts[text].clone().into_bytes();
        if bytes.len() <= SHORT_TEXT {
            for byte in bytes {
                self.emit_all([
                    push(byte.into()),
                    Op::Push(Value::Int(io::CONSOLE)),
                    Op::Out,
                ]);
            }
            return Ok(());
        }
        let start = self.compiler.place_text(text)?;
        let call = self
            .compiler
            .library_call("print-text", &[Type::Int; 2], &[])?;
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
        self.require_ints(stack, 1, "a condition")
            .map_err(|error| error.hint("compare the real to get a flag, as in `0.0 <>`"))?;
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
