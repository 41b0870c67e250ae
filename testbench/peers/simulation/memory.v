// 64 KiB that hold program.hex and answer two readers within the cycle.
// Writes to addresses whose top bit is set are left to the bench.
module memory (
    input clk,
    input [29:0] fetch_word,
    output [31:0] instruction,
    input [29:0] word,
    input [3:0] write_lanes,
    input [31:0] wdata,
    output [31:0] rdata
);
    reg [31:0] words[0:16383];
    initial $readmemh("program.hex", words);
    assign instruction = words[fetch_word[13:0]];
    assign rdata = words[word[13:0]];

    always @(posedge clk)
        for (int lane = 0; lane < 4; lane++)
            if (write_lanes[lane] && !word[29]) words[word[13:0]][8*lane+:8] <= wdata[8*lane+:8];
endmodule
