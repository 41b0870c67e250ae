// `hamblin_core` keeps the rules of Wishbone B4's classic cycles, from any state after a reset.
//
// The core inside it is cut out and may ask for anything, and the slave may answer at any time.

module wishbone (input clk, rst, wb_ack_i, wb_err_i, input [31:0] wb_dat_i);
  wire wb_cyc_o, wb_stb_o, wb_we_o;
  wire [3:0] wb_sel_o;
  wire [31:0] wb_adr_o, wb_dat_o;
  hamblin_core master (.halted(), .trapped(), .cause(), .pc(), .*);

  wire answered = wb_ack_i || wb_err_i;
  wire [68:0] request = {wb_we_o, wb_sel_o, wb_adr_o, wb_dat_o};

  reg has_reset = 0;
  reg was_reset, was_waiting, was_answered;
  reg [68:0] old_request;
  always @(posedge clk) begin
    has_reset <= has_reset || rst;
    was_reset <= rst;
    was_waiting <= wb_stb_o && !answered && !rst;
    was_answered <= wb_stb_o && answered;
    old_request <= request;
  end

  always @* if (has_reset) begin
    strobes_in_cycles: assert (wb_stb_o == wb_cyc_o);
    if (was_reset) resets: assert (!wb_cyc_o);
    if (was_waiting) holds_still: assert (wb_stb_o && request == old_request);
    if (was_answered) lets_go: assert (!wb_cyc_o);
    if (wb_stb_o) selects_bytes: assert (wb_sel_o != 0 && wb_adr_o[1:0] == 0);
    if (wb_stb_o) stays_in_its_regions: assert (wb_adr_o[31] || wb_adr_o < 65536);

    reaches_read: cover (was_waiting && wb_ack_i && !wb_we_o && wb_sel_o == 4'b1100);
    reaches_store: cover (was_waiting && wb_ack_i && wb_we_o && wb_sel_o == 4'b0010);
    reaches_second_word: cover (was_waiting && wb_ack_i && wb_we_o && wb_sel_o == 4'b0111);
    reaches_io_error: cover (was_waiting && wb_err_i && wb_adr_o[31]);
  end
endmodule
