// Lights `left` while the point (x, y) lies to the left of the heading (dx, dy).
module steer (
    input wire clk,
    input wire rst,
    input wire [31:0] dx, dy, x, y,
    output reg left = 0
);
    wire out_valid;
    wire [31:0] result;
    wire [3:0] trap;

    // It takes new inputs whenever it can, and each result is taken at once.
    det product (
        .clk(clk), .rst(rst), .in_valid(1'b1), .in_ready(), .a(dx), .b(dy), .c(x), .d(y),
        .out_valid(out_valid), .out_ready(1'b1), .result(result), .trap(trap)
    );

    always @(posedge clk) if (out_valid && trap == 0) left <= $signed(result) > 0;
endmodule
