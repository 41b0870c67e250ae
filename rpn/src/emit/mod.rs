//! Typed code to assembly, with its source map.

mod frame;
mod fuse;
mod memory;
mod select;
mod sites;

use std::collections::HashMap;

use hamblin_asm::{Assembly, Diagnostic, Label, Statement};
use hamblin_isa as isa;

use crate::Value;
use crate::compiler::Compiler;
use crate::ir::{Function, FunctionId};
use crate::link::Functions;
use crate::program::VariableId;
use memory::Layout;
pub(crate) use memory::VALUE_GLOBALS;
use sites::Sites;

/// What the back end needs to know besides the code.
pub(crate) struct Settings<'a> {
    pub source: &'a str,
    /// Whether an instruction may stand for several of the user's words.
    pub fuse: bool,
    /// The cells that the top level starts with.
    pub stack: &'a [Value],
    /// Arrays from this one on take their memory even if no code uses them.
    pub first_new_variable: VariableId,
}

struct Emitter<'a> {
    compiler: &'a Compiler,
    assembly: Assembly,
    layout: Layout,
    sites: Sites,
    entries: HashMap<FunctionId, Label>,
}

/// The assembly of `functions`, and the variables of its map, in their order there.
pub(crate) fn emit(
    compiler: &Compiler,
    functions: &Functions,
    settings: &Settings,
) -> Result<(Assembly, Vec<VariableId>), Diagnostic> {
    let mut assembly = Assembly::default();
    let mut emitter = Emitter {
        compiler,
        layout: Layout::new(&compiler.program, functions, settings, &mut assembly)?,
        sites: Sites::new(settings.source, &mut assembly.map),
        entries: HashMap::new(),
        assembly,
    };
    let ((_, top_level), definitions) = functions.split_last().expect("there is a top level");
    for (id, function) in definitions {
        let name = &compiler.definition_of(function.scope).name;
        emitter.entries.insert(*id, emitter.assembly.label(name));
    }
    emitter
        .layout
        .set_up(&compiler.program, &mut emitter.assembly);
    for value in settings.stack {
        emitter.assembly.push(literal(value.bits() as i32), None);
    }
    emitter.function(top_level, None, settings.fuse)?;
    for (id, function) in definitions.iter().rev() {
        emitter.function(function, Some(emitter.entries[id]), settings.fuse)?;
    }
    let Emitter {
        mut assembly,
        layout,
        ..
    } = emitter;
    assembly.map.result = top_level.results.clone();
    let variables = layout.append_data(&compiler.program, &mut assembly);
    Ok((assembly, variables))
}

impl Emitter<'_> {
    /// Appends `function`, which is the top level if it has no `entry`.
    fn function(
        &mut self,
        function: &Function,
        entry: Option<Label>,
        fuse: bool,
    ) -> Result<(), Diagnostic> {
        let frame = frame::Frame::of(function, self.compiler, &mut self.assembly.map);
        self.sites
            .begin_function(function, &frame, self.compiler, &mut self.assembly.map);
        if let Some(entry) = entry {
            self.assembly.place(entry);
        }
        let fuse = fuse || self.compiler.is_library(function.scope);
        select::Selector::new(self, function, &frame, entry.is_none(), fuse).run()
    }
}

fn literal(number: impl Into<hamblin_asm::Number>) -> Statement {
    Statement::new(isa::Op::Lit).imm(number)
}
