//! The state that the phases share.
//!
//! They cannot simply follow each other: the parser needs the value of a constant, which needs
//! typed code, which may need more of the library to be parsed.

use std::collections::HashMap;
use std::ops::Range;

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::ir::{FunctionId, Op};
use hamblin_codegen::{Fuel, LibraryFile, VariableId};

use crate::library::{self, INDEX};
use crate::limits;
use crate::program::{DefinitionId, Item, Program, TextId};
use crate::ty::{self, Ty};
use crate::types::Typer;

/// Parses the item that stands in a range of a file of the library.
pub(crate) type ParseItem =
    fn(&mut Compiler, &'static LibraryFile, Range<usize>) -> Result<(), Diagnostic>;

/// One compilation.
pub(crate) struct Compiler {
    pub program: Program,
    pub typer: Typer,
    /// How many typed copies each definition has.
    pub copies: HashMap<DefinitionId, usize>,
    /// Where each text that is printed starts in the library's array of them.
    text_places: HashMap<TextId, usize>,
    /// Whether the text ended inside a definition, a table, a branch or a loop.
    pub unfinished: bool,
    /// What constants may still spend.
    pub constant_fuel: Fuel,
    /// Whether what is lowered now will all be emitted, so that too much of it can be refused at once.
    pub keeps_every_operation: bool,
    parse_item: ParseItem,
}

impl Compiler {
    /// A compilation that goes on from `program`.
    pub fn new(mut program: Program, parse_item: ParseItem) -> Self {
        (program.module.functions, program.module.scopes) = Default::default();
        Self {
            program,
            typer: Typer::new(),
            copies: HashMap::new(),
            text_places: HashMap::new(),
            unfinished: false,
            keeps_every_operation: false,
            constant_fuel: Fuel(limits::CONSTANT_STEPS),
            parse_item,
        }
    }

    /// The typed copy of `definition` for `arguments`.
    pub fn instantiate(
        &mut self,
        definition: DefinitionId,
        arguments: &[Ty],
    ) -> Result<FunctionId, Diagnostic> {
        self.typer.infer(&mut self.program, definition, arguments)
    }

    /// The library's item `name`, which is parsed now if this is its first use.
    pub fn library_item(&mut self, name: &str) -> Result<Option<Item>, Diagnostic> {
        if !self.program.library_names.contains_key(name)
            && let Some((file, range)) = INDEX.get(name)
        {
            (self.parse_item)(self, file, range.clone())
                .map_err(|error| library::fault(file, error))?;
        }
        Ok(self.program.library_names.get(name).map(|name| name.item))
    }

    /// A call of the library's definition `name`, which must have these types.
    pub fn library_call(
        &mut self,
        name: &str,
        arguments: &[Ty],
        results: &[Type],
    ) -> Result<Op, Diagnostic> {
        if let Some(Item::Definition(definition)) = self.library_item(name)? {
            let callee = self.instantiate(definition, arguments)?;
            if ty::plain(self.typer.results(callee)) == results {
                return Ok(Op::Call(callee));
            }
        }
        Err(missing(name))
    }

    /// The library's array `name`, which the compiler sizes and fills.
    pub fn library_array(&mut self, name: &str) -> Result<VariableId, Diagnostic> {
        match self.library_item(name)? {
            Some(Item::Variable(array)) => Ok(array),
            _ => Err(missing(name)),
        }
    }

    /// Where `text` starts in the array that `print-text` reads.
    pub fn place_text(&mut self, text: TextId) -> Result<usize, Diagnostic> {
        let texts = self.library_array("texts")?;
        let texts = &mut self.program.module.variables[texts];
        Ok(*self.text_places.entry(text).or_insert_with(|| {
            let start = texts.contents.len();
            texts.contents.extend(self.program.texts[text].bytes());
            texts.length = Some(texts.contents.len() as u32);
            start
        }))
    }
}

fn missing(name: &str) -> Diagnostic {
    Diagnostic::unplaced(format!("the library has no `{name}` of the right types"))
}
