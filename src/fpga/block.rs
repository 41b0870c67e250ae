//! The flags that make a program a hardware block.

use hamblin_asm::Type;
use hamblin_fpga::fit::Block;
use hamblin_rpn::Value;
use serde_json::json;

use crate::error::{Error, Result};
use crate::program::{CompileArgs, ProgramArgs};

/// A block's name and inputs.
#[derive(clap::Args)]
pub struct BlockArgs {
    /// Make the program a hardware block: one module of this name, with only what the program uses
    #[arg(long, value_name = "NAME")]
    pub block: Option<String>,
    /// An input of the block, whose type is int or real (repeatable)
    #[arg(long, value_name = "NAME:TYPE", requires = "block")]
    pub input: Vec<String>,
}

fn parse_input(text: &str) -> Result<(String, Type)> {
    match text.rsplit_once(':') {
        Some((name, "int")) => Ok((name.to_owned(), Type::Int)),
        Some((name, "real")) => Ok((name.to_owned(), Type::Real)),
        _ => Err(
            Error::usage(format!("--input `{text}` is not a name and a type"))
                .hint("write it as x:int or x:real"),
        ),
    }
}

/// The block `name` of the `program`, and the program's warnings.
pub fn build(
    name: &str,
    inputs: &[String],
    program: &ProgramArgs,
) -> Result<(Block, serde_json::Value)> {
    let inputs: Vec<_> = inputs
        .iter()
        .map(|it| parse_input(it))
        .collect::<Result<_>>()?;
    Block::check_names(name, &inputs)?;
    let is_set = |name: &str| {
        program
            .compile
            .set
            .iter()
            .any(|it| it.0.eq_ignore_ascii_case(name))
    };
    if let Some((both, _)) = inputs.iter().find(|it| is_set(&it.0)) {
        return Err(Error::usage(format!(
            "`{both}` is both an --input and a constant of --set"
        )));
    }
    let values = inputs
        .iter()
        .map(|(name, ty)| (name.clone(), Value::from_cell(*ty, 0)));
    let compile = CompileArgs {
        set: values.chain(program.compile.set.clone()).collect(),
        block_inputs: Some(inputs.len()),
        small: true,
        ..program.compile.clone()
    };
    let source = program.input()?;
    let compiled = source.compile(&compile, &compile.settings(), "--block")?;
    Ok((Block::new(name, &inputs, compiled)?, source.warnings()))
}

/// The members of JSON that describe a block.
pub fn described(block: &Block, warnings: &serde_json::Value) -> serde_json::Value {
    let port = |port: &hamblin_fpga::fit::Port| {
        json!({
            "name": port.name,
            "direction": if port.is_input { "input" } else { "output" },
            "width": port.width,
            "type": port.ty.map(|it| if it == Type::Int { "int" } else { "real" }),
        })
    };
    json!({
        "module": block.name,
        "ports": Vec::from_iter(block.ports.iter().map(port)),
        "least_cycles": block.cycles.least,
        "most_cycles": block.cycles.most,
        "warnings": warnings,
    })
}
