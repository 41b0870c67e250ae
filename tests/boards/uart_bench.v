// Runs hamblin_soc twice, types three bytes at it, and prints what it sends and how it ends.
module bench;
    localparam CLOCK = 100, OWN_BIT_TIME = 8 * CLOCK;

    reg clk = 0, rst = 1, uart_rx = 1;
    wire uart_tx, halted, trapped;
    hamblin_soc soc(.clk(clk), .rst(rst), .uart_rx(uart_rx), .uart_tx(uart_tx), .leds(),
                    .buttons(8'd0), .halted(halted), .trapped(trapped));
    always #(CLOCK / 2) clk = !clk;

    integer bit_time, sent_bit;
    task send(input [7:0] data);
        for (sent_bit = 0; sent_bit < 10; sent_bit = sent_bit + 1) begin
            uart_rx = {1'b1, data, 1'b0} >> sent_bit;
            #(bit_time);
        end
    endtask

    reg [7:0] received;
    time stop_bit_ends = 0;
    always @(negedge uart_tx) begin
        stop_bit_ends = $time + 10 * OWN_BIT_TIME;
        #(OWN_BIT_TIME / 2);
        repeat (8) #(OWN_BIT_TIME) received = {uart_tx, received[7:1]};
        #(OWN_BIT_TIME) if (uart_tx === 1) $write("%c", received); else $write("[no stop bit]");
    end

    initial begin
        if (!$value$plusargs("bit_time=%d", bit_time)) $stop;
        repeat (2) begin
            @(negedge clk) rst = 1;
            @(negedge clk) rst = 0;
            #(10 * CLOCK) uart_rx = 0;
            #(2 * CLOCK) uart_rx = 1;
            #(2 * OWN_BIT_TIME);
            fork
                begin send(8'h55); send(8'h00); send(8'haa); end
                @(posedge halted) if ($time < stop_bit_ends) $write("[too early]");
            join
            @(negedge clk) if (trapped) $display("[trapped]"); else $display("[halted]");
        end
        $finish(0);
    end

    initial begin
        #(40000 * CLOCK) $display("[timeout]");
        $finish(0);
    end
endmodule
