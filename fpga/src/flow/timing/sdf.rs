//! The delays in the Standard Delay Format, as nextpnr writes it: one entry to a line, in picoseconds.

use std::collections::HashMap;

/// A port of the cell with this index.
pub type Pin<'a> = (usize, &'a str);

/// One placed cell.
#[derive(Default)]
pub struct Cell<'a> {
    pub kind: &'a str,
    pub name: &'a str,
    /// Its ports that have wires.
    pub inputs: Vec<&'a str>,
    pub outputs: Vec<&'a str>,
    /// From an input to an output, with the greatest delay.
    pub arcs: Vec<(&'a str, &'a str, u32)>,
    /// The time for which an input must be steady before the clock's edge.
    pub setups: Vec<(&'a str, u32)>,
    clocks: Vec<&'a str>,
}

impl Cell<'_> {
    pub fn is_clock(&self, port: &str) -> bool {
        self.clocks.contains(&port) || port.contains("CLK") || port == "CLOCK"
    }
}

/// A routed design.
#[derive(Default)]
pub struct Sdf<'a> {
    pub cells: Vec<Cell<'a>>,
    pub wires: Vec<(Pin<'a>, Pin<'a>, u32)>,
}

/// The greatest of the delays in `words`, each of which is like `(1:2:3)`.
fn greatest(words: &[&str]) -> u32 {
    let delays = words.iter().flat_map(|word| word.split(['(', ')', ':']));
    delays
        .filter_map(|it| it.parse::<f64>().ok())
        .fold(0.0, f64::max)
        .ceil() as u32
}

impl<'a> Sdf<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (mut sdf, mut wires) = (Self::default(), Vec::new());
        for line in text.lines() {
            let words = Vec::from_iter(line.split_whitespace());
            let bare = |word: &'a str| word.strip_suffix(')').unwrap_or(word);
            match (&words[..], sdf.cells.last_mut()) {
                (["(INTERCONNECT", from, to, delays @ ..], _) => {
                    wires.push((*from, *to, greatest(delays)))
                }
                (["(CELLTYPE", kind], _) => sdf.cells.push(Cell {
                    kind: bare(kind).trim_matches('"'),
                    ..Cell::default()
                }),
                (["(INSTANCE", name], Some(cell)) => cell.name = bare(name),
                (["(IOPATH", from, to, delays @ ..], Some(cell)) => {
                    cell.arcs.push((from, to, greatest(delays)))
                }
                (["(SETUPHOLD", _, port, _, clock, setup, _], Some(cell)) => {
                    cell.setups.push((bare(port), greatest(&[setup])));
                    cell.clocks.push(bare(clock));
                }
                _ => {}
            }
        }
        let indices: HashMap<_, _> = sdf
            .cells
            .iter()
            .enumerate()
            .map(|(index, cell)| (cell.name, index))
            .collect();
        let pin = |text: &'a str| {
            text.rsplit_once('/')
                .and_then(|(cell, port)| Some((*indices.get(cell)?, port)))
        };
        for (from, to, delay) in wires {
            if let (Some(from), Some(to)) = (pin(from), pin(to)) {
                let outputs = &mut sdf.cells[from.0].outputs;
                if !outputs.contains(&from.1) {
                    outputs.push(from.1);
                }
                sdf.cells[to.0].inputs.push(to.1);
                sdf.wires.push((from, to, delay));
            }
        }
        sdf
    }
}
