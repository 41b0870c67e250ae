// PicoRV32 at its fastest, on its look-ahead port: `rdata` is due a cycle after `address`.
module picorv32_core (
    input clk,
    input reset,
`ifdef INTERRUPTS
    input request,
`endif
    output [31:0] address,
    output [3:0] write_lanes,
    output [31:0] wdata,
    input [31:0] rdata
);
    wire write;
    wire [3:0] lanes;
    assign write_lanes = write ? lanes : 4'b0;

`ifdef INTERRUPTS
    localparam HAS_IRQ = 1;
`else
    localparam HAS_IRQ = 0;
    wire request = 0;
`endif

    picorv32 #(
        .ENABLE_FAST_MUL(1), .ENABLE_DIV(1), .BARREL_SHIFTER(1), .ENABLE_IRQ(HAS_IRQ), .LATCHED_IRQ(0)
    ) core (
        .clk(clk), .resetn(!reset), .mem_ready(1'b1), .mem_rdata(rdata),
        .mem_la_write(write), .mem_la_addr(address), .mem_la_wdata(wdata), .mem_la_wstrb(lanes),
        .pcpi_wr(1'b0), .pcpi_rd(32'b0), .pcpi_wait(1'b0), .pcpi_ready(1'b0), .irq({28'b0, request, 3'b0})
    );
endmodule
