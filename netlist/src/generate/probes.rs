//! The table of all signals, and the method that fills in their values.

use std::collections::HashMap;

use rust_hdl::prelude::AtomKind;

use super::{function, outputs};
use crate::design::{Design, Signal};
use crate::flatten::Netlist;
use crate::graph::Id;

/// The items `SIGNALS`, `SLOTS` and `Circuit::probe`.
pub fn items(design: &Design, netlist: &mut Netlist) -> String {
    let (mut values, mut slots, mut rows) = (Vec::new(), HashMap::new(), String::new());
    let mut add = |signal: &Signal, field: &str, width: u32, value: Id, labels: &[String]| {
        let slot = *slots
            .entry((value, width, labels.to_vec()))
            .or_insert_with(|| {
                values.push(value);
                values.len() - 1
            });
        rows += &format!(
            "    ({:?}, {field:?}, {:?}, {width}, {slot}, &{labels:?}),\n",
            signal.path,
            role(signal)
        );
    };
    for (id, signal) in design.signals.iter().enumerate() {
        if !design.wires[signal.wires.start].field.is_empty() {
            add(signal, "", signal.width, netlist.signal(design, id), &[]);
        }
        for (wire, &value) in design.wires[signal.wires.clone()]
            .iter()
            .zip(&netlist.wires[signal.wires.clone()])
        {
            add(signal, &wire.field, wire.width, value, &wire.labels);
        }
    }
    let actions = outputs(&mut netlist.graph, &values);
    let body = function::body(netlist, &[actions], &|slot| format!("values[{slot}]"));
    format!(
        "pub const SLOTS: usize = {};\n\
         pub static SIGNALS: &[(&str, &str, &str, u32, usize, &[&str])] = &[\n{rows}];\n\
         impl Circuit {{\n    pub fn probe(&self, values: &mut [u64; SLOTS]) {{\n{body}    }}\n}}\n",
        values.len()
    )
}

fn role(signal: &Signal) -> &'static str {
    match signal.kind {
        _ if signal.is_clock => "clock",
        AtomKind::InputParameter => "input",
        AtomKind::Constant => "constant",
        AtomKind::LocalSignal => "local",
        _ => "output",
    }
}
