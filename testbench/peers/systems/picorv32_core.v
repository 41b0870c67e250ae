// PicoRV32 at its fastest, on its look-ahead port: `rdata` is due a cycle after `address`.
module picorv32_core (
    input clk,
    input reset,
    output [31:0] address,
    output [3:0] write_lanes,
    output [31:0] wdata,
    input [31:0] rdata
);
    wire write;
    wire [3:0] lanes;
    assign write_lanes = write ? lanes : 4'b0;

    picorv32 #(.ENABLE_FAST_MUL(1), .ENABLE_DIV(1), .BARREL_SHIFTER(1)) core (
        .clk(clk), .resetn(!reset), .mem_ready(1'b1), .mem_rdata(rdata),
        .mem_la_write(write), .mem_la_addr(address), .mem_la_wdata(wdata), .mem_la_wstrb(lanes),
        .pcpi_wr(1'b0), .pcpi_rd(32'b0), .pcpi_wait(1'b0), .pcpi_ready(1'b0), .irq(32'b0)
    );
endmodule
