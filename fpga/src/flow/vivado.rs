//! Sources and a script for Vivado, which this program does not run.

use super::design::Design;
use super::top;
use crate::error::Result;
use crate::tools::BuildFolder;

/// The script's name.
pub const SCRIPT: &str = "build.tcl";

/// Writes the Verilog, the constraints and a script that builds `hamblin.bit` from them.
pub fn write_project(design: &Design, folder: &BuildFolder) -> Result {
    let sources = design.write_sources(folder)?.join(" ");
    let board = &design.board.description;
    let script = format!(
        r#"# Run with: vivado -mode batch -source {SCRIPT}
cd [file dirname [file normalize [info script]]]
read_verilog {{{sources}}}
read_xdc {constraints}
synth_design -top {top} -part {part}
opt_design
place_design
route_design
report_utilization -file utilisation.txt
report_timing_summary -file timing.txt
if {{[get_property SLACK [get_timing_paths -setup]] < 0}} {{
    error "the design misses timing: see timing.txt, and try a lower --clock-hz"
}}
write_bitstream -force hamblin.bit
"#,
        constraints = board.family.constraint_file(),
        top = top::MODULE,
        part = board.device,
    );
    folder.write(SCRIPT, &script)
}
