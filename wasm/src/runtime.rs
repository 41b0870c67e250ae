//! The functions that stand for what the processor lacks.

use std::collections::HashMap;
use std::sync::LazyLock;

use hamblin_codegen::LibraryFile;

use crate::text::{self, Spans};
use crate::unit::Unit;

/// The fields of one module. A trap's report knows it by its name.
pub static FILE: LibraryFile = LibraryFile {
    name: hamblin_asm::WASM_RUNTIME,
    text: concat!(
        include_str!("../runtime/machine.wat"),
        include_str!("../runtime/integer.wat"),
        include_str!("../runtime/single.wat"),
        include_str!("../runtime/double.wat"),
        include_str!("../runtime/convert.wat"),
        include_str!("../runtime/memory.wat"),
        include_str!("../runtime/system.wat"),
    ),
};

static ENCODED: LazyLock<(Vec<u8>, Spans)> =
    LazyLock::new(|| text::encode(FILE.text).unwrap_or_else(|it| broken(it)));

pub static UNIT: LazyLock<Unit> =
    LazyLock::new(|| Unit::read(&ENCODED.0, Some(&ENCODED.1)).unwrap_or_else(|it| broken(it)));

fn broken(error: hamblin_asm::Diagnostic) -> ! {
    panic!(
        "the runtime is not valid: {error}, at {:?}",
        error.position(FILE.text)
    )
}

/// The function that has this name.
pub fn named(name: &str) -> Option<u32> {
    static NAMES: LazyLock<HashMap<&str, u32>> = LazyLock::new(|| {
        UNIT.function_names
            .iter()
            .map(|(&index, &name)| (name, index))
            .collect()
    });
    NAMES.get(name).copied()
}

/// The function that is named after `operator`: `$i64.div_s` for `I64DivS`.
pub fn for_operator(operator: &str) -> Option<u32> {
    static NAMES: LazyLock<HashMap<String, u32>> = LazyLock::new(|| {
        UNIT.function_names
            .iter()
            .map(|(&index, name)| (name.replace(['.', '_'], ""), index))
            .collect()
    });
    NAMES.get(&operator.to_lowercase()).copied()
}
