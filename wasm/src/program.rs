//! A program while it is compiled: its modules, and the functions that are wanted so far.

use std::collections::HashMap;

use hamblin_asm::{Diagnostic, Storage, Type};
use hamblin_codegen::ir::{Entry, FunctionId, Place};
use hamblin_codegen::{Constant, Module, Spill, Variable};
use wasmparser::ValType;

use crate::imports::{self, Binding, RUNTIME};
use crate::memory::{self, Memory};
use crate::places::Places;
use crate::unit::{Result, Unit, readable};
use crate::wish::Wish;

/// A load or a store of so many bytes, which are 1, 2, 4 or 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub stores: bool,
    pub bytes: u32,
    pub offset: u32,
}

/// Something that becomes a function. Modules are named by their places in [`Program::units`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callable {
    Function(usize, u32),
    Access(Access),
    /// Calls the function of this type at a place in a table.
    Indirect {
        unit: usize,
        table: u32,
        ty: u32,
    },
    /// Gives the address of the handler for a place in the first table.
    Entries(usize, Entry),
    Handler(usize, u32, Entry),
    /// The top level, and the end of a program that calls `exit`.
    Top,
    Exit,
}

/// Which code is written out in place, where a call would be shorter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InPlace {
    Everywhere,
    InLoops,
    Nowhere,
}

pub struct Program<'a> {
    pub units: &'a [&'a Unit<'a>],
    pub bindings: Vec<Vec<Binding>>,
    pub module: Module,
    pub memory: Memory,
    pub places: Places<'a>,
    pub in_place: InPlace,
    /// Each one's place here is its id.
    pub wanted: Vec<Callable>,
    ids: HashMap<Callable, FunctionId>,
    globals: HashMap<(usize, u32), Vec<(Place, Type)>>,
}

/// The types of the cells that hold a value. The low half of 64 bits comes first.
pub fn cells_of(ty: ValType) -> Result<&'static [Type]> {
    match ty {
        ValType::I32 => Ok(&[Type::Int]),
        ValType::F32 => Ok(&[Type::Real]),
        ValType::I64 | ValType::F64 => Ok(&[Type::Int; 2]),
        _ => Err(Diagnostic::unplaced(format!(
            "the module uses values of the type {ty}, which Hamblin lacks"
        ))),
    }
}

/// The same for several values.
pub fn cells(types: &[ValType]) -> Result<Vec<Type>> {
    Ok(types
        .iter()
        .map(|&ty| cells_of(ty))
        .collect::<Result<Vec<_>>>()?
        .concat())
}

/// The cells of a value that has these `bits`.
pub fn constants(ty: ValType, bits: u64) -> Result<Vec<Constant>> {
    let halves = cells_of(ty)?.iter().zip([bits as u32, (bits >> 32) as u32]);
    Ok(halves
        .map(|(&ty, bits)| Constant::from_cell(ty, bits))
        .collect())
}

impl<'a> Program<'a> {
    pub fn new(units: &'a [&'a Unit<'a>], places: Places<'a>, in_place: InPlace) -> Result<Self> {
        let mut module = Module {
            keep_small: in_place != InPlace::Everywhere,
            keep_smallest: in_place == InPlace::Nowhere,
            keeps_calls: units[imports::PROGRAM].has(Wish::NoInlining),
            promotes_locals: units[imports::PROGRAM].spans.is_none(),
            library_has_effects: true,
            may_branch_unsigned: true,
            ..Module::default()
        };
        let [depth, top] =
            [0; 2].map(|it| module.variables.push(Variable::hidden(Constant::Int(it))));
        let array = module.variables.push(memory::array(
            "spilled",
            Storage::Cells(Type::Int),
            vec![0; 4],
        ));
        module.spill = Some(Spill { depth, top, array });
        Ok(Self {
            bindings: (0..units.len())
                .map(|unit| imports::bind(units, unit))
                .collect::<Result<_>>()?,
            memory: Memory::new(units[imports::PROGRAM], &mut module)?,
            units,
            module,
            places,
            in_place,
            wanted: Vec::new(),
            ids: HashMap::new(),
            globals: HashMap::new(),
        })
    }

    /// The function for `callable`, which is now wanted.
    pub fn id(&mut self, callable: Callable) -> FunctionId {
        *self.ids.entry(callable).or_insert_with(|| {
            self.wanted.push(callable);
            FunctionId(self.wanted.len() as u32 - 1)
        })
    }

    /// The values that hold a global's cells.
    pub fn global(&mut self, unit: usize, index: u32) -> Result<Vec<(Place, Type)>> {
        if let Some(known) = self.globals.get(&(unit, index)) {
            return Ok(known.clone());
        }
        let (global, names) = (
            self.units[unit].globals[index as usize],
            &self.units[unit].global_names,
        );
        let name = names
            .get(&index)
            .map_or_else(|| format!("global{index}"), |it| readable(it));
        let halves = constants(global.ty, global.bits)?
            .into_iter()
            .zip([name.clone(), name + ".high"]);
        let value = |(first, name): (Constant, _)| {
            let value = Variable {
                name,
                library: unit == RUNTIME,
                ..Variable::hidden(first)
            };
            (Place::Value(self.module.variables.push(value)), first.ty())
        };
        let values = Vec::from_iter(halves.map(value));
        self.globals.insert((unit, index), values.clone());
        Ok(values)
    }
}
