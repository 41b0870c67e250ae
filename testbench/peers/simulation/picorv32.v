// PicoRV32 on a memory that never makes it wait, with its writes shown to main.cpp.
module bench (input clk, reset, request, output write, output [31:0] address, output [31:0] data);
    wire [3:0] write_lanes;
    wire [31:0] addressed;
    reg [31:0] rdata;
    assign write = |write_lanes;
    always @(posedge clk) rdata <= addressed;

    picorv32_core core (.wdata(data), .*);
    memory memory (
        .fetch_word(30'b0), .instruction(), .word(address[31:2]), .wdata(data), .rdata(addressed), .*
    );
endmodule
