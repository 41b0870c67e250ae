//! The body of a function: its locals, its blocks and its branches.

use std::collections::{BTreeMap, HashMap};

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::ir::{Label, Local, LocalId, Op, Place, Shuffle};
use wasmparser::{BlockType, BrTable, Operator, ValType};

use crate::coder::{self, Coder, DROP, MOST_ATOMS, SWAP};
use crate::imports::{PROGRAM, RUNTIME};
use crate::program::{Callable, cells, cells_of, constants};
use crate::unit::{Result, Unit, all, damaged, readable};
use crate::{access, calls, locals, numeric, runtime, wide};

/// The most cells of locals, and of operands, in one function.
const MOST_CELLS: usize = 120;

/// A block, a loop or an `if` that is open. The function itself is the first.
struct Block {
    /// Where a branch to it leads, and how many cells that takes along.
    label: Label,
    carries: usize,
    is_loop: bool,
    /// Whether anything branches to it.
    is_target: bool,
    /// For an `if` until its `else`, where it goes when its condition fails.
    otherwise: Option<Label>,
    /// The cells below it.
    height: usize,
    parameters: Vec<ValType>,
    results: Vec<ValType>,
}

struct Body<'c, 'p, 'a> {
    coder: &'c mut Coder<'p, 'a>,
    at: usize,
    unit: &'a Unit<'a>,
    locals: HashMap<u32, Vec<LocalId>>,
    blocks: Vec<Block>,
    /// While no path leads here, how many blocks have been opened since.
    dead: Option<usize>,
}

/// Appends the code of `function`, which is the body at `index` of the module at `at`.
pub fn translate(coder: &mut Coder, at: usize, function: u32, index: usize) -> Result {
    let unit = coder.program.units[at];
    let code = &unit.bodies[index];
    let operators = all(code.get_operators_reader().map_err(damaged)?.into_iter_with_offsets())?;
    let spans = unit.spans.and_then(|spans| spans.get(index));
    let place = |coder: &mut Coder, count: usize, address: u64| match spans {
        Some(spans) => coder.origin.span = spans.get(count).copied().unwrap_or(spans[0]),
        None if at == PROGRAM => {
            let program = &mut *coder.program;
            let origin = program.places.origin(&mut program.module, coder.function.scope, address - unit.code_start);
            coder.origin = origin.unwrap_or(coder.origin);
        }
        None => {}
    };
    place(coder, 0, code.range().start);
    let mut body = Body { coder, at, unit, locals: HashMap::new(), blocks: Vec::new(), dead: None };
    body.bind_locals(function, &all(code.get_locals_reader().map_err(damaged)?)?, &operators)?;
    body.open(Vec::new(), unit.type_of(function).results().into(), false)?;
    for (count, (operator, address)) in (1..).zip(&operators) {
        place(body.coder, count, *address);
        body.operator(operator)?;
        if body.coder.stack.len() > MOST_CELLS {
            return Err(Diagnostic::unplaced(format!("over {MOST_CELLS} cells of operands are on the stack at once")));
        }
    }
    Ok(())
}

impl Body<'_, '_, '_> {
    /// Moves the parameters to the return stack, and puts zeros there for the other locals.
    fn bind_locals(&mut self, function: u32, declared: &[(u32, ValType)], operators: &[(Operator, u64)]) -> Result {
        let parameters = self.unit.type_of(function).params();
        let others = declared.iter().flat_map(|&(count, ty)| std::iter::repeat_n(ty, count as usize));
        let types = Vec::from_iter(parameters.iter().copied().chain(others));
        let is_wide = |local: u32| matches!(types[local as usize], ValType::I64 | ValType::F64);
        let mut sharers = BTreeMap::<usize, Vec<u32>>::new();
        for (local, slot) in locals::slots(operators.iter().map(|it| &it.0), parameters.len() as u32, is_wide) {
            sharers.entry(slot).or_default().push(local);
        }
        let given = (0..parameters.len() as u32).rev().map(|local| vec![local]);
        for group in given.chain(sharers.into_values()) {
            let first = group[0];
            let name = self.unit.local_names.get(&(function, first)).filter(|_| group.len() == 1);
            let name = name.map_or_else(|| format!("local{first}"), |it| readable(it));
            let halves = cells_of(types[first as usize])?.iter().zip([name.clone(), name + ".high"]);
            let ids = Vec::from_iter(halves.map(|(&ty, name)| self.coder.function.locals.push(Local { ty, name: Some(name) })));
            for &id in ids.iter().rev() {
                self.coder.ops((first as usize >= parameters.len()).then_some(coder::int(0)));
                self.coder.op(Op::Bind(id));
            }
            self.locals.extend(group.into_iter().map(|local| (local, ids.clone())));
        }
        match self.coder.function.locals.len() {
            ..=MOST_CELLS => Ok(()),
            cells => Err(Diagnostic::unplaced(format!("the locals take {cells} cells, and can have {MOST_CELLS}"))
                .hint("an optimising build needs far fewer")),
        }
    }

    fn operator(&mut self, operator: &Operator) -> Result {
        use Operator::*;
        match (operator, self.dead) {
            (Block { .. } | Loop { .. } | If { .. }, Some(depth)) => self.dead = Some(depth + 1),
            (End, Some(depth @ 1..)) => self.dead = Some(depth - 1),
            (Else, None | Some(0)) => self.otherwise()?,
            (End, _) => self.end()?,
            (_, Some(_)) | (Nop, _) => {}
            (&(Block { blockty } | Loop { blockty } | If { blockty }), _) => self.begin(operator, blockty)?,
            (&BrIf { relative_depth }, _) => self.branch_if(relative_depth)?,
            (Br { .. } | BrTable { .. } | Return | Unreachable, _) => {
                match operator {
                    Br { relative_depth } => self.branch(*relative_depth)?,
                    BrTable { targets } => self.branch_table(targets)?,
                    Return => self.branch(self.blocks.len() as u32 - 1)?,
                    _ => self.coder.trap("unreachable")?,
                }
                self.dead = Some(0);
            }
            _ => self.straight(operator)?,
        }
        Ok(())
    }

    /// An operator after which the next one runs.
    fn straight(&mut self, operator: &Operator) -> Result {
        use Operator::*;
        let coder = &mut *self.coder;
        let local = |index| Vec::from_iter(self.locals[&index].iter().map(|&it| (Place::Local(it), coder.function.locals[it].ty)));
        match *operator {
            I32Const { value } => push(coder, ValType::I32, value as u64)?,
            I64Const { value } => push(coder, ValType::I64, value as u64)?,
            F32Const { value } => push(coder, ValType::F32, value.bits().into())?,
            F64Const { value } => push(coder, ValType::F64, value.bits())?,
            LocalGet { local_index } | LocalSet { local_index } | LocalTee { local_index } => {
                let places = local(local_index);
                if !matches!(operator, LocalGet { .. }) {
                    set(coder, &places);
                }
                if !matches!(operator, LocalSet { .. }) {
                    get(coder, &places);
                }
            }
            GlobalGet { global_index } | GlobalSet { global_index } => {
                let global = self.unit.globals[global_index as usize];
                if !global.mutable {
                    return push(coder, global.ty, global.bits);
                }
                let values = coder.program.global(self.at, global_index)?.into_iter().map(Place::Value);
                let places = Vec::from_iter(values.zip(cells_of(global.ty)?.iter().copied()));
                (if matches!(operator, GlobalGet { .. }) { get } else { set })(coder, &places);
            }
            Drop => {
                let is_wide = coder.stack.last().is_some_and(|it| it.high);
                coder.ops(std::iter::repeat_n(DROP, 1 + usize::from(is_wide)));
            }
            Select | TypedSelect { .. } => select(coder)?,
            Call { function_index } => calls::call(coder, self.at, function_index)?,
            CallIndirect { type_index, table_index: table } => {
                let wanted = &self.unit.types[type_index as usize];
                let ty = self.unit.types.iter().position(|it| it == wanted).unwrap_or_default() as u32;
                coder.call(Callable::Indirect { unit: self.at, table, ty }, cells(wanted.params())?.len() + 1, wanted.results())?;
            }
            _ if numeric::translate(coder, operator)? || wide::translate(coder, operator)? || access::translate(coder, operator)? => {}
            _ => {
                let name = format!("{operator:?}");
                let name = name.split(' ').next().unwrap_or_default();
                let Some(function) = runtime::for_operator(name) else {
                    let hint = "of WebAssembly 2.0, it has no references, no tables that change and no passive segments";
                    return Err(Diagnostic::unplaced(format!("the module uses the instruction {name}, which Hamblin lacks")).hint(hint));
                };
                coder.call_function(RUNTIME, function)?;
            }
        }
        Ok(())
    }

    fn open(&mut self, parameters: Vec<ValType>, results: Vec<ValType>, is_loop: bool) -> Result {
        self.blocks.push(Block {
            label: self.coder.function.new_label(),
            carries: cells(if is_loop { &parameters } else { &results })?.len(),
            is_loop,
            is_target: false,
            otherwise: None,
            height: self.coder.stack.len() - cells(&parameters)?.len(),
            parameters,
            results,
        });
        Ok(())
    }

    fn begin(&mut self, operator: &Operator, ty: BlockType) -> Result {
        let (parameters, results) = match ty {
            BlockType::Empty => (Vec::new(), Vec::new()),
            BlockType::Type(ty) => (Vec::new(), vec![ty]),
            BlockType::FuncType(ty) => (self.unit.types[ty as usize].params().into(), self.unit.types[ty as usize].results().into()),
        };
        let otherwise = matches!(operator, Operator::If { .. }).then(|| self.coder.function.new_label());
        if let Some(to) = otherwise {
            self.coder.as_flags(1);
            self.coder.op(Op::Branch { when: false, to });
        }
        self.coder.commit();
        self.open(parameters, results, matches!(operator, Operator::Loop { .. }))?;
        let block = self.blocks.last_mut().expect("it has just been opened");
        block.otherwise = otherwise;
        if block.is_loop {
            self.coder.loops += 1;
            self.coder.op(Op::Label(block.label));
        }
        self.coder.find(block.height, &block.parameters)
    }

    fn otherwise(&mut self) -> Result {
        if self.dead.take().is_none() {
            self.branch(0)?;
        }
        let block = self.blocks.last_mut().expect("an `if` is open");
        self.coder.ops(block.otherwise.take().map(Op::Label));
        self.coder.find(block.height, &block.parameters)
    }

    fn end(&mut self) -> Result {
        let block = self.blocks.pop().expect("a block is open");
        self.coder.loops -= usize::from(block.is_loop);
        let labels = [block.otherwise, (block.is_target && !block.is_loop).then_some(block.label)];
        for label in labels.into_iter().flatten() {
            self.coder.op(Op::Label(label));
            self.dead = None;
        }
        self.coder.find(block.height, &block.results)
    }

    /// The label of a block, if a branch to it has no cells to drop.
    fn direct(&mut self, depth: u32) -> Option<Label> {
        let block = self.blocks.iter_mut().nth_back(depth as usize)?;
        block.is_target = true;
        (block.height + block.carries == self.coder.stack.len()).then_some(block.label)
    }

    /// Drops the cells that a block does not want, and jumps to it. The stack stays as it was known.
    fn branch(&mut self, depth: u32) -> Result {
        self.direct(depth);
        self.coder.commit();
        let (block, before) = (&self.blocks[self.blocks.len() - 1 - depth as usize], self.coder.stack.clone());
        let unwanted = before.len() - block.height - block.carries;
        match block.carries {
            _ if unwanted == 0 => {}
            1 => self.coder.ops(std::iter::repeat_n(Op::Shuffle(Shuffle::Nip), unwanted)),
            carries @ ..=MOST_ATOMS => {
                let carried = self.coder.take_many(carries);
                self.coder.ops(std::iter::repeat_n(DROP, unwanted).chain(carried));
            }
            carries => return Err(Diagnostic::unplaced(format!("a branch takes {carries} cells past others, and can take {MOST_ATOMS}"))),
        }
        self.coder.op(Op::Jump(block.label));
        self.coder.stack = before;
        Ok(())
    }

    fn branch_if(&mut self, depth: u32) -> Result {
        self.coder.as_flags(1);
        self.coder.stack.pop();
        self.coder.commit();
        if let Some(to) = self.direct(depth) {
            self.coder.append(Op::Branch { when: true, to });
            return Ok(());
        }
        let to = self.coder.function.new_label();
        self.coder.append(Op::Branch { when: false, to });
        self.branch(depth)?;
        self.coder.op(Op::Label(to));
        Ok(())
    }

    fn branch_table(&mut self, table: &BrTable) -> Result {
        let [index] = self.coder.take();
        self.coder.commit();
        let mut labels = BTreeMap::new();
        let mut label = |depth| *labels.entry(depth).or_insert_with(|| self.coder.function.new_label());
        let default = label(table.default());
        let runs = coder::runs((0..).zip(all(table.targets())?.into_iter().map(label)), default);
        self.coder.switch(index, &runs);
        labels.into_iter().try_for_each(|(depth, label)| {
            self.coder.op(Op::Label(label));
            self.branch(depth)
        })
    }
}

fn push(coder: &mut Coder, ty: ValType, bits: u64) -> Result {
    let halves = constants(ty, bits)?;
    coder.ops(halves.iter().copied().map(Op::Push));
    if halves.len() == 2 {
        coder.join();
    }
    Ok(())
}

fn get(coder: &mut Coder, places: &[(Place, Type)]) {
    coder.ops(places.iter().map(|&(place, ty)| Op::Get(place, ty)));
    if places.len() == 2 {
        coder.join();
    }
}

fn set(coder: &mut Coder, places: &[(Place, Type)]) {
    coder.ops(places.iter().rev().map(|it| Op::Set(it.0)));
}

fn select(coder: &mut Coder) -> Result {
    let width = 1 + usize::from(coder.stack[coder.stack.len() - 2].high);
    coder.as_flags(1);
    if width == 1 && (coder.atom(1).is_none() || coder.atom(2).is_none()) {
        let to = coder.function.new_label();
        coder.ops([Op::Branch { when: true, to }, SWAP, Op::Label(to), DROP]);
        return Ok(());
    }
    // The condition stays where it is if it can, and is then a part of the branch.
    let atoms = match (1..=2 * width).all(|depth| coder.atom(depth).is_some()) {
        true => Vec::from_iter((1..=2 * width).rev().filter_map(|depth| coder.take_atom(depth))),
        false => {
            let mut atoms = coder.take_many(2 * width + 1);
            coder.ops(atoms.pop());
            atoms
        }
    };
    let choose = |atoms: &[Op]| {
        let atoms = atoms.to_vec();
        |coder: &mut Coder| {
            coder.ops(atoms);
            Ok(())
        }
    };
    coder.unless(choose(&atoms[width..]), choose(&atoms[..width]))?;
    if width == 2 {
        coder.join();
    }
    Ok(())
}
