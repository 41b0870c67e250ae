//! The targets of `testbench/fuzz/run`, in one program. It takes libFuzzer's flags, and these:
//!
//! | Variable | Meaning |
//! |---|---|
//! | `FUZZ_TARGET` | The target's name |
//! | `FUZZ_SECONDS` | Stop after this much CPU time, which a busy machine cannot shorten |
//! | `FUZZ_SEED_FOLDER` | Only write the target's first inputs there, and its dictionary beside it |

#![no_main]

mod boards;
mod checks;
mod formulas;
mod programs;
mod seeds;

use std::env;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use cpu_time::ProcessTime;
use signal_hook::{consts::SIGUSR1, low_level::raise};

/// An input of 2 KiB that takes more CPU time than this counts as a hang.
const PATIENCE: Duration = Duration::from_secs(20);

struct Target {
    name: &'static str,
    check: fn(&[u8]),
    seeds: fn() -> Vec<Vec<u8>>,
}

const fn target(name: &'static str, check: fn(&[u8]), seeds: fn() -> Vec<Vec<u8>>) -> Target {
    Target { name, check, seeds }
}

static TARGETS: [Target; 9] = [
    target("rpn", programs::rpn, seeds::rpn),
    target("includes", programs::includes, seeds::includes),
    target("infix", formulas::infix, seeds::infix),
    target("prefix", formulas::prefix, seeds::prefix),
    target("assembly", programs::assembly, seeds::assembly),
    target("image", programs::image, seeds::images),
    target("board", boards::board, seeds::boards),
    target("stimulus", boards::stimulus, seeds::stimuli),
    target("loader", boards::loader, boards::conversations),
];

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("FUZZ_TARGET").unwrap_or_default();
    let found = TARGETS.iter().find(|target| target.name == name);
    found.unwrap_or_else(|| {
        let names: Vec<_> = TARGETS.iter().map(|target| target.name).collect();
        eprintln!("`{name}` is no target; they are {}", names.join(", "));
        std::process::exit(2)
    })
});

static BUDGET: LazyLock<Duration> = LazyLock::new(|| match env::var("FUZZ_SECONDS") {
    Ok(seconds) => Duration::from_secs(seconds.parse().expect("FUZZ_SECONDS is a whole number")),
    Err(_) => Duration::MAX,
});

libfuzzer_sys::fuzz_target!(
    init: {
        if let Some(folder) = env::var_os("FUZZ_SEED_FOLDER") {
            seeds::write((TARGET.seeds)(), Path::new(&folder)).expect("the seeds can be written");
            std::process::exit(0);
        }
    },
    |input: &[u8]| {
        let start = ProcessTime::now();
        (TARGET.check)(input);
        assert!(start.elapsed() < PATIENCE, "this input is too slow");
        if start.as_duration() > *BUDGET {
            // libFuzzer's request to print its figures and stop.
            raise(SIGUSR1).expect("a process may signal itself");
        }
    }
);
