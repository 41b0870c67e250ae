//! Plants a sample of faults in a copy of the compiler, and runs its tests on each in turn.
//!
//! `cargo run --manifest-path testbench/compiler-faults/Cargo.toml --example faults`
//! takes `-- SEED`, `-- all` or `-- only ID...`.
//!
//! Another seed gives another sample. It fails if `survivors.txt` gives no reason for a fault that
//! is not caught, or if under 95 % of a sample or of all are caught.

mod copy;
mod faults;
mod suite;

use std::path::Path;

use anyhow::{Result, bail, ensure};

use copy::Project;
use faults::Fault;
use suite::{Test, Verdict, cpu_seconds};

const SAMPLE: usize = 120;
const LEAST_CAUGHT_PERCENT: usize = 95;
const SURVIVORS: &str = include_str!("../survivors.txt");

/// Which faults to plant.
enum Choice {
    Sample { seed: u32 },
    All,
    Only(Vec<u32>),
}

impl Choice {
    fn parse(arguments: &[String]) -> Result<Self> {
        Ok(match arguments {
            [] => Self::Sample { seed: 0 },
            [word] if word == "all" => Self::All,
            [word, ids @ ..] if word == "only" => {
                let ids = ids.iter().map(|id| u32::from_str_radix(id, 16));
                Self::Only(ids.collect::<Result<_, _>>()?)
            }
            [seed] => Self::Sample {
                seed: seed.parse()?,
            },
            _ => bail!("give a seed, `all`, or `only` and ids"),
        })
    }

    fn plant(&self, project: &Project, mut candidates: Vec<Fault>) -> Result<Vec<Fault>> {
        match self {
            Self::Sample { seed } => {
                candidates.sort_by_key(|fault| fault.rank(*seed));
                project.plant(candidates, SAMPLE)
            }
            Self::All => project.plant(candidates, usize::MAX),
            Self::Only(ids) => {
                candidates.retain(|fault| ids.contains(&fault.id));
                ensure!(candidates.len() >= ids.len(), "an id is not a fault's");
                project.plant(candidates, usize::MAX)
            }
        }
    }
}

fn main() -> Result<()> {
    let choice = Choice::parse(&Vec::from_iter(std::env::args().skip(1)))?;
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = root.canonicalize()?.join("target/compiler-faults");
    let project = Project::copy(&root, folder)?;
    let candidates = project.faults()?;
    let possible = candidates.len();
    let mut faults = choice.plant(&project, candidates)?;
    println!("planted {} of {possible} possible faults", faults.len());
    faults.sort_by_key(|fault| (fault.file.clone(), fault.line));

    let mut tests = suite::build(&project)?;
    let before = cpu_seconds()?;
    println!(
        "{} tests are built and pass, in {before:.0} s of CPU time",
        tests.len()
    );
    let survivors = try_each(&faults, &mut tests)?;
    let (tried, seconds) = (faults.len(), cpu_seconds()? - before);
    let caught = tried - survivors.len();
    println!("caught {caught} of {tried}, in {seconds:.0} s of CPU time");

    let has_reason = |fault: &&Fault| SURVIVORS.contains(&format!("\n{:08x} ", fault.id));
    ensure!(
        survivors.iter().all(has_reason),
        "a survivor needs a test or a reason"
    );
    ensure!(
        matches!(choice, Choice::Only(_)) || 100 * caught >= LEAST_CAUGHT_PERCENT * tried,
        "under {LEAST_CAUGHT_PERCENT} % were caught"
    );
    Ok(())
}

/// Prints the verdict on each fault, and gives those that no test catches.
fn try_each<'a>(faults: &'a [Fault], tests: &mut [Test]) -> Result<Vec<&'a Fault>> {
    let mut survivors = Vec::new();
    for fault in faults {
        let how = match suite::judge(tests, fault)? {
            Verdict::Failed(test) => Ok(format!("{test} fails")),
            Verdict::TimedOut(test) => Ok(format!("{test} runs out of time")),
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
