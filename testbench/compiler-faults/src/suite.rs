//! The compiler's tests, run one at a time. It needs a Unix shell, for limits on time and memory.

use std::collections::HashSet;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::copy::Project;
use crate::faults::Fault;

/// The hardware and the command do little in these tests, so optimising them would not pay.
const BUILD: &str = "test --no-run -p hamblin -p hamblin-rpn -p hamblin-testbench \
    --lib --test language --test measure \
    --config=profile.dev.package.hamblin.opt-level=0 \
    --config=profile.dev.package.hamblin-hdl.opt-level=0";
const MEMORY_KIB: u32 = 4 << 20;
/// The signal that ends a process at its limit of CPU time.
const SIGKILL: i32 = 9;

pub struct Test {
    pub name: String,
    program: PathBuf,
    folder: PathBuf,
    /// Its CPU time with no fault switched on.
    seconds: f64,
    reaches: HashSet<u32>,
}

/// What the tests make of a fault.
pub enum Verdict<'a> {
    Failed(&'a Test),
    TimedOut(&'a Test),
    Unnoticed,
    Unreached,
}

/// Builds the tests, and runs each with no fault. They come back quickest first.
pub fn build(project: &Project, log: &Path) -> Result<Vec<Test>> {
    let (built, messages) = project.cargo(BUILD)?;
    ensure!(built, "the tests do not build");
    let mut tests = Vec::new();
    for message in messages.iter().filter(|it| it["profile"]["test"] == true) {
        let path = |key| message[key].as_str().map(PathBuf::from).context(key);
        let (program, folder) = (
            path("executable")?,
            path("manifest_path")?.with_file_name(""),
        );
        let list = Command::new(&program).arg("--list").output()?.stdout;
        for name in String::from_utf8(list)?.lines() {
            if let Some(name) = name.strip_suffix(": test") {
                tests.push(Test::survey(name, &program, &folder, log)?);
            }
        }
    }
    tests.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(tests)
}

/// Runs the tests that reach `fault`, until one fails.
pub fn judge<'a>(tests: &'a [Test], fault: &Fault) -> Result<Verdict<'a>> {
    let mut verdict = Verdict::Unreached;
    for test in tests.iter().filter(|test| test.reaches.contains(&fault.id)) {
        let limit = 5 + (5.0 * test.seconds) as u32;
        verdict = match test.run(limit, ("FAULT", fault.id.to_string().as_ref()))? {
            status if status.success() => Verdict::Unnoticed,
            status if status.signal() == Some(SIGKILL) => return Ok(Verdict::TimedOut(test)),
            _ => return Ok(Verdict::Failed(test)),
        };
    }
    Ok(verdict)
}

/// The CPU time of all the processes that this one has run.
pub fn cpu_seconds() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

impl Test {
    fn survey(name: &str, program: &Path, folder: &Path, log: &Path) -> Result<Self> {
        let mut test = Self {
            name: name.to_owned(),
            program: program.to_owned(),
            folder: folder.to_owned(),
            seconds: 0.0,
            reaches: HashSet::new(),
        };
        fs::write(log, "")?;
        let before = cpu_seconds()?;
        let status = test.run(600, ("FAULTS_REACHED", log.as_ref()))?;
        ensure!(status.success(), "{name} fails with no fault");
        test.seconds = cpu_seconds()? - before;
        let reached = fs::read_to_string(log)?;
        test.reaches = reached.lines().map(str::parse).collect::<Result<_, _>>()?;
        Ok(test)
    }

    fn run(&self, seconds: u32, (key, value): (&str, &std::ffi::OsStr)) -> Result<ExitStatus> {
        let limits = format!("ulimit -c 0; ulimit -t {seconds}; ulimit -v {MEMORY_KIB}");
        let status = Command::new("sh")
            .args(["-c", &format!("{limits}; exec \"$0\" --exact \"$1\"")])
            .args([self.program.as_path(), self.name.as_ref()])
            .current_dir(&self.folder)
            .env("CARGO_MANIFEST_DIR", &self.folder)
            .env("INSTA_WORKSPACE_ROOT", &self.folder)
            .envs([("RUST_BACKTRACE", "0"), ("INSTA_UPDATE", "no")])
            .env(key, value)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        Ok(status?)
    }
}
