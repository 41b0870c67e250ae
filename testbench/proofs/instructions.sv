// The core and its memory follow specification.sv, by induction over instructions.
//
// The core is *at rest* when it is stopped or in an instruction's first cycle. From any state at rest
// that meets `invariant`, it comes to rest again within four cycles, meets the invariant there, and
// has either done what the specification says, or trapped as it says, or waited. A reset
// establishes the invariant from any state at all. An interrupt stops the core as a trap does, and
// the start after it saves the address, so that `resume` finds all as it was.
//
// The specification takes its operands from the retirement port, and is held against what that port
// and the RAMs show next. Only the invariant looks at the pipeline.
//
// The multiplier, the divider and the FPU are cut out. They answer anything, and the claims here
// are that each gets the right operands and that its answer goes to the right place.

`include "control_word.sv"
`include "specification.sv"
`include "tracked_ram.sv"

module instructions (
    input clock,
    input start, clear, interrupt, hold, write_ready, io_ready, io_fails,
    input [15:0] start_address,
    input [31:0] io_read_data, noise
);
  `include "probes.sv"

  reg [2:0] cycle = 0;
  always @(posedge clock) cycle <= cycle + 1;
  wire first = cycle == 0;
  wire resets = $anyconst;

  // The retirement port.
  wire retire, executing, stopped;
  wire [3:0] cause;
  wire [8:0] nest_depth, return_depth;
  wire [15:0] pc;
  wire [31:0] code, n1, n2, n3, variable, descriptor;

  // The supervisor moves the end of memory as it starts the core.
  wire [6:0] limit_before = $anyconst, limit_after = $anyconst;
  wire [6:0] limit_kib = first && stopped ? limit_before : limit_after;

  wire io_valid, io_write, io_device, resumes;
  wire [3:0] read_lanes, write_lanes;
  wire [13:0] words_0, words_1, words_2, words_3;
  wire [31:0] read_data, write_data, io_address, io_write_data;
  hamblin_soc_machine_core core (
      .reset(resets), .start(start && stopped), .clear(clear && stopped),
      .read_data(hold ? noise : read_data), .bus_error(io_valid && io_ready && io_fails),
      .fills(1'b0), .fill_byte(8'd0), .stores(), .needed_lanes(), .fresh(), .started(), .*);
  hamblin_soc_machine_memory memory (.write_lanes(write_ready ? write_lanes : 4'd0), .may_write(1'b0), .*);

`ifdef HAS_FPU
  wire has_fpu = 1;
  wire fpu_runs = core.units.fpu_0.run, fpu_done = core.units.fpu_0.done;
  wire fpu_overflow = core.units.fpu_0.overflow;
  wire [31:0] fpu_result = core.units.fpu_0.result;
`else
  wire has_fpu = 0, fpu_runs = 0, fpu_done = 0, fpu_overflow = 0;
  wire [31:0] fpu_result = 0;
`endif

  reg may_hold = 1;
  always @(posedge clock) may_hold <= hold || read_lanes != 0;
  assume property (may_hold || !hold);
  assume property (!interrupt || first && executing && !hold);
  assume property (!(clear && cause == INTERRUPT));
  assume property (limit_kib >= 1 && limit_kib <= 64);

  // ---- What a program can see, of which the solver picks one cell of each kind.

  wire [8:0] place = core.nest.cells.tracked == 0 ? 256 : core.nest.cells.tracked;  // 1 is the bottom
  wire [31:0] nest_cell = place == nest_depth ? n1 : core.nest.cells.value;
  wire [8:0] slot = core.variables.cells.tracked;  // the return stack from 0, the globals from 256
  wire [31:0] slot_cell = core.variables.cells.value;
  wire [31:0] descriptor_cell = core.arrays.descriptors.value;
  wire [1:0] lane = $anyconst;
  wire [55:0] tracked = {memory.lanes_3.tracked, memory.lanes_2.tracked, memory.lanes_1.tracked, memory.lanes_0.tracked};
  wire [31:0] bytes = {memory.lanes_3.value, memory.lanes_2.value, memory.lanes_1.value, memory.lanes_0.value};
  wire [15:0] byte_address = {tracked[13:0], lane};
  wire [7:0] memory_byte = bytes[8*lane+:8];
  assume property (tracked == {4{tracked[13:0]}});

  // ---- The invariant: the pipeline holds the instruction `code`, and copies of the right cells.

  wire legal, has_variable, has_number, has_offset, has_array;
  wire [2:0] length;
  wire [7:0] kind, named, array;
  wire [15:0] offset;
  wire [31:0] number;
  wire [CONTROL_BITS-1:0] control;
  row row (.code, .legal, .op(kind), .length, .has_variable, .name(named), .has_number, .number,
           .has_offset, .offset, .has_array, .array);
  control_word control_word (.opcode(code[7:0]), .control);

  wire counts = kind == Loop || kind == StepLoop;
  wire [7:0] name = counts ? 1 : kind == Restore ? 0 : named;
  wire [7:0] local_slot = return_depth - 1 - name;
  wire [8:0] named_slot = name[7] ? 256 + name[6:0] : local_slot;
  wire missing = !name[7] && name >= return_depth;
  wire [15:0] ahead = byte_address - core.fetch.next_pc;

  wire stacks_agree = nest_depth <= 256 && return_depth <= 256
      && (place + 1 != nest_depth || n2 == nest_cell)
      && (place + 2 != nest_depth || n3 == nest_cell || stopped);
  wire fetch_agrees = core.fetch.outside == (pc >= limit_kib * 1024 - 4)
      && (!legal || core.fetch.next_pc == 16'(pc + (length == 5 ? 1 : length)))
      && core.fetch.first_lane == core.fetch.next_pc[1:0]
      && !core.fetch.use_saved
      && (ahead >= 4 || read_data[8*lane+:8] == memory_byte);
  wire decode_agrees = core.sequencer.store_read_data == control
      && (!has_number || length == 5 || number == 0 && has_offset && length == 2 || core.decode.number == number)
      && (!has_offset || core.decode.offset == offset)
      && (kind != Describe || core.decode.offset[7:0] == array);
  wire variable_agrees = !(has_variable || counts || kind == Restore)
      || core.variables.name == name && core.variables.address == named_slot
      && core.variables.missing == missing
      && (missing || slot != named_slot || variable == slot_cell);
  wire descriptor_agrees = !has_array || array != core.arrays.descriptors.tracked
      || descriptor == descriptor_cell;

  wire at_rest = stopped || executing && core.sequencer.first_step && core.sequencer.paused == 0;
  wire invariant = at_rest && stacks_agree
      && (stopped || fetch_agrees && decode_agrees && variable_agrees && descriptor_agrees);
  assume property (!first || resets || invariant);

  // The invariant holds of every cell, tracked or not, and `rot` reads the third one a second time.
  always @* if (first && !resets && !stopped && nest_depth >= 3 && core.nest.cells.read_address == nest_depth - 2)
    assume (core.nest.cells.other == n3);

  // ---- The first cycle's state, kept for the cycles after it.

`define KEPT(WIDTH, NAME, VALUE) \
  reg [WIDTH-1:0] NAME``_kept; \
  wire [WIDTH-1:0] NAME = first ? VALUE : NAME``_kept; \
  always @(posedge clock) NAME``_kept <= NAME;

  wire [7:0] op, how;
  wire multiplies = op == MulWide || op == MulWideUnsigned || op == Binary && (how == Mul || how == MulWrap);
  wire divides = op == Binary && (how == Div || how == Mod);
  wire outputs = op == Out || op == OutDevice, uses_io = op == In || op == InDevice || outputs;
  wire [64:0] product = $anyconst;

  `KEPT(32, old_code, code)
  `KEPT(96, old_top, {n3, n2, n1})
  `KEPT(32, old_variable, variable)
  `KEPT(32, old_descriptor, descriptor)
  `KEPT(16, old_pc, pc)
  `KEPT(9, old_depth, nest_depth)
  `KEPT(9, old_return_depth, return_depth)
  `KEPT(32, old_nest_cell, nest_cell)
  `KEPT(32, old_slot_cell, slot_cell)
  `KEPT(32, old_descriptor_cell, descriptor_cell)
  `KEPT(8, old_byte, memory_byte)
  `KEPT(4, old_cause, cause)
  `KEPT(1, was_stopped, stopped)
  `KEPT(1, starts, start)
  `KEPT(1, interrupted, interrupt)
  `KEPT(1, clears, stopped && clear)
  `KEPT(16, entry, start_address)
  `KEPT(1, names_slot, slot == named_slot)
  `KEPT(1, names_array, array == core.arrays.descriptors.tracked)
  `KEPT(1, bus_error, io_ready && io_fails)
  `KEPT(1, answer_overflows,
        multiplies ? product[64] : divides ? core.units.divide.overflow : fpu_overflow)
  `KEPT(32, answer,
        multiplies ? product[31:0]
        : divides ? (how == Div ? core.units.divide.quotient : core.units.divide.remainder)
        : op == Real ? fpu_result : uses_io ? io_read_data : {4{memory_byte}})

  wire refused, sets_variable;
  wire [2:0] takes, leaves, reads, writes;
  wire [3:0] due_cause;
  wire [4:0] cycles;
  wire [8:0] return_takes, return_leaves;
  wire [15:0] next_pc, address;
  wire [31:0] a, b, result;
  wire [63:0] return_left;
  wire [127:0] left;
  // `r0` matters only if it is the tracked cell.
  specification specification (
      .pc(old_pc), .code(old_code), .depth(old_depth), .return_depth(old_return_depth),
      .n1(old_top[31:0]), .n2(old_top[63:32]), .n3(old_top[95:64]), .r0(old_slot_cell),
      .variable(old_variable), .descriptor(old_descriptor), .answer_high(product[63:32]), .cause(due_cause), .*);

  `KEPT(1, waits,
        hold || !refused && (uses_io && !io_ready || op == Store && due_cause == RESET && !write_ready
        || divides && !core.units.divide.done || op == Real && !fpu_done))

  `include "claims.sv"
endmodule

// A cover that can stand in a loop, where Yosys would give each the same label.
module reachable (input situation);
  always @* reaches: cover (situation);
endmodule
