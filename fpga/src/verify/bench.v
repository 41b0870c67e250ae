// Holds hamblin_system to the values that the rtl engine sends on standard input.
//
// A record is a slot of 16 bits and its new value of 64. The last slot ends a cycle, and its value
// says whether to compare that cycle. The words in capitals between at-signs are filled in.
module bench(input wire clk);
    localparam STDIN = 32'h8000_0000;
    localparam END_OF_CYCLE = 16'hffff;

    reg [63:0] want [0:@LAST_SLOT@];
    reg [79:0] record;
    reg [63:0] cycle = 0;
    reg comparing = 0, differs = 0;
    reg rst = 1, uart_rx = 1, last_tx = 1;
    reg [31:0] pins_i = ~0;
    reg [7:0] buttons = 0;
    reg [3:0] irq = 0;
    wire uart_tx, flash_cs_n, flash_sck, flash_mosi, flash_miso;

    hamblin_system soc(
        .clk(clk), .rst(rst), .uart_rx(uart_rx), .uart_tx(uart_tx), .buttons(buttons), .pins_i(pins_i), .irq(irq),
        .wb_dat_i(32'd0), .wb_ack_i(1'b0), .wb_err_i(1'b0),
        .flash_cs_n(flash_cs_n), .flash_sck(flash_sck), .flash_mosi(flash_mosi), .flash_miso(flash_miso)
    );
    flash flash(.cs_n(flash_cs_n), .sck(flash_sck), .mosi(flash_mosi), .miso(flash_miso));

    always @(negedge clk) begin : take
        integer file, got;
        file = STDIN;
        record = 0;
        while (record[79:64] != END_OF_CYCLE) begin
            got = $fread(record, file);
            if (got != 10) begin
                $display("ended %0d", cycle);
                record = {END_OF_CYCLE, 64'd0};
                $finish;
            end
            if (record[79:64] != END_OF_CYCLE) want[record[79:64]] = record[63:0];
        end
        comparing <= record[0];
@INPUTS@
    end

    // The registers change after this block has run, so it sees the cycle that the edge ends.
    always @(posedge clk) begin
        if (comparing) begin
@COMPARISONS@
            if (differs) $finish;
            if (uart_tx !== last_tx) $display("line %0d %b", cycle, uart_tx);
            last_tx = uart_tx;
            cycle = cycle + 1;
        end
    end
endmodule

// An SPI flash memory that knows one command, READ, and has the file flash.hex at FIRST.
module flash(input wire cs_n, input wire sck, input wire mosi, output reg miso);
    localparam FIRST = @FLASH_OFFSET@;
    reg [7:0] contents [FIRST:FIRST + 65535];
    reg [31:0] command;
    integer bits = 0;

    initial miso = 0;
    initial $readmemh("flash.hex", contents);
    always @(posedge sck or posedge cs_n) begin
        if (bits < 32) command <= {command[30:0], mosi};
        bits <= cs_n ? 0 : bits + 1;
    end
    always @(negedge sck)
        miso <= bits >= 32 && command[31:24] == 3 ? contents[command[23:0] + (bits - 32) / 8][7 - bits % 8] : 1'bx;
endmodule
