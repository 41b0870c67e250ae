//! Fills the source map with the texts and scopes that instructions come from.

use std::collections::HashMap;

use hamblin_asm::{self as asm, Site, Source, SourceId, SourceMap, Span};

use super::frame::Frame;
use crate::ir::{Ending, Function, Origin, ScopeId};
use crate::module::Module;

/// The map's names for the compiler's texts and scopes.
pub(super) struct Sites {
    program: SourceId,
    library: HashMap<&'static str, SourceId>,
    /// By their starts.
    included: HashMap<u32, SourceId>,
    /// The top level may have words of several texts, and is a scope of the map for each.
    scopes: HashMap<(ScopeId, SourceId), asm::ScopeId>,
}

impl Sites {
    pub fn new(source: &str, map: &mut SourceMap) -> Self {
        let text = source.to_owned();
        Self {
            program: map.add_source(Source {
                text,
                ..Source::default()
            }),
            library: HashMap::new(),
            included: HashMap::new(),
            scopes: HashMap::new(),
        }
    }

    /// Adds the scope of `function`, with its locals.
    pub fn begin_function(
        &mut self,
        function: &Function,
        frame: &Frame,
        module: &Module,
        map: &mut SourceMap,
    ) {
        let locals = function.locals.iter().filter_map(|(id, local)| {
            Some(asm::Local {
                name: local.name.clone()?,
                ty: local.ty,
                slot: frame.slots[id]?,
            })
        });
        // A handler's copy of a function has the same scopes, but they are its own in the map.
        self.scopes.clear();
        let calls = |origin: &Origin| module.scopes[origin.scope].inlined_at;
        let own = std::iter::successors(Some(function.code[0].origin), calls).last();
        let (source, _) = self.source(own.expect("a function has code"), module, map);
        let scope = self.add_scope(function.scope, source, locals.collect(), module, map);
        if function.ending == Ending::Resume {
            map.handlers.push(scope);
        }
    }

    /// A site for the word `origin`, which knows nothing of the stacks yet.
    pub fn site(&mut self, origin: Origin, module: &Module, map: &mut SourceMap) -> Site {
        let (source, span) = self.source(origin, module, map);
        let known = self.scopes.get(&(origin.scope, source)).copied();
        Site {
            scope: known
                .unwrap_or_else(|| self.add_scope(origin.scope, source, Vec::new(), module, map)),
            span,
            ..Site::default()
        }
    }

    /// The text that holds the word `origin`, and its place there.
    fn source(&mut self, origin: Origin, module: &Module, map: &mut SourceMap) -> (SourceId, Span) {
        if let Some(file) = module.routine_of(origin.scope).file {
            let source = self.library.entry(file.name).or_insert_with(|| {
                map.add_source(Source {
                    name: file.name.to_owned(),
                    text: file.text.to_owned(),
                    library: true,
                })
            });
            return (*source, origin.span);
        }
        let (file, span) = module.locate(origin.span);
        let source = file.map_or(self.program, |file| {
            let add = || map.add_source(Source::clone(&file.source));
            *self.included.entry(file.start).or_insert_with(add)
        });
        (source, span)
    }

    fn add_scope(
        &mut self,
        id: ScopeId,
        source: SourceId,
        locals: Vec<asm::Local>,
        module: &Module,
        map: &mut SourceMap,
    ) -> asm::ScopeId {
        // Inlining goes only so deep, which bounds this recursion.
        let call = module.scopes[id]
            .inlined_at
            .map(|call| self.site(call, module, map));
        let scope = asm::Scope {
            name: module.routine_of(id).name.clone(),
            source,
            inlined_at: call.map(|call| map.add_site(call)),
            locals,
        };
        let scope = map.add_scope(scope);
        self.scopes.insert((id, source), scope);
        scope
    }
}
