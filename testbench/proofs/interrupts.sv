// The interrupt controller and the pins, from any state after a reset, whatever the core does.
//
// An edge on a watched pin, of which the solver picks one, stays requested until it is taken.

`include "table.sv"

module hamblin_soc_machine_devices_interrupts_handlers (
    input clock, read_enable, write_enable, input [7:0] read_address, write_address,
    input [15:0] write_data, output [15:0] read_data);
  assign read_data = $anyseq;
endmodule

module interrupts (
    input clock, reset, reads, writes, may_stop, resumes, stopped,
    input [3:0] cause, lines, input [7:0] number, input [31:0] write_data, pads
);
  wire interrupt, rescues;
  hamblin_soc_machine_devices devices (
      .clock, .reset, .disarm(reset), .reads, .writes, .number, .write_data, .pads, .lines, .may_stop,
      .stopped, .cause, .resumes, .key_ready(1'b0), .key_lost(1'b0), .last_code(4'd0), .interrupt, .rescues);
  (* hierconn *) wire [31:0] \devices.pins.now , \devices.pins.settled , \devices.pins.rose ;
  (* hierconn *) wire [7:0] \devices.interrupts.source ;

  // The core is not interrupted in the cycle in which it uses a device.
  assume property (!(may_stop && (reads || writes)));
  // What it writes is there a cycle earlier.
  reg [31:0] earlier_data;
  always @(posedge clock) earlier_data <= write_data;
  assume property (!writes || write_data == earlier_data);

  wire [4:0] pin = $anyconst;
  wire sets_handler = writes && number == {3'b010, pin};
  wire taken = interrupt && devices.interrupts.source == {3'b010, pin};
  wire rises = devices.pins.now[pin] && !devices.pins.settled[pin];

  reg has_reset = 0;
  reg masked, handling, watched, owed, was_due;
  always @(posedge clock) begin
    has_reset <= has_reset || reset;
    if (writes && number == 8'hFD) masked <= write_data != 0;
    if (interrupt || resumes) handling <= interrupt;
    if (reset || rescues) {masked, handling} <= 0;
    if (sets_handler) watched <= write_data != 0;
    owed <= (owed || watched && rises) && !taken && !sets_handler;
    was_due <= owed && !writes;
    if (reset) {watched, owed, was_due} <= 0;
  end

  always @* if (has_reset) begin
    if (interrupt) waits_its_turn: assert (may_stop && !masked && !handling);
    keeps_the_edge: assert (owed == devices.pins.rose[pin]);
    if (was_due && may_stop && !masked && !handling) is_prompt: assert (interrupt);

    reaches_edge: cover (taken && pin == 30);
    reaches_masked_edge: cover (was_due && masked && may_stop);
  end
endmodule
