//! The delays that nextpnr lacks, in picoseconds.

use std::collections::HashMap;

use serde_json::Value;

use super::sdf::{Cell, Sdf};
use crate::flow::top::MODULE;

/// The UP5K's multiplier, its adder, and both, by IceStorm's measurements.
const MULTIPLY: u32 = 9100;
const ADD: u32 = 5200;
const MULTIPLY_AND_ADD: u32 = 11_300;
/// The open tools have no figure for a Gowin's multiplier. This allows it more than the UP5K's takes.
const GOWIN_MULTIPLY: u32 = 10_000;
/// The slowest input of a Gowin's LUT4, by Apycula's tables.
const GOWIN_LUT: u32 = 1100;

/// Parts of the names of the kinds of cell that lie on no path between registers: pads, and the
/// makers and buffers of clocks.
const AT_THE_EDGE: [&str; 8] = [
    "SB_IO",
    "TRELLIS_IO",
    "BUF",
    "PLL",
    "SB_GB",
    "DCC",
    "GSR",
    "DUMMY_CELL",
];

/// What each of an iCE40's multipliers gives out, by its name in Yosys's netlist.
#[derive(Default)]
pub struct Multipliers(HashMap<String, Output>);

#[derive(Clone, Copy, PartialEq)]
enum Output {
    Product,
    Sum,
    Register,
}

impl Multipliers {
    pub fn in_netlist(netlist: &Value) -> Self {
        let output = |cell: &Value| match ["TOP", "BOT"]
            .map(|half| cell["parameters"][format!("{half}OUTPUT_SELECT")].as_str())
        {
            [Some("01"), Some("01")] => Output::Register,
            [Some("11"), Some("11")] => Output::Product,
            _ => Output::Sum,
        };
        let cells = netlist["modules"][MODULE]["cells"]
            .as_object()
            .into_iter()
            .flatten();
        let multipliers = cells.filter(|(_, cell)| cell["type"] == "SB_MAC16");
        Self(
            multipliers
                .map(|(name, cell)| (format!("{name}_DSP"), output(cell)))
                .collect(),
        )
    }
}

/// Makes a Gowin's small LUTs LUT4s, the only kind that nextpnr times as it places and routes.
/// The chip has no others.
pub fn with_whole_luts(netlist: &mut Value) {
    let cells = netlist["modules"][MODULE]["cells"]
        .as_object_mut()
        .into_iter()
        .flatten();
    for (_, cell) in
        cells.filter(|(_, cell)| matches!(cell["type"].as_str(), Some("LUT1" | "LUT2" | "LUT3")))
    {
        let table = cell["parameters"]["INIT"].as_str().unwrap_or_default();
        cell["parameters"]["INIT"] = table.repeat(16 / table.len().max(1)).into();
        cell["type"] = "LUT4".into();
    }
}

/// Whether a path can run through `cell`.
pub fn needs_timing(cell: &Cell) -> bool {
    !cell.inputs.is_empty()
        && !cell.outputs.is_empty()
        && !AT_THE_EDGE.iter().any(|it| cell.kind.contains(it))
}

/// Gives each cell the delays that are known here.
pub fn supply(sdf: &mut Sdf, multipliers: &Multipliers) {
    for cell in &mut sdf.cells {
        match cell.kind {
            "ICESTORM_DSP" => ice40_multiplier(
                cell,
                multipliers.0.get(&cell.name.replace('\\', "")).copied(),
            ),
            "MULT18X18" | "MULT9X9" | "MULT36X36" if cell.arcs.is_empty() => {
                connect(cell, |_| Some(GOWIN_MULTIPLY))
            }
            "LUT1" | "LUT2" | "LUT3" | "LUT4" if cell.arcs.is_empty() => {
                connect(cell, |_| Some(GOWIN_LUT))
            }
            _ => {}
        }
        // An input of a RAM or a register that has no figure needs as long as its slowest.
        if let Some(slowest) = cell.setups.iter().map(|it| it.1).max() {
            let is_timed = |port: &&str| {
                cell.is_clock(port)
                    || cell.setups.iter().any(|it| it.0 == *port)
                    || cell.arcs.iter().any(|it| it.0 == *port)
            };
            let untimed =
                Vec::from_iter(cell.inputs.iter().copied().filter(|port| !is_timed(port)));
            cell.setups
                .extend(untimed.into_iter().map(|port| (port, slowest)));
        }
    }
}

/// nextpnr takes every one for a register that needs next to no time.
fn ice40_multiplier(cell: &mut Cell, output: Option<Output>) {
    let delay = |port: &str| match port.split('_').next() {
        Some("A" | "B") if output == Some(Output::Product) => Some(MULTIPLY),
        Some("A" | "B") => Some(MULTIPLY_AND_ADD),
        Some("C" | "D") => Some(ADD),
        _ => None,
    };
    if output == Some(Output::Register) {
        cell.setups
            .iter_mut()
            .for_each(|(port, setup)| *setup += delay(port).unwrap_or(0));
        // IceStorm's time from its clock to its output.
        cell.arcs.iter_mut().for_each(|arc| arc.2 = arc.2.max(2200));
    } else {
        connect(cell, delay);
    }
}

/// Adds an arc to every output from each input that has a `delay`.
fn connect(cell: &mut Cell, delay: impl Fn(&str) -> Option<u32>) {
    for &from in &cell.inputs {
        let delay = delay(from).filter(|_| !from.contains("CLK"));
        cell.arcs.extend(
            cell.outputs
                .iter()
                .filter_map(|&to| Some((from, to, delay?))),
        );
    }
}
