//! A board's top module: the clock, the power-on reset, and the ways from the system to the pins.

use super::pll::Clock;
use crate::board::{Description, FLASH_PORTS, Peripherals, Pins};
use crate::verilog::Top;

/// The name of the module.
pub const MODULE: &str = "hamblin_board";
/// The file that holds it.
pub const FILE: &str = "hamblin_board.v";

/// An iCE40's block RAM reads as zero for about 3 µs after configuration, however fast the clock
/// is and whether or not the PLL has locked.
const RESET_MICROSECONDS: u32 = 15;

/// The Verilog that puts the system on a board's pins.
pub fn verilog(board: &Description, clock: &Clock) -> String {
    let inputs = board.peripherals.iter().flat_map(|it| &it.inputs);
    let port = |name: &String| {
        let is_row = |row| {
            name.strip_prefix(row)
                .is_some_and(|it| it.parse::<u8>().is_ok())
        };
        let is_input = ["clk", "uart_rx", FLASH_PORTS[3]].contains(&name.as_str())
            || inputs.clone().any(|it| it == name);
        let is_own = board.tie.contains_key(name)
            || board.peripherals.iter().any(|it| it.outputs.contains(name));
        let direction = match () {
            _ if is_input || (is_row("button") && !is_own) => "input",
            _ if is_row("pin") && !is_own => "inout",
            _ => "output",
        };
        format!("    {direction} wire {name}")
    };
    let ports = Vec::from_iter(board.ports().iter().map(port)).join(",\n");
    let age_bits = (clock.hz.div_ceil(1_000_000) * RESET_MICROSECONDS)
        .max(64)
        .next_power_of_two()
        .ilog2();
    let (clock, wiring) = (clock.verilog(board), wiring(board));
    let system = system(board.peripherals.as_ref(), board.boot_from_flash);
    format!(
        "module {MODULE} (
{ports}
);
    wire clock, locked;
{clock}
    // Reset lasts for {RESET_MICROSECONDS} us or more of a steady clock, since an iCE40's block RAM reads as zero for
    // about 3 us after configuration. `steady` brings `locked` into the clock's domain.
    reg steady = 1'b0;
    reg [{age_bits}:0] age = 0;
    wire rst = !age[{age_bits}];
    always @(posedge clock) begin
        steady <= locked;
        if (steady && rst) age <= age + 1'b1;
    end

{system}
{wiring}endmodule
"
    )
}

/// The assignments between the board's ports and the system's wires.
fn wiring(board: &Description) -> String {
    let polarity = |pins: Pins| if pins.active_low { "!" } else { "" };
    let (leds, buttons) = (board.leds, board.buttons);
    let mut lines = Vec::new();
    lines.extend((0..leds.count).map(|n| format!("led{n} = {}soc_leds[{n}]", polarity(leds))));
    lines.extend(
        (0..buttons.count).map(|n| format!("soc_buttons[{n}] = {}button{n}", polarity(buttons))),
    );
    lines.extend((buttons.count < 8).then(|| format!("soc_buttons[7:{}] = 0", buttons.count)));
    for n in 0..board.pins {
        lines.push(format!(
            "pin{n} = soc_pins_oe[{n}] ? soc_pins_o[{n}] : 1'bz"
        ));
        lines.push(format!("soc_pins_i[{n}] = pin{n}"));
    }
    lines.extend((board.pins < 32).then(|| format!("soc_pins_i[31:{}] = 0", board.pins)));
    lines.extend(
        board
            .tie
            .iter()
            .map(|(port, level)| format!("{port} = 1'b{level}")),
    );
    lines
        .iter()
        .map(|line| format!("    assign {line};\n"))
        .collect()
}

/// The instances of the system and of the user's `peripherals`, among wires whose names begin with
/// `soc_`, and `clock`, `rst`, `uart_rx`, `uart_tx`, the flash memory's if it `boots`, and the user's.
pub fn system(peripherals: Option<&Peripherals>, boots: bool) -> String {
    let flash = FLASH_PORTS.map(|port| match port {
        _ if boots => format!(".{port}({port})"),
        "flash_miso" => format!(".{port}(1'b0)"),
        _ => format!(".{port}()"),
    });
    let slave = match peripherals {
        None => "    assign {soc_irq, wb_to_soc, wb_ack, wb_err} = 0;\n".to_owned(),
        Some(own) => format!(
            "    {} soc_peripherals (
        .clk(clock), .rst(rst), .irq(soc_irq),
        .wb_cyc_i(wb_cyc), .wb_stb_i(wb_stb), .wb_we_i(wb_we), .wb_adr_i(wb_adr), .wb_sel_i(wb_sel),
        .wb_dat_i(wb_from_soc), .wb_dat_o(wb_to_soc), .wb_ack_o(wb_ack), .wb_err_o(wb_err){}
    );\n",
            own.module,
            String::from_iter(
                own.inputs
                    .iter()
                    .chain(&own.outputs)
                    .map(|it| format!(",\n        .{it}({it})"))
            ),
        ),
    };
    format!(
        "    wire [31:0] soc_pins_i, soc_pins_o, soc_pins_oe, wb_adr, wb_from_soc, wb_to_soc;
    wire [7:0] soc_leds, soc_buttons;
    wire [3:0] soc_irq, wb_sel;
    wire soc_halted, soc_trapped, wb_cyc, wb_stb, wb_we, wb_ack, wb_err;
    {} soc (
        .clk(clock), .rst(rst), .uart_rx(uart_rx), .uart_tx(uart_tx),
        .leds(soc_leds), .buttons(soc_buttons), .halted(soc_halted), .trapped(soc_trapped),
        .pins_i(soc_pins_i), .pins_o(soc_pins_o), .pins_oe(soc_pins_oe), .irq(soc_irq),
        .wb_cyc_o(wb_cyc), .wb_stb_o(wb_stb), .wb_we_o(wb_we), .wb_adr_o(wb_adr), .wb_sel_o(wb_sel),
        .wb_dat_o(wb_from_soc), .wb_dat_i(wb_to_soc), .wb_ack_i(wb_ack), .wb_err_i(wb_err),
        {}
    );
{slave}",
        Top::System.name(),
        flash.join(", ")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::Board;

    fn top(board: &str, hz: u32) -> String {
        let board = Board::named(board).description;
        verilog(&board, &Clock::nearest(&board, hz).unwrap())
    }

    #[test]
    fn reset_lasts_15_microseconds_at_any_clock() {
        for (hz, cycles) in [(12_000_000, 256), (24_000_000, 512), (48_000_000, 1024_u32)] {
            assert!(top("hx8k", hz).contains(&format!("rst = !age[{}]", cycles.ilog2())));
            assert!(u64::from(cycles) * 1_000_000 >= 15 * u64::from(hz));
        }
    }

    #[test]
    fn the_ulx3s_holds_its_esp32s_gpio0_high_on_every_revision() {
        let (top, board) = (top("ulx3s", 25_000_000), Board::named("ulx3s"));
        for (port, site) in [("wifi_l2", "L2"), ("wifi_f1", "F1")] {
            assert!(top.contains(&format!("assign {port} = 1'b1;")));
            assert!(
                board
                    .constraints
                    .contains(&format!("\"{port}\" SITE \"{site}\""))
            );
        }
    }
}
