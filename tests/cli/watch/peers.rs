//! The waveforms against other tools' reading and writing.

use hamblin_fpga::verilog;
use hamblin_hdl::{Config, Machine};

use super::EVERYTHING;
use super::dump::{Dump, time_of};
use super::waveforms::record;
use crate::common::{Folder, hamblin, hamblin_with};

/// Clocks the machine every 2 units of time, and has Icarus dump all of it.
const BENCH: &str = r#"module bench;
    reg clock = 0;
    machine hamblin(.clock(clock), .reset(1'b0), .supervised(1'b0), .tx_ready(1'b1), .rx_data(8'd0),
                    .rx_valid(1'b0), .rx_ended(1'b0), .buttons(8'd0), .system_in(8'd0),
                    .tx_begun(1'b0), .rx_lost(1'b0), .rx_available(1'b0), .pins_i(~32'd0), .irq(4'd0),
                    .bus_read_data(32'd0), .bus_ack(1'b0), .bus_error(1'b0),
                    .filling(1'b0), .fill_address(16'd0), .fills(1'b0), .fill_byte(8'd0));
    always #1 clock = !clock;
    initial begin
        $dumpfile("icarus.vcd");
        $dumpvars(0, hamblin);
        #2000 $finish;
    end
endmodule
"#;

#[test]
#[ignore = "needs iverilog"]
fn every_signal_in_every_cycle_equals_icarus_own_dump() {
    let folder = Folder::new();
    hamblin(&["asm", "-e", EVERYTHING, "-o", &folder.path("a.bin")]).ok();
    let image = std::fs::read(folder.path("a.bin")).unwrap();
    let config = Config {
        image,
        ..Config::default()
    };
    let verilog = verilog::of(&Machine::new(&config), "machine", &[]);
    folder.file("machine.v", &verilog.text);
    folder.file("bench.v", BENCH);
    folder.tool("iverilog -o bench.vvp bench.v machine.v");
    folder.tool("vvp -n bench.vvp");
    let (theirs, (_, ours)) = (
        Dump::read(&folder.path("icarus.vcd")),
        record(&[EVERYTHING]),
    );

    let counting = &theirs.changes["bench.hamblin.counting"];
    let (first_edge, _) = counting.iter().find(|(_, level)| level == "1").unwrap();
    let cycles = ours.numbers("cycle");
    assert!(cycles.len() > 200);
    // The Verilog has no name for what the waveform adds, nor for a register's own ports.
    let named = |name: &String| {
        Some((
            name.clone(),
            verilog
                .names
                .get(&name["hamblin.".len()..].replace("_fields", ""))?,
        ))
    };
    let names = Vec::from_iter(
        ours.changes
            .keys()
            .filter_map(named)
            .filter(|it| !it.1.ends_with("clock")),
    );
    assert!(names.len() > 800, "{}", names.len());
    for (name, in_verilog) in &names {
        for &cycle in &cycles {
            let in_icarus = theirs.at(
                &format!("bench.hamblin.{in_verilog}"),
                first_edge + 2 * cycle,
            );
            assert_eq!(
                ours.at(name, time_of(cycle)),
                in_icarus,
                "{name} in cycle {cycle}"
            );
        }
    }
}

#[test]
#[ignore = "needs gtkwave"]
fn gtkwave_reads_the_same_values_from_both_files() {
    let folder = Folder::new();
    let (vcd, fst) = (folder.path("a.vcd"), folder.path("a.fst"));
    let long = [
        "0 begin 1+ again",
        "--signals",
        "clk,cycle,pc,n1,depth,mnemonic",
        "--max-cycles",
        "470000",
    ];
    for args in [
        &[EVERYTHING][..],
        &[EVERYTHING, "--cycles", "50..90"],
        &long,
    ] {
        hamblin(&[&["eval", "--vcd", &vcd, "--fst", &fst], args].concat());
        let dump = Dump::read(&vcd);
        folder.tool("vcd2fst a.vcd converted.fst");
        dump.assert_same(&Dump::read(&folder.path("converted.fst")));
        // GTKWave puts a backslash before a quote.
        let plain = |line: &str| match line.strip_prefix('s').and_then(|it| it.split_once(' ')) {
            Some((text, id)) => format!("s{} {id}\n", text.replace('\\', "")),
            None => format!("{line}\n"),
        };
        let converted: String = folder
            .tool("fst2vcd a.fst")
            .stdout
            .lines()
            .map(plain)
            .collect();
        dump.assert_same(&Dump::read(&folder.file("converted.vcd", converted)));
    }
}

/// A source whose text no reader may stumble on.
const AWKWARD: &str = "2 π * \\ naïve ?red? \"$end\"";

#[test]
#[ignore = "needs pyvcd and pywellen"]
fn pyvcd_and_pywellen_read_the_texts() {
    let folder = Folder::new();
    folder
        .hamblin(&["eval", AWKWARD, "--vcd", "a.vcd", "--fst", "a.fst"])
        .ok();
    folder
        .hamblin(&["eval", AWKWARD, "--vcd", "plain.vcd", "--plain"])
        .ok();
    folder.file("readers.py", include_str!("readers.py"));
    let text = "2_U+03C0_*_U+005C_naU+00EFve_?red?_\"$end\"\n";
    assert_eq!(
        folder.tool("python3 readers.py").stdout,
        format!("{text}plain\n{text}{text}")
    );
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_decodes_the_serial_line_and_the_pins() {
    let folder = Folder::new();
    let source = "0 output 1 output  8 0 do 0xA7 7 i - rshift 1 and 1 pin!  1 0 pin! 0 0 pin! loop  key emit .\" ok\"";
    let eval = |flags: &[&str]| {
        let arguments = [
            "eval",
            source,
            "--board",
            "icebreaker",
            "--vcd",
            &folder.path("a.vcd"),
        ];
        hamblin_with(&[&arguments, flags].concat(), "Z").ok();
    };
    let decoded = |decoder: &str| {
        let lines = folder
            .tool(&format!("sigrok-cli -I vcd -i a.vcd {decoder}"))
            .stdout;
        Vec::from_iter(lines.lines().filter_map(|line| line.rsplit(' ').next())).join(" ")
    };
    eval(&["--plain"]);
    assert_eq!(decoded("-P uart:tx=uart_tx -A uart=tx-data"), "5A 6F 6B");
    assert_eq!(decoded("-P uart:rx=uart_rx -A uart=rx-data"), "5A");
    assert_eq!(decoded("-P spi:clk=pin0:mosi=pin1 -A spi=mosi-data"), "A7");
    eval(&["--signals", "pin0,pin1", "--cycles", "..400"]);
    assert_eq!(decoded("-P spi:clk=pin0:mosi=pin1 -A spi=mosi-data"), "A7");
}
