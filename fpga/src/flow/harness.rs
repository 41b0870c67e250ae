//! Puts a block in the system's place on a board, and tells the block's own cells from the rest.

use serde_json::Value;

use super::top::MODULE;
use crate::fit::Block;

/// What the names of the block's cells begin with.
const PREFIX: &str = "soc.block.";

/// The block, with a register on each port. A chip has too few pins for them, so the inputs are shifted
/// in from one pin, and the parity of the outputs goes to another.
pub fn verilog(block: &Block) -> String {
    let block = block.for_tools();
    let [inputs, results] =
        [true, false].map(|are_inputs| 32 * block.cells(are_inputs).len().max(1) - 1);
    format!(
        "{}
module hamblin_system (
    input wire clk, rst, uart_rx, wb_ack_i, wb_err_i, flash_miso,
    input wire [31:0] pins_i, wb_dat_i, input wire [7:0] buttons, input wire [3:0] irq,
    output wire halted, trapped, wb_cyc_o, wb_stb_o, wb_we_o, flash_cs_n, flash_sck, flash_mosi,
    output wire [31:0] pins_o, pins_oe, wb_adr_o, wb_dat_o, output wire [7:0] leds, output wire [3:0] wb_sel_o,
    output reg uart_tx
);
    reg in_valid, out_ready;
    reg [{inputs}:0] inputs;
    reg [{results} + 6:0] seen;
    wire in_ready, out_valid;
    wire [3:0] trap;
    wire [{results}:0] results;
    always @(posedge clk) begin
        {{inputs, in_valid, out_ready}} <= {{inputs, in_valid, out_ready, uart_rx}};
        {{seen, uart_tx}} <= {{results, trap, in_ready, out_valid, ^seen}};
    end
    assign {{halted, trapped, wb_cyc_o, wb_stb_o, wb_we_o, flash_cs_n, flash_sck, flash_mosi}} = 8'b100;
    assign {{pins_o, pins_oe, wb_adr_o, wb_dat_o, leds, wb_sel_o}} = 0;
{}
endmodule
",
        block.verilog(),
        block.instance()
    )
}

/// The block's LUTs and its flip-flops in Yosys's `netlist`.
pub fn luts_and_flip_flops(netlist: &Value) -> (u32, u32) {
    let cells = netlist["modules"][MODULE]["cells"]
        .as_object()
        .into_iter()
        .flatten();
    let kinds = cells
        .filter(|it| it.0.starts_with(PREFIX))
        .filter_map(|it| it.1["type"].as_str());
    kinds.fold((0, 0), |(luts, flip_flops), kind| match kind {
        // An ECP5's carry cell is two LUTs.
        "CCU2C" => (luts + 2, flip_flops),
        _ => (
            luts + u32::from(kind.contains("LUT")),
            flip_flops + u32::from(kind.contains("FF")),
        ),
    })
}

/// Whether a placed cell of this name is not the block's. nextpnr's own are the ends of its carry chains.
pub fn is_outside(name: &str) -> bool {
    let name = name.replace('\\', "");
    !name.starts_with(PREFIX) && !name.starts_with('$')
}
