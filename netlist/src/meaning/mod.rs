//! What an expression means: under Verilog's rules, provided that Rust's give the same.

mod operators;
mod rust;
mod term;
mod verilog;

use std::collections::HashMap;

use rust_hdl::prelude::ast::VerilogExpression;

use crate::graph::{Graph, Id, Node, mask};
pub use operators::Context;
pub use term::Scope;

/// The value of an expression in terms of wires, or why it is refused.
pub fn of(
    graph: &mut Graph,
    scope: &Scope,
    expression: &VerilogExpression,
    context: Context,
) -> Result<Id, String> {
    let term = scope.resolve(graph, expression)?;
    let in_rust = rust::value(graph, &term, context)?;
    let in_verilog = verilog::value(graph, &term, context);
    if in_rust == in_verilog {
        return Ok(in_verilog);
    }
    let difference = match example(graph, scope, in_rust, in_verilog) {
        Some(example) => format!("Rust and Verilog disagree: {example}"),
        None => "Rust and Verilog compute this at other widths, and may disagree".to_owned(),
    };
    let hint = if verilog::regroups(&term) {
        "Verilog compares before `&`, `^` and `|`: add brackets"
    } else {
        "Verilog computes a whole expression at its greatest width (32 bits with a literal), and \
         unsigned if any part is: give the inner operation a `Local` of its own"
    };
    Err(format!("{difference}. {hint}"))
}

/// Looks among the wires' edge values for some on which the two meanings differ.
fn example(graph: &mut Graph, scope: &Scope, in_rust: Id, in_verilog: Id) -> Option<String> {
    const TRIALS: u64 = 500;
    let mut wires = [graph.wires(in_rust), graph.wires(in_verilog)].concat();
    wires.sort_unstable();
    wires.dedup();
    let mut random = 1_u64;
    for _ in 0..TRIALS {
        let (mut values, mut given) = (HashMap::new(), String::new());
        for &wire in &wires {
            random = random.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let width = scope.design.wires[wire].width;
            let edges = [u64::MAX, 0, 1, 2, 1 << (width - 1), random.rotate_left(24)];
            let value = edges[(random >> 40) as usize % edges.len()] & mask(width);
            values.insert(graph.add(Node::Wire { wire, width }), graph.constant(value));
            given += &format!("with `{}` = {value:#x}, ", scope.design.wire_path(wire));
        }
        let [a, b] = [in_rust, in_verilog].map(|meaning| graph.substitute(meaning, &mut values));
        let (a, b) = (graph.value(a)?, graph.value(b)?);
        if a != b {
            return Some(format!("{given}Rust gives {a:#x} and Verilog {b:#x}"));
        }
    }
    None
}
