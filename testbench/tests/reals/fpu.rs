//! The FPU against the host's `f32`.

use hamblin_isa::Real;
use hamblin_sim::Model;
use hamblin_sim::rtl::Rtl;
use hamblin_testbench::reals::fpu::{Unit, check_results, check_traps};
use hamblin_testbench::reals::{OPERATIONS, operands};

#[test]
fn the_unit_agrees_on_the_grid_of_edges() {
    let mut unit = Unit::default();
    for pair in operands::grid() {
        for op in OPERATIONS {
            assert_eq!(unit.check(op, pair), Ok(()));
        }
    }
}

#[test]
fn the_unit_agrees_on_seeded_pairs_in_any_order() {
    let mut unit = Unit::default();
    for (pair, (choice, _)) in operands::pairs(1).zip(operands::pairs(2)).take(500_000) {
        let op = OPERATIONS[choice as usize % OPERATIONS.len()];
        assert_eq!(unit.check(op, pair), Ok(()));
    }
}

#[test]
fn an_abandoned_operation_leaves_nothing_behind() {
    let mut unit = Unit::default();
    let mut pairs = operands::pairs(3);
    for cycles in 0..20 {
        for (abandoned, op) in OPERATIONS
            .into_iter()
            .flat_map(|a| OPERATIONS.map(|b| (a, b)))
        {
            unit.abandon(abandoned, pairs.next().unwrap(), cycles);
            assert_eq!(unit.check(op, pairs.next().unwrap()), Ok(()));
        }
    }
}

#[test]
fn both_engines_agree_with_the_host() {
    let grid = operands::grid().into_iter().step_by(13);
    let pairs: Vec<_> = grid.chain(operands::pairs(4).take(8000)).collect();
    for op in OPERATIONS {
        let checked = check_results(Rtl::new, op, pairs.iter().copied()).unwrap();
        assert!(checked > pairs.len() / 2, "{op:?}");
        assert_eq!(
            check_results(Model::new, op, pairs.iter().copied()),
            Ok(checked)
        );
    }
}

#[test]
fn a_real_that_no_int_holds_traps() {
    let edges = operands::edges();
    // Five exponents of the edges are too large, with sixteen reals each; -2^31 is an int.
    for op in [Real::Trunc, Real::Floor, Real::Ceil, Real::Round] {
        assert_eq!(check_traps(Rtl::new, op, &edges), Ok(5 * 16 - 1));
        assert_eq!(check_traps(Model::new, op, &edges), Ok(5 * 16 - 1));
    }
}
