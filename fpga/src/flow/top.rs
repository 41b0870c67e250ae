//! A board's top module: the clock, the power-on reset, and the polarity of its pins.

use super::pll::Clock;
use crate::board::{Description, Pins};

/// The name of the module.
pub const MODULE: &str = "hamblin_board";
/// The file that holds it.
pub const FILE: &str = "hamblin_board.v";

/// The Verilog that puts `hamblin_soc` on a board's pins.
pub fn verilog(board: &Description, clock: &Clock) -> String {
    let mut ports =
        String::from("    input wire clk,\n    input wire uart_rx,\n    output wire uart_tx");
    let mut wiring = String::new();
    for n in 0..board.leds.count {
        ports += &format!(",\n    output wire led{n}");
        wiring += &format!("    assign led{n} = {}leds[{n}];\n", polarity(board.leds));
    }
    for n in 0..board.buttons.count {
        ports += &format!(",\n    input wire button{n}");
        wiring += &format!(
            "    assign buttons[{n}] = {}button{n};\n",
            polarity(board.buttons)
        );
    }
    if board.buttons.count < 8 {
        wiring += &format!("    assign buttons[7:{}] = 0;\n", board.buttons.count);
    }
    let clock = clock.verilog(board);
    format!(
        "module {MODULE} (
{ports}
);
    wire clock, locked;
{clock}
    // Reset lasts for 64 cycles of a steady clock, since an iCE40's block RAM reads as zero for
    // about 36 cycles after configuration. `steady` brings `locked` into the clock's domain.
    reg steady = 1'b0;
    reg [6:0] age = 7'd0;
    always @(posedge clock) begin
        steady <= locked;
        if (steady && !age[6]) age <= age + 7'd1;
    end

    wire [7:0] leds, buttons;
{wiring}
    hamblin_soc soc (
        .clk(clock), .rst(!age[6]), .uart_rx(uart_rx), .uart_tx(uart_tx),
        .leds(leds), .buttons(buttons), .halted(), .trapped()
    );
endmodule
"
    )
}

/// The operator that converts between a pin and an active-high signal.
fn polarity(pins: Pins) -> &'static str {
    if pins.active_low { "!" } else { "" }
}
