//! The waveforms against other tools' reading and writing.

use hamblin_hdl::{Config, Machine, verilog};

use super::EVERYTHING;
use super::dump::{Dump, time_of};
use super::waveforms::record;
use crate::common::{Folder, hamblin};

/// Clocks the machine every 2 units of time, and has Icarus dump all of it.
const BENCH: &str = r#"module bench;
    reg clock = 0;
    machine hamblin(.clock(clock), .reset(1'b0), .supervised(1'b0), .tx_ready(1'b1), .rx_data(8'd0),
                    .rx_valid(1'b0), .rx_ended(1'b0), .buttons(8'd0), .system_in(8'd0));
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
        has_fpu: true,
        memory_bytes: 64 << 10,
        image,
    };
    folder.file("machine.v", verilog::text(Machine::new(&config), "machine"));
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
    let added = "clk cycle definition line source word mnemonic trap depth n1 n2 n3 return_depth";
    let is_added = |name: &str| {
        name.ends_with("_label")
            || name.contains("_fields.")
            || added.split(' ').any(|it| it == &name["hamblin.".len()..])
    };
    for name in ours.changes.keys().filter(|name| !is_added(name)) {
        for &cycle in &cycles {
            let in_icarus = theirs.at(&format!("bench.{name}"), first_edge + 2 * cycle);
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
