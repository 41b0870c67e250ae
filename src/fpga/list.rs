//! `hamblin boards`: the built-in boards, and which of their tools were found.

use std::collections::BTreeMap;
use std::path::PathBuf;

use hamblin_fpga::flow::tools_of;
use hamblin_fpga::{Board, flash, tools};
use serde_json::json;

use crate::error::Result;
use crate::{boards, output};

/// List the boards, and which tools were found
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hamblin boards\n  hamblin boards --copy icebreaker -o my-board"
)]
pub struct List {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Copy a board's files, as the start of your own
    #[arg(
        long,
        value_name = "BOARD",
        requires = "output",
        conflicts_with = "json"
    )]
    copy: Option<String>,
    /// The new folder for --copy
    #[arg(short, long, value_name = "DIR", requires = "copy")]
    output: Option<PathBuf>,
}

impl List {
    /// Carries the command out.
    pub fn run(self) -> Result {
        if let (Some(board), Some(folder)) = (&self.copy, &self.output) {
            return boards::copy(board, folder);
        }
        let boards: Vec<_> = boards::names()
            .map(boards::built_in)
            .collect::<Result<_>>()?;
        let programmer = tools::locate(flash::PROGRAMMER);
        if self.json {
            let programmer = programmer.map(|path| path.display().to_string());
            let boards: Vec<_> = boards.iter().map(as_json).collect();
            return output::line(json!({"boards": boards, "programmer": programmer}));
        }
        output::print(boards.iter().map(as_text).collect::<String>())?;
        output::print(format!(
            "flash\n{}",
            tool_line(flash::PROGRAMMER, programmer)
        ))?;
        if boards
            .iter()
            .flat_map(tools_of)
            .any(|(_, path)| path.is_none())
        {
            output::note(
                "\n`hamblin synth --board BOARD --install-tools` fetches what a board lacks.",
            );
        }
        Ok(())
    }
}

fn as_text(board: &Board) -> String {
    let about = &board.description;
    let tools = tools_of(board);
    let mut text = format!(
        "{}: {} ({}), {} MHz, {} KiB, {} pins{}\n",
        board.name,
        about.title,
        about.device,
        f64::from(board.clock_hz()) / 1e6,
        about.memory_bytes / 1024,
        about.pins,
        if about.fpu { ", FPU" } else { "" },
    );
    if tools.is_empty() {
        text += "  synth writes sources for Vivado\n";
    }
    text.extend(
        tools
            .into_iter()
            .rev()
            .map(|(name, path)| tool_line(name, path)),
    );
    text
}

fn tool_line(name: &str, path: Option<PathBuf>) -> String {
    let place = path.map_or("not found".into(), |path| path.display().to_string());
    format!("  {name:<20}{place}\n")
}

fn as_json(board: &Board) -> serde_json::Value {
    let about = &board.description;
    let tools: BTreeMap<_, _> = tools_of(board)
        .into_iter()
        .map(|(name, path)| (name, path.map(|path| path.display().to_string())))
        .collect();
    json!({
        "name": board.name,
        "title": about.title,
        "device": about.device,
        "clock_mhz": f64::from(board.clock_hz()) / 1e6,
        "baud": about.baud,
        "memory_bytes": about.memory_bytes,
        "pins": about.pins,
        "fpu": about.fpu,
        "tools": tools,
    })
}
