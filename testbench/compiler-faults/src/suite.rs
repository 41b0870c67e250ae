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
const BUILD: &str = "test --no-run -p hamblin -p hamblin-codegen -p hamblin-rpn -p hamblin-testbench \
    --lib --test language --test measure \
    --config=profile.dev.package.hamblin.opt-level=0 \
    --config=profile.dev.package.hamblin-hdl.opt-level=0";
const MEMORY_KIB: u32 = 4 << 20;
/// The signal that ends a process at its limit of CPU time.
const SIGKILL: i32 = 9;

pub struct Test {
    name: String,
    program: PathBuf,
    /// The folders of its package and of the workspace.
    folder: PathBuf,
    root: PathBuf,
    /// Its CPU time with no fault switched on.
    seconds: f64,
    reaches: HashSet<u32>,
    /// How often it has lately caught a fault that it was tried on, from 0 to 1.
    success: f64,
}

/// What the tests make of a fault.
pub enum Verdict {
    Failed(String),
    TimedOut(String),
    Unnoticed,
    Unreached,
}

/// Builds the tests, and runs each with no fault.
pub fn build(project: &Project) -> Result<Vec<Test>> {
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
                tests.push(Test::survey(name, &program, &folder, &project.folder)?);
            }
        }
    }
    Ok(tests)
}

/// Runs the tests that reach `fault` until one fails, first those that catch most for their time.
pub fn judge(tests: &mut [Test], fault: &Fault) -> Result<Verdict> {
    let cost = |test: &Test| test.seconds / (test.success + 0.02);
    tests.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let mut verdict = Verdict::Unreached;
    for test in tests.iter_mut().filter(|it| it.reaches.contains(&fault.id)) {
        let limit = 5 + (5.0 * test.seconds) as u32;
        let status = test.run(limit, ("FAULT", fault.id.to_string().as_ref()))?;
        test.success = 0.8 * test.success + if status.success() { 0.0 } else { 0.2 };
        verdict = match status.signal() {
            _ if status.success() => Verdict::Unnoticed,
            Some(SIGKILL) => return Ok(Verdict::TimedOut(test.name.clone())),
            _ => return Ok(Verdict::Failed(test.name.clone())),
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
    fn survey(name: &str, program: &Path, folder: &Path, root: &Path) -> Result<Self> {
        let log = &root.join("reached.log");
        let mut test = Self {
            name: name.to_owned(),
            program: program.to_owned(),
            folder: folder.to_owned(),
            root: root.to_owned(),
            seconds: 0.0,
            reaches: HashSet::new(),
            success: 0.5,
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
            .env("INSTA_WORKSPACE_ROOT", &self.root)
            .envs([("RUST_BACKTRACE", "0"), ("INSTA_UPDATE", "no")])
            .env(key, value)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        Ok(status?)
    }
}
