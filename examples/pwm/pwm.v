// A lamp's dimmer, with an interrupt after each period of 256 cycles.
//
//   0x80000000  Written: the cycles of each period in which the lamp is on. This ends the interrupt.
//               Read: the cycles in which it was on in the last period.
//
// The lamp is off while `brake` is low.
module pwm (
    input wire clk,
    input wire rst,
    input wire wb_cyc_i,
    input wire wb_stb_i,
    input wire wb_we_i,
    input wire [31:0] wb_adr_i,
    input wire [3:0] wb_sel_i,
    input wire [31:0] wb_dat_i,
    output wire [31:0] wb_dat_o,
    output wire wb_ack_o,
    output wire wb_err_o,
    output wire [3:0] irq,
    input wire brake,
    output wire lamp
);
    reg [7:0] duty = 0, phase = 0, lit = 0, was_lit = 0;
    reg period_ended = 0;

    wire asked = wb_cyc_i && wb_stb_i;
    assign wb_ack_o = asked && wb_adr_i == 32'h8000_0000;
    assign wb_err_o = asked && !wb_ack_o;
    assign wb_dat_o = {24'd0, was_lit};
    assign irq = {3'd0, period_ended};
    assign lamp = phase < duty && brake;

    always @(posedge clk) begin
        phase <= phase + 8'd1;
        lit <= lit + {7'd0, lamp};
        if (wb_ack_o && wb_we_i) {duty, period_ended} <= {wb_dat_i[7:0], 1'b0};
        if (&phase) {was_lit, lit, period_ended} <= {lit, 8'd0, 1'b1};
        if (rst) {duty, period_ended} <= 0;
    end
endmodule
