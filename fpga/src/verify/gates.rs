//! What synthesis made of a module, as Verilog again, for `verify` to simulate.
//!
//! Each function gives the arguments for Icarus, in the build folder, that define that module.

use crate::board::{Board, Family};
use crate::error::{Error, Result};
use crate::flow::{self, Clock, Contents, Design, Flow, SYSTEM_FILE};
use crate::system::System;
use crate::tools::{self, BuildFolder, Tool};

const CELLS_FILE: &str = "cells_sim.v";

/// Moves the memories and the multipliers out of the way of synthesis, and into a file of their own.
const SET_ASIDE_BLOCKS: &str = "\
proc -norom
opt_expr
opt_clean
setattr -set submod \"product\" t:$mul
submod
select -set blocks m:* t:$mul %u %m
select @blocks
write_verilog -noattr -selected blocks.v
select -clear
blackbox @blocks
";

/// The netlist that Yosys makes for the board's family, with Yosys's models of its cells.
///
/// It has models of block RAMs and multipliers only for the iCE40, so elsewhere those stay as they
/// are in the source.
pub fn netlist(
    board: &Board,
    verilog: &str,
    top: &str,
    folder: &BuildFolder,
) -> Result<Vec<String>> {
    let [yosys] = tools::find([Tool::YOSYS])?;
    let family = board.description.family;
    let set_aside = family != Family::Ice40;
    folder.write(SYSTEM_FILE, verilog)?;
    let script = format!(
        "read_verilog {SYSTEM_FILE}\nhierarchy -top {top}\n{}{}\nsplitnets\nopt_clean -purge\nwrite_verilog -noattr gates.v\n",
        if set_aside { SET_ASIDE_BLOCKS } else { "" },
        flow::synthesis(&board.description, top),
    );
    flow::run_yosys(folder, &yosys, &script)?;
    let files = ["gates.v"]
        .into_iter()
        .chain(set_aside.then_some("blocks.v"));
    with_cell_models(family, folder, files)
}

/// The real bitstream, unpacked. It makes its own reset, and has no pins for `halted` and `trapped`.
pub fn bitstream(
    board: &Board,
    system: System,
    ram: &[u8],
    folder: &BuildFolder,
) -> Result<Vec<String>> {
    let about = &board.description;
    let has_plain_cells = about.family == Family::Ice40 && !about.is_ultra();
    if !has_plain_cells || board.clock_hz() != about.oscillator_hz {
        return Err(Error::new(format!("the bitstream of {} cannot be simulated", board.name))
            .hint("that takes an iCE40 HX or LP with no PLL, such as --board hx8k; --with gates works for all"));
    }
    let [unpacker] = tools::find([Tool::ICEUNPACK])?;
    let decompiler = tools::locate("icebox_vlog").ok_or_else(|| {
        Error::new("cannot find icebox_vlog").hint(
            "it comes with IceStorm (on Debian: apt install fpga-icestorm fpga-icestorm-chipdb)",
        )
    })?;
    let clock = Clock::nearest(about, board.clock_hz())?;
    let design = Design {
        board,
        clock,
        system,
        contents: Contents::Ram(ram.to_vec()),
    };
    Flow::new(board, folder, false)?.build(&design, None)?;
    folder.run(
        "unpacking",
        &unpacker,
        ["bitstream.bin", "unpacked.asc"],
        "unpack.log",
    )?;
    folder.write("places.pcf", places(&board.constraints))?;
    let package = about.package.as_deref().unwrap_or_default();
    let arguments = [
        "-s",
        "-n",
        "chip",
        "-d",
        package,
        "-p",
        "places.pcf",
        "unpacked.asc",
    ];
    folder.run(
        "reading the bitstream as Verilog",
        &decompiler,
        arguments,
        "chip.v",
    )?;
    let pins = String::from_iter((0..about.pins).map(|n| format!(", .pin{n}(pads[{n}])")));
    folder.write("pins.v", CHIP_AS_SYSTEM.replace("@PINS@", &pins))?;
    with_cell_models(Family::Ice40, folder, ["pins.v", "chip.v"])
}

/// A constraint file without the options, such as `-pullup yes`, that only nextpnr understands.
fn places(constraints: &str) -> String {
    let place = |line: &str| {
        let words = Vec::from_iter(line.split('#').next()?.split_whitespace());
        match words[..] {
            ["set_io", .., port, pin] => Some(format!("set_io {port} {pin}\n")),
            _ => None,
        }
    };
    constraints.lines().filter_map(place).collect()
}

const CHIP_AS_SYSTEM: &str = "\
module hamblin_system (
    input wire clk, rst, uart_rx, wb_ack_i, wb_err_i, flash_miso,
    input wire [31:0] pins_i, wb_dat_i, input wire [7:0] buttons, input wire [3:0] irq,
    output wire uart_tx, flash_cs_n, flash_sck, flash_mosi
);
    tri1 [31:0] pads;
    chip chip (.clk(clk), .uart_rx(uart_rx), .uart_tx(uart_tx)@PINS@);
endmodule
";

/// Has Yosys copy out its models, which a YoWASP tool keeps where no other program can find them.
fn with_cell_models<'a>(
    family: Family,
    folder: &BuildFolder,
    files: impl IntoIterator<Item = &'a str>,
) -> Result<Vec<String>> {
    let [yosys] = tools::find([Tool::YOSYS])?;
    let models = match family {
        Family::Ice40 => "ice40",
        Family::Ecp5 => "ecp5",
        Family::Gowin => "gowin",
        Family::Xilinx7 => "xilinx",
    };
    let mut wanted = vec![CELLS_FILE.to_owned()];
    while let Some(file) = wanted.pop() {
        let copy = format!("write_file {file} +/{models}/{file}");
        folder.run(
            &format!("copying {file}"),
            &yosys,
            ["-p", &copy],
            "models.log",
        )?;
        let text = folder.read(&file)?;
        let included = text
            .lines()
            .filter_map(|line| line.trim().strip_prefix("`include \"")?.strip_suffix('"'));
        wanted.extend(included.map(String::from));
    }
    let flags = ["-g2012", "-DNO_ICE40_DEFAULT_ASSIGNMENTS"];
    Ok(flags
        .into_iter()
        .chain(files)
        .chain([CELLS_FILE])
        .map(String::from)
        .collect())
}
