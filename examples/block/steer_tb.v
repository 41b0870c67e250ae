// Moves a point across the heading, and draws the waveform: as text, and into steer.vcd.
module steer_tb;
    localparam CYCLES = 36;
    reg clk = 0, rst = 1;
    reg [31:0] y = 5;
    wire left;
    steer steer (.clk(clk), .rst(rst), .dx(3), .dy(1), .x(6), .y(y), .left(left));
    always #5 clk = !clk;

    // Each row has two characters for a cycle.
    reg [16 * CYCLES:1] rows [0:5];
    function [16:1] level(input high);
        level = high ? "##" : "__";
    endfunction
    function [16:1] digit(input shown, input signed [31:0] number);
        digit = !shown ? ".." : number < 0 ? {"-", "0" - number[7:0]} : {" ", "0" + number[7:0]};
    endfunction

    integer cycle;
    initial begin
        $dumpfile("steer.vcd");
        $dumpvars;
        for (cycle = 0; cycle < CYCLES; cycle = cycle + 1) begin
            @(posedge clk);
            rows[0] = {rows[0], level(rst)};
            rows[1] = {rows[1], level(steer.product.in_ready)};
            rows[2] = {rows[2], digit(steer.product.in_ready, y)};
            rows[3] = {rows[3], level(steer.out_valid)};
            rows[4] = {rows[4], digit(steer.out_valid, steer.result)};
            rows[5] = {rows[5], level(left)};
            rst <= 0;
            if (cycle == 8) y <= 1;
        end
        $display("rst        %s\nin_ready   %s\ny          %s", rows[0], rows[1], rows[2]);
        $display("out_valid  %s\nresult     %s\nleft       %s", rows[3], rows[4], rows[5]);
        $finish(0);
    end
endmodule
