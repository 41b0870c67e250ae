//! What checking and constants cost, since programs near their limits are too slow to try.

use crate::Options;
use crate::driver::{self, Unit};
use crate::limits::{CHECKING_STEPS, CONSTANT_STEPS};

/// The steps of checking and of constants that `source` takes.
fn steps(source: &str) -> (usize, usize) {
    let mut compiler = crate::parse::compiler(Default::default());
    let unit = Unit::whole(source);
    let words = driver::parse(&mut compiler, &unit, &Options::default()).unwrap();
    let top_level = compiler.instantiate(words, &[]).unwrap();
    crate::lower::reachable(&mut compiler, top_level).unwrap();
    (
        CHECKING_STEPS - compiler.typer.fuel.0,
        CONSTANT_STEPS - compiler.constant_fuel.0,
    )
}

#[test]
fn every_kind_of_work_counts_towards_its_limit() {
    let sum = format!("0 {}", "1 + ".repeat(35));
    for (source, wanted) in [
        ("1 constant k", (2, 0)),
        (&sum, (154, 0)),
        (&format!("{sum} constant k"), (156, 81)),
        (": f 2dup ; 1 2 f", (33, 0)),
        (": f begin again ; f", (8, 0)),
        (": f ( n -- n ) dup if 1- f 0.5 + then ; 1 f", (38, 0)),
        ("1 2 3 4 key if 2drop 2drop 1.5 2 3 4 then", (47, 0)),
        (": f {: a b :} a ; 1 2 f constant k", (27, 10)),
        ("1 2 3 + constant k", (14, 4)),
    ] {
        assert_eq!(steps(source), wanted, "{source}");
    }
}
