//! Plants a sample of faults in a copy of the compiler, and runs its tests on each in turn.
//!
//! `cargo run --manifest-path testbench/compiler-faults/Cargo.toml -- [SEED [ID...]]`
//!
//! Another seed gives another sample. With ids, only those faults of the sample are tried. It fails
//! if under 95 % are caught, or if `survivors.txt` gives no reason for one that is not.

mod copy;
mod faults;
mod suite;

use std::path::Path;

use anyhow::{Result, ensure};

use copy::Project;
use faults::Fault;
use suite::{Test, Verdict, cpu_seconds};

const SAMPLE: usize = 120;
const LEAST_CAUGHT_PERCENT: usize = 95;
const SURVIVORS: &str = include_str!("../survivors.txt");

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let seed: u32 = arguments.next().map_or(Ok(0), |seed| seed.parse())?;
    let only = arguments.map(|id| u32::from_str_radix(&id, 16));
    let only: Vec<u32> = only.collect::<Result<_, _>>()?;

    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = root.canonicalize()?.join("target/compiler-faults");
    let project = Project::copy(&root, folder.clone())?;
    let mut candidates = project.faults()?;
    let possible = candidates.len();
    candidates.sort_by_key(|fault| crc32fast::hash(&(fault.id ^ seed).to_le_bytes()));
    let mut faults = project.plant(candidates, SAMPLE)?;
    println!("planted {} of {possible} possible faults", faults.len());
    faults.retain(|fault| only.is_empty() || only.contains(&fault.id));
    ensure!(faults.len() >= only.len(), "an id is not in the sample");
    faults.sort_by_key(|fault| (fault.file.clone(), fault.line));

    let tests = suite::build(&project, &folder.join("reached.log"))?;
    let before = cpu_seconds()?;
    println!(
        "{} tests are built and pass, in {before:.0} s of CPU time",
        tests.len()
    );
    let survivors = try_each(&faults, &tests)?;
    let (tried, seconds) = (faults.len(), cpu_seconds()? - before);
    let caught = tried - survivors.len();
    println!("caught {caught} of {tried}, in {seconds:.0} s of CPU time");

    let has_reason = |fault: &&Fault| SURVIVORS.contains(&format!("\n{:08x} ", fault.id));
    ensure!(
        survivors.iter().all(has_reason),
        "a survivor needs a test or a reason"
    );
    ensure!(
        !only.is_empty() || 100 * caught >= LEAST_CAUGHT_PERCENT * tried,
        "under {LEAST_CAUGHT_PERCENT} % were caught"
    );
    Ok(())
}

/// Prints the verdict on each fault, and gives those that no test catches.
fn try_each<'a>(faults: &'a [Fault], tests: &[Test]) -> Result<Vec<&'a Fault>> {
    let mut survivors = Vec::new();
    for fault in faults {
        let how = match suite::judge(tests, fault)? {
            Verdict::Failed(test) => Ok(format!("{} fails", test.name)),
            Verdict::TimedOut(test) => Ok(format!("{} runs out of time", test.name)),
            Verdict::Unnoticed => Err("no test fails"),
            Verdict::Unreached => Err("no test reaches it"),
        };
        match how {
            Ok(how) => println!("caught   {fault}: {how}"),
            Err(how) => {
                println!("SURVIVED {fault}: {how}");
                survivors.push(fault);
            }
        }
    }
    Ok(survivors)
}
