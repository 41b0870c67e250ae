// Holds hamblin_soc to the values that the rtl engine sends on standard input.
//
// A record is a slot of 16 bits and its new value of 64. The last slot ends a cycle, and its value
// says whether to compare that cycle. The lines in capitals between at-signs are filled in.
module bench(input wire clk);
    localparam STDIN = 32'h8000_0000;
    localparam END_OF_CYCLE = 16'hffff;

    reg [63:0] want [0:@LAST_SLOT@];
    reg [79:0] record;
    reg [63:0] cycle = 0;
    reg comparing = 0, differs = 0;
    reg rst = 1, uart_rx = 1, last_tx = 1;
    wire uart_tx;

    hamblin_soc soc(.clk(clk), .rst(rst), .uart_rx(uart_rx), .uart_tx(uart_tx), .buttons(8'd0),
                    .leds(), .halted(), .trapped());

    always @(negedge clk) begin : take
        integer file, got;
        file = STDIN;
        record = 0;
        while (record[79:64] != END_OF_CYCLE) begin
            got = $fread(record, file);
            if (got != 10) begin
                $display("ended %0d", cycle);
                record = {END_OF_CYCLE, 64'd0};
                $finish;
            end
            if (record[79:64] != END_OF_CYCLE) want[record[79:64]] = record[63:0];
        end
        comparing <= record[0];
        rst <= want[@RST_SLOT@][0];
        uart_rx <= want[@RX_SLOT@][0];
    end

    // The registers change after this block has run, so it sees the cycle that the edge ends.
    always @(posedge clk) begin
        if (comparing) begin
@COMPARISONS@
            if (differs) $finish;
            if (uart_tx !== last_tx) $display("line %0d %b", cycle, uart_tx);
            last_tx = uart_tx;
            cycle = cycle + 1;
        end
    end
endmodule
