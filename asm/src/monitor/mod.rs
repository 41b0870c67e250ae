//! The monitor: the program in the top of a board's RAM that starts, reports on and loads the others.
//!
//! Its source is `monitor.s`, and docs/boards.md describes what it says on the serial line.

use std::fmt::Write;

use hamblin_isa::{Op, Trap, Var, device, io};

use crate::assembly::Item;
use crate::{Assembly, Diagnostic, Image, Statement, VERSION};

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

/// What the monitor tells a host of its machine.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    /// All of the RAM, the monitor's included.
    pub ram_bytes: u32,
    pub has_fpu: bool,
    pub pins: u8,
}

/// All the RAM of a system at power-on: `program` from address 0, and the monitor at the top.
/// With an empty program, the system waits for one to be loaded.
///
/// The monitor prints a final stack as ints, unless it has a `printer`: a program that prints the
/// cells that it starts with. That goes just below it.
pub fn ram(
    machine: Machine,
    program: &Image,
    printer: Option<&Assembly>,
) -> Result<Vec<u8>, Diagnostic> {
    let origin = machine.ram_bytes.saturating_sub(BYTES);
    let mut ram = program.bytes.clone();
    // A literal that is an address takes more bytes at a high one.
    let printer_bytes = printer.map_or(Ok(0), |it| {
        routine(it, origin).map(|it| it.memory_bytes() - u64::from(origin))
    })?;
    let printer_bytes = printer_bytes.next_multiple_of(4);
    let needed = program.memory_bytes() + printer_bytes;
    if needed > origin.into() {
        let with = if printer.is_some() {
            ", with the code that prints its reals"
        } else {
            ""
        };
        return Err(Diagnostic::unplaced(format!(
            "the program needs {needed} bytes of memory{with}, and the machine has {origin}"
        )));
    }
    let printer_at = origin - printer_bytes as u32;
    ram.resize(printer_at as usize, 0);
    if let Some(printer) = printer {
        ram.extend(&routine(printer, printer_at)?.bytes[printer_at as usize..]);
    }
    ram.resize(origin as usize, 0);
    ram.extend(assemble(machine, program, printer_at)?);
    ram.resize(machine.ram_bytes as usize, 0);
    Ok(ram)
}

/// `program` as a subroutine at `address`.
fn routine(program: &Assembly, address: u32) -> Result<Image, Diagnostic> {
    let mut moved = program.clone();
    for (item, _) in &mut moved.items {
        if *item == Item::Statement(Statement::new(Op::Halt)) {
            *item = Item::Statement(Statement::new(Op::Return).var(Var::Local(0)));
        }
    }
    moved
        .items
        .insert(0, (Item::Bytes(vec![0; address as usize]), None));
    moved.assemble()
}

fn assemble(machine: Machine, program: &Image, printer_at: u32) -> Result<Vec<u8>, Diagnostic> {
    let constants: &[(_, i64)] = &[
        ("ORIGIN", (machine.ram_bytes - BYTES).into()),
        ("HAS_FPU", machine.has_fpu.into()),
        ("PINS", machine.pins.into()),
        ("PROGRAM_WORDS", program.bytes.len().div_ceil(4) as i64),
        ("RESULTS", program.map.result.len() as i64),
        ("PRINTER", printer_at.into()),
        ("VERSION", VERSION.into()),
        ("RESET_CODE", Trap::RESET_CODE.into()),
        ("HALT_CODE", Trap::HALT_CODE.into()),
        ("CONSOLE", io::CONSOLE.into()),
        ("CYCLES", io::CYCLES.into()),
        ("CAUSE", io::CAUSE.into()),
        ("DEPTHS", io::DEPTHS.into()),
        ("SYSTEM", io::SYSTEM.into()),
        ("CLOCK_HZ", device::CLOCK_HZ.into()),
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
    use hamblin_isa::{FETCH_MARGIN, Instruction};

    use super::*;

    fn machine(ram_bytes: u32) -> Machine {
        Machine {
            ram_bytes,
            has_fpu: true,
            pins: 32,
        }
    }

    #[test]
    fn it_fits_and_has_its_second_entry_at_byte_4() {
        let monitor = assemble(machine(64 << 10), &Image::raw(vec![1; 4000]), 60_000).unwrap();
        assert!(
            monitor.len() <= BYTES as usize - FETCH_MARGIN,
            "{}",
            monitor.len()
        );
        assert_eq!(Instruction::decode(&monitor[4..]).unwrap().row.op, Op::Set);
    }

    #[test]
    fn a_program_may_not_reach_it() {
        assert!(ram(machine(8192), &Image::raw(vec![1; 7168]), None).is_ok());
        assert!(ram(machine(8192), &Image::raw(vec![1; 7169]), None).is_err());
    }
}
