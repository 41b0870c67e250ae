// The divider, at full width, against long division in base 2, by induction over its cycles.
//
// Long division keeps `q` and `r` such that the dividend's bits so far are q * b + r, with r from 0 to
// b - 1, or from b to -1 if b is negative. Each cycle of the unit is shown to be one step of it. For a
// negative b the dividend is a - 1 and the one goes back into the remainder, which makes the
// division floored.

module divide (input clock, run);
  wire signed [31:0] a = $anyconst, b = $anyconst;
  wire [31:0] quotient, remainder;
  wire done, by_zero, overflow;
  hamblin_soc_machine_core_units_divide unit (.b_is_zero(b == 0), .*);

  localparam LOAD = 0, STEP = 1, CORRECT = 2, DONE = 3;
  (* hierconn *) wire \unit.first_step , \unit.extend , \unit.subtract ;
  (* hierconn *) wire \unit.negative_divisor , \unit.both_negative ;
  (* hierconn *) wire [1:0] \unit.phase ;
  (* hierconn *) wire [4:0] \unit.place ;
  (* hierconn *) wire [31:0] \unit.dividend , \unit.partial , \unit.digits ;
  wire [1:0] phase = unit.phase;

  // What the unit's registers stand for. `remaining` counts the bits that have yet to come down.
  wire signed [32:0] dividend = a - $signed({1'b0, b[31]});
  wire signed [33:0] partial = unit.extend ? -1 : $signed(unit.partial);
  wire signed [33:0] r = unit.subtract ? partial : partial + b;
  wire [31:0] q = unit.first_step ? {32{!unit.subtract}} : {unit.digits, unit.subtract};
  wire [5:0] remaining = phase == STEP ? unit.place + 1 : 0;

  wire in_range = b < 0 ? b <= r && r < 0 : 0 <= r && r < b;
  wire invariant = phase == LOAD || by_zero == (b == 0)
      && unit.dividend == dividend[31:0] && unit.negative_divisor == (b < 0)
      && unit.both_negative == (a < 0 && b < 0)
      && (phase == STEP || !unit.first_step && !unit.extend)
      && (!unit.extend || unit.partial == 0) && (phase == DONE || b == 0 || in_range);

  reg second = 0, ran;
  reg [1:0] old_phase;
  reg [5:0] old_remaining;
  reg [31:0] old_q;
  reg signed [33:0] old_r;
  reg was_invariant;
  always @(posedge clock)
    {second, ran, old_phase, old_remaining, old_q, old_r, was_invariant}
        <= {1'b1, run, phase, remaining, q, r, invariant};

  // One step of long division.
  wire signed [33:0] brought_down = {old_r, dividend[old_remaining-1]};
  wire digit = b < 0 ? brought_down < b : brought_down >= b;
  // The bits that it skips are all sign, so they are the number 0 or -1.
  wire signed [33:0] skipped = dividend >>> remaining;

  reg [5:0] bits;
  always @* begin
    bits = 32;
    for (integer n = 28; n > 0; n = n - 4) if (b >= 0 && (a >>> n == 0 || a >>> n == -1)) bits = n;
  end

  wire works = second && ran && was_invariant;
  always @* begin
    if (second && (!ran || old_phase == DONE)) goes_idle: assert (phase == LOAD);
    if (works) keeps_invariant: assert (invariant);

    // It is done after one cycle to load, one for each of `bits`, and one to correct.
    if (works && old_phase == LOAD) counts_bits: assert (phase == STEP && remaining == bits);
    if (works && old_phase == STEP)
      counts_down: assert (remaining == old_remaining - 1 && phase == (remaining == 0 ? CORRECT : STEP));
    if (second) finishes: assert (done == (ran && old_phase == CORRECT) && done == (phase == DONE));

    if (works && b != 0) begin
      if (old_phase == LOAD)
        starts_right: assert ((q == 0 || q == -1) && (q == 0 ? r : r - b) == skipped);
      if (old_phase == STEP)
        steps_right: assert (q == 32'({old_q, digit}) && r == (digit ? brought_down - b : brought_down));
      if (old_phase == CORRECT) ends_right: assert (quotient == old_q && remainder == 32'(old_r + b[31]));
      // Of two negative numbers the quotient is from 0 to 2^31, and any other quotient fits.
      if (old_phase == CORRECT) sees_overflow: assert (overflow == (a < 0 && b < 0 && quotient[31]));
    end

    reaches_load: cover (works && old_phase == LOAD && a == -100 && b == 7 && remaining == 8);
    reaches_step: cover (works && old_phase == STEP && b < 0 && digit);
    reaches_result: cover (works && done && b == 7 && quotient == -15 && remainder == 5);
    reaches_overflow: cover (works && done && b == -1 && overflow);
  end
endmodule
