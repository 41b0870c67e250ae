// VexRiscv on a memory that never makes it wait, with its writes shown to main.cpp.
module bench (input clk, reset, request, output write, output [31:0] address, output [31:0] data);
    wire fetch, access;
    wire [29:0] fetch_word, word;
    wire [3:0] write_lanes;
    wire [31:0] instruction, rdata;
    assign write = |write_lanes;
    assign address = {word, 2'b0};

    vexriscv_core core (.fetch_done(fetch), .access_done(access), .wdata(data), .*);
    memory memory (.wdata(data), .*);
endmodule
