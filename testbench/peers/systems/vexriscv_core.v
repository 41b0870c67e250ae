// VexRiscv with the Wishbone signals that a plain memory needs.
module vexriscv_core (
    input clk,
    input reset,
`ifdef INTERRUPTS
    input request,
`endif
    output fetch,
    output [29:0] fetch_word,
    input fetch_done,
    input [31:0] instruction,
    output access,
    output [29:0] word,
    output [3:0] write_lanes,
    output [31:0] wdata,
    input access_done,
    input [31:0] rdata
);
    wire write;
    wire [3:0] lanes;
    assign write_lanes = access && write ? lanes : 4'b0;

`ifndef INTERRUPTS
    wire request = 0;
`endif

    VexRiscv core (
        .clk(clk), .reset(reset), .externalResetVector(32'b0),
        .timerInterrupt(request), .softwareInterrupt(1'b0), .externalInterruptArray(32'b0),
        .iBusWishbone_STB(fetch), .iBusWishbone_ADR(fetch_word), .iBusWishbone_ACK(fetch_done),
        .iBusWishbone_DAT_MISO(instruction), .iBusWishbone_ERR(1'b0),
        .dBusWishbone_STB(access), .dBusWishbone_ADR(word), .dBusWishbone_ACK(access_done),
        .dBusWishbone_WE(write), .dBusWishbone_SEL(lanes), .dBusWishbone_DAT_MOSI(wdata),
        .dBusWishbone_DAT_MISO(rdata), .dBusWishbone_ERR(1'b0)
    );
endmodule
