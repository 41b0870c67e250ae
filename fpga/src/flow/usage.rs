//! Reads the area from nextpnr's log, which has it even when a design does not fit.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How much of a resource a design takes.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, Serialize)]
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

#[cfg(test)]
mod tests {
    use super::*;

    const LOG: &str = "\
Info: Device utilisation:
Info: \t         ICESTORM_LC:  5400/ 5280   102%
Info: \t        ICESTORM_RAM:    23/   30    76%

";

    #[test]
    fn reads_the_table() {
        assert_eq!(usage(LOG, "ICESTORM_LC").to_string(), "5400 of 5280");
        assert_eq!(usage(LOG, "ICESTORM_RAM").to_string(), "23 of 30");
        assert_eq!(usage(LOG, "ICESTORM_DSP"), Usage::default());
    }
}
