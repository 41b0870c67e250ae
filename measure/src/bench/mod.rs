//! The kernels' cycles and sizes, and the engines' speed.

mod kernel;
mod speed;

use hamblin_inspect::text::{json_cell, stack_text};
use serde_json::json;

use crate::table;
pub use kernel::{KERNELS, Kernel, Measured, Work};
pub use speed::cycles_per_second;

/// An engine's name, and its cycles a second.
pub type Speed = (&'static str, f64);

/// The figures as two tables.
pub fn to_text(kernels: &[Measured], speeds: &[Speed]) -> String {
    let head = "kernel,size,result,cycles,per instruction,code bytes,depth,memory accesses";
    let mut rows = vec![head.split(',').map(str::to_owned).collect()];
    rows.extend(kernels.iter().map(|kernel| {
        vec![
            kernel.name.to_owned(),
            kernel.size.to_string(),
            stack_text(&kernel.outcome.values(&kernel.image)),
            kernel.work.cycles.to_string(),
            format!("{:.2}", kernel.work.cycles_per_instruction()),
            kernel.image.bytes.len().to_string(),
            kernel.outcome.max_depth.unwrap_or_default().to_string(),
            kernel.work.memory_accesses.to_string(),
        ]
    }));
    let text = table::layout(&rows, 1);
    if speeds.is_empty() {
        return text;
    }
    let speed = |&(engine, speed): &Speed| table::row(&[engine, &format!("{:.1}", speed / 1e6)]);
    let mut rows = vec![table::row(&["engine", "million cycles a second"])];
    rows.extend(speeds.iter().map(speed));
    format!("{text}\n{}", table::layout(&rows, 1))
}

/// The figures as one object.
pub fn to_json(kernels: &[Measured], speeds: &[Speed]) -> serde_json::Value {
    let kernel = |kernel: &Measured| {
        json!({
            "name": kernel.name,
            "size": kernel.size,
            "result": kernel.outcome.values(&kernel.image).pop().map(json_cell),
            "cycles": kernel.work.cycles,
            "instructions": kernel.work.instructions,
            "cycles_per_instruction": kernel.work.cycles_per_instruction(),
            "code_bytes": kernel.image.bytes.len(),
            "max_depth": kernel.outcome.max_depth,
            "memory_accesses": kernel.work.memory_accesses,
        })
    };
    let engine = |&(name, speed): &Speed| json!({"name": name, "cycles_per_second": speed as u64});
    json!({
        "kernels": kernels.iter().map(kernel).collect::<Vec<_>>(),
        "engines": speeds.iter().map(engine).collect::<Vec<_>>(),
    })
}
