//! The table of all signals, and the method that fills in their values.

use rust_hdl::prelude::AtomKind;

use super::{actions, function};
use crate::design::{Design, Signal};
use crate::graph::Id;
use crate::netlist::Netlist;

/// A signal, or a field of one.
struct Row<'a> {
    signal: &'a Signal,
    field: &'a str,
    /// Its value, width and labels. Rows with equal ones share a slot.
    content: (Id, u32, &'a [String]),
}

/// The items `SIGNALS`, `SLOTS` and `Circuit::probe`.
pub fn items(design: &Design, netlist: &mut Netlist) -> String {
    let rows = rows(design, netlist);
    let mut slots: Vec<_> = rows.iter().map(|row| row.content).collect();
    slots.sort_unstable();
    slots.dedup();
    let line = |&Row {
                    signal,
                    field,
                    content,
                }: &Row| {
        let (path, role, (_, width, labels)) = (&signal.path, role(signal), content);
        let slot = slots.partition_point(|other| *other < content);
        format!("    ({path:?}, {field:?}, {role:?}, {width}, {slot}, &{labels:?}),\n")
    };
    let rows: String = rows.iter().map(line).collect();
    let values = slots.iter().map(|content| content.0);
    let actions = actions::outputs(&mut netlist.graph, values);
    let body = function::body(netlist, &[actions], &|slot| format!("values[{slot}]"));
    format!(
        "pub const SLOTS: usize = {};\n\
         pub static SIGNALS: &[(&str, &str, &str, u32, usize, &[&str])] = &[\n{rows}];\n\
         impl Circuit {{\n    pub fn probe(&self, values: &mut [u64; SLOTS]) {{\n{body}    }}\n}}\n",
        slots.len()
    )
}

fn rows<'a>(design: &'a Design, netlist: &mut Netlist) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for (id, signal) in design.signals.iter().enumerate() {
        if !design.wires[signal.wires.start].field.is_empty() {
            let content = (netlist.signal(design, id), signal.width, &[][..]);
            rows.push(Row {
                signal,
                field: "",
                content,
            });
        }
        for id in signal.wires.clone() {
            let wire = &design.wires[id];
            let content = (netlist.wires[id], wire.width, &wire.labels[..]);
            rows.push(Row {
                signal,
                field: &wire.field,
                content,
            });
        }
    }
    rows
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
