//! A waveform as `wellen` reads it.

use std::collections::BTreeMap;

/// Each signal's changes, by its full name.
#[derive(PartialEq)]
pub struct Dump {
    pub changes: BTreeMap<String, Vec<(u64, String)>>,
    pub start: u64,
    pub end: u64,
}

/// The time in picoseconds at which `cycle` begins, at 24 MHz.
pub fn time_of(cycle: u64) -> u64 {
    (cycle as f64 * 1e6 / 24.0).round() as u64
}

impl Dump {
    pub fn read(path: &str) -> Self {
        let mut waveform = wellen::simple::read(path).unwrap();
        let hierarchy = waveform.hierarchy();
        let (names, ids): (Vec<_>, Vec<_>) = hierarchy
            .iter_vars()
            .map(|var| (var.full_name(hierarchy), var.signal_ref()))
            .unzip();
        waveform.load_signals(&ids);
        let times = waveform.time_table();
        let changes = |&id| {
            let changes = waveform.get_signal(id).unwrap().iter_changes();
            changes
                .map(|(step, value)| (times[step as usize], value.to_string()))
                .collect()
        };
        Self {
            changes: names.into_iter().zip(ids.iter().map(changes)).collect(),
            start: times[0],
            end: times[times.len() - 1],
        }
    }

    /// The value that the signal with this full name has at `time`.
    pub fn at(&self, name: &str, time: u64) -> &str {
        let changes = self
            .changes
            .get(name)
            .unwrap_or_else(|| panic!("there is no {name}"));
        &changes[changes.partition_point(|&(from, _)| from <= time) - 1].1
    }

    /// The successive values of a signal of the top scope.
    pub fn texts(&self, name: &str) -> Vec<&str> {
        self.changes[&format!("hamblin.{name}")]
            .iter()
            .map(|(_, value)| value.as_str())
            .collect()
    }

    pub fn numbers(&self, name: &str) -> Vec<u64> {
        self.texts(name)
            .iter()
            .map(|bits| u64::from_str_radix(bits, 2).unwrap())
            .collect()
    }

    #[track_caller]
    pub fn assert_same(&self, other: &Self) {
        assert_eq!((self.start, self.end), (other.start, other.end));
        assert!(self.changes.keys().eq(other.changes.keys()));
        for (name, changes) in &self.changes {
            assert!(changes == &other.changes[name], "{name} differs");
        }
    }
}
