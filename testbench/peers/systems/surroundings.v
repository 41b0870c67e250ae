// The least that a core needs around it: a reset, 8 KiB of RAM with one port, and LEDs
// at the addresses whose top bit is set.
module surroundings (
    input clk,
    output reset,
    input [29:0] word,
    input [3:0] write_lanes,
    input [31:0] wdata,
    output reg [31:0] rdata,
    output reg [7:0] leds
);
    reg [6:0] age = 0;
    assign reset = !age[6];
    always @(posedge clk) if (reset) age <= age + 1;

`ifdef SINGLE_PORT_RAM
    (* ram_style = "huge" *)
`endif
    reg [31:0] memory[0:2047];
    wire [3:0] ram_lanes = word[29] ? 4'b0 : write_lanes;
    integer lane;
    always @(posedge clk) begin
        if (ram_lanes == 0) rdata <= memory[word[10:0]];
        for (lane = 0; lane < 4; lane = lane + 1)
            if (ram_lanes[lane]) memory[word[10:0]][8*lane+:8] <= wdata[8*lane+:8];
        if (word[29] && write_lanes[0]) leds <= wdata[7:0];
    end
endmodule
