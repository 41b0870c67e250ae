//! The libraries `i2c`, `spi` and `ws2812`, as sigrok's decoders read their waveforms.

use crate::common::{Folder, hamblin};

/// The last word of each line that `decoder` prints for the pins of the run with `arguments`.
fn decoded(arguments: &[&str], decoder: &str) -> String {
    let folder = Folder::new();
    let waveform = [
        "--vcd",
        &folder.path("a.vcd"),
        "--plain",
        "--signals",
        "pin0,pin1,pin2,pin3",
    ];
    hamblin(&[arguments, &waveform].concat()).ok();
    let lines = folder
        .tool(&format!(
            "sigrok-cli -I vcd:downsample=20 -i a.vcd -P {decoder}"
        ))
        .stdout;
    Vec::from_iter(lines.lines().filter_map(|line| line.rsplit(' ').next())).join(" ")
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_each_mode_of_spi_and_no_other() {
    for mode in 0..4 {
        let source = format!(
            "include spi  0 1 2 3 {mode} 250 spi-bus constant bus
            bus spi-select  bus s\" Hi\" spi-write  bus 0xA6 spi-byte drop  bus spi-deselect"
        );
        let read = |phase| {
            let decoder = format!(
                "spi:clk=pin0:mosi=pin1:cs=pin3:cpol={}:cpha={phase} -A spi=mosi-data",
                mode / 2
            );
            decoded(&["eval", &source], &decoder)
        };
        assert_eq!(read(mode % 2), "48 69 A6", "mode {mode}");
        // With a phase of 1, the data are not yet there at the first edge.
        assert!(mode % 2 == 0 || read(0) != "48 69 A6", "mode {mode}");
    }
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_an_address_that_no_device_acknowledges() {
    let decoder = "i2c:scl=pin0:sda=pin1 -A i2c=start:address-write:nack:stop";
    assert_eq!(
        decoded(&["run", "programs/thermometer.rpn"], decoder),
        "Start Write 48 NACK Stop"
    );
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_the_rainbow_on_every_board() {
    for board in ["hx8k", "tangnano9k", "icebreaker", "ulx3s", "arty-a7"] {
        let run = [
            "run",
            "programs/rainbow.rpn",
            "--set",
            "frames=1",
            "--board",
            board,
            // The decoder needs a capture that starts low, and a pin is high until it is driven.
            "--cycles",
            "3000..40000",
        ];
        assert_eq!(
            decoded(&run, "rgb_led_ws281x:din=pin0 -A rgb_led_ws281x=rgb"),
            "#3f0000 #271800 #0f3000 #003708 #001f20 #000738 #10002f #280017",
            "{board}"
        );
    }
}

#[test]
fn a_clock_on_which_a_strip_cannot_be_timed_is_refused() {
    let source = "include ws2812 3 bytes s : show s 0 ws2812-show ; show";
    for flags in [&[][..], &["-O"]] {
        let verilog =
            |hz| hamblin(&[&["verilog", "--mcu", "--clock-hz", hz, "-e", source], flags].concat());
        verilog("16000000").fails(
            1,
            &[
                "cannot keep its timing on a clock of 16 MHz",
                ":1:37",
                "at least 18 MHz",
            ],
        );
        verilog("18000000").succeeds();
    }
}

#[test]
fn a_trap_in_a_driver_names_the_users_word_and_the_rule() {
    for (source, place, hint) in [
        (
            "include i2c 0 1 100 i2c-bus 0x90 s\" \" i2c-write",
            ":1:39",
            "an address has 7 bits",
        ),
        ("include i2c 0 1 0 i2c-bus", ":1:19", "1 to 1000 kHz"),
        (
            "include spi 0 1 2 32 0 100 spi-bus",
            ":1:28",
            "the pins are 0 to 31",
        ),
        (
            "include ws2812 3 bytes s 0 1 s ws2812-rgb!",
            ":1:32",
            "three bytes for each LED",
        ),
        (
            "2 ints a a 1 2 slice drop",
            ":1:16",
            "a sum of at most `a length`",
        ),
    ] {
        hamblin(&["eval", source]).fails(3, &[place, hint]);
    }
}
