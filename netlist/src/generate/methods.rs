//! The methods that compute outputs and clock the circuit.

use super::variants::{Dispatch, Facts};
use super::{actions, function};
use crate::graph::Id;
use crate::netlist::Netlist;

/// The top block's outputs: each field of `Outputs`, with its value.
pub type Ports = [(String, Id)];

/// A method that computes one value alone.
pub fn peek(netlist: &mut Netlist, signature: &str, value: Id) -> String {
    let actions = actions::outputs(&mut netlist.graph, [value]);
    let body = function::body(netlist, &[actions], &|_| "let value".into());
    format!(
        "    #[inline(always)]\n    {signature}(&self) -> u64 {{\n{body}        value\n    }}\n"
    )
}

/// The method `outputs`.
pub fn outputs(netlist: &mut Netlist, ports: &Ports) -> String {
    let actions = actions::outputs(&mut netlist.graph, ports.iter().map(|port| port.1));
    giving_outputs(netlist, "pub fn outputs(&self)", ports, &[actions])
}

/// The method `step`, and those among which it chooses.
pub fn step(netlist: &mut Netlist, ports: &Ports, dispatch: Option<Dispatch>) -> String {
    let Some(Dispatch {
        usual,
        word,
        key_mask,
        variants,
    }) = dispatch
    else {
        return step_given(netlist, "#[inline]\n    pub fn step", ports, Facts::new());
    };
    let mut text = peek(netlist, "fn is_usual", usual) + &peek(netlist, "fn control_word", word);
    text += &step_given(
        netlist,
        "#[inline(never)]\n    fn general_step",
        ports,
        Facts::new(),
    );
    let mut arms = String::new();
    for (index, variant) in variants.into_iter().enumerate() {
        let (key, mask, value) = (variant.value & key_mask, variant.mask, variant.value);
        arms += &format!(
            "            {key:#x} if word & {mask:#x} == {value:#x} => self.step_{index}(),\n"
        );
        text += &step_given(
            netlist,
            &format!("#[inline(never)]\n    fn step_{index}"),
            ports,
            variant.facts,
        );
    }
    text + &format!(
        "    #[inline(always)]
    pub fn step(&mut self) -> Outputs {{
        let word = self.control_word();
        match word & {key_mask:#x} {{
            _ if self.is_usual() == 0 => self.general_step(),
{arms}            _ => self.general_step(),
        }}
    }}\n"
    )
}

/// A step that may take `facts` for granted.
fn step_given(netlist: &mut Netlist, name: &str, ports: &Ports, mut facts: Facts) -> String {
    let graph = &mut netlist.graph;
    let mut given = |id| graph.substitute(id, &mut facts);
    let values: Vec<_> = ports.iter().map(|port| given(port.1)).collect();
    let write_ports: Vec<_> = netlist
        .memories
        .iter()
        .map(|ram| [ram.enable, ram.address, ram.data].map(&mut given))
        .collect();
    let changes = netlist
        .registers
        .iter()
        .map(|&(register, next)| (register, given(register), given(next)));
    let registers: Vec<_> = changes
        .filter(|(_, old, new)| old != new)
        .map(|(register, _, new)| (register, new))
        .collect();

    let outputs = actions::outputs(graph, values);
    let writes = actions::writes(graph, &write_ports);
    let stores = actions::stores(graph, &registers, &[&outputs[..], &writes].concat());
    // The memories are written last, since a store may read them.
    giving_outputs(
        netlist,
        &format!("{name}(&mut self)"),
        ports,
        &[outputs, stores, writes],
    )
}

fn giving_outputs(netlist: &Netlist, signature: &str, ports: &Ports, phases: &[Vec<Id>]) -> String {
    let body = function::body(netlist, phases, &|output| {
        format!("outputs.{}", ports[output].0)
    });
    format!(
        "    {signature} -> Outputs {{\n        let mut outputs = Outputs::default();\n{body}        outputs\n    }}\n"
    )
}
