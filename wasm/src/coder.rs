//! Appends typed code to one function, and keeps track of the cells on its stack.
//!
//! An *atom* is an operation that pushes a number or a variable. Work on 64 bits needs its halves
//! in any order and more than once, so it takes its operands off the stack as atoms. A cell that an
//! atom pushed is then never pushed at all.

use hamblin_asm::{Span, Type};
use hamblin_codegen::Constant;
use hamblin_codegen::ir::{
    Ending, Function, Instruction, Label, Op, Origin, Place, ScopeId, Shuffle, TEMPORARIES, Unary,
};
use hamblin_isa::{Binary, Test};
use wasmparser::ValType;

use crate::imports::RUNTIME;
use crate::program::{Callable, InPlace, Program, cells, cells_of};
use crate::runtime;
use crate::unit::Result;

/// The back end keeps the temporaries below this one for itself.
const FIRST_TEMPORARY: u8 = 3;
/// The most cells that can be taken off the stack at once.
pub const MOST_ATOMS: usize = (TEMPORARIES - FIRST_TEMPORARY) as usize;

pub const DUP: Op = Op::Shuffle(Shuffle::Dup);
pub const DROP: Op = Op::Shuffle(Shuffle::Drop);
pub const SWAP: Op = Op::Shuffle(Shuffle::Swap);
pub const ADD: Op = Op::Binary(Binary::AddWrap);
pub const AND: Op = Op::Binary(Binary::And);
pub const OR: Op = Op::Binary(Binary::Or);
pub const SHL: Op = Op::Binary(Binary::ShiftLeft);
pub const SHR: Op = Op::Binary(Binary::ShiftRight);
pub const SAR: Op = Op::Binary(Binary::ShiftSigned);
/// Turns a flag, which is -1 or 0, into its opposite.
pub const NOT: [Op; 2] = [int(0), Op::Flag(Test::Eq)];

pub const fn int(int: i32) -> Op {
    Op::Push(Constant::Int(int))
}

/// What is known of a cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    /// Where the atom stands that pushed it, while that would still give the same.
    atom: Option<usize>,
    /// Where the operation stands that made it 1 or 0, from a flag.
    truth: Option<usize>,
    /// Whether it is the high half of a value.
    pub high: bool,
}

pub struct Coder<'p, 'a> {
    pub program: &'p mut Program<'a>,
    pub function: Function,
    pub stack: Vec<Cell>,
    pub origin: Origin,
    /// How many loops are open.
    pub loops: usize,
    /// With gaps where an operation has been taken back.
    code: Vec<Option<Instruction>>,
}

impl<'p, 'a> Coder<'p, 'a> {
    /// A function that finds its arguments on the stack.
    pub fn new(
        program: &'p mut Program<'a>,
        scope: ScopeId,
        arguments: &[ValType],
        results: &[ValType],
    ) -> Result<Self> {
        let function = Function {
            arguments: cells(arguments)?,
            results: cells(results)?,
            ..Function::new(scope, Ending::Return)
        };
        let origin = Origin {
            scope,
            span: Span::default(),
        };
        let mut coder = Self {
            program,
            function,
            stack: Vec::new(),
            origin,
            loops: 0,
            code: Vec::new(),
        };
        coder.find(0, arguments)?;
        Ok(coder)
    }

    /// The function, which returns where its code ends.
    pub fn finish(mut self) -> Function {
        self.append(Op::Return);
        self.function.code = self.code.into_iter().flatten().collect();
        self.function
    }

    /// Takes it that the stack has `height` cells, and then values of these types.
    pub fn find(&mut self, height: usize, types: &[ValType]) -> Result {
        self.stack.resize(height, Cell::default());
        for &ty in types {
            let halves = (0..cells_of(ty)?.len()).map(|half| Cell {
                high: half == 1,
                ..Cell::default()
            });
            self.stack.extend(halves);
        }
        Ok(())
    }

    /// Marks the top two cells as one value.
    pub fn join(&mut self) {
        if let [.., low, high] = &mut self.stack[..] {
            (low.high, high.high) = (false, true);
        }
    }

    /// Appends `op`, and leaves the cells to the caller.
    pub fn append(&mut self, op: Op) {
        self.code.push(Some(Instruction {
            op,
            origin: self.origin,
        }));
    }

    /// Appends `op`, which is no call.
    pub fn op(&mut self, op: Op) {
        let (takes, leaves) = op.effect().unwrap_or_default();
        let is_atom = matches!(op, Op::Push(_) | Op::Get(Place::Local(_), _));
        let cell = Cell {
            atom: is_atom.then_some(self.code.len()),
            ..Cell::default()
        };
        self.stack.truncate(self.stack.len() - takes);
        self.stack.extend(std::iter::repeat_n(cell, leaves));
        if let Op::Set(place) = op {
            for cell in &mut self.stack {
                cell.atom
                    .take_if(|at| self.code[*at].is_some_and(|it| it.op.reads() == Some(place)));
            }
        }
        self.append(op);
    }

    pub fn ops(&mut self, ops: impl IntoIterator<Item = Op>) {
        ops.into_iter().for_each(|op| self.op(op));
    }

    /// Calls `callable`, which takes so many cells and leaves these values.
    pub fn call(&mut self, callable: Callable, takes: usize, results: &[ValType]) -> Result {
        let callee = self.program.id(callable);
        self.append(Op::Call(callee));
        self.find(self.stack.len() - takes, results)
    }

    /// Calls a function that has a body.
    pub fn call_function(&mut self, unit: usize, function: u32) -> Result {
        let ty = self.program.units[unit].type_of(function);
        self.call(
            Callable::Function(unit, function),
            cells(ty.params())?.len(),
            ty.results(),
        )
    }

    pub fn call_runtime(&mut self, name: &str) -> Result {
        self.call_function(
            RUNTIME,
            runtime::named(name).expect("the runtime has what the compiler calls"),
        )
    }

    /// Calls a function of the runtime that only traps.
    pub fn trap(&mut self, name: &str) -> Result {
        self.call_runtime(name)?;
        self.op(Op::Unreachable);
        Ok(())
    }

    /// The atom that gave the cell at `depth`.
    pub fn atom(&self, depth: usize) -> Option<Op> {
        Some(self.code[self.stack.iter().nth_back(depth)?.atom?]?.op)
    }

    /// The number that the cell at `depth` is.
    pub fn number(&self, depth: usize) -> Option<i32> {
        match self.atom(depth)? {
            Op::Push(number) => Some(number.bits() as i32),
            _ => None,
        }
    }

    /// Takes the cell at `depth` off the stack, if an atom gave it.
    pub fn take_atom(&mut self, depth: usize) -> Option<Op> {
        let atom = self.atom(depth)?;
        let cell = self.stack.remove(self.stack.len() - 1 - depth);
        self.code[cell.atom?] = None;
        Some(atom)
    }

    /// Takes `count` cells off the stack. The atoms serve until the next call or the next taking.
    pub fn take_many(&mut self, count: usize) -> Vec<Op> {
        let mut temporaries = (FIRST_TEMPORARY..TEMPORARIES).map(Place::Temporary);
        let mut take = |_| {
            self.take_atom(0).unwrap_or_else(|| {
                let place = temporaries
                    .next()
                    .expect("no more than MOST_ATOMS are taken");
                self.op(Op::Set(place));
                Op::Get(place, Type::Int)
            })
        };
        let mut atoms = Vec::from_iter((0..count).map(&mut take));
        atoms.reverse();
        atoms
    }

    pub fn take<const N: usize>(&mut self) -> [Op; N] {
        self.take_many(N).try_into().expect("there are N")
    }

    /// Keeps all that has been pushed, since another path will count on it.
    pub fn commit(&mut self) {
        self.stack
            .iter_mut()
            .for_each(|cell| (cell.atom, cell.truth) = (None, None));
    }

    /// Turns the flag on top into WebAssembly's 1 or 0.
    pub fn truth(&mut self) {
        self.op(Op::Unary(Unary::Negate));
        self.stack
            .last_mut()
            .expect("it has just been pushed")
            .truth = Some(self.code.len() - 1);
    }

    /// If the top `count` cells are all truths, makes them flags again, which can be tested as well.
    pub fn as_flags(&mut self, count: usize) -> bool {
        let start = self.stack.len() - count;
        let all = self.stack[start..].iter().all(|cell| cell.truth.is_some());
        for at in self.stack[start..]
            .iter_mut()
            .filter(|_| all)
            .filter_map(|cell| cell.truth.take())
        {
            self.code[at] = None;
        }
        all
    }

    /// Does `then` if the top cell is 0, which is the quicker way, and else `otherwise`. Both leave
    /// as many cells, and take back none that were there before.
    pub fn unless(
        &mut self,
        then: impl FnOnce(&mut Self) -> Result,
        otherwise: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        let [taken, end] = [(); 2].map(|()| self.function.new_label());
        self.op(Op::Branch {
            when: false,
            to: taken,
        });
        let before = self.stack.clone();
        otherwise(self)?;
        self.ops([Op::Jump(end), Op::Label(taken)]);
        self.stack = before;
        let untouched = self.code.len();
        then(self)?;
        self.op(Op::Label(end));
        // What one path pushed cannot be taken back.
        for cell in self.stack.iter_mut().rev().take(2) {
            cell.atom.take_if(|at| *at >= untouched);
        }
        Ok(())
    }

    /// Jumps to the label of the last of `runs` whose start is at most `index`, by halving.
    pub fn switch(&mut self, index: Op, runs: &[(i32, Label)]) {
        let (below, above) = runs.split_at(runs.len() / 2);
        if below.is_empty() {
            return self.op(Op::Jump(above[0].1));
        }
        let to = self.function.new_label();
        self.ops([
            index,
            int(above[0].0),
            Op::Flag(Test::Ge),
            Op::Branch { when: true, to },
        ]);
        self.switch(index, below);
        self.op(Op::Label(to));
        self.switch(index, above);
    }

    /// Whether code here is written out for speed.
    pub fn is_hot(&self) -> bool {
        match self.program.in_place {
            InPlace::Everywhere if !self.program.module.is_library(self.function.scope) => true,
            InPlace::Nowhere => false,
            _ => self.loops > 0,
        }
    }
}

/// The runs for [`Coder::switch`] that lead from each of `cases` to its label, and from every other
/// int to `default`. The cases rise.
pub fn runs(cases: impl IntoIterator<Item = (u32, Label)>, default: Label) -> Vec<(i32, Label)> {
    let mut starts = std::collections::BTreeMap::from([(i32::MIN, default)]);
    for (case, label) in cases {
        starts.insert(case.cast_signed(), label);
        starts.extend(
            case.cast_signed()
                .checked_add(1)
                .map(|next| (next, default)),
        );
    }
    let mut runs = Vec::from_iter(starts);
    runs.dedup_by_key(|run| run.1);
    runs
}
