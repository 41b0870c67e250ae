//! Chooses the instructions of one function.

use hamblin_asm::{Diagnostic, Statement, Types};
use hamblin_isa::{self as isa, VARIABLES, Var};

use super::frame;
use super::fuse::{self, Part};
use super::memory::literal;
use super::selector::{Emitter, Selector, width};
use crate::constant::Constant;
use crate::ir::{Ending, FunctionId, Op, Place, Through, Unary, Way};
use crate::variable::VariableId;

impl<'a> Selector<'a, '_> {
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

    fn part(&self, op: Op) -> Option<Part> {
        Some(match op {
            Op::Push(value) => Part::Number(value.bits() as i32),
            Op::Get(place, _) => Part::Get(self.var(place)?),
            Op::Set(place) => Part::Set(self.var(place)?),
            Op::Update(op, place) => Part::Update(op, self.var(place)?),
            _ if let Some((access, array)) = self.element_access(op) => {
                Part::Access(access, self.emitter.layout.descriptor(array)?)
            }
            Op::Load(Through {
                storage,
                view: view @ Some(_),
            }) => Part::Access(isa::Op::Load(width(storage)), self.scratch(view)),
            Op::Store(Through {
                storage,
                view: view @ Some(_),
            }) => Part::Access(isa::Op::Store(width(storage)), self.scratch(view)),
            _ => Part::Other(op),
        })
    }

    /// The instruction and the array of `op`, if it names one to load or store an element.
    fn element_access(&self, op: Op) -> Option<(isa::Op, VariableId)> {
        Some(match op {
            Op::Fetch(array) => (isa::Op::Load(self.width(array)), array),
            Op::Put(array) => (isa::Op::Store(self.width(array)), array),
            Op::Read(array, width) => (isa::Op::Load(width), array),
            Op::Write(array, width) => (isa::Op::Store(width), array),
            _ => return None,
        })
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
        let fused = fuse::longest(&parts, self.emitter.module.may_branch_unsigned)?;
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
                Some(Op::Do { way, .. }),
            ) if way.has_turns(limit, start) => {
                // A loop that is known to have turns needs no test, only its count and its index.
                let count = limit.abs_diff(start) - u32::from(way == Way::Up);
                for number in [count.cast_signed(), start] {
                    self.push_helper(literal(number));
                    self.push_helper(Statement::new(isa::Op::Save));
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
            && !self.is_deep(callee)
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
            Op::Fail(isa::Trap::Bounds) => {
                // Every index is outside an empty array.
                self.push_helper(literal(0));
                self.element_of_top(isa::Op::Load(isa::Width::Byte))
            }
            Op::Fail(_) => plain(isa::Op::Fail),
            Op::Get(place, _) => self.access(place, isa::Op::Get, isa::Op::Load)?,
            Op::Set(place) => self.access(place, isa::Op::Set, isa::Op::Store)?,
            Op::Update(op, place) => self.update(op, place)?,
            op if let Some((access, array)) = self.element_access(op) => {
                self.element(array, access)
            }
            Op::Array(array) => {
                self.emitter
                    .layout
                    .push(array, 0, self.emitter.module.variables[array].bytes())
            }
            Op::Load(through) => self.element_of_top(isa::Op::Load(width(through.storage))),
            Op::Store(through) => self.element_of_top(isa::Op::Store(width(through.storage))),
            Op::Describe(view) => plain(isa::Op::Describe).array(self.scratch(Some(view))),
            Op::Call(callee) if self.is_deep(callee) => {
                self.call_deep(callee);
                return Ok(());
            }
            Op::Call(callee) => plain(isa::Op::Call).target(self.emitter.entries[&callee]),
            Op::Address(function, _) => literal(self.emitter.entries[&function]),
            Op::Jump(label) => plain(isa::Op::Jump).target(self.label(label)),
            Op::Do { done, way, .. } => self.begin_loop(way).target(self.label(done)),
            Op::Loop { index, body, step } => self.end_turn(index, step)?.target(self.label(body)),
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
}
