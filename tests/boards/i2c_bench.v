// hamblin_mcu with SCL on pin 0 and SDA on pin 1. A line is high unless something pulls it low.
module bench;
    reg clk = 0, rst = 1, device_scl = 1, device_sda = 1, other_scl = 1, other_sda = 1;
    wire [31:0] level, driven;
    wire halted, uart_tx;
    wire scl = !driven[0] && device_scl && other_scl;
    wire sda = !driven[1] && device_sda && other_sda;

    hamblin_mcu mcu(
        .clk(clk), .rst(rst), .uart_rx(1'b1), .uart_tx(uart_tx), .buttons(8'd0), .halted(halted),
        .pins_i({30'd0, sda, scl}), .pins_o(level), .pins_oe(driven), .irq(4'd0),
        .wb_dat_i(32'd0), .wb_ack_i(1'b0), .wb_err_i(1'b0));
    always #250 clk = !clk;
    initial #2000 rst = 0;
    always @(posedge clk) if (level & driven) $fatal(1, "a line is driven high");
endmodule
