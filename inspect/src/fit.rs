//! What a program needs, and a machine lacks.

use hamblin_asm::{Diagnostic, Image};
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
        let mut lack = Diagnostic::unplaced(message);
        lack.span = users
            .min_by_key(|site| site.is_none())?
            .map(|site| site.span);
        Some(lack)
    };
    if image.needs_fpu && !machine.fpu {
        let message = "the program needs the floating-point unit, and this processor has none";
        return Err(lack(message.into(), &|it| matches!(it.row.op, Op::Real(_)))
            .unwrap_or_else(|| Diagnostic::unplaced(message)));
    }
    if !machine.devices {
        let message = "the program needs pins, the clock or interrupts, which this board's bitstream is too old to have";
        let lack = lack(message.into(), &|it| it.row.op.needs_devices());
        return lack.map_or(Ok(()), |it| {
            Err(it.hint("build a new one with `hamblin synth`, and `flash` it"))
        });
    }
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
