//! One function while its instructions are chosen, and the steps that every choice takes.

use std::collections::HashMap;

use hamblin_asm::{self as asm, Assembly, Site, Statement, Storage, Types};
use hamblin_isa::{self as isa, VARIABLES, Var, Width};

use super::frame::{self, Frame, State};
use super::memory::Layout;
use super::sites::Sites;
use super::spill::Spiller;
use crate::ir::{Function, FunctionId, Label, Place};
use crate::module::Module;
use crate::table::Table;
use crate::variable::VariableId;

/// What the functions of one program share.
pub(super) struct Emitter<'a> {
    pub module: &'a Module,
    pub assembly: Assembly,
    pub layout: Layout,
    pub sites: Sites,
    pub spiller: Option<Spiller>,
    pub entries: HashMap<FunctionId, asm::Label>,
    /// Whether fused instructions are taken apart.
    pub pure: bool,
}

pub(super) struct Selector<'a, 'b> {
    pub emitter: &'a mut Emitter<'b>,
    pub function: &'a Function,
    pub frame: &'a Frame,
    /// Whether one instruction may stand for several words.
    pub fuse: bool,
    pub labels: Table<Label, Option<asm::Label>>,
    /// The operation that is next.
    pub at: usize,
    /// What the next instruction finds.
    pub state: State,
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

    /// Appends `statement` for the operation that is `ahead` after the next one.
    pub fn push_for(&mut self, ahead: usize, statement: Statement) {
        match self.emitter.pure {
            true => self.push_pure(ahead, statement),
            false => self.append(ahead, statement),
        }
    }

    /// The same, but always as one statement.
    pub fn append(&mut self, ahead: usize, statement: Statement) {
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

    pub fn push(&mut self, statement: Statement) {
        self.push_for(0, statement);
    }

    /// Appends a statement that leaves one int more, which the operation itself takes away again,
    /// or one cell less.
    pub fn push_helper(&mut self, statement: Statement) {
        use isa::Op::{Dup, Get, Lit, Restore, Save, Third};
        let (op, pushes) = (statement.op, [Lit, Dup, Third, Get, Restore]);
        self.push(statement);
        self.state.held = self.state.held + u32::from(op == Save) - u32::from(op == Restore);
        let map = &mut self.emitter.assembly.map;
        self.state.stack = match pushes.contains(&op) {
            true => map.push_type(self.state.stack, asm::Type::Int),
            false => frame::below(map, self.state.stack, 1),
        };
    }

    pub fn label(&self, label: Label) -> asm::Label {
        self.labels[label].expect("every target has been given a label")
    }

    /// The variable that is `place`, if an instruction can name it.
    pub fn var(&self, place: Place) -> Option<Var> {
        let Place::Local(local) = place else {
            return self.emitter.layout.global(place);
        };
        let depth = self.state.held.checked_sub(self.frame.slots[local]? + 1)?;
        (depth < VARIABLES as u32).then_some(Var::Local(depth as u8))
    }

    pub fn width(&self, array: VariableId) -> Width {
        width(self.emitter.module.variables[array].storage)
    }

    pub fn scratch(&self, view: Option<u8>) -> u8 {
        self.emitter.layout.scratch(view, self.function.in_handler)
    }
}

pub(super) fn width(storage: Storage) -> Width {
    match storage {
        Storage::Bytes => Width::Byte,
        Storage::Cells(_) => Width::Word,
    }
}
