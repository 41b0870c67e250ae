// Runs the system with the user's peripherals. The words in capitals between at-signs are filled in.
//
// A line of stimulus.txt is a cycle of the program, then the pins, the buttons and the user's inputs.
module bench(input wire clk);
    localparam BIT = @CLOCKS_PER_BIT@;

    wire clock = clk;
    reg [63:0] cycle = 0, program_cycle = 0;
    wire rst = cycle < 4;
    reg [9:0] frame_in = ~0;
    wire uart_rx = frame_in[0];
    wire uart_tx;
    reg [31:0] pins = ~0, own = ~0;
    reg [7:0] buttons = 0;
@OWN_WIRES@
@SYSTEM@
    assign soc_pins_i = soc_pins_oe & soc_pins_o | ~soc_pins_oe & pins;
    assign soc_buttons = buttons;

    integer stimulus, typed, next_byte;
    reg [63:0] next_cycle = 0;
    reg [95:0] next_levels = {32'hffff_ffff, 32'd0, 32'hffff_ffff};
    initial begin
        stimulus = $fopen("stimulus.txt", "r");
        typed = $fopen("input.bin", "rb");
        next_byte = $fgetc(typed);
@DUMP@
    end

    always @(negedge clk)
        while (next_cycle <= program_cycle) begin
            {pins, buttons, own} <= {next_levels[95:64], next_levels[39:0]};
            if ($fscanf(stimulus, "%h %h", next_cycle, next_levels) != 2) next_cycle = ~0;
        end

    integer sent_for = 0, received_for = 0, quiet = 0;
    reg [7:0] byte_out;
    always @(posedge clk) begin
        cycle <= cycle + 1;
        if (soc.@COUNTING@) program_cycle <= program_cycle + 1;

        if (sent_for > 0) begin
            sent_for <= (sent_for + 1) % (10 * BIT);
            if (sent_for % BIT == 0) frame_in <= {1'b1, frame_in[9:1]};
        end else if (next_byte >= 0 && program_cycle > 0) begin
            frame_in <= {1'b1, next_byte[7:0], 1'b0};
            next_byte = $fgetc(typed);
            sent_for <= 1;
        end

        if (received_for > 0 || (!rst && !uart_tx)) received_for <= (received_for + 1) % (10 * BIT - BIT / 2);
        if (received_for % BIT == BIT / 2) byte_out <= {uart_tx, byte_out[7:1]};
        if (received_for == 9 * BIT) $display("\nhamblin sent %0d", byte_out);

        quiet <= soc.@WAITING@ && next_byte < 0 && sent_for == 0 ? quiet + 1 : 0;
        if (!rst && (soc_halted !== 1'b0 || quiet == 4 || program_cycle == 64'd@LIMIT@)) begin
            $display("\nhamblin ended %b%b%b %0d", soc_halted, soc_trapped, quiet == 4, program_cycle);
            $finish;
        end
    end
endmodule
