// The PicoRV32 system that is placed and routed.
module system (input clk, output [7:0] leds);
    wire reset;
    wire [3:0] write_lanes;
    wire [31:0] address, wdata, rdata;

    picorv32_core core (.*);
    surroundings around (.word(address[31:2]), .*);
endmodule
