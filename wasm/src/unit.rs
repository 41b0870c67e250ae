//! One module, validated and read.

use std::collections::{BTreeMap, HashMap};

use hamblin_asm::{Diagnostic, Span};
use wasmparser::{
    ConstExpr, DataKind, ElementItems, ElementKind, ExternalKind, FuncType, FunctionBody,
    KnownCustom, MemoryType, Name, Operator, Parser, Payload, TypeRef, ValType, Validator,
    WasmFeatures,
};

use crate::text::Spans;
use crate::wish::Wish;

/// The most characters of a name that are kept.
const LONGEST_NAME: usize = 100;

/// The result of any step of compiling.
pub type Result<T = ()> = std::result::Result<T, Diagnostic>;

/// A global, and the bits that it starts with.
#[derive(Clone, Copy, Debug)]
pub struct Global {
    pub ty: ValType,
    pub mutable: bool,
    pub bits: u64,
}

/// The parts of a module that a compiler needs.
#[derive(Clone, Default)]
pub struct Unit<'a> {
    pub types: Vec<FuncType>,
    /// The type of each function. The imported ones come first.
    pub functions: Vec<u32>,
    /// The module and the name of each imported function.
    pub imports: Vec<(&'a str, &'a str)>,
    pub bodies: Vec<FunctionBody<'a>>,
    pub globals: Vec<Global>,
    /// The size of each table, and its functions by their places.
    pub tables: Vec<(u64, BTreeMap<u32, u32>)>,
    pub memory: Option<MemoryType>,
    /// The bytes that memory starts with, each run with its address.
    pub data: Vec<(u32, &'a [u8])>,
    pub start: Option<u32>,
    pub exported_functions: BTreeMap<&'a str, u32>,
    /// By the name section, or else by their exports.
    pub function_names: HashMap<u32, &'a str>,
    pub global_names: HashMap<u32, &'a str>,
    pub local_names: HashMap<(u32, u32), &'a str>,
    pub custom_sections: HashMap<&'a str, &'a [u8]>,
    /// Where the code section starts, from which DWARF counts.
    pub code_start: u64,
    /// For a module that was text.
    pub spans: Option<&'a Spans>,
}

impl<'a> Unit<'a> {
    pub fn read(binary: &'a [u8], spans: Option<&'a Spans>) -> Result<Self> {
        let features = WasmFeatures::WASM2.difference(WasmFeatures::SIMD);
        if let Err(error) = Validator::new_with_features(features).validate_all(binary) {
            return Err(refusal(&error, binary, spans));
        }
        let mut unit = Self {
            spans,
            ..Self::default()
        };
        for payload in Parser::new(0).parse_all(binary) {
            unit.add(payload.map_err(damaged)?)?;
        }
        Ok(unit)
    }

    fn add(&mut self, payload: Payload<'a>) -> Result {
        match payload {
            Payload::TypeSection(types) => self.types = all(types.into_iter_err_on_gc_types())?,
            Payload::ImportSection(imports) => {
                for import in all(imports.into_imports())? {
                    let TypeRef::Func(ty) = import.ty else {
                        return Err(not_a_function(&import));
                    };
                    self.functions.push(ty);
                    self.imports.push((import.module, import.name));
                }
            }
            Payload::FunctionSection(types) => self.functions.extend(all(types)?),
            Payload::TableSection(tables) => {
                self.tables.extend(
                    all(tables)?
                        .iter()
                        .map(|it| (it.ty.initial, BTreeMap::new())),
                );
            }
            Payload::MemorySection(memories) => self.memory = all(memories)?.pop(),
            Payload::GlobalSection(globals) => {
                self.globals.extend(all(globals)?.iter().map(|it| Global {
                    ty: it.ty.content_type,
                    mutable: it.ty.mutable,
                    bits: constant(&it.init_expr).unwrap_or(0),
                }));
            }
            Payload::ExportSection(exports) => {
                for it in all(exports)? {
                    if it.kind == ExternalKind::Func {
                        self.exported_functions.insert(it.name, it.index);
                        self.function_names.entry(it.index).or_insert(it.name);
                    } else if it.kind == ExternalKind::Global {
                        self.global_names.entry(it.index).or_insert(it.name);
                    }
                }
            }
            Payload::StartSection { func, .. } => self.start = Some(func),
            Payload::ElementSection(elements) => all(elements)?
                .into_iter()
                .try_for_each(|it| self.add_elements(it))?,
            Payload::DataSection(data) => all(data)?
                .into_iter()
                .try_for_each(|it| self.add_data(it))?,
            Payload::CodeSectionStart {
                unchecked_range, ..
            } => self.code_start = unchecked_range.start,
            Payload::CodeSectionEntry(body) => self.bodies.push(body),
            Payload::CustomSection(section) => {
                self.custom_sections.insert(section.name(), section.data());
                if let KnownCustom::Name(names) = section.as_known() {
                    // A custom section that is damaged does not make a module invalid.
                    names
                        .into_iter()
                        .map_while(|it| it.ok())
                        .for_each(|it| self.add_names(it));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn add_names(&mut self, names: Name<'a>) {
        let pairs = |map: wasmparser::NameMap<'a>| {
            map.into_iter()
                .map_while(|it| it.ok())
                .map(|it| (it.index, it.name))
        };
        match names {
            Name::Function(map) => self.function_names.extend(pairs(map)),
            Name::Global(map) => self.global_names.extend(pairs(map)),
            Name::Local(functions) => {
                for it in functions.into_iter().map_while(|it| it.ok()) {
                    self.local_names
                        .extend(pairs(it.names).map(|(local, name)| ((it.index, local), name)));
                }
            }
            _ => {}
        }
    }

    fn add_elements(&mut self, elements: wasmparser::Element<'a>) -> Result {
        let ElementKind::Active {
            table_index,
            offset_expr,
        } = elements.kind
        else {
            return Ok(());
        };
        let functions: Vec<Option<u32>> = match elements.items {
            ElementItems::Functions(items) => all(items)?.into_iter().map(Some).collect(),
            ElementItems::Expressions(_, items) => all(items)?
                .iter()
                .map(|it| constant(it).map(|it| it as u32))
                .collect(),
        };
        let (size, table) = &mut self.tables[table_index.unwrap_or(0) as usize];
        let start = constant(&offset_expr).unwrap_or(0);
        if start + functions.len() as u64 > *size {
            return Err(Diagnostic::unplaced(format!(
                "an element segment at {start} does not fit its table of {size}"
            )));
        }
        for (at, function) in (start..).zip(functions) {
            match function {
                Some(function) => table.insert(at as u32, function),
                None => table.remove(&(at as u32)),
            };
        }
        Ok(())
    }

    fn add_data(&mut self, data: wasmparser::Data<'a>) -> Result {
        let DataKind::Active { offset_expr, .. } = data.kind else {
            return Ok(());
        };
        let (start, size) = (
            constant(&offset_expr).unwrap_or(0),
            self.memory.map_or(0, |it| it.initial << 16),
        );
        if start + data.data.len() as u64 > size {
            return Err(Diagnostic::unplaced(format!(
                "a data segment at {start} does not fit a memory of {size} bytes"
            )));
        }
        self.data.push((start as u32, data.data));
        Ok(())
    }

    pub fn has(&self, wish: Wish) -> bool {
        self.custom_sections.contains_key(wish.name())
    }

    pub fn type_of(&self, function: u32) -> &FuncType {
        &self.types[self.functions[function as usize] as usize]
    }

    /// The place of `function` among those that have a body.
    pub fn body_index(&self, function: u32) -> Option<usize> {
        (function as usize).checked_sub(self.imports.len())
    }

    /// What reports call `function`.
    pub fn function_name(&self, function: u32) -> String {
        self.function_names
            .get(&function)
            .map_or_else(|| format!("func{function}"), |name| readable(name))
    }

    /// The global that points into C's stack. The linker puts it first, in case it has lost its name.
    pub fn stack_pointer(&self) -> Option<u32> {
        let is_linked = self.custom_sections.contains_key("target_features")
            || self.global_named("__heap_base").is_some();
        let is_first = self
            .globals
            .first()
            .is_some_and(|it| is_linked && it.mutable && it.ty == ValType::I32);
        self.global_named("__stack_pointer")
            .or(is_first.then_some(0))
    }

    /// The index of the global that has this name.
    pub fn global_named(&self, name: &str) -> Option<u32> {
        let named = self
            .global_names
            .iter()
            .filter(|it| *it.1 == name)
            .map(|it| *it.0);
        named
            .filter(|&it| {
                self.globals
                    .get(it as usize)
                    .is_some_and(|it| it.ty == ValType::I32)
            })
            .min()
    }
}

/// A symbol as its programmer wrote it, short and on one line.
pub fn readable(symbol: &str) -> String {
    let name = match symbol {
        "__original_main" | "__main_argc_argv" => "main".into(),
        _ => addr2line::demangle_auto(symbol.into(), None),
    };
    name.chars()
        .take(LONGEST_NAME)
        .map(|it| if it.is_control() { '\u{FFFD}' } else { it })
        .collect()
}

/// Every item of a section.
pub fn all<T>(items: impl IntoIterator<Item = wasmparser::Result<T>>) -> Result<Vec<T>> {
    items.into_iter().map(|it| it.map_err(damaged)).collect()
}

pub fn damaged(error: wasmparser::Error) -> Diagnostic {
    refusal(&error, &[], None)
}

/// The bits of a constant, or the index of a function.
fn constant(expression: &ConstExpr) -> Option<u64> {
    Some(match expression.get_operators_reader().read().ok()? {
        Operator::I32Const { value } => value.cast_unsigned().into(),
        Operator::I64Const { value } => value.cast_unsigned(),
        Operator::F32Const { value } => value.bits().into(),
        Operator::F64Const { value } => value.bits(),
        Operator::RefFunc { function_index } => function_index.into(),
        _ => return None,
    })
}

fn not_a_function(import: &wasmparser::Import) -> Diagnostic {
    let (module, name) = (readable(import.module), readable(import.name));
    Diagnostic::unplaced(format!("unknown import `{module}.{name}`")).hint(match import.ty {
        TypeRef::Memory(_) => "a module brings its own memory: link it without --import-memory",
        _ => "only functions can be imported",
    })
}

/// Why a module is not one that can be compiled.
fn refusal(error: &wasmparser::Error, binary: &[u8], spans: Option<&Spans>) -> Diagnostic {
    let said = error
        .message()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let mentions = |words: &[&str]| words.iter().any(|word| said.to_lowercase().contains(word));
    let lacks = |what: &str, hint: &str| {
        Diagnostic::unplaced(format!("the module uses {what}, which Hamblin lacks")).hint(hint)
    };
    let mut refusal = if mentions(&["simd"]) {
        lacks(
            "SIMD",
            "build it without -msimd128, or Rust's target feature simd128",
        )
    } else if mentions(&["threads"]) {
        lacks(
            "threads",
            "build it without -pthread and -matomics, or Rust's target feature atomics",
        )
    } else if error.missing_wasm_feature().is_some() || mentions(&["component"]) {
        lacks(
            &format!("a later part of WebAssembly ({said})"),
            "build a plain module, for the target wasm32-wasi or wasm32-unknown-unknown",
        )
    } else if spans.is_some() {
        Diagnostic::unplaced(format!("the module is not valid: {said}"))
    } else {
        Diagnostic::unplaced(format!(
            "the module is damaged, or not valid: {said}, at byte {}",
            error.offset()
        ))
    };
    refusal.span = spans.and_then(|spans| span_at(error.offset(), binary, spans));
    refusal
}

/// The instruction of the text that became the byte at `offset`, or else its function.
fn span_at(offset: u64, binary: &[u8], spans: &Spans) -> Option<Span> {
    let bodies = Parser::new(0)
        .parse_all(binary)
        .filter_map(|payload| match payload {
            Ok(Payload::CodeSectionEntry(body)) => Some(body),
            _ => None,
        });
    let (body, spans) = bodies
        .zip(spans)
        .find(|it| it.0.range().contains(&offset))?;
    let operators = body.get_operators_reader().ok()?.into_iter_with_offsets();
    let before = operators
        .map_while(|it| it.ok())
        .take_while(|it| it.1 < offset)
        .count();
    spans.get(1 + before).or(spans.first()).copied()
}
