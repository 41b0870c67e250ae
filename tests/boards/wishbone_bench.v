// hamblin_core on a Wishbone bus that checks the protocol, with program.bin in its memory.
//
// +seed=N gives random wait states, or none if it is 0. The 64 bytes at +broken=ADDRESS give
// `err`, as does all that is not memory, the console, or the register at 0x80000000.
module bench;
    localparam MEMORY_BYTES = 4096, PORT = 32'h8000_0000, CONSOLE = 32'hffff_fffc;

    reg clk = 0, rst = 1;
    wire cyc, stb, we, halted, trapped;
    wire [31:0] adr, dat_o;
    wire [3:0] sel, cause;
    wire [15:0] pc;

    reg [7:0] memory [0:MEMORY_BYTES - 1];
    reg [31:0] port = 0, broken;
    reg [2:0] waits = 0;
    wire answers = cyc && stb && waits == 0;
    wire exists = adr - broken >= 64 && (adr < MEMORY_BYTES || adr == PORT || adr == CONSOLE);
    wire ack = answers && exists, err = answers && !exists;
    wire [31:0] word = adr == PORT ? port : {memory[adr + 3], memory[adr + 2], memory[adr + 1], memory[adr]};
    // Only the selected bytes of an acknowledged read mean anything.
    wire [3:0] valid = ack && !we ? sel : 4'd0;
    wire [31:0] dat_i = {valid[3] ? word[31:24] : 8'hx, valid[2] ? word[23:16] : 8'hx,
                         valid[1] ? word[15:8] : 8'hx, valid[0] ? word[7:0] : 8'hx};

    hamblin_core core(
        .clk(clk), .rst(rst), .wb_cyc_o(cyc), .wb_stb_o(stb), .wb_we_o(we), .wb_adr_o(adr),
        .wb_sel_o(sel), .wb_dat_o(dat_o), .wb_dat_i(dat_i), .wb_ack_i(ack), .wb_err_i(err),
        .halted(halted), .trapped(trapped), .cause(cause), .pc(pc));
    always #1 clk = !clk;

    integer seed, slow, i;
    wire [70:0] request = {cyc, stb, we, adr, sel, we ? dat_o : 32'd0};
    reg [70:0] last_request;
    reg was_waiting = 0;
    always @(posedge clk) begin
        if (was_waiting && request !== last_request) $write("[the request changed]");
        if (stb && (^request === 1'bx || !cyc || sel == 0 || adr[1:0] != 0)) $write("[bad request]");
        was_waiting <= stb && !answers;
        last_request <= request;
        if (answers) waits <= slow ? $random(seed) & 3 : 0;
        else if (stb) waits <= waits - 1;

        if (ack && we) begin
            if (adr == CONSOLE) $write("%c", dat_o[7:0]);
            else if (adr == PORT) begin port <= dat_o; $write("[port %0d]", dat_o); end
            else for (i = 0; i < 4; i = i + 1) if (sel[i]) memory[adr + i] <= dat_o[8 * i +: 8];
        end
        if (halted) begin
            if (trapped !== (cause != 1)) $write("[trapped is wrong]");
            $display("[cause %0d at %0d]", cause, pc);
            $finish(0);
        end
    end

    initial begin
        if (!$value$plusargs("seed=%d", seed) || !$value$plusargs("broken=%d", broken)) $stop;
        slow = seed != 0;
        for (i = 0; i < MEMORY_BYTES; i = i + 1) memory[i] = 0;
        i = $fopen("program.bin", "rb");
        i = $fread(memory, i);
        #4 rst = 0;
        #200000 $display("[timeout]");
        $finish(0);
    end
endmodule
