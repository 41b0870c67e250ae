//! The body of a function: its locals, and each operator in turn.

use std::collections::{BTreeMap, HashMap};

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::ir::{Local, Op, Origin, Place};
use wasmparser::{Operator, ValType};

use crate::blocks::Blocks;
use crate::coder::{self, Coder, DROP, SWAP};
use crate::imports::{PROGRAM, RUNTIME};
use crate::program::{Callable, cells, cells_of, constants};
use crate::unit::{Result, Unit, all, damaged, readable};
use crate::{access, calls, locals, numeric, runtime, wide};

/// The most cells of locals, and of operands, in one function.
const MOST_CELLS: usize = 120;

/// One function of the module at `at`.
struct Body<'a> {
    at: usize,
    unit: &'a Unit<'a>,
    function: u32,
    /// The cells of each local that is used.
    locals: HashMap<u32, Vec<(Place, Type)>>,
}

/// Appends the code of `function`, of the module at `at`.
pub fn translate(coder: &mut Coder, at: usize, function: u32) -> Result {
    let unit = coder.program.units[at];
    let index = unit
        .body_index(function)
        .expect("an import is called in place");
    let code = &unit.bodies[index];
    let operators = code.get_operators_reader().map_err(damaged)?;
    let (operators, addresses): (Vec<_>, Vec<_>) =
        all(operators.into_iter_with_offsets())?.into_iter().unzip();
    let spans = unit.spans.and_then(|spans| spans.get(index));
    // That of the function itself, and then that of each operator.
    let origins = [code.range().start]
        .into_iter()
        .chain(addresses)
        .enumerate()
        .map(|(count, address)| {
            let (program, scope) = (&mut *coder.program, coder.function.scope);
            let found = match spans {
                Some(spans) => spans
                    .get(count)
                    .or(spans.first())
                    .map(|&span| Origin { scope, span }),
                None if at == PROGRAM => {
                    program
                        .places
                        .origin(&mut program.module, scope, address - unit.code_start)
                }
                None => None,
            };
            coder.origin = found.unwrap_or(coder.origin);
            coder.origin
        });
    let origins = Vec::from_iter(origins);
    coder.origin = origins[0];
    let mut body = Body {
        at,
        unit,
        function,
        locals: HashMap::new(),
    };
    body.bind_locals(
        coder,
        &all(code.get_locals_reader().map_err(damaged)?)?,
        &operators,
    )?;

    let mut blocks = Blocks::new(coder, unit, unit.type_of(function).results())?;
    for (operator, &origin) in operators.iter().zip(&origins[1..]) {
        coder.origin = origin;
        if !blocks.translate(coder, operator)? {
            body.straight(coder, operator)?;
        }
        if coder.stack.len() > MOST_CELLS {
            return Err(Diagnostic::unplaced(format!(
                "over {MOST_CELLS} cells of operands are on the stack at once"
            )));
        }
    }
    Ok(())
}

impl Body<'_> {
    /// Moves the parameters to the return stack, and puts zeros there for the other locals.
    fn bind_locals(
        &mut self,
        coder: &mut Coder,
        declared: &[(u32, ValType)],
        operators: &[Operator],
    ) -> Result {
        let parameters = self.unit.type_of(self.function).params();
        let others = declared
            .iter()
            .flat_map(|&(count, ty)| std::iter::repeat_n(ty, count as usize));
        let types = Vec::from_iter(parameters.iter().copied().chain(others));
        let is_wide = |local: u32| matches!(types[local as usize], ValType::I64 | ValType::F64);
        let mut sharers = BTreeMap::<usize, Vec<u32>>::new();
        for (local, slot) in locals::slots(operators.iter(), parameters.len() as u32, is_wide) {
            sharers.entry(slot).or_default().push(local);
        }
        let given = (0..parameters.len() as u32).rev().map(|local| vec![local]);
        for group in given.chain(sharers.into_values()) {
            let first = group[0];
            let name = self
                .unit
                .local_names
                .get(&(self.function, first))
                .filter(|_| group.len() == 1);
            let name = name.map_or_else(|| format!("local{first}"), |it| readable(it));
            let halves = cells_of(types[first as usize])?
                .iter()
                .zip([name.clone(), name + ".high"]);
            let ids = Vec::from_iter(halves.map(|(&ty, name)| {
                (
                    coder.function.locals.push(Local {
                        ty,
                        name: Some(name),
                    }),
                    ty,
                )
            }));
            for &(id, _) in ids.iter().rev() {
                coder.ops((first as usize >= parameters.len()).then_some(coder::int(0)));
                coder.op(Op::Bind(id));
            }
            let places = Vec::from_iter(ids.into_iter().map(|(id, ty)| (Place::Local(id), ty)));
            self.locals
                .extend(group.into_iter().map(|local| (local, places.clone())));
        }
        match coder.function.locals.len() {
            ..=MOST_CELLS => Ok(()),
            cells => Err(Diagnostic::unplaced(format!(
                "the locals take {cells} cells, and can have {MOST_CELLS}"
            ))
            .hint("an optimising build needs far fewer")),
        }
    }

    /// An operator after which the next one runs.
    fn straight(&self, coder: &mut Coder, operator: &Operator) -> Result {
        use Operator::*;
        match *operator {
            I32Const { value } => push(coder, ValType::I32, value as u64)?,
            I64Const { value } => push(coder, ValType::I64, value as u64)?,
            F32Const { value } => push(coder, ValType::F32, value.bits().into())?,
            F64Const { value } => push(coder, ValType::F64, value.bits())?,
            LocalGet { local_index } => get(coder, &self.locals[&local_index]),
            LocalSet { local_index } => set(coder, &self.locals[&local_index]),
            LocalTee { local_index } => {
                set(coder, &self.locals[&local_index]);
                get(coder, &self.locals[&local_index]);
            }
            GlobalGet { global_index } => match self.unit.globals[global_index as usize] {
                global if !global.mutable => push(coder, global.ty, global.bits)?,
                _ => coder
                    .program
                    .global(self.at, global_index)
                    .map(|it| get(coder, &it))?,
            },
            GlobalSet { global_index } => {
                let places = coder.program.global(self.at, global_index)?;
                set(coder, &places);
                if self.at == PROGRAM && coder.program.memory.moved_stack == Some(global_index) {
                    calls::check_stack(coder, places[0].0)?;
                }
            }
            Drop => {
                let is_wide = coder.stack.last().is_some_and(|it| it.high);
                coder.ops(std::iter::repeat_n(DROP, 1 + usize::from(is_wide)));
            }
            Select | TypedSelect { .. } => select(coder)?,
            Call { function_index } => calls::call(coder, self.at, function_index)?,
            CallIndirect {
                type_index,
                table_index: table,
            } => {
                let wanted = &self.unit.types[type_index as usize];
                let ty = self
                    .unit
                    .types
                    .iter()
                    .position(|it| it == wanted)
                    .unwrap_or_default() as u32;
                let callable = Callable::Indirect {
                    unit: self.at,
                    table,
                    ty,
                };
                coder.call(
                    callable,
                    cells(wanted.params())?.len() + 1,
                    wanted.results(),
                )?;
            }
            _ if numeric::translate(coder, operator)?
                || wide::translate(coder, operator)?
                || access::translate(coder, operator)? => {}
            _ => coder.call_function(RUNTIME, in_runtime(operator)?)?,
        }
        Ok(())
    }
}

/// The runtime's function for `operator`.
fn in_runtime(operator: &Operator) -> Result<u32> {
    let name = format!("{operator:?}");
    let name = name.split(' ').next().unwrap_or_default();
    runtime::for_operator(name).ok_or_else(|| {
        Diagnostic::unplaced(format!(
            "the module uses the instruction {name}, which Hamblin lacks"
        ))
        .hint("it has no references, no tables that change and no passive segments")
    })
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
        true => Vec::from_iter(
            (1..=2 * width)
                .rev()
                .filter_map(|depth| coder.take_atom(depth)),
        ),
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
