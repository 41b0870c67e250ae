// The multiplier, at full width, against long multiplication in base 2^16, from any state.
//
// A cycle of `run` loads the four products of the operands' halves, which are Verilog's own `*`. `low`
// follows from those at once, and `high` and `overflow` after another cycle of `run`.

module multiply (input clock, run);
  wire [31:0] a = $anyconst, b = $anyconst;
  wire is_unsigned = $anyconst;
  wire [31:0] low, high;
  wire overflow;
  hamblin_soc_machine_core_units_multiply unit (.*);

  (* hierconn *) wire [31:0] \unit.low_low , \unit.low_high , \unit.high_low , \unit.high_high ;
  (* hierconn *) wire [31:0] \unit.inverse_excess ;
  wire [31:0] low_low = unit.low_low, low_high = unit.low_high;
  wire [31:0] high_low = unit.high_low, high_high = unit.high_high;
  wire [31:0] excess = ~unit.inverse_excess;

  wire [32:0] middle = low_high + high_low;
  wire [63:0] product = {high_high - excess, low_low} + (64'(middle) << 16);
  wire [192:0] state = {low_low, low_high, high_low, high_high, excess, high, overflow};

  reg second = 0, ran;
  reg signed [63:0] old_product;
  reg [192:0] old_state;
  always @(posedge clock) {second, ran, old_product, old_state} <= {1'b1, run, product, state};

  always @* begin
    if (!second) gives_low: assert (low == product[31:0]);
    if (second && !ran) stands_still: assert (state == old_state);
    if (second && ran) begin
      multiplies_halves: assert (low_low == a[15:0] * b[15:0] && low_high == a[15:0] * b[31:16]
          && high_low == a[31:16] * b[15:0] && high_high == a[31:16] * b[31:16]);
      // A negative number is 2^32 less than its bits say.
      corrects_signs: assert (excess == (is_unsigned ? 0 : (b[31] ? a : 0) + (a[31] ? b : 0)));
      gives_high: assert (high == old_product[63:32]);
      sees_overflow: assert (overflow == (old_product != $signed(old_product[31:0])));
    end
    reaches_rest: cover (second && !ran);
    reaches_negative: cover (second && ran && a == -3 && b == 7 && product == -64'd21);
    reaches_overflow: cover (second && ran && overflow && high == 0);
  end
endmodule
