// The VexRiscv system that is placed and routed. Its two buses share the RAM, data first.
module system (input clk, output [7:0] leds);
    wire reset, fetch, access;
    wire [29:0] fetch_word, word;
    wire [3:0] write_lanes;
    wire [31:0] wdata, rdata;
    reg fetch_done, access_done;

    always @(posedge clk) begin
        access_done <= access && !access_done;
        fetch_done <= fetch && !fetch_done && !access;
    end

    vexriscv_core core (.instruction(rdata), .*);
    surroundings around (.word(access ? word : fetch_word), .*);
endmodule
