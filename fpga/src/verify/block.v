// Gives @NAME@ @COUNT@ sets of inputs, and holds its results, traps and cycles to those of the simulators.
// Both sides stall at random. Then it resets the block in the middle of an evaluation, and does it all again.
module @CHECKS@ (input wire clk);
    localparam COUNT = @COUNT@, INPUT_BITS = @INPUT_BITS@, RESULT_BITS = @RESULT_BITS@, PATIENCE = @PATIENCE@;

    // Each has the inputs, the results, the trap and the cycles.
    reg [INPUT_BITS + RESULT_BITS + 35:0] cases [0:COUNT - 1];
    initial begin
@CASES@    end

    reg rst = 1, in_valid = 0, out_ready = 0, is_stalled = 0, is_second_round = 0;
    reg [INPUT_BITS - 1:0] inputs = 0;
    reg [31:0] random = 32'h1234_5678, sent = 0, received = 0, age = 0;
    wire in_ready, out_valid;
    wire [RESULT_BITS - 1:0] results, right_results;
    wire [3:0] trap, right_trap;
    wire [31:0] right_cycles;
    assign {right_results, right_trap, right_cycles} = cases[received % COUNT][RESULT_BITS + 35:0];

@INSTANCE@

    task fail(input [8 * 40:1] why);
        begin
            $display("FAIL in case %0d, with the inputs %h: %0s", received,
                cases[received % COUNT][RESULT_BITS + 36 +: INPUT_BITS], why);
            $display("it gave %h with trap %0d after %0d cycles; right is %h with trap %0d after %0d",
                results, trap, age, right_results, right_trap, right_cycles);
            $fatal;
        end
    endtask

    always @(posedge clk) begin
        random <= {random[30:0], ^(random & 32'h8020_0003)};
        {rst, age, out_ready} <= {1'b0, age + 32'd1, random[9]};
        is_stalled <= out_valid && !out_ready && !rst;
        // The inputs mean nothing outside their handshake.
        if (!in_valid || in_ready) {in_valid, inputs} <= {1'b0, {(INPUT_BITS / 32){random}}};
        if (!in_valid && random[3]) {in_valid, inputs} <= {1'b1, cases[sent % COUNT][RESULT_BITS + 36 +: INPUT_BITS]};
        if (in_valid && in_ready) {sent, age} <= {sent + 32'd1, 32'd1};
        if (out_valid && out_ready) received <= received + 1;

        if (rst) {in_valid, sent, received} <= 0;
        else if ((in_ready ^ out_valid) === 1'bx) fail("a handshake is unknown");
        else if (age > PATIENCE) fail("it does not answer");
        else if (is_stalled && !out_valid) fail("out_valid fell before out_ready");
        else if (out_valid && received == sent) fail("it answers unasked");
        else if (out_valid && trap !== right_trap) fail("the trap is wrong");
        else if (out_valid && trap == 0 && results !== right_results) fail("a result is wrong");
        else if (out_valid && trap == 0 && !is_stalled && age != right_cycles) fail("the cycles are wrong");
        else if (received == COUNT && sent > COUNT && age == 3) begin
            {rst, is_second_round} <= 2'b11;
            if (is_second_round) begin
                $display("PASS: %0d evaluations, twice", COUNT);
                $finish;
            end
        end
    end
endmodule
