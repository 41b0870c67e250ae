//! A self-checking bench for a block, for users to keep and for `verify` to run.

use super::{Simulator, gates};
use crate::board::Board;
use crate::error::{Error, Result};
use crate::fit::Block;
use crate::fit::cases::{self, Case};
use crate::progress::Progress;
use crate::tools::{BuildFolder, Job};

/// More than the cycles in which a block zeroes its arrays after a reset.
const SET_UP_CYCLES: u64 = 200_000;

/// The module `name`, which has only the input `clk`.
fn checks(block: &Block, cases: &[Case], name: &str) -> String {
    let [inputs, results] = [true, false].map(|are_inputs| block.cells(are_inputs).len());
    let row = |(number, case): (usize, &Case)| {
        let (cells, cycles) = case.outcome.clone().unwrap_or((vec![0; results], 0));
        let padding = (inputs == 0).then_some(&0);
        let words = Vec::from_iter(
            case.inputs
                .iter()
                .chain(padding)
                .chain(&cells)
                .map(|it| format!("32'h{it:08x},")),
        );
        let words = Vec::from_iter(words.chunks(5).map(|it| it.join(" "))).join("\n            ");
        let trap = case.outcome.as_ref().err().unwrap_or(&0);
        format!("        cases[{number}] = {{{words} 4'd{trap}, 32'd{cycles}}};\n")
    };
    let longest = cases
        .iter()
        .filter_map(|it| Some(it.outcome.as_ref().ok()?.1))
        .max();
    let fields = [
        ("@CHECKS@", name.to_owned()),
        ("@COUNT@", cases.len().to_string()),
        ("@INPUT_BITS@", (32 * inputs.max(1)).to_string()),
        ("@RESULT_BITS@", (32 * results).to_string()),
        (
            "@PATIENCE@",
            (SET_UP_CYCLES + 2 * longest.unwrap_or(0)).to_string(),
        ),
        ("@CASES@", cases.iter().enumerate().map(row).collect()),
        ("@INSTANCE@", block.instance()),
        ("@NAME@", block.name.clone()),
    ];
    fields.iter().fold(
        include_str!("block.v").to_owned(),
        |text, (field, value)| text.replace(field, value),
    )
}

/// A bench with its own clock, whose top module is the block's name and `_tb`.
pub fn testbench(block: &Block, progress: &dyn Progress) -> Result<String> {
    let name = &block.name;
    Ok(format!(
        "// A bench for {name}. It prints PASS, or else FAIL and ends with an error.
module {name}_tb;
    reg clk = 0;
    always #5 clk = !clk;
    {name}_checks checks (.clk(clk));
endmodule

{}",
        checks(
            block,
            &cases::of(block, progress)?,
            &format!("{name}_checks")
        )
    ))
}

/// What a run of the bench found.
pub struct Checked {
    pub cases: usize,
    pub traps: usize,
    /// What the bench said, if the block and the engines differ.
    pub difference: Option<String>,
}

/// Holds the block's Verilog to the engines, or else its gates after synthesis for a board.
pub fn check(
    block: &Block,
    simulator: Simulator,
    gates_of: Option<&Board>,
    progress: &dyn Progress,
) -> Result<Checked> {
    simulator.compiler()?;
    let block = block.for_tools();
    let cases = cases::of(&block, progress)?;
    let run = |folder: &BuildFolder| {
        folder.write("bench.v", checks(&block, &cases, "bench"))?;
        let verilog = block.verilog();
        folder.write("block.v", &verilog)?;
        let design = match gates_of {
            Some(board) => gates::netlist(board, &verilog, &block.name, folder)?,
            None => vec!["block.v".to_owned()],
        };
        let command = simulator.build(folder, &design, hamblin_isa::device::USUAL_CLOCK_HZ)?;
        let stage = format!("simulating in {}", simulator.name());
        folder.stage(&stage, || Job::start(command)?.wait(progress, || ()))?;
        let log = folder.read("run.log")?;
        let failure = log
            .split_once("FAIL in ")
            .map(|it| Vec::from_iter(it.1.lines().take(2)).join("\n"));
        if failure.is_none() && !log.contains("PASS") {
            return Err(
                Error::new(format!("{} stopped with no verdict", simulator.name()))
                    .hint(format!("its log is {}", folder.path("run.log").display())),
            );
        }
        Ok(Checked {
            cases: cases.len(),
            traps: cases.iter().filter(|it| it.outcome.is_err()).count(),
            difference: failure,
        })
    };
    BuildFolder::temporary(progress, run, |_| false)
}
