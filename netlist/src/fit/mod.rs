//! Cuts a design down to what one use of it needs, and writes what is left as one module.
//!
//! The caller states *facts*: the only values of some signals that matter. From those, `analysis`
//! finds the `values` that every node can have. `prune` takes out what is constant or never chosen,
//! and makes logic of the small RAMs. `demand` finds the bits that reach an output, and `write`
//! writes those, each as an `expression`.

mod analysis;
mod demand;
mod expression;
mod prune;
mod values;
mod write;

use std::collections::HashMap;

use rust_hdl::prelude::Block;

use crate::design::Design;
use crate::error::Error;
use crate::flatten::flatten;
use values::Values;

/// One use of a design.
#[derive(Clone, Copy, Debug)]
pub struct Fit<'a> {
    /// The module's name.
    pub name: &'a str,
    /// The comment that the file starts with.
    pub heading: &'a str,
    /// The top block's ports that the module has, each with its name there. Other inputs are 0.
    pub ports: &'a [(String, String)],
    /// Paths of ports, each with the only values that it has whenever it matters. At other times the
    /// module may put any value on it. With one value, it is tied to that.
    pub facts: &'a [(String, Vec<u64>)],
}

/// `top` as one Verilog-2005 module. It must pass [`check`](crate::check).
///
/// # Errors
/// If the design has no signal with one of the paths.
pub fn fit(top: &dyn Block, wanted: &Fit) -> Result<String, Error> {
    let design = Design::of(top);
    let wire = |path: &str| Ok::<_, Error>(design.signals[design.require(path)?].wires.start);
    let mut ports = Vec::new();
    for (path, name) in wanted.ports {
        ports.push((design.require(path)?, name.as_str()));
    }
    let mut facts = HashMap::new();
    for (number, signal) in design.signals.iter().enumerate() {
        let is_input = signal.kind.is_parameter() && design.driver(signal).is_none();
        if is_input && ports.iter().all(|port| port.0 != number) {
            facts.insert(signal.wires.start, Values::of([0]));
        }
    }
    for (path, values) in wanted.facts {
        facts.insert(wire(path)?, Values::of(values.iter().copied()));
    }
    let mut netlist = flatten(&design, None, &[], &Vec::from_iter(facts.keys().copied()))?;
    let values = analysis::of(&netlist, &facts);
    prune::prune(&mut netlist, &values);
    Ok(write::module(
        &design,
        &netlist,
        &ports,
        wanted.name,
        wanted.heading,
    ))
}
