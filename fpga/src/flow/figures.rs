//! Reads area and speed from nextpnr's log, which has the area even when a design does not fit.

use std::fmt;

/// How much of a resource a design takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub used: u32,
    pub available: u32,
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} of {}", self.used, self.available)
    }
}

/// The rows of the log's table of utilisation, by the names of their cells.
pub fn resources(log: &str) -> impl Iterator<Item = (&str, Usage)> {
    let table = log
        .split_once("Device utilisation:")
        .map_or("", |(_, rest)| rest);
    table.lines().skip(1).map_while(|line| {
        let (name, counts) = line.strip_prefix("Info:")?.split_once(':')?;
        let (used, rest) = counts.split_once('/')?;
        let used = used.trim().parse().ok()?;
        let available = rest.split_whitespace().next()?.parse().ok()?;
        Some((name.trim(), Usage { used, available }))
    })
}

/// The use of one kind of cell; none on a device that lacks it.
pub fn usage(log: &str, name: &str) -> Usage {
    resources(log)
        .find(|row| row.0 == name)
        .map(|row| row.1)
        .unwrap_or_default()
}

/// Whether an iCE40 multiplier in Yosys's netlist may also add, with no register after it.
pub fn dsps_add(netlist: &str) -> bool {
    let netlist: serde_json::Value = serde_json::from_str(netlist).unwrap_or_default();
    let adds = |cell: &serde_json::Value| {
        ["TOPOUTPUT_SELECT", "BOTOUTPUT_SELECT"]
            .iter()
            .any(|half| cell["parameters"][half] == "00")
    };
    let cells = netlist["modules"][super::top::MODULE]["cells"].as_object();
    cells.is_none_or(|cells| cells.values().any(adds))
}

/// The highest frequency at which the routed design works. See [`dsps_add`].
pub fn fmax_mhz(log: &str, dsps_add: bool) -> Option<f64> {
    let (_, routed) = log.rsplit_once("Routing complete")?;
    let clocks = figures(routed, "Max frequency for clock", " MHz");
    let slowest = clocks.map(|(_, mhz)| mhz).min_by(f64::total_cmp)?;
    let through_dsps = through_dsps_ns(routed, dsps_add).map(|ns| (100_000.0 / ns).floor() / 100.0);
    Some(slowest.min(through_dsps.unwrap_or(slowest)))
}

/// A bound on the paths through an iCE40's multipliers.
///
/// nextpnr takes one that has no registers for a flip-flop whose clock is ground, and so times only
/// the way to it, from it and between two. The delays inside are IceStorm's, for the UP5K.
fn through_dsps_ns(routed: &str, dsps_add: bool) -> Option<f64> {
    const GROUND: &str = "$PACKER_GND_NET";
    const MULTIPLY_NS: f64 = 9.1;
    const ADD_NS: f64 = 5.2;
    const MULTIPLY_AND_ADD_NS: f64 = 11.3;
    let delay = |wanted: fn(&str, &str) -> bool| {
        figures(routed, "Max delay", " ns")
            .filter(|(path, _)| !path.contains("<async>"))
            .find(|(path, _)| {
                path.split_once("->")
                    .is_some_and(|(from, to)| wanted(from, to))
            })
            .map(|(_, ns)| ns)
    };
    let (to, from) = (
        delay(|_, to| to.contains(GROUND))?,
        delay(|from, _| from.contains(GROUND))?,
    );
    let between = figures(routed, "Max frequency for clock", " MHz")
        .find(|(clock, _)| clock.contains(GROUND));
    let one = if dsps_add {
        MULTIPLY_AND_ADD_NS
    } else {
        MULTIPLY_NS
    };
    let inside = between.map_or(one, |(_, mhz)| MULTIPLY_NS + 1000.0 / mhz + ADD_NS);
    Some(to + inside + from)
}

/// The subject and the figure of each line like `Max delay a -> b: 8.02 ns`.
fn figures<'a>(
    log: &'a str,
    title: &'a str,
    unit: &'a str,
) -> impl Iterator<Item = (&'a str, f64)> {
    log.lines().filter_map(move |line| {
        let (subject, figure) = line
            .split_once(title)?
            .1
            .split_once(unit)?
            .0
            .rsplit_once(' ')?;
        Some((subject, figure.parse().ok()?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOG: &str = "\
Info: Device utilisation:
Info: \t         ICESTORM_LC:  5400/ 5280   102%
Info: \t        ICESTORM_RAM:    23/   30    76%

Info: Max frequency for clock 'clock': 31.00 MHz (PASS at 24.00 MHz)
Info: Routing complete.
Warning: Max frequency for clock 'clock': 23.41 MHz (FAIL at 24.00 MHz)
";

    #[test]
    fn reads_the_table() {
        assert_eq!(usage(LOG, "ICESTORM_LC").to_string(), "5400 of 5280");
        assert_eq!(usage(LOG, "ICESTORM_RAM").to_string(), "23 of 30");
        assert_eq!(usage(LOG, "ICESTORM_DSP"), Usage::default());
    }

    #[test]
    fn the_placers_estimate_is_not_the_fmax() {
        assert_eq!(fmax_mhz(LOG, true), Some(23.41));
        assert_eq!(fmax_mhz(LOG.split("Routing").next().unwrap(), true), None);
    }

    #[test]
    fn a_path_through_multipliers_is_put_together() {
        let paths = "\
Info: Max frequency for clock '$PACKER_GND_NET': 250.00 MHz (PASS at 24.00 MHz)
Info: Max delay posedge $PACKER_GND_NET -> <async>                : 99.00 ns
Info: Max delay posedge $PACKER_GND_NET -> posedge clock          : 11.70 ns
Info: Max delay posedge clock           -> posedge $PACKER_GND_NET: 19.99 ns
";
        assert_eq!(fmax_mhz(&format!("{LOG}{paths}"), true), Some(20.0));
        let one_dsp = format!("{LOG}{}", paths.split_once('\n').unwrap().1);
        assert_eq!(fmax_mhz(&one_dsp, true), Some(23.26));
        assert_eq!(fmax_mhz(&one_dsp, false), Some(23.41));
    }

    #[test]
    fn a_multiplier_is_taken_to_add_unless_the_netlist_says_not() {
        let netlist = r#"{"modules": {"hamblin_board": {"cells": {"m": {"parameters": {"BOTOUTPUT_SELECT": "11"}}}}}}"#;
        assert!(!dsps_add(netlist));
        assert!(dsps_add(&netlist.replace("11", "00")) && dsps_add(""));
    }
}
