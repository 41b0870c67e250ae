//! The text of `hamblin verilog`, in benches that know only its ports.

use std::fs;

use crate::common::Folder;

/// A folder with `design.v` in it.
fn design(arguments: &[&str]) -> Folder {
    let folder = Folder::new();
    folder
        .hamblin(&[&["verilog", "-o", "design.v"], arguments].concat())
        .ok();
    folder
}

fn compile(folder: &Folder, bench: &str) {
    folder.file("bench.v", bench);
    folder.tool("iverilog -g2005 -o bench bench.v design.v");
}

/// What the system sends in two runs, each from a reset, when the bench's UART has `bit_time`.
fn on_the_uart(program: &str, bit_time: u32) -> String {
    sent_by(&["-e", program], bit_time)
}

fn sent_by(arguments: &[&str], bit_time: u32) -> String {
    let folder = design(&[&["--clock-hz", "921600"], arguments].concat());
    compile(&folder, include_str!("uart_bench.v"));
    folder
        .tool(&format!("vvp -n bench +bit_time={bit_time}"))
        .stdout
}

/// Eight clocks of the bench.
const BIT_TIME: u32 = 800;

#[test]
#[ignore = "needs iverilog"]
fn a_built_in_program_sends_its_stack_or_its_trap_after_each_reset() {
    for (program, sent) in [
        ("1 2 + 4 * 3 +", "15 [halted]\n"),
        (
            ".\" x=\" -2147483648 2 sqrt",
            "x=-2147483648 1.414214 [halted]\n",
        ),
        ("2 ints a  1 a @ 1+ dup 1 a !", "1 [halted]\n"),
        (
            "100000 100000 100000 0 div",
            "\r\ntrap: divide-by-zero at 0x0010\r\n[trapped]\n",
        ),
    ] {
        assert_eq!(on_the_uart(program, BIT_TIME), sent.repeat(2));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_uart_reads_a_host_that_is_a_little_off_and_ignores_a_glitch() {
    for bit_time in [BIT_TIME * 97 / 100, BIT_TIME * 103 / 100] {
        assert_eq!(
            on_the_uart("key key key", bit_time),
            "85 0 170 [halted]\n".repeat(2)
        );
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_fitted_system_has_its_console_its_timer_and_its_traps() {
    for (program, sent) in [
        ("key key key", "85 0 170 [halted]\n"),
        (
            "begin key? until key-lost? key 2 sqrt",
            "0 85 1.414214 [halted]\n",
        ),
        ("20 ints a  9 a @ 1+ dup 9 a !", "1 [halted]\n"),
        ("'x' emit 500 us 1 key 85 - div", "x[trapped]\n"),
        (
            ": f ( n -- n ) 1+ f 1+ ;  : r ( k -- ) . ;  on-trap r 0 f",
            "9 [halted]\n",
        ),
        (
            "0 value n  : f 1 2 3 4 5 + + + + n + to n ;  300 every f  7 8 9 begin sleep n 45 = until n mask",
            "7 8 9 45 [halted]\n",
        ),
    ] {
        assert_eq!(
            sent_by(&["--fit", "-e", program], BIT_TIME),
            sent.repeat(2),
            "{program}"
        );
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_fitted_mcu_has_its_pins_its_lines_and_its_bus() {
    let program = "0 value n  : edge n 1+ to n ;  : line 0x80000004 io@ n + 0x80000008 io! ;
        3 output 9 on-rise edge  5 0 do 1 3 pin! 2 us 0 3 pin! 2 us loop  2 on-irq line sleep";
    let folder = design(&["--fit", "--mcu", "-e", program]);
    compile(
        &folder,
        r#"module bench;
        reg clk = 0;
        always #1 clk = !clk;
        wire [31:0] level, driven, address, data;
        wire asks, writes;
        hamblin_mcu mcu (.clk(clk), .rst(1'b0), .uart_rx(1'b1), .buttons(8'd0), .irq(4'b0100), .pins_i(level << 6),
            .pins_o(level), .pins_oe(driven), .wb_cyc_o(asks), .wb_we_o(writes), .wb_adr_o(address), .wb_dat_o(data),
            .wb_dat_i(address), .wb_ack_i(asks), .wb_err_i(1'b0));
        always @(posedge clk) if (asks && writes || $time > 9000) begin $display("%h %h %h", driven, address, data); $finish(0); end
    endmodule"#,
    );
    assert_eq!(
        folder.tool("vvp -n bench").stdout,
        "00000008 80000008 80000009\n"
    );
}

#[test]
#[ignore = "needs verilator"]
fn verilator_has_no_warning_for_any_top_module() {
    for arguments in [
        &[][..],
        &["--no-fpu"],
        &["--mcu"],
        &["--mcu", "--pins", "3", "-e", "1"],
        &["--core"],
        &["--core", "--no-fpu"],
        &["--fit"],
        &["--fit", "-e", ""],
        &[
            "--fit",
            "--mcu",
            "-e",
            ": f 2 io@ 1 pin! ; 1 on-irq f 0 on-rise f key every f sleep",
        ],
    ] {
        let folder = design(arguments);
        for language in ["", "--language 1364-2005"] {
            folder
                .tool(&format!(
                    "verilator --lint-only -Wall -Wno-DECLFILENAME {language} design.v"
                ))
                .ok();
        }
        let text = folder.read("design.v");
        assert!(!text.contains("lint_off") && text.contains("`default_nettype none"));
        assert_eq!(text.lines().find(|line| line.chars().count() > 120), None);
    }
}

#[test]
fn the_first_two_top_modules_keep_their_ports() {
    let ports = |arguments: &[&str]| {
        let text = design(arguments).read("design.v");
        let lines = text.lines().take_while(|line| *line != ");").map(str::trim);
        let ports = lines.filter(|line| line.starts_with("input") || line.starts_with("output"));
        Vec::from_iter(ports.map(|line| line.rsplit(' ').next().unwrap().trim_end_matches(',')))
            .join(" ")
    };
    assert_eq!(
        ports(&[]),
        "clk rst uart_rx uart_tx leds buttons halted trapped"
    );
    assert_eq!(
        ports(&["--core"]),
        "clk rst wb_cyc_o wb_stb_o wb_we_o wb_adr_o wb_sel_o wb_dat_o wb_dat_i wb_ack_i wb_err_i halted trapped cause pc"
    );
}

#[test]
#[ignore = "needs iverilog, cocotb and cocotbext-wishbone"]
fn the_mcus_port_suits_a_bus_model_of_others() {
    let program = ": report ( kind -- ) 0xFFFFFFE0 io! ;  on-trap report
        4 0 do  0x80000000 i 4 * + io@ 1+ 0xC0000000 io!  loop  0x90000000 io@";
    let folder = design(&["--mcu", "--clock-hz", "921600", "-e", program]);
    folder.file("bus_model.py", include_str!("bus_model.py"));
    folder.tool("python3 bus_model.py");
}

/// The bare core on a bus with 4 KiB of memory, a console and one register.
struct Bus(Folder);

impl Bus {
    fn new() -> Self {
        let folder = design(&["--core", "--memory-kib", "4"]);
        compile(&folder, include_str!("wishbone_bench.v"));
        Self(folder)
    }

    /// Runs a program, which must give the same with any wait states.
    fn run(&self, program: &str, broken_address: u32) -> String {
        self.run_file("program.rpn", program, broken_address)
    }

    fn run_file(&self, name: &str, text: &str, broken_address: u32) -> String {
        fs::write(self.0.path(name), text).unwrap();
        self.0.hamblin(&["asm", "-o", "program.bin", name]).ok();
        let run = |seed| {
            let line = format!("vvp -n bench +seed={seed} +broken={broken_address}");
            self.0.tool(&line).stdout
        };
        let without_waits = run(0);
        for seed in 1..=3 {
            assert_eq!(run(seed), without_waits, "seed {seed}");
        }
        without_waits
    }

    /// The line with which the bench ends if the program's last instruction but `halt` traps.
    fn bad_address(&self, length: u64) -> String {
        let bytes = fs::metadata(self.0.path("program.bin")).unwrap().len();
        format!("[cause 11 at {}]\n", bytes - 1 - length)
    }
}

const NOTHING_BROKEN: u32 = 0x4000_0000;

#[test]
#[ignore = "needs iverilog"]
fn the_core_gives_the_simulators_results_on_a_slow_bus() {
    let program = "
        9 bytes b  5 ints a  table t 100000 -7 3 ;
        : fact ( n -- f ) dup 1 > if dup 1- fact * then ;
        9 0 do i 37 * i b ! loop  5 0 do i b @ i 4 + b @ * i a ! loop
        4 a @ 7 mod .  0 t @ 1 t @ div .  6 fact .  2 sqrt 1000 * round . cr";
    let bus = Bus::new();
    let expected = bus.0.hamblin(&["eval", program]).ok();
    assert_eq!(
        bus.run(program, NOTHING_BROKEN)
            .split("[cause 1 ")
            .next()
            .unwrap(),
        expected
    );
}

#[test]
#[ignore = "needs iverilog"]
fn an_access_takes_the_words_that_hold_its_bytes_and_no_other() {
    let bus = Bus::new();
    for at in 1..4 {
        let text = format!(
            "lit 0x00100800 / describe a0 / lit 0x44434241 / lit {at} / store32 a0
             lit {at} / load32 a0 / dup / out -4 / shr 24 / out -4
             lit {at} + 1 / load16 a0 / shr 8 / out -4 / lit 0x4645 / lit 6 / store16 a0
             lit 7 / loadb a0 / out -4 / halt"
        );
        let sent = bus.run_file("program.s", &text.replace(" / ", "\n"), 0x808);
        assert!(sent.starts_with("ADCF[cause 1 "), "{at}: {sent}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_program_drives_a_peripheral() {
    let sent = Bus::new().run(
        "0x80000000 constant port  41 port io!  port io@ 1+ port io!",
        NOTHING_BROKEN,
    );
    assert!(sent.starts_with("[port 41][port 42][cause 1 "), "{sent}");
}

#[test]
#[ignore = "needs iverilog"]
fn a_bus_error_is_a_precise_trap() {
    let bus = Bus::new();
    for (program, broken, length) in [
        ("0x80000004 io@", NOTHING_BROKEN, 1),
        ("1 0x80000000 io!", 0x8000_0000, 1),
        ("1 0x80000002 io!", NOTHING_BROKEN, 1),
        ("1 0x10000 io!", NOTHING_BROKEN, 1),
        ("1000 bytes a  990 a @", 980, 2),
        ("1000 bytes a  5 990 a !", 980, 2),
    ] {
        assert_eq!(
            bus.run(program, broken),
            bus.bad_address(length),
            "{program}"
        );
    }
    let fetched = bus.run(&"1 drop ".repeat(20), 16);
    assert!(fetched.starts_with("[cause 11 at 1"), "{fetched}");
}
