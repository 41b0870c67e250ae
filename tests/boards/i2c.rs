//! The library `i2c` on the Verilog, against cocotbext-i2c's device.

use crate::common::{Folder, hamblin};

/// After the thermometer has read its sensor, the same device serves as a memory.
const PROGRAM: &str = "include programs/thermometer.rpn
    table message 0x10 0xA5 0x00 0xFF ;  3 bytes back
    bus sensor message i2c-write .
    bus sensor message 0 1 slice i2c-write .  bus sensor back i2c-read .
    3 0 do i back @ . loop
    bus 0x49 back i2c-read .  bus sensor back 0 0 slice i2c-read .  bus 0x4A message i2c-write . cr";

#[test]
#[ignore = "needs iverilog, cocotb, cocotbext-i2c and sigrok-cli"]
fn a_device_of_others_that_stretches_the_clock_is_written_and_read() {
    let folder = Folder::new();
    let clock = ["--clock-hz", "2000000", "--baud", "250000"];
    let design = [
        "verilog",
        "--mcu",
        "--pins",
        "2",
        "-O",
        "-e",
        PROGRAM,
        "-o",
        &folder.path("design.v"),
    ];
    hamblin(&[&design[..], &clock].concat()).succeeds();
    folder.file("i2c_bench.v", include_str!("i2c_bench.v"));
    folder.file("i2c_device.py", include_str!("i2c_device.py"));
    folder.tool("python3 i2c_device.py");
    let console = folder.read("console.txt").replace('\r', "");
    assert!(
        console.starts_with("-25.0625 C\n0 0 0 165 0 255 1 0 2 \n"),
        "{console}"
    );

    let lines = folder
        .tool("sigrok-cli -I vcd -i bus.vcd -P i2c:scl=scl:sda=sda -A i2c=addr-data")
        .stdout;
    let read = lines.replace("i2c-1: ", "").replace('\n', ", ");
    let first = "Start, Write, Address write: 48, ACK, Data write: 00, ACK, Start repeat, Read, \
        Address read: 48, ACK, Data read: E6, ACK, Data read: F0, NACK, Stop, ";
    assert!(
        read.starts_with(first) && read.matches("Stop").count() == 7,
        "{read}"
    );
}
