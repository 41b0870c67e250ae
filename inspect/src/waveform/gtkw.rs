//! The save file that makes GTKWave open a waveform ready to read.

use std::ops::Range;
use std::path::Path;

use hamblin_sim::wave::{Shape, TOP_SCOPE, Variable};

/// The window's size, and about how many pixels of its width are left for the waves.
const WINDOW: (u32, u32) = (1280, 720);
const WAVE_PIXELS: f64 = 720.0;
/// At a zoom of 0, GTKWave gives this many pixels to one unit of time.
const PIXELS_AT_ZOOM_0: f64 = 200.0;
/// Of signals that `--signals` chose and no group has, so many are shown.
const MOST_OTHERS: usize = 64;

/// GTKWave's flags for how a row shows its values.
#[derive(Clone, Copy)]
enum Radix {
    Text = 0x20,
    Hex = 0x22,
    Unsigned = 0x24,
    Binary = 0x28,
    Signed = 0x420,
    Ascii = 0x820,
    Real = 0x4_0020,
}

use Radix::{Ascii, Binary, Hex, Real, Signed, Text, Unsigned};

type Group = (&'static str, &'static [(Radix, &'static [&'static str])]);

const PROGRAM: Group = (
    "Program",
    &[
        (Binary, &["clk"]),
        (Unsigned, &["cycle", "line"]),
        (Text, &["source", "definition", "word", "mnemonic"]),
        (Hex, &["pc"]),
        (Binary, &["retire"]),
        (Text, &["trap"]),
    ],
);
const STACK: Group = (
    "Stack",
    &[
        (Signed, &["n1", "n2", "n3"]),
        (Unsigned, &["depth", "return_depth"]),
    ],
);
const REALS: Group = ("Stack as reals", &[(Real, &["n1", "n2"])]);
const ALU: Group = (
    "ALU",
    &[(Signed, &["core.alu.a", "core.alu.b", "core.alu.result"])],
);
const MEMORY: Group = (
    "Memory",
    &[
        (
            Hex,
            &[
                "core.arrays.address",
                "memory.read_data",
                "memory.write_data",
            ],
        ),
        (Binary, &["memory.write_lanes"]),
    ],
);
const DEVICES: Group = (
    "Console and LEDs",
    &[
        (Binary, &["tx_valid", "tx_ready"]),
        (Ascii, &["tx_data", "rx_data"]),
        (Binary, &["rx_ready", "leds"]),
    ],
);

const INTERRUPTS: Group = (
    "Pins and interrupts",
    &[(
        Binary,
        &[
            "in_handler",
            "irq",
            "uart_tx",
            "uart_rx",
            "pins_oe",
            "pins_o",
            "pins_i",
        ],
    )],
);

/// The rows that GTKWave is to show.
#[derive(Clone)]
pub struct View {
    rows: String,
    time: Range<u64>,
}

impl View {
    /// The first line of a file that may be replaced. One that GTKWave has saved is the user's own.
    pub const MARK: &str =
        "[*] Written by Hamblin, and replaced by each run until it is saved from GTKWave";

    /// The useful ones of `variables`, in groups. If the user `picked` them, the rest follow.
    pub(super) fn new(variables: &[Variable], picked: bool, has_reals: bool) -> Self {
        let mut groups = vec![(PROGRAM, true), (STACK, true)];
        groups.extend(has_reals.then_some((REALS, true)));
        groups.extend([
            (ALU, true),
            (MEMORY, picked),
            (DEVICES, picked),
            (INTERRUPTS, picked),
        ]);
        let (mut text, mut others) = (String::new(), Vec::from_iter(variables));
        for ((name, members), is_open) in groups {
            let paths = members
                .iter()
                .flat_map(|&(radix, paths)| paths.iter().map(move |path| (radix, path)));
            let find = |(radix, path): (Radix, &&str)| {
                Some((radix, variables.iter().find(|it| it.path == *path)?))
            };
            let rows: Vec<_> = paths.filter_map(find).collect();
            others.retain(|other| rows.iter().all(|(_, it)| it.path != other.path));
            text += &group(name, is_open, &rows);
        }
        if picked {
            let rows = others.into_iter().take(MOST_OTHERS).map(|it| (Hex, it));
            text += &group("Signals", true, &rows.collect::<Vec<_>>());
        }
        Self {
            rows: text,
            time: 0..1,
        }
    }

    /// The same, zoomed to show all of `time`.
    pub(super) fn lasting(self, time: Range<u64>) -> Self {
        Self { time, ..self }
    }

    /// The text of the file `save` for the waveform `dump`, unless one of them cannot be named in it.
    pub fn save_file(&self, dump: &Path, save: &Path) -> Option<String> {
        let (dump_name, save_name, time) = (quoted(dump)?, quoted(save)?, &self.time);
        let zoom = -((time.end - time.start) as f64 * PIXELS_AT_ZOOM_0 / WAVE_PIXELS).log2();
        let ((width, height), start, rows) = (WINDOW, time.start, &self.rows);
        Some(format!(
            "{}\n[dumpfile] {dump_name}\n[savefile] {save_name}\n[timestart] {start}\n\
             [size] {width} {height}\n*{zoom:.6} -1\n[treeopen] {TOP_SCOPE}.\n\
             [sst_width] 200\n[signals_width] 240\n[sst_expanded] 1\n{rows}",
            Self::MARK
        ))
    }
}

/// `path` as the file names it, unless it cannot stand on one line. GTKWave compares the two
/// whole paths, so the pair can be moved together.
fn quoted(path: &Path) -> Option<String> {
    let path = std::path::absolute(path).ok()?;
    let text = path
        .to_str()
        .filter(|text| !text.contains(char::is_control))?;
    Some(format!("\"{text}\""))
}

fn group(name: &str, is_open: bool, rows: &[(Radix, &Variable)]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let row = |&(radix, variable): &(Radix, &Variable)| {
        let (radix, range) = match variable.shape {
            Shape::Text(_) => (Text, String::new()),
            Shape::Bits(1) => (Binary, String::new()),
            Shape::Bits(width) => (radix, format!("[{}:0]", width - 1)),
        };
        format!(
            "@{:x}\n{TOP_SCOPE}.{}{range}\n",
            radix as u32, variable.path
        )
    };
    let (begin, end) = if is_open {
        (0x80_0200, 0x100_0200)
    } else {
        (0xc0_0200, 0x140_1200)
    };
    format!(
        "@{begin:x}\n-{name}\n{}@{end:x}\n-{name}\n",
        rows.iter().map(row).collect::<String>()
    )
}
