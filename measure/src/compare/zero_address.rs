//! The zero-address machine: Hamblin itself, on the model.

use hamblin_asm::{Diagnostic, Home, Image, instruction_text};
use hamblin_inspect::Outcome;
use hamblin_isa::{Instruction, Op, Var};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};

use super::run::Run;
use crate::bench::Class;

/// A run of a compiled formula.
pub struct Trial {
    pub run: Run,
    pub outcome: Outcome,
    /// The cycles of the formula's own instructions that only move cells.
    pub moving_cycles: u64,
}

/// Runs the compiled formula, and counts its own instructions.
pub fn run(image: &Image, settings: &Settings) -> Result<Trial, Diagnostic> {
    let mut model =
        Model::new(settings, &image.bytes).map_err(|it| Diagnostic::unplaced(it.to_string()))?;
    let (mut run, mut moving_cycles) = (Run::default(), 0);
    while let Some(retired) = model.step(&mut MemoryConsole::default(), u64::MAX) {
        run.cell = retired.n1.unwrap_or_default();
        if retired.status == Status::Running && image.map.site_at(retired.pc).is_some() {
            run.cycles += retired.cycles;
        }
        if let Some(instruction) = own_instruction(image, retired.pc) {
            run.listing.push(text(&instruction, retired.pc, image));
            run.code_bytes += instruction.row.length();
            run.data_accesses += data_accesses(&instruction);
            run.temporaries = run.temporaries.max(retired.depth).max(1);
            moving_cycles += retired.cycles * u64::from(Class::of(instruction.row.op).only_moves());
        }
    }
    Ok(Trial {
        run,
        outcome: Outcome::of(&model),
        moving_cycles,
    })
}

/// The instruction at `address`, if it is the formula's. Those that set the variables up, `halt`
/// and the inside of a library function are not, since the other machines are not charged for them.
fn own_instruction(image: &Image, address: u32) -> Option<Instruction> {
    let outermost = image
        .map
        .inlined_calls(image.map.site_at(address)?)
        .last()?;
    let instruction = image.instruction_at(address as usize)?;
    let is_own = !image.map.source_of(outermost).library && instruction.row.op != Op::Halt;
    is_own.then_some(instruction)
}

/// A global variable counts as memory, although the hardware keeps it in a RAM of its own.
fn data_accesses(instruction: &Instruction) -> usize {
    let names_global = matches!(instruction.operands.var, Some(Var::Global(_)));
    let uses_array = matches!(instruction.row.op, Op::Load(_) | Op::Store(_));
    usize::from(names_global) + usize::from(uses_array)
}

/// The instruction in assembly, with the names of variables and of library functions.
fn text(instruction: &Instruction, address: u32, image: &Image) -> String {
    let plain = instruction_text(instruction, address);
    if let (Op::Call, Some(site)) = (instruction.row.op, image.map.site_at(address)) {
        return format!("call {}", image.map.word(site));
    }
    let Some(var @ Var::Global(number)) = instruction.operands.var else {
        return plain;
    };
    let mut variables = image.map.variables().iter();
    match variables.find(|variable| variable.home == Home::Global(number)) {
        Some(variable) => plain.replacen(&var.to_string(), &variable.name, 1),
        None => plain,
    }
}
