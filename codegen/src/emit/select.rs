//! Chooses the instructions of one function.

use std::collections::HashMap;

use hamblin_asm::{self as asm, Assembly, Diagnostic, Site, Statement, Storage, Types};
use hamblin_isa::{self as isa, VARIABLES, Var, Width};

use super::frame::{self, Frame, State};
use super::fuse::{self, Part};
use super::memory::{Layout, literal};
use super::sites::Sites;
use crate::constant::Constant;
use crate::ir::{Ending, Function, FunctionId, Label, Op, Place, Shuffle, Unary};
use crate::module::Module;
use crate::table::Table;
use crate::variable::VariableId;

/// What the functions of one program share.
pub(super) struct Emitter<'a> {
    pub module: &'a Module,
    pub assembly: Assembly,
    pub layout: Layout,
    pub sites: Sites,
    pub entries: HashMap<FunctionId, asm::Label>,
}

pub(super) struct Selector<'a, 'b> {
    emitter: &'a mut Emitter<'b>,
    function: &'a Function,
    frame: &'a Frame,
    /// Whether one instruction may stand for several words.
    fuse: bool,
    labels: Table<Label, Option<asm::Label>>,
    /// The operation that is next.
    at: usize,
    /// What the next instruction finds.
    state: State,
}

impl<'a, 'b> Selector<'a, 'b> {
    pub fn new(
        emitter: &'a mut Emitter<'b>,
        function: &'a Function,
        frame: &'a Frame,
        fuse: bool,
    ) -> Self {
        Self {
            emitter,
            function,
            frame,
            fuse,
            labels: Table::filled(function.labels as usize, None),
            at: 0,
            state: State {
                stack: Types::default(),
                held: 0,
            },
        }
    }

    pub fn run(mut self) -> Result<(), Diagnostic> {
        let code = &self.function.code;
        for label in code.iter().filter_map(|step| step.op.target()) {
            self.labels[label].get_or_insert_with(|| self.emitter.assembly.label(""));
        }
        let states = &self.frame.states;
        let next_reached = |from| (from..code.len()).find_map(|at| Some((at, states[at]?)));
        while let Some(next) = next_reached(self.at) {
            (self.at, self.state) = next;
            self.at += match self.fused().or_else(|| self.sequence()) {
                Some(length) => length,
                None => self.single().map(|()| 1)?,
            };
        }
        Ok(())
    }

    /// The operations from the next one on that one instruction may stand for.
    fn window(&self) -> impl Iterator<Item = Op> + use<'a> {
        let (rest, fuse) = (&self.function.code[self.at..], self.fuse);
        let same_word = rest
            .iter()
            .take_while(move |step| fuse || step.origin == rest[0].origin);
        same_word.map(|step| step.op)
    }

    /// Appends `statement` for the operation that is `ahead` after the next one.
    fn push_for(&mut self, ahead: usize, statement: Statement) {
        let step = self.function.code[self.at + ahead];
        let Emitter {
            module,
            assembly,
            sites,
            ..
        } = self.emitter;
        let site = Site {
            stack: self.state.stack,
            held: self.state.held,
            passes: if statement.op == isa::Op::Call {
                module.effect(step.op).0 as u32
            } else {
                0
            },
            ..sites.site(step.origin, module, &mut assembly.map)
        };
        let site = assembly.map.add_site(site);
        assembly.push(statement, Some(site));
    }

    fn push(&mut self, statement: Statement) {
        self.push_for(0, statement);
    }

    /// Appends a literal that the operation itself takes away again, or a statement that takes one.
    fn push_helper(&mut self, statement: Statement) {
        let is_literal = statement.op == isa::Op::Lit;
        self.push(statement);
        let map = &mut self.emitter.assembly.map;
        self.state.stack = match is_literal {
            true => map.push_type(self.state.stack, asm::Type::Int),
            false => frame::below(map, self.state.stack, 1),
        };
    }

    fn label(&self, label: Label) -> asm::Label {
        self.labels[label].expect("every target has been given a label")
    }

    /// The variable that is `place`, if an instruction can name it.
    fn var(&self, place: Place) -> Option<Var> {
        let Place::Local(local) = place else {
            return self.emitter.layout.global(place);
        };
        let depth = self.state.held.checked_sub(self.frame.slots[local]? + 1)?;
        (depth < VARIABLES as u32).then_some(Var::Local(depth as u8))
    }

    fn part(&self, op: Op) -> Option<Part> {
        Some(match op {
            Op::Push(value) => Part::Number(value.bits() as i32),
            Op::Get(place, _) => Part::Get(self.var(place)?),
            Op::Set(place) => Part::Set(self.var(place)?),
            Op::Update(op, place) => Part::Update(op, self.var(place)?),
            Op::Fetch(array) => Part::Access(
                isa::Op::Load(self.width(array)),
                self.emitter.layout.descriptor(array)?,
            ),
            Op::Put(array) => Part::Access(
                isa::Op::Store(self.width(array)),
                self.emitter.layout.descriptor(array)?,
            ),
            _ => Part::Other(op),
        })
    }

    fn width(&self, array: VariableId) -> Width {
        match self.emitter.module.variables[array].storage {
            Storage::Bytes => Width::Byte,
            Storage::Cells(_) => Width::Word,
        }
    }

    /// Appends one instruction for as many operations as it can, and tells for how many.
    fn fused(&mut self) -> Option<usize> {
        let code = &self.function.code;
        let parts: Vec<Part> = self
            .window()
            .take(fuse::LONGEST)
            .enumerate()
            .take_while(|&(ahead, _)| ahead == 0 || !fuse::must_trap(&code[..=self.at + ahead]))
            .map_while(|(_, op)| self.part(op))
            .collect();
        let fused = fuse::longest(&parts)?;
        let target = fused.target.map(|label| self.label(label));
        self.push_for(
            fused.main,
            Statement {
                target,
                ..fused.statement()
            },
        );
        Some(fused.length)
    }

    /// Like [`Self::fused`], for runs of operations that change the return stack.
    fn sequence(&mut self) -> Option<usize> {
        let mut window = self.window();
        match (window.next()?, window.next()?, window.next()) {
            (Op::Unloop(_), Op::Return, _) => self.ret(),
            (Op::Call(callee), Op::Return, _) if self.may_jump_to(callee) => {
                self.release_to(0);
                self.push(Statement::new(isa::Op::Jump).target(self.emitter.entries[&callee]));
            }
            (
                Op::Push(Constant::Int(limit)),
                Op::Push(Constant::Int(start)),
                Some(Op::Do { .. }),
            ) if start < limit => {
                // A loop that is known to have turns needs no test, only its count and its index.
                for number in [limit.wrapping_sub(start).wrapping_sub(1), start] {
                    self.push_helper(literal(number));
                    self.push_helper(Statement::new(isa::Op::Save));
                    self.state.held += 1;
                }
                return Some(3);
            }
            _ => return None,
        }
        Some(2)
    }

    /// Whether a call of `callee` just before a return can be a jump.
    ///
    /// That loses this function's frame, so a trap's report must be able to do without it: for
    /// the user's word that called the library, and for the types of cells below the arguments.
    fn may_jump_to(&self, callee: FunctionId) -> bool {
        let Emitter {
            module, assembly, ..
        } = &*self.emitter;
        let passes = module.effect(Op::Call(callee)).0;
        let in_library = module.is_library(module.functions[&callee].scope);
        self.function.ending == Ending::Return
            && in_library == module.is_library(self.function.scope)
            && frame::below(&assembly.map, self.state.stack, passes) == Types::default()
    }

    /// Drops cells of the return stack until `held` are left above the return address.
    fn release_to(&mut self, held: u32) {
        while self.state.held > held {
            let count = (self.state.held - held).min(VARIABLES as u32);
            self.push(Statement::new(isa::Op::Release).var(Var::Local((count - 1) as u8)));
            self.state.held -= count;
        }
    }

    fn ret(&mut self) {
        let ahead = usize::from(self.function.code[self.at].op != Op::Return);
        let op = match self.function.ending {
            Ending::Halt => return self.push_for(ahead, Statement::new(isa::Op::Halt)),
            Ending::Return => isa::Op::Return,
            Ending::Resume => isa::Op::Resume,
        };
        self.release_to(VARIABLES as u32 - 1);
        self.push_for(
            ahead,
            Statement::new(op).var(Var::Local(self.state.held as u8)),
        );
    }

    /// Appends the instructions of the next operation alone.
    fn single(&mut self) -> Result<(), Diagnostic> {
        let plain = Statement::new;
        let statement = match self.function.code[self.at].op {
            Op::Push(value) if self.repeats(value) => plain(isa::Op::Dup),
            Op::Push(value) => literal(value.bits() as i32),
            Op::Shuffle(shuffle) => plain(shuffle.instruction()),
            Op::Unary(Unary::Negate) => plain(isa::Op::Neg),
            Op::Unary(Unary::Abs) => plain(isa::Op::Abs),
            Op::Unary(Unary::Invert) => plain(isa::Op::Invert),
            Op::Unary(Unary::Bits) => plain(isa::Op::Bits),
            Op::Real(op) => plain(isa::Op::Real(op)),
            Op::WideMultiply { signed: true } => plain(isa::Op::MulWide),
            Op::WideMultiply { signed: false } => plain(isa::Op::MulWideUnsigned),
            Op::Bind(_) => plain(isa::Op::Save),
            Op::Restore(_) => plain(isa::Op::Restore),
            Op::Fail(isa::Trap::Overflow) => {
                // Adding the greatest int from a global overflows with only the operands on the stack.
                let greatest = self
                    .var(Place::Temporary(0))
                    .expect("a temporary is a global");
                self.push_helper(literal(i32::MAX));
                self.push_helper(plain(isa::Op::Set).var(greatest));
                plain(isa::Op::Binary(isa::Binary::Add)).var(greatest)
            }
            Op::Fail(_) => plain(isa::Op::Fail),
            Op::Get(place, _) => self.access(place, isa::Op::Get, isa::Op::Load)?,
            Op::Set(place) => self.access(place, isa::Op::Set, isa::Op::Store)?,
            Op::Update(op, place) => self.update(op, place)?,
            Op::Fetch(array) => self.element(array, isa::Op::Load),
            Op::Put(array) => self.element(array, isa::Op::Store),
            Op::Call(callee) => plain(isa::Op::Call).target(self.emitter.entries[&callee]),
            Op::Address(function, _) => literal(self.emitter.entries[&function]),
            Op::Jump(label) => plain(isa::Op::Jump).target(self.label(label)),
            Op::Do { done, .. } => plain(isa::Op::Do).target(self.label(done)),
            Op::Loop {
                body,
                stepped: false,
                ..
            } => plain(isa::Op::Loop).target(self.label(body)),
            Op::Loop {
                body,
                stepped: true,
                ..
            } => plain(isa::Op::StepLoop).target(self.label(body)),
            op => {
                self.without_statement(op);
                return Ok(());
            }
        };
        self.push(statement);
        Ok(())
    }

    /// Does an operation that is not exactly one instruction.
    fn without_statement(&mut self, op: Op) {
        match op {
            Op::Label(label) => {
                if let Some(label) = self.labels[label] {
                    self.emitter.assembly.place(label);
                }
            }
            Op::Unloop(index) => self.release_to(self.frame.slot(index) - 1),
            Op::Return => self.ret(),
            Op::Unary(Unary::Retype(_)) | Op::Unreachable => {}
            _ => unreachable!("`fused` does the operations on ints, and the branches"),
        }
    }

    /// Whether the operation before the next one has just pushed `value` too.
    fn repeats(&self, value: Constant) -> bool {
        let before = self.function.code[..self.at].last();
        self.fuse && before.is_some_and(|step| step.op == Op::Push(value))
    }

    /// The last statement of a read or a write of `place`: `direct`, or else `in_memory`.
    fn access(
        &mut self,
        place: Place,
        direct: isa::Op,
        in_memory: fn(Width) -> isa::Op,
    ) -> Result<Statement, Diagnostic> {
        match (self.var(place), place) {
            (Some(var), _) => Ok(Statement::new(direct).var(var)),
            (None, Place::Value(value)) => {
                let statement = self.element(value, in_memory);
                self.push_helper(literal(0));
                Ok(statement)
            }
            (None, _) => {
                let message =
                    format!("this local lies more than {VARIABLES} cells down the return stack");
                Err(
                    Diagnostic::new(self.function.code[self.at].origin.span, message)
                        .hint("each local takes one cell, and each loop around this word two"),
                )
            }
        }
    }

    /// The last statement of an update that no instruction does.
    fn update(&mut self, op: isa::Binary, place: Place) -> Result<Statement, Diagnostic> {
        let read = self.access(place, isa::Op::Get, isa::Op::Load)?;
        self.push(read);
        self.push(Statement::new(Shuffle::Swap.instruction()));
        self.push_helper(Statement::new(isa::Op::Binary(op)));
        self.access(place, isa::Op::Set, isa::Op::Store)
    }

    /// The last statement of an access to an element of `array`.
    fn element(&mut self, array: VariableId, access: fn(Width) -> isa::Op) -> Statement {
        let variable = &self.emitter.module.variables[array];
        let (descriptor, first) =
            self.emitter
                .layout
                .access(array, variable, self.function.in_handler);
        for statement in first {
            self.push_helper(statement);
        }
        Statement::new(access(self.width(array))).array(descriptor)
    }
}
