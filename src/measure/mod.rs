//! The commands that convert, compare and measure.

mod bench;
mod compare;
mod convert;
mod source;

use crate::error::{Exit, Result};

/// The commands of this module.
#[derive(clap::Subcommand)]
pub enum Command {
    /// Rewrite a formula between infix, RPN and prefix
    #[command(after_help = "Examples:
  hamblin convert --from infix --to rpn \"3 + 4*2\"
  hamblin convert --from infix --to rpn --steps \"a*(b + c)\"
  hamblin convert --from rpn --to infix --simplify \"x 2 3 + *\"")]
    Convert(convert::Args),
    /// Run one formula on zero-, one- and three-address machines
    ///
    /// The zero-address machine is Hamblin without its fused instructions; -O adds a column with
    /// them. The one-address machine has an accumulator and instructions of one or three bytes. The
    /// three-address machine has 32 registers and instructions of four bytes. All have Hamblin's
    /// arithmetic units, and on all the variables start in a memory that takes one cycle.
    #[command(after_help = "Examples:
  hamblin compare \"1 2 + 4 * 3 +\"
  hamblin compare -O --infix --set a=2 --set b=3 \"(a + b) * (a - b)\"")]
    Compare(compare::Args),
    /// Measure what your programs or the built-in kernels cost
    ///
    /// Gives cycles, bytes, data accesses, the mix of instructions, and the spills and fills of
    /// nests of 2, 4, 8 and 16 cells. Source is always optimised. A program gets no input, and its
    /// output is dropped.
    #[command(after_help = "Examples:
  hamblin bench
  hamblin bench --json --no-speed fib sieve
  echo '0 100 0 do i + loop' > sum.rpn
  hamblin bench --pure --csv --svg mix.svg sum.rpn sort")]
    Bench(bench::Args),
}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> Result<Exit> {
        match self {
            Self::Convert(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Bench(args) => args.run(),
        }
    }
}
