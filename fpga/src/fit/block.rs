//! A formula as a hardware block: its ports, its cycles and its Verilog.

use hamblin_asm::{Assembly, Home, Image, Storage, Type};
use hamblin_hdl::Needs;
use hamblin_hdl::soc::Formula;
use hamblin_isa::Var;

use super::program::{self, Host, IN_NEST};
use super::survey::{Cycles, Survey};
use crate::board::is_identifier;
use crate::error::{Error, Result};
use crate::verilog;

/// The most inputs, and the most results.
const MOST_PORTS: usize = 32;
const LONGEST_NAME: usize = 48;
/// Its name in `verify` and `synth`.
pub const TOOLS_NAME: &str = "_block";
/// From the inputs' handshake to the first instruction.
pub(super) const START_CYCLES: u64 = 3;

/// One port of a block.
#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    pub is_input: bool,
    pub width: u32,
    /// That of an input or a result.
    pub ty: Option<Type>,
    /// Its signal in the description.
    signal: String,
}

/// A program as a block.
#[derive(Clone, Debug)]
pub struct Block {
    pub name: String,
    pub ports: Vec<Port>,
    /// From the cycle of the inputs' handshake to the first in which `out_valid` is high.
    pub cycles: Cycles,
    /// The program for an engine, its entry, and the port of each input that it reads.
    pub(super) on_engine: (Image, u16, Vec<usize>),
    image: Image,
    entry: u16,
    needs: Needs,
}

fn ports(inputs: &[(String, Type)], results: &[Type]) -> Vec<Port> {
    let control = |name: &str, is_input, width| Port {
        name: name.into(),
        is_input,
        width,
        ty: None,
        signal: name.into(),
    };
    let cell = |name, is_input, ty, signal| Port {
        name,
        is_input,
        width: 32,
        ty: Some(ty),
        signal,
    };
    let mut ports = ["clk", "rst", "in_valid", "in_ready"]
        .map(|name| control(name, name != "in_ready", 1))
        .to_vec();
    ports.extend(
        (0..)
            .zip(inputs)
            .map(|(n, (name, ty))| cell(name.clone(), true, *ty, format!("inputs${n}"))),
    );
    ports.extend([
        control("out_valid", false, 1),
        control("out_ready", true, 1),
    ]);
    for (n, &ty) in results.iter().enumerate() {
        let signal = match n.checked_sub(IN_NEST) {
            Some(beyond) => format!("outputs${beyond}"),
            None => format!("n{}", results.len().min(IN_NEST) - n),
        };
        let name = if results.len() == 1 {
            "result".into()
        } else {
            format!("result{n}")
        };
        ports.push(cell(name, false, ty, signal));
    }
    ports.push(control("trap", false, 4));
    ports
}

impl Block {
    /// Refuses names that a block or its inputs cannot have, whatever its program is.
    pub fn check_names(name: &str, inputs: &[(String, Type)]) -> Result {
        if inputs.len() > MOST_PORTS {
            return Err(Error::new(format!(
                "a block has at most {MOST_PORTS} inputs, and this one has {}",
                inputs.len()
            )));
        }
        let all = Vec::from_iter(
            [name]
                .into_iter()
                .chain(inputs.iter().map(|it| it.0.as_str())),
        );
        for (number, &name) in all.iter().enumerate() {
            let is_result = name
                .strip_prefix("result")
                .is_some_and(|it| it.bytes().all(|it| it.is_ascii_digit()));
            let problem = match () {
                _ if hamblin_netlist::is_keyword(name) => {
                    "it is a keyword of Verilog or SystemVerilog".into()
                }
                _ if !is_identifier(name) => {
                    "a name in Verilog is a letter, and then letters, digits and `_`".into()
                }
                _ if name.len() > LONGEST_NAME => {
                    format!("it has more than {LONGEST_NAME} characters")
                }
                _ if is_result || ports(&[], &[]).iter().any(|it| it.name == name) => {
                    "a block has a port of that name".into()
                }
                _ if number > 0 && name == all[0] => "that is the block's own name".into(),
                _ if all[..number]
                    .iter()
                    .skip(1)
                    .any(|it| it.eq_ignore_ascii_case(name)) =>
                {
                    "another input is, and a program does not tell upper from lower case".to_owned()
                }
                _ => continue,
            };
            let what = if number == 0 { "a block" } else { "an input" };
            return Err(Error::new(format!(
                "{what} cannot be called `{name}`: {problem}"
            )));
        }
        Ok(())
    }

    /// The block of a program that was compiled with these `inputs`.
    pub fn new(name: &str, inputs: &[(String, Type)], compiled: Assembly) -> Result<Self> {
        Self::check_names(name, inputs)?;
        let globals = input_globals(inputs, &compiled)?;
        let (image, entry) = program::of_block(compiled.clone(), &globals, Host::Hardware)?;
        let Survey { needs, cycles } = Survey::of(&image, &[0, entry]);
        let endless = || {
            Error::new("the program never ends, so it gives no result")
                .hint("a block runs its program once for each set of inputs")
        };
        let (cycles, results) = (cycles.ok_or_else(endless)?, &image.map.result);
        if !(1..=MOST_PORTS).contains(&results.len()) {
            let message = format!(
                "a block has 1 to {MOST_PORTS} results, and the program leaves {}",
                results.len()
            );
            return Err(
                Error::new(message).hint("its results are the cells that it leaves on the stack")
            );
        }
        let (for_engine, its_entry) = program::of_block(compiled, &globals, Host::Engine)?;
        Ok(Self {
            name: name.to_owned(),
            ports: ports(inputs, results),
            cycles: Cycles::exactly(START_CYCLES).then(cycles),
            on_engine: (
                for_engine,
                its_entry,
                globals.iter().map(|it| it.1 as usize).collect(),
            ),
            image,
            entry,
            needs,
        })
    }

    /// The same under a name that no part of a bench, no cell of an FPGA and no input has.
    pub(crate) fn for_tools(&self) -> Self {
        Self {
            name: TOOLS_NAME.to_owned(),
            ..self.clone()
        }
    }

    /// Its instance `block`, whose inputs and results are the buses `inputs` and `results`, with the
    /// first at the top. Its other ports have wires of their own names.
    pub(crate) fn instance(&self) -> String {
        let connection = |port: &Port| {
            let bus = if port.is_input { "inputs" } else { "results" };
            let wire = match self
                .cells(port.is_input)
                .iter()
                .rev()
                .position(|it| it.name == port.name)
            {
                Some(place) => format!("{bus}[{} +: 32]", 32 * place),
                None => port.name.clone(),
            };
            format!("        .{}({wire})", port.name)
        };
        format!(
            "    {} block (\n{}\n    );",
            self.name,
            Vec::from_iter(self.ports.iter().map(connection)).join(",\n")
        )
    }

    /// Its inputs, or else its results.
    pub fn cells(&self, are_inputs: bool) -> Vec<&Port> {
        self.ports
            .iter()
            .filter(|it| it.ty.is_some() && it.is_input == are_inputs)
            .collect()
    }

    /// Its cycles, as a sentence.
    pub fn timing(&self) -> String {
        let span = match self.cycles {
            Cycles { most: None, least } => format!("{least} or more cycles"),
            Cycles {
                most: Some(most),
                least,
            } if most == least => format!("{least} cycles"),
            Cycles {
                most: Some(most),
                least,
            } => format!("{least} to {most} cycles"),
        };
        let why = if self.cycles.most.is_none() {
            " A loop or a recursion leaves the most open."
        } else {
            ""
        };
        format!(
            "Without a trap, out_valid rises {span} after the cycle in which the inputs are taken.{why}"
        )
    }

    /// One self-contained module.
    pub fn verilog(&self) -> String {
        let column = self.ports.iter().map(|it| it.name.len()).max().unwrap_or(0);
        let row = |port: &Port| {
            let about = match (port.ty, port.name.as_str()) {
                (Some(Type::Int), _) => "A signed int",
                (Some(Type::Real), _) => "A real: IEEE 754 binary32",
                (_, "clk") => "The clock",
                (_, "rst") => "Synchronous, and active high",
                (_, "trap") => "0, or the cause of a trap, which leaves no result",
                (_, "in_valid" | "in_ready") => "The inputs are taken when both are high",
                _ => "The results stay until both are high",
            };
            format!(
                "  {:3}  {:2}  {:column$}  {about}\n",
                if port.is_input { "in" } else { "out" },
                port.width,
                port.name
            )
        };
        let about = format!(
            "It evaluates one program for each set of inputs, with AXI-Stream's handshakes.\n\n{}\n{}",
            String::from_iter(self.ports.iter().map(row)),
            self.timing().replace(". ", ".\n")
        );
        let (inputs, outputs) = (
            self.cells(true).len(),
            self.cells(false).len().saturating_sub(IN_NEST),
        );
        let design = Formula::new(
            &self.image.bytes,
            self.needs.memory_bytes(),
            self.entry,
            inputs,
            outputs,
        );
        let ports = Vec::from_iter(
            self.ports
                .iter()
                .map(|it| (it.signal.clone(), it.name.clone())),
        );
        verilog::fitted(
            &design,
            &self.name,
            &about,
            &ports,
            &self.needs.of_formula(),
        )
    }
}

/// The globals that hold the inputs, each with the number of its port.
fn input_globals(inputs: &[(String, Type)], compiled: &Assembly) -> Result<Vec<(Var, i32)>> {
    let values = Vec::from_iter(
        compiled
            .map
            .variables()
            .iter()
            .filter(|it| it.length.is_none()),
    );
    if let Some(spilt) = values.iter().find(|it| matches!(it.home, Home::Memory(_))) {
        let message = format!("a block has no room for the value `{}`", spilt.name);
        return Err(Error::new(message).hint("keep some of the program's values in an array"));
    }
    let mut globals = Vec::new();
    for (port, (name, ty)) in (0..).zip(inputs) {
        let before = globals.len();
        for value in values
            .iter()
            .filter(|it| it.name.eq_ignore_ascii_case(name))
        {
            if value.storage != Storage::Cells(*ty) {
                let message = format!(
                    "the input `{name}` is an int, but the program's own value of that name is a real"
                );
                return Err(Error::new(message).hint(format!("give it as --input {name}:real")));
            }
            if let Home::Global(number) = value.home {
                globals.push((Var::Global(number), port));
            }
        }
        if globals.len() == before {
            let message =
                format!("the input `{name}` is never used, or has no effect on the results");
            return Err(Error::new(message).hint(format!(
                "use `{name}` in the program, or leave its --input out"
            )));
        }
    }
    Ok(globals)
}
