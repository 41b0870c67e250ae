//! The variables that are in sight, and how to tell when one changes.

use std::collections::BTreeSet;

use hamblin_asm::{Frame, Home, Local, Storage, Type};
use hamblin_isa::{Instruction, Op, Var};
use hamblin_rpn::Value;
use hamblin_sim::Engine;

use crate::code::{Code, fetch};

/// Where a variable is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    Global(u8),
    /// The cell with this index in the return stack.
    Local(usize),
    /// `length` elements of `size` bytes.
    Memory {
        address: u32,
        size: u32,
        length: u32,
    },
}

impl Watch {
    /// Whether `instruction` could change it. A local also changes as its call begins and ends.
    pub fn may_change(&self, instruction: &Instruction) -> bool {
        let (op, var) = (instruction.row.op, instruction.operands.var);
        let sets = matches!(op, Op::Set | Op::Keep | Op::Update(_));
        match *self {
            Self::Global(number) => sets && var == Some(Var::Global(number)),
            Self::Local(_) => {
                let moves = matches!(
                    op,
                    Op::Restore | Op::Release | Op::Return | Op::Resume | Op::Loop | Op::StepLoop
                );
                moves || op.return_growth() > 0 || (sets && matches!(var, Some(Var::Local(_))))
            }
            Self::Memory { .. } => matches!(op, Op::Store(_)),
        }
    }

    /// The part of it that the next instruction could change: of an array, the element with the
    /// store's index.
    pub fn narrow(self, engine: &dyn Engine) -> Self {
        let index = || match fetch(engine, engine.pc())?.operands.var {
            Some(Var::Global(number)) => Some(engine.global(number)),
            Some(Var::Local(down)) => engine.return_stack().iter().rev().nth(down.into()).copied(),
            None => engine.stack().last().copied(),
        };
        match self {
            Self::Memory { length: 2.., .. } => index()
                .and_then(|index| self.element(index))
                .unwrap_or(self),
            _ => self,
        }
    }

    fn element(self, index: u32) -> Option<Self> {
        match self {
            Self::Memory {
                address,
                size,
                length,
            } if index < length => Some(Self::Memory {
                address: address + index * size,
                size,
                length: 1,
            }),
            _ => None,
        }
    }

    /// Its value, or its first element's.
    pub fn read(self, engine: &dyn Engine) -> Option<u32> {
        match self {
            Self::Global(number) => Some(engine.global(number)),
            Self::Local(index) => engine.return_stack().get(index).copied(),
            Self::Memory { address, size, .. } => (0..size).rev().try_fold(0, |cell, byte| {
                Some(cell << 8 | u32::from(engine.byte(address + byte)?))
            }),
        }
    }
}

/// A variable that has a name.
pub struct Named {
    pub name: String,
    pub watch: Watch,
    pub ty: Type,
}

impl Named {
    /// Its value, or at most `count` elements from its start.
    pub fn values(&self, engine: &dyn Engine, count: u32) -> Vec<Value> {
        let parts: Vec<_> = match self.watch {
            Watch::Memory { .. } => (0..count)
                .map_while(|index| self.watch.element(index))
                .collect(),
            whole => vec![whole],
        };
        let value = |part: Watch| Some(Value::from_cell(self.ty, part.read(engine)?));
        parts.into_iter().filter_map(value).collect()
    }
}

/// The locals that `frame` holds, each with its index in the return stack.
fn locals<'a>(code: &Code<'a>, frame: Frame<'a>) -> impl Iterator<Item = (usize, &'a Local)> {
    let map = &code.image.map;
    let locals = map
        .inlined_calls(frame.site)
        .flat_map(|site| &map[site.scope].locals);
    let held = locals.filter(move |local| local.slot < frame.site.held);
    held.map(move |local| (frame.base + local.slot as usize, local))
}

/// Each cell of the return stack, from the bottom, as what the source map says that it is: a return
/// address, a local, or a number.
pub fn return_cells(code: &Code, engine: &dyn Engine) -> Vec<String> {
    let cells = engine.return_stack();
    let mut texts: Vec<_> = cells
        .iter()
        .map(|&cell| cell.cast_signed().to_string())
        .collect();
    let frames = code.image.frames(engine.pc(), &cells);
    for (frame, caller) in frames.iter().zip(frames.iter().skip(1)) {
        let returns_to = |&index: &usize| {
            let call = cells[index]
                .checked_sub(u32::from(!caller.is_interrupted))
                .and_then(|end| code.addresses().iter().rfind(|&&pc| pc <= end));
            call.and_then(|&pc| code.image.map.site_at(pc))
                .is_some_and(|site| std::ptr::eq(site, caller.site))
        };
        if let Some(index) = (0..frame.base).rev().find(returns_to) {
            let verb = if caller.is_interrupted {
                "resume"
            } else {
                "to"
            };
            texts[index] = match code.image.map.source_of(caller.site).library {
                true => format!("{verb} {}", code.definition(caller.site)),
                false => format!("{verb} line {}", code.line_name(caller.site)),
            };
        }
    }
    for (index, local) in frames.iter().flat_map(|&frame| locals(code, frame)) {
        if let Some((text, &cell)) = texts.get_mut(index).zip(cells.get(index)) {
            *text = format!("{} = {}", local.name, Value::from_cell(local.ty, cell));
        }
    }
    texts
}

/// The locals of the user's innermost call, then the program's values and arrays.
pub fn in_sight(code: &Code, engine: &dyn Engine) -> Vec<Named> {
    let map = &code.image.map;
    let frames = code.image.frames(engine.pc(), &engine.return_stack());
    let is_users = |frame: &Frame| {
        map.inlined_calls(frame.site)
            .any(|site| !map.source_of(site).library)
    };
    let own = frames
        .into_iter()
        .find(is_users)
        .into_iter()
        .flat_map(|frame| locals(code, frame));
    let own = own.map(|(index, local)| Named {
        name: local.name.clone(),
        watch: Watch::Local(index),
        ty: local.ty,
    });
    let globals = map.variables().iter().map(|variable| {
        let (size, ty) = match variable.storage {
            Storage::Bytes => (1, Type::Int),
            Storage::Cells(ty) => (4, ty),
        };
        let watch = match variable.home {
            Home::Global(number) => Watch::Global(number),
            Home::Memory(address) => Watch::Memory {
                address,
                size,
                length: variable.length.unwrap_or(1),
            },
        };
        Named {
            name: variable.name.clone(),
            watch,
            ty,
        }
    });
    let mut named: Vec<_> = own.chain(globals).collect();
    if map.variables().is_empty() {
        let unnamed = used_globals(code).into_iter();
        named.extend(unnamed.map(|it| Named {
            name: format!("g{it}"),
            watch: Watch::Global(it),
            ty: Type::Int,
        }));
    }
    named
}

/// The globals that instructions outside the library name.
fn used_globals(code: &Code) -> BTreeSet<u8> {
    let global = |pc| match code.instruction(pc)?.operands.var? {
        Var::Global(number) => Some(number),
        Var::Local(_) => None,
    };
    let is_own = |&pc: &u32| code.image.map.site_at(pc) == code.user_site(pc);
    let own = code.addresses().iter().copied().filter(is_own);
    own.filter_map(global).collect()
}

/// The variable that `text` names: `total`, or `flags 7` or `flags[7]` for one element.
pub fn find(text: &str, code: &Code, engine: &dyn Engine) -> Result<Watch, String> {
    let named = in_sight(code, engine);
    let whole = |name: &str| {
        let found = named
            .iter()
            .find(|it| it.name.to_lowercase() == name.trim().to_lowercase());
        found
            .map(|it| it.watch)
            .ok_or_else(|| format!("no variable `{}` is in sight", name.trim()))
    };
    whole(text).or_else(|unknown| {
        let (name, index) = text
            .trim()
            .trim_end_matches(']')
            .rsplit_once([' ', '['])
            .ok_or(unknown)?;
        let array = whole(name)?;
        let element = index
            .trim()
            .parse()
            .ok()
            .and_then(|index| array.element(index));
        element.ok_or_else(|| format!("`{}` has no element {index}", name.trim()))
    })
}
