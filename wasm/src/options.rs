//! How a module is compiled.

use std::path::Path;

use hamblin_isa::MAX_MEMORY;

/// How a module is compiled.
#[derive(Clone, Debug)]
pub struct Options {
    /// What reports call the program.
    pub name: String,
    /// The text of the file `name`, if the module was just compiled from it.
    pub source: Option<String>,
    /// Whether to spend bytes on speed, as far as memory allows, even if the module asks for small code.
    pub optimise: bool,
    /// Whether to spend none.
    pub small: bool,
    /// Whether to use no fused instruction.
    pub pure: bool,
    /// The export to call, in place of `_start`.
    pub invoke: Option<String>,
    /// A number for each of its parameters.
    pub arguments: Vec<String>,
    /// The machine's memory, of which the program's heap and deep calls get what is left.
    pub memory_bytes: u32,
    /// The depth of recursion to keep room for, even if the heap then gets little.
    pub depth: Option<u32>,
    /// Reads a source file that the module's DWARF names.
    pub read_source: fn(&Path) -> Option<String>,
    /// A second module, in the binary format, whose exports are called instead. It may import the
    /// first one's functions from `program`.
    pub driver: Option<Vec<u8>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            name: String::new(),
            source: None,
            optimise: false,
            small: false,
            pure: false,
            invoke: None,
            arguments: Vec::new(),
            memory_bytes: MAX_MEMORY as u32,
            depth: None,
            read_source: |_| None,
            driver: None,
        }
    }
}
