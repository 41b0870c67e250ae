//! The maths library against the host's `f64`.

use hamblin_sim::Model;
use hamblin_sim::rtl::Rtl;
use hamblin_testbench::reals::functions::{FUNCTIONS, library_bytes};
use hamblin_testbench::reals::{printing, tables};

#[test]
fn the_tables_are_the_derived_ones() {
    let library = include_str!("../../../rpn/library/maths_tables.rpn");
    assert_eq!(library.replace('\r', ""), tables::text());
}

#[test]
fn every_function_is_well_within_one_ulp() {
    for function in &FUNCTIONS {
        let arguments = function
            .hard()
            .into_iter()
            .chain(function.seeded(1).take(20_000));
        let accuracy = function.accuracy(Model::new, arguments).unwrap();
        for (worst, bound) in [(accuracy.normal, 0.7), (accuracy.subnormal, 0.85)] {
            assert!(
                worst.ulps < bound,
                "`{}` is {} ulp out",
                function.call(worst.at),
                worst.ulps
            );
        }
        // Rounding alone comes this near to half an ulp, so less means that nothing was measured.
        assert!(accuracy.normal.ulps > 0.49, "{}", function.word);
    }
}

#[test]
fn the_hardware_gives_what_the_model_does() {
    for function in &FUNCTIONS {
        let on_rtl = function.accuracy(Rtl::new, function.seeded(2).take(300));
        let on_model = function.accuracy(Model::new, function.seeded(2).take(300));
        assert_eq!(on_rtl.unwrap(), on_model.unwrap(), "{}", function.word);
    }
}

#[test]
fn reals_are_printed_to_seven_correct_digits() {
    let reals: Vec<u32> = printing::hard()
        .into_iter()
        .chain(printing::seeded(1).take(10_000))
        .collect();
    assert_eq!(
        printing::check(Model::new, reals.iter().copied()),
        Ok(reals.len())
    );
}

#[test]
fn the_library_leaves_room_in_the_smallest_memory() {
    assert!(library_bytes() < 3000, "{} bytes", library_bytes());
}
