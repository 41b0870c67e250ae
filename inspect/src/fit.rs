//! What a program needs, and a machine lacks.

use hamblin_asm::{Diagnostic, Image, Site};
use hamblin_isa::{FETCH_MARGIN, Instruction, Op, device};
use hamblin_sim::Settings;

/// Refuses an image that `machine` cannot run, at the first of the user's words that shows it.
pub fn check(image: &Image, machine: &Settings) -> Result<(), Diagnostic> {
    check_memory(image, machine)?;
    let lack = |message: String, needs: &dyn Fn(&Instruction) -> bool| {
        let map = &image.map;
        let needing = map.instructions().filter(|it| {
            image
                .instruction_at(it.0 as usize)
                .is_some_and(|it| needs(&it))
        });
        let users = needing.map(|(_, site)| {
            map.inlined_calls(site)
                .find(|it| !map.source_of(it).library)
        });
        let lack = Diagnostic::unplaced(message);
        Some(match users.min_by_key(|site| site.is_none())? {
            Some(site) => map.place(lack, site),
            None => lack,
        })
    };
    if image.needs_fpu && !machine.fpu {
        let message = "the program needs the floating-point unit, and this processor has none";
        return Err(lack(message.into(), &|it| matches!(it.row.op, Op::Real(_)))
            .unwrap_or_else(|| Diagnostic::unplaced(message)));
    }
    if !machine.devices {
        let too_old = |what| {
            format!("the program needs {what}, which this board's bitstream is too old to have")
        };
        let lack = lack(too_old("pins, the clock or interrupts"), &|it| {
            it.row.op.needs_devices()
        })
        .or_else(|| {
            lack(
                too_old("unsigned branches, or loads and stores at any address"),
                &|it| !it.row.op.is_original(),
            )
        });
        return lack.map_or(Ok(()), |it| {
            Err(it.hint("build a new one with `hamblin synth`, and `flash` it"))
        });
    }
    check_clock(image, machine)?;
    let instructions = image
        .map
        .instructions()
        .filter_map(|it| image.instruction_at(it.0 as usize));
    let Some(pin) = instructions
        .filter_map(|it| pin_of(&it))
        .find(|&pin| pin >= machine.pins)
    else {
        return Ok(());
    };
    let hint = match machine.pins {
        0 => "a board's come from `pins` in its board.toml, and `hamblin verilog` has them with --mcu".to_owned(),
        count => format!("its pins are 0 to {}", count - 1),
    };
    lack(format!("this machine has no pin {pin}"), &|it| {
        pin_of(it) == Some(pin)
    })
    .map_or(Ok(()), |it| Err(it.hint(hint)))
}

/// Refuses a driver of the library that would not keep its timing on the clock of `machine`.
fn check_clock(image: &Image, machine: &Settings) -> Result<(), Diagnostic> {
    let (map, hz) = (&image.map, machine.clock_hz);
    for (name, clocks, wanted) in hamblin_rpn::CLOCKS {
        let is_driver = |site: &Site| map[site.scope].name == name && map.source_of(site).library;
        let calls_it = |&(address, _): &(u32, &Site)| {
            let target = image
                .instruction_at(address as usize)
                .and_then(|it| it.target(address as u16));
            target
                .and_then(|it| map.site_at(it.into()))
                .is_some_and(|it| map.inlined_calls(it).any(is_driver))
        };
        if !clocks.iter().any(|range| range.contains(&hz))
            && let Some((_, call)) = map.instructions().find(calls_it)
        {
            let message = format!(
                "`{name}` cannot keep its timing on a clock of {} MHz",
                f64::from(hz) / 1e6
            );
            let lack = Diagnostic::unplaced(message).hint(format!("it needs {wanted}"));
            return Err(
                match map
                    .inlined_calls(call)
                    .find(|it| !map.source_of(it).library)
                {
                    Some(site) => map.place(lack, site),
                    None => lack,
                },
            );
        }
    }
    Ok(())
}

/// The pin that `instruction` names.
fn pin_of(instruction: &Instruction) -> Option<u8> {
    device::pin_of(
        instruction
            .operands
            .imm
            .filter(|_| instruction.row.op.needs_devices())? as i8,
    )
}

/// Refuses an image that does not fit the memory of `machine`.
pub fn check_memory(image: &Image, machine: &Settings) -> Result<(), Diagnostic> {
    let last = image.map.instructions().last();
    let fetched = last.map_or(0, |(address, _)| {
        u64::from(address) + 1 + FETCH_MARGIN as u64
    });
    let (needed, available) = (image.memory_bytes().max(fetched), machine.memory_bytes);
    if needed <= u64::from(available) {
        return Ok(());
    }
    let message =
        format!("the program needs {needed} bytes of memory, and the machine has {available}");
    Err(Diagnostic::unplaced(message).hint(format!(
        "its code and constants take {} bytes, and its arrays {}",
        image.bytes.len(),
        image.zeroed
    )))
}

#[cfg(test)]
mod tests {
    use super::*;
    use hamblin_asm::Assembly;

    #[test]
    fn a_board_of_the_first_release_is_told_what_it_lacks() {
        let mut old = Settings::new(8192, true, None);
        old.devices = false;
        let lack = |image: Image| check(&image, &old).err().map(|it| it.message);
        for (text, lacks) in [
            ("load32 a0", Some("at any address")),
            ("here: jltu 5, here", Some("unsigned branches")),
            ("in.dev 0", Some("pins")),
            ("load a0", None),
        ] {
            let found = lack(Assembly::parse(text, "test").unwrap().assemble().unwrap());
            assert_eq!(found.is_some(), lacks.is_some(), "{text}");
            assert!(found.zip(lacks).is_none_or(|(it, part)| it.contains(part)));
        }
        let mut options = hamblin_rpn::Options::default();
        options.optimise = true;
        let unsigned = hamblin_rpn::compile("key 5 u< if 1 . then", &options).unwrap();
        assert_eq!(lack(unsigned.assembly.assemble().unwrap()), None);
    }
}
