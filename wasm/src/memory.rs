//! Where linear memory lies in the machine's own, which is smaller than one page of it.
//!
//! A *direct* memory is one array: what the code leaves of the first page. Each offset of a load or a
//! store has a window on it, so the hardware adds the offset and checks the bounds. A *paged* memory
//! has all its pages, as chunks that take room when they are first written; `runtime/memory.wat`
//! finds them.

use std::collections::{BTreeMap, BTreeSet};

use hamblin_asm::{Diagnostic, Storage, Type};
use hamblin_codegen::ir::Op;
use hamblin_codegen::{Constant, Functions, Module, Role, Variable, VariableId};
use hamblin_isa::MAX_MEMORY;

use crate::unit::{Result, Unit};
use crate::wish::Wish;

const CHUNK_BYTES: u32 = 512;
const CHUNKS_IN_PAGE: u32 = (1 << 16) / CHUNK_BYTES;
/// The chunk of a page that `memory.grow` has not yet given. It lies beyond every memory.
const ABSENT: u8 = 255;
/// The most pages that a module may start with. Their list takes 128 bytes for each.
const MOST_PAGES: u64 = 256;
/// How many pages `memory.grow` can add.
const GROWTH: u32 = 8;
/// The bytes below its stack pointer that a function from LLVM may use without saying so.
pub const RED_ZONE: u32 = 128;

/// The arrays that hold linear memory.
pub struct Memory {
    pub is_direct: bool,
    /// All of a direct memory, or the chunks of a paged one.
    whole: VariableId,
    /// For each 512 bytes of a paged memory, its chunk. Chunk 0 is all zeros, and is never written.
    pub chunks: VariableId,
    /// Arrays of its bytes, by their offset.
    windows: BTreeMap<u32, VariableId>,
    pub pages: u32,
    pub most_pages: u32,
    /// The bytes without which the program cannot start.
    pub least: u32,
    /// Whether only a heap could use more than those.
    pub ends_at_least: bool,
    /// The global that points into C's stack, if that is moved to the end of a direct memory. It
    /// then grows towards the heap, and is checked against it.
    pub moved_stack: Option<u32>,
}

/// An array of the compiler's own.
pub fn array(name: &str, storage: Storage, contents: Vec<u8>) -> Variable {
    let mut array = Variable {
        name: name.into(),
        storage,
        contents,
        ..Variable::hidden(Constant::Int(0))
    };
    array.length = Some((array.contents.len() / array.width()) as u32);
    array
}

impl Memory {
    pub fn new(unit: &Unit, module: &mut Module) -> Result<Self> {
        let (pages, most) = unit
            .memory
            .map_or((0, Some(0)), |it| (it.initial, it.maximum));
        if pages > MOST_PAGES {
            let message = format!(
                "the module starts with {pages} pages of memory, and can have {MOST_PAGES}"
            );
            return Err(Diagnostic::unplaced(message)
                .hint("link it with a smaller stack or --initial-memory"));
        }
        let pages = pages as u32;
        let is_direct = pages > 0 && unit.has(Wish::Direct);
        let most_pages = if is_direct {
            pages
        } else {
            most.map_or(u32::MAX, |it| it as u32).min(pages + GROWTH)
        };
        let global = |name| {
            unit.global_named(name)
                .map(|it| unit.globals[it as usize].bits as u32)
        };
        let heap = global("__heap_base").filter(|_| is_direct);
        let ((contents, chunks), least) = match is_direct {
            true => (
                (direct_contents(unit)?, Vec::new()),
                heap.or(global("__stack_pointer")),
            ),
            false => (paged_contents(unit, pages, most_pages)?, None),
        };
        let least = least
            .unwrap_or(0)
            .min(1 << 30)
            .next_multiple_of(4)
            .max(contents.len() as u32);
        let has_own_heap = unit.imports.contains(&("hamblin", "memory_end"));
        let moved_stack = unit
            .stack_pointer()
            .filter(|_| heap.is_some() && !has_own_heap);
        // The program's own, so that a handler shares it.
        let whole = Variable {
            library: false,
            ..array("memory", Storage::Cells(Type::Int), contents)
        };
        Ok(Self {
            is_direct,
            whole: module.variables.push(whole),
            chunks: module
                .variables
                .push(array("chunks", Storage::Bytes, chunks)),
            windows: BTreeMap::new(),
            pages,
            most_pages,
            least,
            ends_at_least: heap.is_some() || most_pages == 0,
            moved_stack,
        })
    }

    /// The array whose first element is `offset` bytes into the whole.
    pub fn window(&mut self, module: &mut Module, offset: u32) -> VariableId {
        let offset = offset.min(MAX_MEMORY as u32);
        *self.windows.entry(offset).or_insert_with(|| {
            let role = Role::Window {
                array: self.whole,
                offset: offset as i32,
            };
            // A length that makes its descriptor as long in the code as it can become.
            module.variables.push(Variable {
                role,
                length: Some(4),
                ..array("", Storage::Bytes, Vec::new())
            })
        })
    }

    /// Leaves the pages that could be added out of the list of chunks.
    pub fn never_grows(&self, module: &mut Module) {
        let mut chunks = std::mem::take(&mut module.variables[self.chunks].contents);
        chunks.retain(|&chunk| chunk != ABSENT);
        module.variables[self.chunks] = array("chunks", Storage::Bytes, chunks);
    }

    /// Forgets the windows that the optimiser has left no use of.
    pub fn keep_used(&mut self, functions: &Functions) {
        let ops = functions
            .iter()
            .flat_map(|it| &it.1.code)
            .map(|step| step.op);
        let used = BTreeSet::from_iter(ops.filter_map(Op::array));
        self.windows.retain(|_, window| used.contains(window));
    }

    /// Whether any code reaches it.
    pub fn is_used(&self) -> bool {
        !self.windows.is_empty()
    }

    /// The bytes of it that the image holds.
    pub fn stored(&self, module: &Module) -> u32 {
        if self.is_used() {
            module.variables[self.whole].contents.len() as u32
        } else {
            0
        }
    }

    /// Gives it about so many `bytes`, and tells the runtime's globals.
    pub fn resize(&self, module: &mut Module, bytes: u32) {
        let bytes = bytes - bytes % if self.is_direct { 4 } else { CHUNK_BYTES };
        let bytes = bytes.max(self.stored(module));
        module.variables[self.whole].length = Some(bytes / 4);
        for (&offset, &window) in &self.windows {
            module.variables[window].length = Some(bytes.saturating_sub(offset));
        }
        let end = if self.is_direct {
            bytes
        } else {
            self.pages << 16
        };
        let [free, all] = [self.stored(module), bytes].map(|it| it / CHUNK_BYTES);
        let values = [
            ("end", end),
            ("stack_floor", self.least + RED_ZONE),
            ("pages", self.pages),
            ("most_pages", self.most_pages),
            ("free_chunk", free),
            ("all_chunks", all),
        ];
        for id in (0..module.variables.len() as u32).map(VariableId) {
            let global = &mut module.variables[id];
            if let Some((_, value)) = values
                .iter()
                .find(|it| global.library && global.name == it.0)
            {
                global.contents = value.to_le_bytes().into();
            }
        }
    }
}

fn too_much_data(bytes: u64) -> Diagnostic {
    Diagnostic::unplaced(format!(
        "the module's data takes {bytes} bytes, and the largest memory has {MAX_MEMORY}"
    ))
}

fn direct_contents(unit: &Unit) -> Result<Vec<u8>> {
    let end = unit
        .data
        .iter()
        .map(|(start, bytes)| *start as usize + bytes.len())
        .max()
        .unwrap_or(0);
    if end > MAX_MEMORY {
        return Err(too_much_data(end as u64)
            .hint("that counts a stack below it, whose size the linker sets"));
    }
    let mut contents = vec![0; end.next_multiple_of(4)];
    for &(start, bytes) in &unit.data {
        contents[start as usize..][..bytes.len()].copy_from_slice(bytes);
    }
    Ok(contents)
}

/// The chunks that are not all zeros, and the list of them.
fn paged_contents(unit: &Unit, pages: u32, most_pages: u32) -> Result<(Vec<u8>, Vec<u8>)> {
    let bytes = || {
        unit.data
            .iter()
            .flat_map(|&(start, bytes)| (start..).zip(bytes))
    };
    let used = BTreeSet::from_iter(bytes().filter(|it| *it.1 != 0).map(|it| it.0 / CHUNK_BYTES));
    let size = (1 + used.len()) * CHUNK_BYTES as usize;
    if size > MAX_MEMORY {
        return Err(too_much_data(size as u64));
    }
    let mut chunks = vec![0; (pages * CHUNKS_IN_PAGE) as usize];
    chunks.resize((most_pages * CHUNKS_IN_PAGE) as usize, ABSENT);
    (1..)
        .zip(used)
        .for_each(|(chunk, at)| chunks[at as usize] = chunk);
    let mut contents = vec![0; size];
    for (address, &byte) in bytes() {
        let chunk = u32::from(chunks[(address / CHUNK_BYTES) as usize]);
        contents[(chunk * CHUNK_BYTES + address % CHUNK_BYTES) as usize] = byte;
    }
    Ok((contents, chunks))
}
