//! The cycles of the one- and three-address machines.
//!
//! They have Hamblin's units, and its one-cycle RAM for variables. So an instruction that only moves
//! a value takes one cycle, and any other what its operation takes on Hamblin with the same operands.

use hamblin_asm::Diagnostic;
use hamblin_rpn::{Options, Value};
use hamblin_sim::Settings;

use super::zero_address;

/// The cycles of a load, a store or the setting of a register.
pub const MOVE: u64 = 1;

/// The cycles of the built-in `word` on `operands`, without those that bring them to it.
pub fn cycles(word: &str, operands: &[Value]) -> Result<u64, Diagnostic> {
    let names = &["left", "right"][..operands.len()];
    let mut options = Options::default();
    let settings = names.iter().zip(operands);
    options.set = settings.map(|(&name, &it)| (name.to_owned(), it)).collect();
    let source = format!("{} {word}", names.join(" "));
    let image = hamblin_rpn::compile(&source, &options)?
        .assembly
        .assemble()?;
    let trial = zero_address::run(&image, &Settings::default())?;
    Ok((trial.run.cycles - trial.moving_cycles).max(1))
}
