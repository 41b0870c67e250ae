//! Outside tools, as the proofs, the benchmarks and the planting of faults call them.

use std::path::Path;
use std::process::Command;

/// Runs a tool in `folder`, and gives its output. Panics, with all that it said, unless it succeeds.
pub fn run(folder: &Path, tool: impl AsRef<Path>, arguments: &[&str]) -> String {
    let name = tool.as_ref().display();
    let output = Command::new(tool.as_ref())
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap_or_else(|cause| panic!("cannot run {name}: {cause}"));
    let [report, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{name}: {report}{errors}");
    report.into_owned()
}
