//! The timing of the libraries' waveforms, on the boards' clocks and on those between them.

use hamblin_asm::Image;
use hamblin_isa::Trap;
use hamblin_rpn::{CLOCKS, Options};
use hamblin_sim::stimulus::Inputs;
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status, Stimulus};

use crate::run::{both, image};

const BOARDS: [u32; 5] = [12_000_000, 20_250_000, 24_000_000, 25_000_000, 50_000_000];

/// The machine after a run, and each time in nanoseconds at which the levels of its pins changed.
/// The pins in `held` are pulled low from outside.
fn record(image: &Image, clock_hz: u32, held: u32) -> (Model, Vec<(f64, u32)>) {
    let mut settings = Settings::default();
    settings.clock_hz = clock_hz;
    let mut engine = Model::new(&settings, &image.bytes).unwrap();
    engine.set_stimulus(Stimulus::new(vec![(
        0,
        Inputs {
            pins: !held,
            ..Inputs::default()
        },
    )]));
    let (mut changes, mut console) = (vec![(0.0, u32::MAX)], MemoryConsole::default());
    while engine.status() == Status::Running {
        engine.step(&mut console, 20_000_000).unwrap();
        let (driven, high) = engine.pins();
        if changes[changes.len() - 1].1 != high | !driven {
            changes.push((
                engine.cycles() as f64 * 1e9 / f64::from(clock_hz),
                high | !driven,
            ));
        }
    }
    (engine, changes)
}

/// How long `pin` stays at each level, from its first fall to its last change.
fn phases(changes: &[(f64, u32)], pin: u32) -> Vec<f64> {
    let edges = changes
        .windows(2)
        .filter(|it| (it[0].1 ^ it[1].1) >> pin & 1 == 1);
    let times = Vec::from_iter(edges.map(|it| it[1].0));
    times.windows(2).map(|it| it[1] - it[0]).collect()
}

#[test]
fn a_strip_gets_the_datasheets_timing_on_every_clock_that_is_not_refused() {
    const BYTES: [u8; 5] = [0xA5, 0xFF, 0x00, 0x01, 0x80];
    let table = format!(
        "include ws2812 table t {} ;",
        BYTES.map(|it| it.to_string()).join(" ")
    );
    let sweep = (110..400)
        .map(|it| it * 100_000)
        .chain((40..=200).step_by(7).map(|it| it * 1_000_000));
    let clocks = Vec::from_iter(sweep.chain(BOARDS));
    let in_handler = ": isr ( -- ) 0 every isr t 3 ws2812-show ; 100 every isr sleep";
    for (show, options) in ["t 3 ws2812-show", in_handler]
        .into_iter()
        .zip(both(&Options::default()))
    {
        let image = image(&format!("{table} {show}"), &options);
        for &hz in &clocks {
            let (engine, changes) = record(&image, hz, 0);
            if !CLOCKS[0].1.iter().any(|range| range.contains(&hz)) {
                assert!(!BOARDS.contains(&hz));
                assert_eq!(
                    (engine.status(), changes.len()),
                    (Status::Trapped(Trap::Domain), 1)
                );
                continue;
            }
            let phases = phases(&changes, 3);
            assert!(
                phases[0] > 280_000.0 && phases.len() == 16 * BYTES.len(),
                "{hz}"
            );
            for (bit, pair) in phases[1..].chunks(2).enumerate() {
                let is_one = BYTES[bit / 8] << (bit % 8) & 0x80 != 0;
                let wanted = if is_one {
                    [800.0, 450.0]
                } else {
                    [400.0, 850.0]
                };
                let mut errors = pair
                    .iter()
                    .zip(wanted)
                    .map(|(found, wanted)| (found - wanted).abs());
                assert!(
                    errors.all(|it| it < 150.001),
                    "{hz} Hz, bit {bit}: {pair:?}"
                );
            }
        }
    }
}

#[test]
fn an_interrupt_waits_until_a_strip_has_its_data() {
    let show = "include ws2812 9 bytes s  s 0x5A fill  0 value ticks  : tick 1 +to ticks ;";
    let image = image(
        &format!("{show} 200 every tick  s 0 ws2812-show  ticks"),
        &Options::default(),
    );
    let (engine, changes) = record(&image, 24_000_000, 0);
    assert!(engine.stack()[0] > 50);
    assert!(phases(&changes, 0)[1..].iter().all(|&it| it < 1000.0));
}

#[test]
fn i2c_keeps_the_least_times_of_its_three_speeds() {
    // The least low phase is also the longest of the least times around a start and a stop.
    for (khz, least) in [(100, 4700.0), (400, 1300.0), (1000, 500.0)] {
        let image = image(
            &format!(
                "include i2c 0 1 {khz} i2c-bus dup 0x2A s\" x\" i2c-write swap 0x2A s\" \" i2c-write"
            ),
            &Options::default(),
        );
        for hz in BOARDS.into_iter().chain([500_000_000]) {
            let (engine, changes) = record(&image, hz, 0);
            assert_eq!(engine.stack(), [1, 1]);
            let clock = phases(&changes, 0);
            assert_eq!(clock.len(), 2 * 20 - 1);
            assert!(
                clock
                    .windows(2)
                    .all(|it| it[0] + it[1] >= 1e6 / f64::from(khz))
            );
            assert!(clock.iter().all(|&it| it >= least), "{khz} {hz} {clock:?}");
            let while_high = changes.windows(2).filter(|it| it[0].1 & 1 == 1);
            assert!(while_high.map(|it| it[1].0 - it[0].0).all(|it| it >= least));
            let before_rise = changes.windows(2).filter(|it| it[0].1 & 1 < it[1].1 & 1);
            assert!(
                before_rise
                    .map(|it| it[1].0 - it[0].0)
                    .all(|it| it >= least / 5.0)
            );
        }
    }
}

#[test]
fn i2c_reports_a_line_that_is_held_low_and_lets_both_go() {
    let image = image(
        "include i2c 0 1 100 i2c-bus 0x2A s\" x\" i2c-write",
        &Options::default(),
    );
    for held in [1, 2, 3] {
        let (engine, _) = record(&image, 1_000_000, held);
        assert_eq!((engine.stack(), engine.pins().0), (vec![3], 0), "{held}");
    }
}

#[test]
fn spi_is_never_faster_than_it_was_asked_to_be() {
    for (mode, khz) in [(0, 1000), (1, 100), (2, 10), (3, 400)] {
        // MISO is the pin that MOSI drives, so each byte comes back.
        let source = format!(
            "include spi 0 1 1 2 {mode} {khz} spi-bus constant bus  2 bytes b  0xC5 0 b ! 0x3A 1 b !
            bus spi-select  bus 0x96 spi-byte  bus b spi-exchange  bus spi-deselect  0 b @ 1 b @"
        );
        for hz in BOARDS.into_iter().chain([500_000_000]) {
            let (engine, changes) = record(&image(&source, &Options::default()), hz, 0);
            assert_eq!(engine.stack(), [0x96, 0xC5, 0x3A]);
            let clock = phases(&changes, 0);
            assert!(
                clock.len() >= 47 && clock.iter().all(|&it| it >= 5e5 / f64::from(khz)),
                "{mode} {hz} {clock:?}"
            );
        }
    }
}
