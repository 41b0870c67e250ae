// Whatever its operands, and whatever it did before, the FPU is done in the cycle that the instruction
// table gives. Nothing is claimed here of its results.

`include "table.sv"

module fpu_timing (input clock, run, input [3:0] op, input [31:0] a, b);
  wire done;
  hamblin_soc_machine_core_units_fpu_0 unit (.clock, .run, .op, .a, .b, .done);

  reg has_idled = 0;
  reg [4:0] elapsed = 0;
  reg [3:0] old_op;
  always @(posedge clock) begin
    has_idled <= has_idled || !run;
    elapsed <= run && !done ? elapsed + 1 : 0;
    old_op <= op;
  end

  always @* if (has_idled && run) begin
    assume (fpu_cycles(op) != 0 && (elapsed == 0 || op == old_op));
    is_on_time: assert (done == (elapsed + 1 == fpu_cycles(op)));
    reaches_quotient: cover (done && op == fpu_op(Div));
    reaches_flag: cover (done && op == fpu_op(Lt));
  end
endmodule
