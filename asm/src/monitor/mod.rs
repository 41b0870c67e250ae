//! The monitor: the program in the top of a board's RAM that starts, reports on and loads the others.
//!
//! Its source is `monitor.s`, and docs/boards.md describes what it says on the serial line.

use std::fmt::Write;

use hamblin_isa::{Trap, io};

use crate::{Assembly, Diagnostic, VERSION};

/// The bytes at the top of RAM that are the monitor's.
pub const BYTES: u32 = 1024;

/// What the monitor says to a program that it was sent. The numbers are those in `monitor.s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Answer {
    /// It now runs.
    #[error("it runs")]
    Accepted,
    /// It is not of the monitor's [`VERSION`].
    #[error("its version is wrong")]
    WrongVersion,
    /// It does not fit.
    #[error("it is too long")]
    TooLong,
    /// It did not arrive as it was sent.
    #[error("its checksum is wrong")]
    WrongChecksum,
}

impl Answer {
    /// The answer in a message of the monitor, if the message is one.
    pub fn from_message(numbers: &[u32]) -> Option<Self> {
        match numbers {
            [0] => Some(Self::Accepted),
            [1] => Some(Self::WrongVersion),
            [2] => Some(Self::TooLong),
            [3] => Some(Self::WrongChecksum),
            _ => None,
        }
    }
}

/// All the RAM of a system at power-on: `program` from address 0, and the monitor at the top.
/// With an empty program, the system waits for one to be loaded.
pub fn ram(ram_bytes: u32, has_fpu: bool, program: &[u8]) -> Result<Vec<u8>, Diagnostic> {
    let origin = ram_bytes.saturating_sub(BYTES);
    if program.len() > origin as usize {
        return Err(Diagnostic::unplaced(format!(
            "the program needs {} bytes of memory, and the machine has {origin}",
            program.len()
        )));
    }
    let mut ram = program.to_vec();
    ram.resize(origin as usize, 0);
    ram.extend(assemble(origin, has_fpu, program.len().div_ceil(4) as u32)?);
    ram.resize(ram_bytes as usize, 0);
    Ok(ram)
}

fn assemble(origin: u32, has_fpu: bool, program_words: u32) -> Result<Vec<u8>, Diagnostic> {
    let constants: [(_, i64); 11] = [
        ("ORIGIN", origin.into()),
        ("HAS_FPU", has_fpu.into()),
        ("PROGRAM_WORDS", program_words.into()),
        ("VERSION", VERSION.into()),
        ("RESET_CODE", Trap::RESET_CODE.into()),
        ("HALT_CODE", Trap::HALT_CODE.into()),
        ("CONSOLE", io::CONSOLE.into()),
        ("CYCLES", io::CYCLES.into()),
        ("CAUSE", io::CAUSE.into()),
        ("DEPTHS", io::DEPTHS.into()),
        ("SYSTEM", io::SYSTEM.into()),
    ];
    let mut text = String::new();
    for (name, value) in constants {
        let _ = writeln!(text, "{name} = {value}");
    }
    text += include_str!("monitor.s");
    for trap in Trap::ALL {
        let _ = writeln!(text, ".byte \"{}\", 0", trap.name());
    }
    text += "texts_end:\n";
    Ok(Assembly::parse(&text, "monitor.s")?.assemble()?.bytes)
}

#[cfg(test)]
mod tests {
    use hamblin_isa::{FETCH_MARGIN, Instruction, Op};

    use super::*;

    #[test]
    fn it_fits_and_has_its_second_entry_at_byte_4() {
        let monitor = assemble((64 << 10) - BYTES, true, 1000).unwrap();
        assert!(
            monitor.len() <= BYTES as usize - FETCH_MARGIN,
            "{}",
            monitor.len()
        );
        assert_eq!(Instruction::decode(&monitor[4..]).unwrap().row.op, Op::Set);
    }

    #[test]
    fn a_program_may_not_reach_it() {
        assert!(ram(8192, true, &[1; 7168]).is_ok());
        assert!(ram(8192, true, &[1; 7169]).is_err());
    }
}
