//! The loader against the real monitor and UART, on a line that can lose and corrupt bytes.

use hamblin_asm::{Assembly, Image};
use hamblin_sim::{Engine, MemoryConsole, Model};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::simulated::SimulatedBoard;
use crate::system::System;

const SYSTEM: System = System {
    clock_hz: 8_000_000,
    baud: 1_000_000,
    memory_bytes: 8192,
    boots: false,
    fpu: false,
    pins: 5,
    queue_bytes: 256,
    has_bus: false,
};

const CHATTER: &str = "again: lit -2 \n out -4 \n lit 2 \n out -4 \n jump again";
const SPIN: &str = "again: jump again";
const ECHO: &str = "again: in -4 \n jlt.keep 0, done \n out -4 \n jump again \n done: halt";

/// What happens to one byte.
#[derive(Clone, Copy, Debug)]
enum Harm {
    Lost,
    Doubled,
    Flipped(u8),
}

/// One direction of a line, which harms the bytes at some positions.
#[derive(Default)]
struct Wire {
    passed: usize,
    faults: Vec<(usize, Harm)>,
}

impl Wire {
    fn carry(&mut self, bytes: &[u8]) -> Vec<u8> {
        let carry_one = |&byte: &u8| {
            self.passed += 1;
            match self.faults.iter().find(|(at, _)| *at == self.passed - 1) {
                None => vec![byte],
                Some((_, Harm::Lost)) => vec![],
                Some((_, Harm::Doubled)) => vec![byte; 2],
                Some((_, Harm::Flipped(bits))) => vec![byte ^ bits],
            }
        };
        bytes.iter().flat_map(carry_one).collect()
    }
}

/// A line in simulated time: a wait ends when the board has been silent for long.
struct TestLine {
    board: SimulatedBoard,
    to_board: Wire,
    from_board: Wire,
    /// Whether no time is left to wait, which ends a message that was cut short.
    impatient: bool,
}

impl Line for TestLine {
    fn name(&self) -> &str {
        "the test's line"
    }

    fn patience(&self) -> Duration {
        Duration::from_secs(if self.impatient { 0 } else { 60 })
    }

    fn send(&mut self, bytes: &[u8]) -> Result {
        self.board.send(&self.to_board.carry(bytes));
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Vec<u8>> {
        for _ in 0..300 {
            let mut sent = Vec::new();
            self.board.run(100, &mut sent);
            let arrived = self.from_board.carry(&sent);
            if !arrived.is_empty() {
                return Ok(arrived);
            }
        }
        Ok(Vec::new())
    }
}

fn assemble(text: &str) -> Image {
    Assembly::parse(text, "test.s").unwrap().assemble().unwrap()
}

/// A loader whose board has been running `old_program` for a while.
fn loader(old_program: &str) -> Loader<TestLine> {
    let mut board = SimulatedBoard::new(&SYSTEM, &assemble(old_program).into()).unwrap();
    board.run(500, &mut Vec::new());
    Loader::new(TestLine {
        board,
        to_board: Wire::default(),
        from_board: Wire::default(),
        impatient: false,
    })
}

fn run(loader: &mut Loader<TestLine>, program: &[u8], input: &[u8]) -> Result<(Vec<u8>, Ending)> {
    loader.line.impatient = false;
    loader.start(program)?;
    loader.line.impatient = true;
    let (mut input, mut output) = (Some(VecDeque::from(input.to_vec())), Vec::new());
    for _ in 0..100_000 {
        if let Some(unsent) = &mut input {
            loader.send_input(unsent)?;
        }
        if input.take_if(|unsent| unsent.is_empty()).is_some() {
            loader.end_input()?;
        }
        if let Some(outcome) = loader.listen(&mut output)? {
            return Ok((output, outcome));
        }
    }
    panic!("the program did not end");
}

fn on_the_model(program: &[u8]) -> (Vec<u8>, Ending) {
    let mut model = Model::new(&SYSTEM.settings().unwrap(), program).unwrap();
    let mut console = MemoryConsole::default();
    model.run(&mut console, 1_000_000);
    (
        console.output,
        Ending {
            status: model.status(),
            pc: model.pc(),
            cycles: model.cycles() as u32,
            stack: model.stack(),
            return_stack: model.return_stack(),
        },
    )
}

#[test]
fn the_board_says_what_machine_it_is() {
    let machine = loader(SPIN).identify().unwrap();
    assert_eq!((machine.memory_bytes, machine.fpu), (7168, false));
}

#[test]
fn every_ending_is_reported_as_the_model_has_it() {
    let mut loader = loader(CHATTER);
    for text in [
        "halt",
        "lit 'a' \n out -4 \n lit 'b' \n out -4 \n lit -2147483648 \n in -16 \n halt",
        "lit 7 \n save \n lit 1 \n lit 0 \n div",
        "drop",
        "ret r0",
        ".byte 0",
        "lit 7168 + (4 << 16) \n describe a0",
        "lit 7168 \n save \n ret r0",
        "lit 0 \n again: dup \n add 1 \n jump again",
        "lit 0 \n dup \n store a0",
        "lit 0 \n dup \n store a1",
        "lit 0 \n dup \n storeb a2",
        "get g0 \n get g1 \n get g2 \n get g3 \n get g4 \n get g5 \n get g6 \n halt",
        "again: call again",
        "lit 0 \n again: dup \n save \n dup \n add 1 \n jump again",
        "lit 255 \n lit 0 \n do out \n in: get r0 \n loop in \n out: halt",
    ] {
        let program = assemble(text).bytes;
        let (output, mut outcome) = run(&mut loader, &program, b"").unwrap();
        let expected = on_the_model(&program);
        if outcome.status != Status::Halted {
            // The board's counter also has the cycles that the faulting instruction began.
            assert!(
                (1..=40).contains(&(outcome.cycles - expected.1.cycles)),
                "{text}"
            );
            outcome.cycles = expected.1.cycles;
        }
        assert_eq!((output, outcome), expected, "{text}");
    }
}

#[test]
fn memory_beyond_a_program_is_zero_whatever_ran_before() {
    let fill = "lit 100 + (7068 << 16) \n describe a0 \n lit 1767 \n lit 0 \n do out \n";
    let mut loader = loader(SPIN);
    let scribble = format!("{fill} in: lit -1 \n store r0, a0 \n loop in \n out: halt");
    run(&mut loader, &assemble(&scribble).bytes, b"").unwrap();
    let gather = format!("lit 0 \n {fill} in: load r0, a0 \n or \n loop in \n out: halt");
    assert_eq!(
        run(&mut loader, &assemble(&gather).bytes, b"")
            .unwrap()
            .1
            .stack,
        [0]
    );
}

#[test]
fn any_input_reaches_a_program_that_reads_slower_than_the_line() {
    let slow_echo = ECHO.replace(
        "out -4",
        "out -4 \n lit 50 \n wait: add -1 \n jne.keep 0, wait \n drop",
    );
    let input: Vec<u8> = (0..=255)
        .chain([0xFF; 40])
        .chain([0xFE; 41])
        .cycle()
        .take(1000)
        .collect();
    let (output, outcome) = run(&mut loader(SPIN), &assemble(&slow_echo).bytes, &input).unwrap();
    assert_eq!(output, input);
    assert_eq!(outcome.stack, [u32::MAX]);
}

#[test]
fn without_a_host_only_the_whole_call_is_special() {
    let mut board = loader(ECHO).line.board;
    let input: Vec<u8> = [0xFF; 15].into_iter().chain(0..=255).collect();
    let mut output = Vec::new();
    board.send(&input);
    board.run(30_000, &mut output);
    assert_eq!(output, input);
}

#[test]
fn a_board_whose_queue_has_overflowed_can_be_loaded() {
    let mut loader = loader(SPIN);
    loader.line.board.send(&[b'x'; 300]);
    loader.line.board.run(25_000, &mut Vec::new());
    assert_eq!(
        run(&mut loader, &assemble("lit 5 \n halt").bytes, b"")
            .unwrap()
            .1
            .stack,
        [5]
    );
}

#[test]
fn the_monitor_checks_version_length_and_checksum() {
    let good = wire::request(&assemble("halt").bytes);
    let mut loader = loader(SPIN);
    for (at, answer) in [
        (0, Answer::WrongVersion),
        (7, Answer::TooLong),
        (8, Answer::WrongChecksum),
    ] {
        let mut request = good.clone();
        request[at] ^= 0x80;
        assert!(loader.greet().is_ok());
        assert!(
            matches!(loader.deliver(&request), Err(Setback::Refused(given)) if given == answer)
        );
    }
    assert_eq!(
        loader.line.board.soc.program_cycles() / 1000,
        1,
        "only the old program has run"
    );
    assert!(
        loader
            .start(&[2; 7172])
            .unwrap_err()
            .to_string()
            .contains("too long")
    );
    assert!(loader.start(&[2; 7168]).is_ok());
}

#[test]
fn a_board_of_another_version_is_named() {
    let error = machine(&[VERSION + 1, 7168, 1, 99]).unwrap_err();
    assert!(
        error
            .to_string()
            .contains(&format!("runs images of version {}", VERSION + 1))
    );
}

fn fault() -> impl Strategy<Value = (bool, usize, Harm)> {
    let harm = prop_oneof![
        Just(Harm::Lost),
        Just(Harm::Doubled),
        (0..8u8).prop_map(|bit| Harm::Flipped(1 << bit)),
        (1..=255u8).prop_map(Harm::Flipped),
    ];
    (any::<bool>(), 0..160usize, harm)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_fault_gives_the_right_result_or_an_error_and_the_board_stays_loadable(
        cells in prop::collection::vec(prop_oneof![any::<i32>(), -3..0], 1..16),
        old_program in prop::sample::select(vec![SPIN, ECHO, CHATTER, "halt"]),
        (towards_board, at, harm) in fault(),
    ) {
        let text: String = cells.iter().map(|cell| format!("lit {cell}\n")).collect();
        let program = assemble(&(text + "halt")).bytes;
        let expected = on_the_model(&program);
        let mut loader = loader(old_program);
        let line = &mut loader.line;
        let wire = if towards_board { &mut line.to_board } else { &mut line.from_board };
        wire.faults.push((at, harm));
        match run(&mut loader, &program, b"") {
            Ok((_, outcome)) => prop_assert_eq!(outcome, expected.1.clone()),
            // Only the report cannot be asked for again.
            Err(error) => prop_assert!(!towards_board && error.to_string().contains("lost or corrupted"), "{error}"),
        }
        loader.line.to_board.faults.clear();
        loader.line.from_board.faults.clear();
        prop_assert_eq!(run(&mut loader, &program, b"").unwrap(), expected);
    }

    #[test]
    fn no_noise_passes_for_a_message_or_keeps_the_board_from_being_loaded(
        noise in prop::collection::vec(prop_oneof![any::<u8>(), 0xFE..=0xFFu8, 2..=3u8, b'0'..=b'9'], 0..80),
    ) {
        let mut loader = loader(ECHO);
        prop_assert!(loader.identify().is_ok());
        loader.line.board.send(&noise);
        for &byte in &noise {
            if let Some(Event::Message(words)) = loader.decoder.push(byte) {
                prop_assert_eq!(ending(&words), None);
            }
        }
        let (_, outcome) = run(&mut loader, &assemble("lit 5 \n halt").bytes, b"").unwrap();
        prop_assert_eq!(outcome.stack, [5]);
    }
}

#[test]
fn a_greeting_of_the_first_release_is_that_of_a_machine_with_no_devices() {
    let mut board = loader(SPIN);
    let machine = board.identify().unwrap();
    assert_eq!(
        (machine.devices, machine.pins, machine.clock_hz),
        (true, 5, 8_000_000)
    );
    let old = super::machine(&[hamblin_asm::VERSION, 7168, 1]).unwrap();
    assert_eq!((old.devices, old.pins, old.memory_bytes), (false, 0, 7168));
}
