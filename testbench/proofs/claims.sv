// What instructions.sv claims, and the cases that it must be able to reach.

// The step ends in the first later cycle that is at rest.
reg ended = 0, retired = 0;
reg [2:0] worked = 0, multiplied = 0;
wire ends = !first && !ended && (at_rest || resets);
wire under_way = !resets && !ended && !ends;
always @(posedge clock) begin
  ended <= ended || ends;
  retired <= retired || retire;
  worked <= worked + !hold;
  multiplied <= multiplied + core.units.multiply.run;
end

wire executes = !resets && !was_stopped;
wire completes = ends && executes && !waits && (due_cause == RESET || due_cause == HALT);
wire traps = ends && executes && !waits && !completes;
wire calls = was_stopped && starts && old_cause == INTERRUPT;
wire has_no_room = calls && old_return_depth == 256, saves_pc = calls && !has_no_room;
wire begins = ends && !resets && was_stopped && starts && !has_no_room;
wire idles = ends && !resets && !completes;

// ---- The invariant comes back.

always @* if (ends) begin
  keeps_stacks: assert (at_rest && stacks_agree);
  keeps_fetch: assert (stopped || fetch_agrees);
  keeps_decode: assert (stopped || decode_agrees);
  keeps_operands: assert (stopped || variable_agrees && descriptor_agrees);
  if (resets) reset_empties: assert (stopped && cause == RESET && nest_depth == 0 && return_depth == 0);
end

// ---- Timing. The divider, the FPU and a bus wait in the first cycle, where the core is at rest.

always @* begin
  // Only a step that memory has held up for two cycles or more may outlast the proof.
  if (under_way && cycle == 4) comes_to_rest: assert (worked <= 2);
  if (ends && !resets) retires_if_it_completes: assert (retired == completes);
  if (under_way) retires_once: assert (!(retired && retire));
  if (completes && !divides && !uses_io && op != Real) takes_its_cycles: assert (worked == cycles);
  if (completes && (divides || uses_io || op == Real))
    ends_with_its_answer: assert (worked == (outputs && takes == 2 ? 2 : 1));
end

// ---- An instruction that completes.

wire [8:0] due_depth = old_depth - takes + leaves;
wire [8:0] due_return_depth = old_return_depth - return_takes + return_leaves;
wire [8:0] below_top = due_depth - place, below_return_top = due_return_depth - 1 - slot;
wire [15:0] into_element = byte_address - address, into_code = byte_address - pc;
wire [31:0] due_nest_cell = below_top < leaves ? left[32*below_top[1:0]+:32] : old_nest_cell;
wire [31:0] due_slot_cell = sets_variable && names_slot ? result
    : slot < 256 && below_return_top < return_leaves ? return_left[32*below_return_top[0]+:32]
    : old_slot_cell;
wire slot_is_live = slot >= 256 || slot < return_depth;

// Of the bytes that an instruction reads from memory, only the tracked one is known.
wire [31:0] unknown = below_top != 0 || reads == 0 ? 0
    : (reads == 1 ? 32'hFF : reads == 2 && (how != Signed16 || into_element == 1) ? 32'hFFFF : 32'hFFFF_FFFF)
    & ~(into_element < reads ? 32'hFF << 8 * into_element[1:0] : 0);

always @* if (completes) begin
  goes_on: assert (pc == next_pc && stopped == (due_cause == HALT) && (!stopped || cause == HALT));
  moves_stacks: assert (nest_depth == due_depth && return_depth == due_return_depth);
  if (place <= nest_depth) fills_nest: assert ((nest_cell | unknown) == (due_nest_cell | unknown));
  if (slot_is_live) fills_variables: assert (slot_cell == due_slot_cell);
  fills_descriptors: assert (descriptor_cell == (op == Describe && names_array ? old_top[31:0] : old_descriptor_cell));
  fills_memory: assert (memory_byte == (into_element < writes ? a[8*into_element[1:0]+:8] : old_byte));
end

// The next instruction is what memory held before this one, so a store does not reach it.
always @* if ((completes && !stopped || begins) && into_code < 4)
  fetches: assert (code[8*into_code[1:0]+:8] == old_byte);

// ---- A trap, a wait, a stop and a start change nothing that a program can see.

always @* if (idles) begin
  leaves_depths: assert ({nest_depth, return_depth} == (clears ? 0 : {old_depth, 9'(old_return_depth + saves_pc)}));
  if (place <= nest_depth) leaves_nest: assert (nest_cell == old_nest_cell);
  if (slot_is_live) leaves_variables: assert (slot_cell == (saves_pc && slot == old_return_depth ? old_pc : old_slot_cell));
  leaves_arrays: assert (descriptor_cell == old_descriptor_cell && memory_byte == old_byte);
  leaves_pc: assert (pc == (begins ? entry : old_pc));
  if (traps) names_the_trap: assert (stopped && cause == due_cause);
  if (executes && waits) stays: assert (!stopped && code == old_code);
  if (has_no_room) needs_room: assert (stopped && cause == RETURN_OVERFLOW);
  else if (was_stopped) starts_if_told: assert (starts ? !stopped : stopped && cause == old_cause);
end

// ---- The units and the I/O port. What is assumed of the units, their own proofs show.

wire asks = executes && first && !hold;
always @* if (under_way) begin
  asks_io: assert (io_valid == (asks && uses_io && !refused));
  if (io_valid) gives_io: assert (io_address == b && io_write == outputs && (!io_write || io_write_data == a)
      && io_device == (op == InDevice || op == OutDevice));
  if (first) ends_handler: assert (resumes == (asks && op == Resume && !refused));
  if (executes && !refused) begin
    if (core.units.multiply.run) gives_multiplier: assert (
        {core.units.multiply.a, core.units.multiply.b} == {a, b}
        && core.units.multiply.is_unsigned == (op == MulWideUnsigned));
    if (core.units.divide.run) gives_divider: assert (
        {core.units.divide.a, core.units.divide.b} == {a, b} && core.units.divide.b_is_zero == (b == 0));
`ifdef HAS_FPU
    if (fpu_runs) gives_fpu: assert (
        {core.units.fpu_0.a, core.units.fpu_0.b} == old_top[63:0] && core.units.fpu_0.op == fpu_op(how));
`endif
  end
  if (!executes || !refused)
    runs_units: assert ({core.units.divide.run, fpu_runs} == {asks && divides, asks && op == Real});

  if (multiplied >= 1) assume (core.units.multiply.low == product[31:0]);
  if (multiplied >= 2) assume ({core.units.multiply.overflow, core.units.multiply.high} == product[64:32]);
  if (core.units.divide.done) assume (core.units.divide.by_zero == core.units.divide.b_is_zero);
end

// ---- None of that is vacuous: each operation completes, each trap happens, and the stacks fill.

for (genvar each = 1; each <= OPS; each++) if (each != Fail) begin : ops
  reachable kind ((each == Real && !has_fpu ? traps : completes) && op == each);
end
for (genvar trap = OVERFLOW; trap <= INTERRUPT; trap++) begin : causes
  reachable stop (traps && cause == trap);
end
always @* begin
  reaches_reset: cover (ends && resets);
  reaches_start: cover (begins && clears);
  reaches_handler: cover (begins && saves_pc && slot == old_return_depth);
  reaches_wait: cover (idles && executes && waits);
  reaches_held_step: cover (completes && op == Do && cycle == 4);
  reaches_spill: cover (completes && op == Dup2 && nest_depth == 256 && place == 253);
  reaches_fill: cover (completes && op == Drop2 && old_depth == 256 && place == 253);
  reaches_full_return_stack: cover (completes && op == Call && return_depth == 256 && slot == 255);
  reaches_loaded_byte: cover (completes && op == Load && into_element == 3 && n1 == 32'hAB00_0000);
  reaches_signed_half: cover (completes && how == Signed16 && into_element == 1 && n1 == 32'hFFFF_8000);
  reaches_unaligned_store: cover (completes && op == Store && address[1:0] == 3 && into_element == 3);
  reaches_quick_branch: cover (completes && op == Branch && worked == 1);
  reaches_store_to_code: cover (completes && op == Store && into_code == 0 && memory_byte != old_byte);
end
