//! The highest clock at which a routed design works, with every cell timed.
//!
//! nextpnr drops each path through a cell that it has no delays for, and says nothing. So its delays
//! are read from its SDF, those that it lacks are added, and the longest path is found again.

mod missing;
mod sdf;

use std::collections::{BTreeSet, HashMap};

use crate::error::{Error, Result};
pub use missing::{Multipliers, with_whole_luts};
use sdf::{Pin, Sdf};

/// The lower of the frequency in nextpnr's `log`, and that which follows from its `sdf`.
pub fn fmax_mhz(log: &str, sdf: &str, multipliers: &Multipliers) -> Result<f64> {
    let reported = reported_mhz(log)
        .ok_or_else(|| Error::new("nextpnr reported no frequency, so the timing is unknown"))?;
    let mut sdf = Sdf::parse(sdf);
    missing::supply(&mut sdf, multipliers);
    let untimed = sdf.cells.iter().filter(|cell| {
        cell.arcs.is_empty() && cell.setups.is_empty() && missing::needs_timing(cell)
    });
    let untimed = BTreeSet::from_iter(untimed.map(|cell| cell.kind));
    if !untimed.is_empty() {
        let kinds = Vec::from_iter(untimed).join(", ");
        return Err(Error::new(format!(
            "nothing times the cells of kind {kinds}, so the timing is unknown"
        ))
        .hint("the tools of --install-tools are known to time all of Hamblin's own cells"));
    }
    let picoseconds = longest_path(&sdf)?;
    Ok(reported.min((1e8 / f64::from(picoseconds)).floor() / 100.0))
}

/// The names of the cells of one `kind` in an `sdf`.
pub fn cells_of_kind<'a>(sdf: &'a str, kind: &str) -> Vec<&'a str> {
    let cells = Sdf::parse(sdf).cells.into_iter();
    cells
        .filter(|it| it.kind == kind)
        .map(|it| it.name)
        .collect()
}

/// The slowest clock after routing. nextpnr takes ground for the clock of a multiplier with no register.
fn reported_mhz(log: &str) -> Option<f64> {
    let (_, routed) = log.rsplit_once("Routing complete")?;
    let figure = |line: &str| {
        line.split_once("Max frequency for clock")?
            .1
            .split_once(" MHz")?
            .0
            .rsplit(' ')
            .next()?
            .parse()
            .ok()
    };
    routed
        .lines()
        .filter(|line| !line.contains("GND"))
        .filter_map(figure)
        .min_by(f64::total_cmp)
}

/// The picoseconds of the longest path from a clock's edge to the next, setup included.
fn longest_path(sdf: &Sdf) -> Result<u32> {
    let mut onward = HashMap::<Pin, Vec<(Pin, u32)>>::new();
    let mut arrivals = HashMap::<Pin, u32>::new();
    let mut waits_for = HashMap::<Pin, usize>::new();
    let mut edges = sdf.wires.clone();
    for (index, cell) in sdf.cells.iter().enumerate() {
        for &(from, to, delay) in &cell.arcs {
            match cell.is_clock(from) {
                true => {
                    _ = arrivals
                        .entry((index, to))
                        .and_modify(|it| *it = delay.max(*it))
                        .or_insert(delay)
                }
                false => edges.push(((index, from), (index, to), delay)),
            }
        }
    }
    for (from, to, delay) in edges {
        onward.entry(from).or_default().push((to, delay));
        *waits_for.entry(to).or_default() += 1;
    }
    let mut ready = Vec::from_iter(
        onward
            .keys()
            .copied()
            .filter(|pin| !waits_for.contains_key(pin)),
    );
    while let Some(pin) = ready.pop() {
        let arrival = arrivals.get(&pin).copied();
        for &(next, delay) in onward.get(&pin).into_iter().flatten() {
            if let Some(later) = arrival
                .map(|it| it + delay)
                .max(arrivals.get(&next).copied())
            {
                arrivals.insert(next, later);
            }
            let waiting = waits_for.entry(next).or_default();
            *waiting -= 1;
            ready.extend((*waiting == 0).then_some(next));
        }
    }
    if waits_for.values().any(|&waiting| waiting > 0) {
        return Err(Error::new(
            "the design has a loop with no register in it, so its timing is unknown",
        ));
    }
    let ends = sdf.cells.iter().enumerate().flat_map(|(index, cell)| {
        cell.setups
            .iter()
            .map(move |&(pin, setup)| ((index, pin), setup))
    });
    let longest = ends
        .filter_map(|(pin, setup)| Some(arrivals.get(&pin)? + setup))
        .max();
    longest.ok_or_else(|| {
        Error::new("nextpnr's delays hold no path between registers, so the timing is unknown")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOG: &str = "Info: Max frequency for clock 'clock': 900.00 MHz (PASS at 24.00 MHz)
Info: Routing complete.
Info: Max frequency for clock 'clock': 400.00 MHz (PASS at 24.00 MHz)";

    /// The frequency of a register that feeds itself through `input` and `output` of a cell.
    fn through(kind: &str, input: &str, output: &str, arcs: &str) -> Result<f64> {
        let sdf = format!(
            "(INTERCONNECT r/Q m\\/n/{input} (1:2:400) (1:2:3))
            (INTERCONNECT m\\/n/{output} r/D (100:100:100) (100:100:100))
            (CELLTYPE \"DFF\")\n(INSTANCE r)
            (IOPATH CLK Q (300:300:300) (300:300:300))
            (SETUPHOLD (posedge D) (posedge CLK) (200:200:200) (0:0:900))
            (CELLTYPE \"{kind}\")\n(INSTANCE m\\/n)\n{arcs}"
        );
        fmax_mhz(LOG, &sdf, &Multipliers::default())
    }

    #[test]
    fn the_lower_of_two_figures_counts_and_never_the_placers() {
        assert_eq!(
            through("LUT4", "I0", "F", "(IOPATH I0 F (4000:4000:4000) (1:1:1))").unwrap(),
            200.0
        );
        assert_eq!(
            through("LUT4", "I0", "F", "(IOPATH I0 F (1:1:1) (1:1:1))").unwrap(),
            400.0
        );
        assert_eq!(reported_mhz(LOG.split("Routing").next().unwrap()), None);
    }

    #[test]
    fn a_path_through_a_multiplier_is_timed() {
        assert_eq!(through("MULT18X18", "A0", "DOUT3", "").unwrap(), 90.9);
        let as_register = "(IOPATH CLK O_3 (100:100:100) (100:100:100))\n(SETUPHOLD (posedge A_0) (posedge CLK) (100:100:100) (0:0:0))";
        assert_eq!(
            through("ICESTORM_DSP", "A_0", "O_3", as_register).unwrap(),
            81.3
        );
    }

    #[test]
    fn a_kind_of_cell_that_nothing_times_is_an_error() {
        let error = through("ALU54D", "A0", "DOUT3", "").unwrap_err();
        assert!(
            error
                .to_string()
                .contains("nothing times the cells of kind ALU54D")
        );
    }
}
