//! Turns one copy of a definition into typed code, with its conversions, or finds its type errors.

use std::rc::Rc;

use hamblin_asm::{Diagnostic, Span, Type};
use hamblin_isa::{Real, io};

use super::stack::Stack;
use crate::Value;
use crate::builtin::{Builtin, Code};
use crate::compiler::Compiler;
use crate::ir::{
    Function, FunctionId, Instruction, Label, Local, LocalId, Op, Origin, Place, Scope, Shuffle,
};
use crate::limits;
use crate::program::{Action, Definition, DefinitionId, Role, TextId, VariableId};
use crate::table::Table;

type Lowered<T = ()> = Result<T, Diagnostic>;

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
        let name = |ty: &Type| ["int", "real"][*ty as usize];
        let types: Vec<&str> = instance.arguments.iter().map(name).collect();
        let name = &instance.definition.name;
        format!("`{name}` is called here with ( {} )", types.join(" "))
    }
}

struct Lowering<'a> {
    compiler: &'a mut Compiler,
    id: FunctionId,
    function: Function,
    /// The word that is being lowered.
    span: Span,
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

    fn emit(&mut self, op: Op) {
        let origin = Origin {
            scope: self.function.scope,
            span: self.span,
        };
        self.function.code.push(Instruction { op, origin });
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
            Action::Set(local) => self.set(local, stack)?,
            Action::Load(variable) => Op::Get(
                Place::Value(variable),
                self.compiler.program.variables[variable].ty(),
            ),
            Action::Store(variable) => self.store(variable, stack)?,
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
            return Err(self.real_for_int("this word takes only ints, but it is given a real"));
        }
        let arguments = vec![ty; builtin.takes];
        self.convert(stack, arguments.iter().copied())?;
        match &form.code {
            Code::Inline(ops) => ops.iter().for_each(|&op| self.emit(op)),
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
        middle
            .iter()
            .for_each(|&shuffle| self.emit(Op::Shuffle(shuffle)));
        self.emit(Op::Get(waiting, ty));
        self.emit(Op::Shuffle(Shuffle::RotBack));
    }

    fn print(&mut self, text: TextId) -> Lowered {
        let push = |int: usize| Op::Push(Value::Int(int as i32));
        let bytes = self.compiler.program.texts[text].clone().into_bytes();
        if bytes.len() <= SHORT_TEXT {
            let emit = |byte: u8| {
                [
                    push(byte.into()),
                    Op::Push(Value::Int(io::CONSOLE)),
                    Op::Out,
                ]
            };
            bytes
                .into_iter()
                .flat_map(emit)
                .for_each(|op| self.emit(op));
            return Ok(());
        }
        let start = self.compiler.place_text(text)?;
        let call = self
            .compiler
            .library_call("print-text", &[Type::Int; 2], &[])?;
        [push(start + bytes.len()), push(start), call]
            .into_iter()
            .for_each(|op| self.emit(op));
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

    fn initialise(&mut self, id: VariableId, stack: Stack) -> Lowered {
        let op = match self.compiler.program.variables[id].role {
            Role::Set(_) => Op::Shuffle(Shuffle::Drop),
            _ => self.store(id, stack)?,
        };
        self.emit(op);
        Ok(())
    }

    fn set(&mut self, local: LocalId, stack: Stack) -> Lowered<Op> {
        let Local { ty, name } = self.function.locals[local].clone();
        let name = name.unwrap_or_default();
        self.assign(stack, &[ty], || {
            let hint = "a local keeps its argument's type; pass a real, such as `0.0`";
            (format!("the local `{name}` is an int"), hint.to_owned())
        })?;
        Ok(Op::Set(Place::Local(local)))
    }

    fn store(&mut self, id: VariableId, stack: Stack) -> Lowered<Op> {
        let variable = &self.compiler.program.variables[id];
        let name = variable.name.clone();
        self.assign(stack, &[variable.ty()], || {
            let hint = format!("a value has the type of its first value: `0.0 value {name}`");
            (format!("the value `{name}` is an int"), hint)
        })?;
        Ok(Op::Set(Place::Value(id)))
    }

    fn put(&mut self, id: VariableId, stack: Stack) -> Lowered<Op> {
        self.require_ints(stack, 1, "an index")?;
        let array = &self.compiler.program.variables[id];
        let name = array.name.clone();
        self.assign(stack, &[Type::Int, array.ty()], || {
            let hint = "define it with `reals`, or make an int with `round` or `trunc`";
            (format!("the array `{name}` holds ints"), hint.to_owned())
        })?;
        Ok(Op::Put(id))
    }

    /// Converts the top cells to `wanted`, top first, or refuses a real with `why` and its hint.
    fn assign(
        &mut self,
        stack: Stack,
        wanted: &[Type],
        why: impl Fn() -> (String, String),
    ) -> Lowered {
        let found = self.compiler.typer.stacks.downwards(stack);
        if found.zip(wanted).any(|(found, &wanted)| found > wanted) {
            let (reason, hint) = why();
            let message = format!("cannot store a real here: {reason}");
            return Err(Diagnostic::new(self.span, message).hint(hint));
        }
        self.convert(stack, wanted.iter().copied())
    }

    fn require_ints(&self, stack: Stack, count: usize, what: &str) -> Lowered {
        match self
            .compiler
            .typer
            .stacks
            .downwards(stack)
            .take(count)
            .max()
        {
            Some(Type::Real) => Err(self.real_for_int(&format!("{what} cannot be a real"))),
            _ => Ok(()),
        }
    }

    fn real_for_int(&self, message: &str) -> Diagnostic {
        Diagnostic::new(self.span, message)
            .hint("`trunc`, `floor`, `ceil` and `round` make an int; `div` divides ints")
    }

    fn stack_at(&self, label: Label) -> Stack {
        let instance = &self.compiler.typer.instances[self.id];
        instance.stacks[instance.definition.labels[label]].expect("a path leads to the label")
    }

    /// Converts `stack`, but for its top `above` ints, to the types at `label`.
    fn convert_for(&mut self, label: Label, stack: Stack, above: usize) -> Lowered {
        let stacks = &self.compiler.typer.stacks;
        let wanted = stacks.widest(stacks.below(stack, above), self.stack_at(label));
        self.convert(stack, std::iter::repeat_n(Type::Int, above).chain(wanted))
    }

    /// Converts each int of `stack` that `wanted`, from the top down, has as a real.
    fn convert(&mut self, stack: Stack, wanted: impl Iterator<Item = Type>) -> Lowered {
        let found = self.compiler.typer.stacks.downwards(stack);
        let cells: Vec<(Type, Type)> = found.zip(wanted).collect();
        let Some(deepest) = cells.iter().rposition(|(found, wanted)| found < wanted) else {
            return Ok(());
        };
        self.compiler.typer.fuel.check(3 * deepest, self.span)?;
        // The top three cells can be rotated to the top; any above those wait in locals.
        let mut waiting = Vec::new();
        for (depth, &(found, wanted)) in cells[..=deepest].iter().enumerate() {
            if found < wanted {
                self.float(depth - waiting.len());
            }
            if depth + 2 < deepest {
                waiting.push(self.function.new_local(found.max(wanted)));
                self.emit(Op::Bind(waiting[depth]));
            }
        }
        for local in waiting.into_iter().rev() {
            self.emit(Op::Restore(local));
        }
        Ok(())
    }

    /// Converts the int that is `depth` cells below the top, which is at most 2.
    fn float(&mut self, depth: usize) {
        let moves = [
            None,
            Some((Shuffle::Swap, Shuffle::Swap)),
            Some((Shuffle::Rot, Shuffle::RotBack)),
        ][depth];
        moves.iter().for_each(|&(up, _)| self.emit(Op::Shuffle(up)));
        self.emit(Op::Real(Real::FromInt));
        moves
            .iter()
            .for_each(|&(_, down)| self.emit(Op::Shuffle(down)));
    }
}
