//! Has Yosys turn a proof into gates, with an output for each claim and each cover, and asks ABC
//! whether each output can be raised.

use std::fs;
use std::path::Path;

use hamblin_testbench::tool::run;
use tempfile::TempDir;

use crate::table;

/// The processor time after which ABC gives up on one question, and the test fails.
const SECONDS: u32 = 120;
/// The most cycles that a cover of an unbounded proof may need.
const COVER_CYCLES: u32 = 32;

/// How far the solver looks. Either way, the design's registers start with any values.
#[derive(Clone, Copy)]
pub enum Method {
    /// At this many cycles, which hold one step of an induction that the proof spells out.
    Unrolled(u32),
    /// At runs of every length: it finds an invariant by itself.
    Unbounded,
}

/// The claims in `NAME.sv`, about `design`.
pub struct Proof {
    pub name: &'static str,
    pub design: String,
    /// Modules whose outputs may be anything.
    pub cut_out: &'static str,
    pub method: Method,
}

impl Proof {
    /// Checks that no claim can be broken, and that every cover can be reached.
    pub fn holds(&self) {
        let problem = self.problem("");
        let (claims, covers) = (problem.outputs(".broken"), problem.outputs(".reached"));
        assert!(!claims.is_empty() && !covers.is_empty());
        let broken: Vec<_> = claims
            .iter()
            .filter(|claim| problem.can_raise(claim, self.method))
            .collect();
        assert!(broken.is_empty(), "claims that fail: {broken:?}");

        let search = match self.method {
            Method::Unbounded => Method::Unrolled(COVER_CYCLES),
            unrolled => unrolled,
        };
        let missed: Vec<_> = covers
            .iter()
            .filter(|cover| !problem.can_raise(cover, search))
            .collect();
        assert!(missed.is_empty(), "covers out of reach: {missed:?}");
        let (claims, covers) = (claims.len(), covers.len());
        println!("{}: {claims} claims, {covers} covers", self.name);
    }

    /// Checks that `claim` breaks if a signal of `module` is `stuck`: its name, then a value.
    pub fn fails_with(&self, module: &str, stuck: &str, claim: &str) {
        let problem = self.problem(&format!(
            "select {module}; connect -nomap -set {stuck}; select -clear"
        ));
        let claims = problem.outputs(&format!("{claim}.broken"));
        assert!(problem.can_raise(&claims[0], self.method), "{stuck}");
    }

    fn problem(&self, fault: &str) -> Problem {
        let folder = tempfile::tempdir().unwrap();
        let write = |name, text: &str| fs::write(folder.path().join(name), text).unwrap();
        for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs")).unwrap() {
            let file = file.unwrap();
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        write("design.v", &self.design);
        write("table.sv", &table::verilog());
        write("control_word.sv", &table::control_word(&self.design));
        let cuts = match self.cut_out {
            "" => String::new(),
            modules => format!("cutpoint {modules}"),
        };
        let has_fpu = self.design.contains("_units_fpu_0");
        let script = include_str!("../../proofs/gates.ys")
            .replace("PROOF", self.name)
            .replace("DEFINES", if has_fpu { "-DHAS_FPU" } else { "" })
            .replace("CUTS", &cuts)
            .replace("FAULT", fault);
        write("gates.ys", &script);
        run(folder.path(), "yosys", &["-q", "gates.ys"]);
        Problem { folder }
    }
}

/// A folder with a proof as gates.
struct Problem {
    folder: TempDir,
}

/// An output's number and its name.
type Output = (String, String);

impl Problem {
    /// The claims or covers whose names have this ending.
    fn outputs(&self, ending: &str) -> Vec<Output> {
        let read = |name| fs::read_to_string(self.folder.path().join(name)).unwrap();
        let (ports, map) = (read("ports.txt"), read("gates.map"));
        let number = |port: &str| {
            let found = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
                ["output", number, _, name] if name == port => Some(number.to_owned()),
                _ => None,
            };
            // The map leaves out a constant, which is either a wrong statement or an empty one.
            (map.lines().find_map(found)).unwrap_or_else(|| panic!("{port} is a constant"))
        };
        let names = ports.lines().filter_map(|line| line.split_once('/'));
        (names.filter(|(_, name)| name.ends_with(ending)))
            .map(|(_, name)| (number(name), name.to_owned()))
            .collect()
    }

    /// Whether some run that keeps the assumptions raises the output. No verdict is a failure.
    fn can_raise(&self, (number, name): &Output, method: Method) -> bool {
        let (search, never) = match method {
            Method::Unrolled(cycles) => (
                format!("bmc3 -g -F {cycles}"),
                format!("No output asserted in {cycles} frames"),
            ),
            Method::Unbounded => ("pdr".into(), "Property proved".into()),
        };
        let script =
            format!("read gates.aig; fold; cone -s -O {number}; scleanup; {search} -T {SECONDS}");
        let report = run(self.folder.path(), "yosys-abc", &["-c", &script]);
        let raised = report.contains("was asserted in frame");
        let is_decided = raised || report.contains(&never) && !report.contains("timeout");
        assert!(is_decided, "no verdict on {name}: {report}");
        raised
    }
}
