// A RAM that keeps one cell, which the solver chooses, and gives any value for the others. What is
// proved of that cell therefore holds of every cell of the real RAM. A read of a cell while it is
// written gives any value too, as block RAM may.

`define TRACKED_RAM(NAME, WIDTH, ADDRESS) \
module NAME ( \
    input clock, read_enable, write_enable, \
    input [ADDRESS-1:0] read_address, write_address, \
    input [WIDTH-1:0] write_data, \
    output reg [WIDTH-1:0] read_data \
); \
  wire [ADDRESS-1:0] tracked = $anyconst; \
  wire [WIDTH-1:0] other = $anyseq, garbage = $anyseq; \
  wire collides = write_enable && write_address == read_address; \
  reg [WIDTH-1:0] value; \
  always @(posedge clock) begin \
    if (read_enable) read_data <= collides ? garbage : read_address == tracked ? value : other; \
    if (write_enable && write_address == tracked) value <= write_data; \
  end \
endmodule

`TRACKED_RAM(hamblin_soc_machine_core_nest_cells, 32, 8)
`TRACKED_RAM(hamblin_soc_machine_core_variables_cells, 32, 9)
`TRACKED_RAM(hamblin_soc_machine_core_arrays_descriptors, 32, 8)
`TRACKED_RAM(hamblin_soc_machine_memory_lanes_0, 8, 14)
`TRACKED_RAM(hamblin_soc_machine_memory_lanes_1, 8, 14)
`TRACKED_RAM(hamblin_soc_machine_memory_lanes_2, 8, 14)
`TRACKED_RAM(hamblin_soc_machine_memory_lanes_3, 8, 14)
