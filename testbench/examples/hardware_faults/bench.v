// The faulty machine behind registers, which makes Verilator three times as fast: it would otherwise
// work out the whole design again at each change of an input.

module bench (
    input clock,
    input [15:0] next_fault,
    input [31:0] next_read_data,
    input [7:0] next_buttons, next_rx_data,
    input next_rx_valid,

    output retire, counting, stopped, rx_ready, tx_valid,
    output [3:0] cause, memory_read_lanes, memory_write_lanes,
    output [7:0] tx_data, leds,
    output [8:0] depth,
    output [13:0] memory_words_0, memory_words_1, memory_words_2, memory_words_3,
    output [15:0] pc,
    output [31:0] n1, n2, memory_write_data
);
  reg [15:0] fault;
  reg [31:0] memory_read_data;
  reg [7:0] buttons, rx_data;
  reg rx_valid;
  // The machine must not start before its fault is switched on.
  reg reset = 1;
  always @(posedge clock)
    {reset, fault, memory_read_data, buttons, rx_data, rx_valid}
        <= {1'b0, next_fault, next_read_data, next_buttons, next_rx_data, next_rx_valid};

  machine machine (
      .tx_ready(1'b1), .tx_begun(1'b0), .rx_ended(!rx_valid), .rx_available(1'b1), .rx_lost(1'b0), .system_in(8'd0),
      .pins_i(~32'd0), .irq(4'd0), .bus_read_data(32'd0), .bus_ack(1'b0), .bus_error(1'b0), .memory_clock(), .*);
endmodule
