//! The built-in kernels.

use hamblin_asm::Diagnostic;
use hamblin_inspect::Setup;
use hamblin_rpn::{Options, Value};
use hamblin_sim::Status;

use super::measured::Measured;

type Result<T> = std::result::Result<T, Diagnostic>;

/// Far more than any kernel takes, so that a faulty build cannot hang.
pub const CYCLE_LIMIT: u64 = 100_000_000;

/// A benchmark program. Its source states its size as `N value n`, and its result in a comment.
pub struct Kernel {
    pub name: &'static str,
    pub source: &'static str,
}

macro_rules! kernels {
    ($($name:literal),*) => {
        [$(Kernel {
            name: $name,
            source: include_str!(concat!("../../kernels/", $name, ".rpn")),
        }),*]
    };
}

/// Six integer kernels, three of ordinary code, and one on reals.
pub static KERNELS: [Kernel; 10] = kernels![
    "fib", "sieve", "gcd", "horner", "crc32", "dot", "sort", "queens", "lcs", "reals"
];

/// The kernel that fills its arrays before the work that is measured.
const PREPARES: &str = "dot";

impl Kernel {
    /// Runs the kernel as optimised code, and checks its result. Of `style`, `pure` and `small` count.
    pub fn measure(&self, setup: &Setup, style: &Options) -> Result<Measured> {
        let size = self.stated(|line| line.strip_suffix(" value n")?.parse().ok())?;
        let expected = self.stated(|line| line.strip_prefix("# expect: "))?;
        let mut measured = self.run(size, setup, style)?;
        let (name, result) = (self.name, measured.stack().join(" "));
        if measured.outcome.status != Status::Halted || result != expected {
            let message = format!("{name} ended with `{result}`, and should give `{expected}`");
            return Err(Diagnostic::unplaced(message));
        }
        if name == PREPARES {
            measured.work = measured.work.less(&self.run(0, setup, style)?.work);
        }
        measured.size = Some(size);
        Ok(measured)
    }

    fn stated<T>(&self, read: impl Fn(&'static str) -> Option<T>) -> Result<T> {
        let lacking =
            || Diagnostic::unplaced(format!("{} does not state its size and result", self.name));
        self.source.lines().find_map(read).ok_or_else(lacking)
    }

    /// The size is given as `--set` gives it, so that the work cannot be folded away.
    fn run(&self, size: i32, setup: &Setup, style: &Options) -> Result<Measured> {
        let mut options = Options::default();
        (options.optimise, options.fpu) = (true, setup.settings.fpu);
        (options.pure, options.small) = (style.pure, style.small);
        options.set.push(("n".to_owned(), Value::Int(size)));
        let assembly = hamblin_rpn::compile(self.source, &options)?.assembly;
        Measured::new(self.name, assembly.assemble()?, setup, CYCLE_LIMIT)
    }
}
