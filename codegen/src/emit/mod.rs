//! Typed code to assembly, with its source map.

mod frame;
mod fuse;
mod memory;
mod pure;
mod select;
mod selector;
mod sequences;
mod sites;
mod spill;

use std::collections::HashMap;

use hamblin_asm::{Assembly, Diagnostic};

use crate::ir::{Function, FunctionId};
use crate::module::{Functions, Module};
use crate::variable::VariableId;
use memory::{Layout, literal};
use selector::{Emitter, Selector};
use sites::Sites;
use spill::{Needs, Spiller};

pub use memory::{Given, Settings};
pub use spill::cells_per_level;

/// The assembly of `functions`, and the variables of its map, in their order there.
pub fn emit(
    module: &Module,
    functions: &Functions,
    settings: &Settings,
) -> Result<(Assembly, Vec<VariableId>), Diagnostic> {
    let mut assembly = Assembly::default();
    let needs = Needs::of(module, functions);
    let layout = Layout::new(module, functions, settings, needs.is_some(), &mut assembly)?;
    let mut emitter = Emitter {
        module,
        spiller: needs.and_then(|needs| Spiller::new(needs, module, &layout, &mut assembly)),
        layout,
        sites: Sites::new(settings.source, &mut assembly.map),
        entries: HashMap::new(),
        pure: settings.pure,
        assembly,
    };
    let ((top, top_level), definitions) = functions.split_last().expect("there is a top level");
    for (id, function) in definitions {
        let name = &module.routine_of(function.scope).name;
        emitter.entries.insert(*id, emitter.assembly.label(name));
    }
    emitter.layout.set_up(module, &mut emitter.assembly);
    for &given in settings.stack {
        let statement = match given {
            Given::Number(number) => literal(number.bits() as i32),
            Given::Slice {
                array,
                start,
                bytes,
            } => emitter.layout.push(array, start.into(), bytes.into()),
        };
        emitter.assembly.push(statement, None);
    }
    emitter.function(*top, top_level, settings.fuse)?;
    for (id, function) in definitions.iter().rev() {
        emitter.function(*id, function, settings.fuse)?;
    }
    if let Some(spiller) = &emitter.spiller {
        spiller.append_routines(&mut emitter.assembly);
    }
    let Emitter {
        mut assembly,
        layout,
        ..
    } = emitter;
    assembly.map.result = top_level.results.clone();
    let variables = layout.append_data(module, &mut assembly);
    Ok((assembly, variables))
}

impl Emitter<'_> {
    /// Appends `function`, which is the top level if it has no entry.
    fn function(
        &mut self,
        id: FunctionId,
        function: &Function,
        fuse: bool,
    ) -> Result<(), Diagnostic> {
        let frame = frame::Frame::of(function, self.module, &mut self.assembly.map);
        self.sites
            .begin_function(function, &frame, self.module, &mut self.assembly.map);
        let entry = self.entries.get(&id).copied();
        if let Some(entry) = entry {
            self.assembly.place(entry);
        }
        if let Some(spiller) = &self.spiller {
            let map = &mut self.assembly.map;
            let site = self.sites.site(function.code[0].origin, self.module, map);
            let site = map.add_site(site);
            spiller.enter(id, function.ending, entry, site, &mut self.assembly);
        }
        let fuse = fuse || self.module.is_library(function.scope);
        Selector::new(self, function, &frame, fuse).run()
    }
}
