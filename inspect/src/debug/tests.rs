//! The debugger's screens, and the laws of its moves.

use hamblin_asm::Image;

use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::style::Modifier;

use super::screen;
use super::session::{Mode, Session};
use super::timeline::{MOST_SNAPSHOTS, SPACING, Timeline};
use crate::{EngineKind, Setup};

const SQUARES: &str = "0 value total
4 ints squares
: square {: x :}  x x * ;
4 0 do
  i square  dup i squares !
  total + to total
loop
total 51 + emit  total 2.0 /";

/// Lasts for several snapshots' spacing, with recursion, stores, the divider and output.
const BUSY: &str = "0 value total  8 ints seen
: fib ( k -- f ) {: k :}  k 2 < if k else  k 1- fib  k 2 - fib  + then ;
40 0 do  i 6 mod 9 + fib  dup i 7 and seen !  total + to total  total . loop
total 0 div";

struct Program {
    name: &'static str,
    image: Image,
}

fn compile(source: &str, optimise: bool) -> Program {
    let mut options = hamblin_rpn::Options::default();
    options.optimise = optimise;
    let image = hamblin_rpn::compile(source, &options)
        .unwrap()
        .assembly
        .assemble()
        .unwrap();
    Program {
        name: "test.rpn",
        image,
    }
}

fn model(program: &Program) -> Model {
    Model::new(&Settings::default(), &program.image.bytes).unwrap()
}

fn open(program: &Program) -> Session<'_> {
    Session::new(
        program.name,
        &program.image,
        Timeline::new(Box::new(model(program))),
    )
}

/// Presses a key for each character. `^` is Home, `$` is End, and `↓`, `⇥` and `␄` are as they look.
fn press(session: &mut Session, keys: &str) {
    for letter in keys.chars() {
        let key = match letter {
            '\n' => KeyCode::Enter.into(),
            '^' => KeyCode::Home.into(),
            '$' => KeyCode::End.into(),
            '↓' => KeyCode::Down.into(),
            '⇥' => KeyCode::Tab.into(),
            '␄' => KeyEvent::new(KeyCode::Char('d'), KeyModifiers::CONTROL),
            _ => KeyCode::Char(letter).into(),
        };
        session.press(key, &mut |_| true);
    }
}

fn draw(session: &Session, width: u16, height: u16) -> Terminal<TestBackend> {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| screen::draw(session, frame)).unwrap();
    terminal
}

/// The screen at 80×24 after `keys`, and what it highlights below its status line.
fn screen_after(program: &Program, keys: &str) -> String {
    let mut session = open(program);
    press(&mut session, keys);
    let terminal = draw(&session, 80, 24);
    let cells = &terminal.backend().buffer().content[80..];
    let runs = cells
        .split(|cell| !cell.modifier.contains(Modifier::REVERSED))
        .filter(|run| !run.is_empty());
    let marked: Vec<String> = runs
        .map(|run| run.iter().map(|cell| cell.symbol()).collect())
        .collect();
    format!("{}highlighted: {marked:?}", terminal.backend())
}

#[test]
fn screens() {
    let squares = compile(SQUARES, false);
    insta::assert_snapshot!("start", screen_after(&squares, ""));
    insta::assert_snapshot!("breakpoint", screen_after(&squares, "↓⇥⇥⇥bccc"));
    insta::assert_snapshot!("back_to_a_change", screen_after(&squares, "$Vsquares[2]\n"));
    insta::assert_snapshot!("end", screen_after(&squares, "$"));
    insta::assert_snapshot!("help", screen_after(&squares, "?"));
    insta::assert_snapshot!(
        "trap",
        screen_after(&compile(": share div ;\n2.5 7 0 share", false), "")
    );
    insta::assert_snapshot!(
        "input",
        screen_after(&compile("63 emit key key", false), "chi")
    );
    let ticking = compile(
        "0 value n\n: tick n 1+ to n ;\n2 output 1 2 pin! 50 every tick\n1.5 begin sleep again",
        false,
    );
    insta::assert_snapshot!("handler", screen_after(&ticking, "g67\nw"));
    let raw = Program {
        name: "raw.bin",
        image: Image::raw(compile("1 2 + 4 *", false).image.bytes),
    };
    insta::assert_snapshot!("no_source", screen_after(&raw, "↓↓↓↓bct"));
}

#[test]
fn every_size_can_be_drawn() {
    let program = compile(
        &format!("{} \t7 0 div # é\u{1b}[2J", "1 ".repeat(200)),
        false,
    );
    let mut session = open(&program);
    for keys in ["", "?", " gabc"] {
        press(&mut session, keys);
        for (width, height) in [(1, 1), (59, 24), (60, 18), (61, 19), (80, 24), (300, 100)] {
            let text = draw(&session, width, height).backend().to_string();
            assert_eq!(
                text.contains("TRAP: divide-by-zero") || text.contains("Keys"),
                width >= 60,
                "{text}"
            );
            assert!(!text.contains('\u{1b}'));
        }
    }
}

fn word(session: &Session) -> String {
    session.code.word(session.engine().pc()).to_owned()
}

#[test]
fn a_step_enters_a_definition_but_not_the_library_and_over_enters_neither() {
    let program = compile(": twice dup + ;\n3 twice . 4", false);
    let mut session = open(&program);
    let mut words = |keys: &str| {
        let step = |key: char| {
            press(&mut session, &key.to_string());
            word(&session)
        };
        keys.chars().map(step).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(words("ssssss"), "twice dup + ; . 4");
    assert_eq!(words("SSS"), ". ; +");
    assert_eq!(words("^nnnNNN"), "3 twice . 4 . twice 3");
}

#[test]
fn a_change_is_found_in_both_directions() {
    let program = compile(SQUARES, false);
    let mut session = open(&program);
    let mut total_after = |keys| {
        press(&mut session, keys);
        let total = super::variables::find("total", &session.code, session.engine()).unwrap();
        total.read(session.engine()).unwrap()
    };
    // The first turn stores the 0 that is there already, which is no change.
    let keys = [
        "vtotal\n",
        "v\n",
        "v\n",
        "v\n",
        "V\n",
        "V\n",
        "^vsquares\n",
        "v\n",
        "$V\n",
    ];
    assert_eq!(keys.map(&mut total_after), [1, 5, 14, 14, 5, 1, 0, 1, 5]);
    press(&mut session, "vnothing\n");
    assert_eq!(session.message, "no variable `nothing` is in sight");
}

#[test]
fn typed_input_is_replayed() {
    let program = compile("key key key key", false);
    let mut session = open(&program);
    press(&mut session, "ca\n");
    assert!(matches!(session.mode, Mode::Asking { .. }));
    assert_eq!(session.engine().stack(), [97, 10]);
    for keys in ["b␄", "^c"] {
        press(&mut session, keys);
        assert_eq!(session.engine().stack(), [97, 10, 98, u32::MAX]);
    }
}

#[test]
fn snapshots_are_bounded_and_dense_near_the_present() {
    let mut timeline = Timeline::new(Box::new(model(&compile(
        "begin 1.5 2.5 / drop again",
        false,
    ))));
    for moment in [100_000_000, 50_000_000] {
        timeline.seek(moment);
        assert_eq!(timeline.moment(), moment);
        assert_eq!(timeline.snapshots().count(), MOST_SNAPSHOTS);
        let nearest = timeline
            .snapshots()
            .filter(|&it| it <= moment)
            .max()
            .unwrap();
        assert!(moment - nearest < SPACING);
    }
}

#[test]
fn a_long_move_can_be_broken_off() {
    let program = compile("begin again", false);
    let mut session = open(&program);
    session.press(KeyCode::Char('c').into(), &mut |moment| moment < 1_000_000);
    let reached = session.timeline.moment();
    assert!((1_000_000..1_000_000 + SPACING).contains(&reached));
    session.press(KeyCode::Char('C').into(), &mut |_| false);
    assert_eq!(
        (session.timeline.moment(), session.message.as_str()),
        (reached, "Broken off")
    );
}

/// All that a user can see of the machine.
fn state(engine: &dyn Engine, output: &str) -> String {
    let memory: Vec<_> = (0..512)
        .filter_map(|address| engine.byte(address))
        .collect();
    let counts = (
        engine.cycles(),
        engine.instructions(),
        engine.pc(),
        engine.status(),
    );
    let cells = (engine.stack(), engine.return_stack(), engine.global(0));
    format!("{counts:?} {cells:?} {output:?} {memory:?}")
}

fn state_of(session: &Session) -> String {
    state(session.engine(), &session.timeline.output())
}

fn calls_of(session: &Session) -> usize {
    let engine = session.engine();
    session
        .code
        .image
        .frames(engine.pc(), &engine.return_stack())
        .len()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn back_and_forth_gives_the_same_state(
        (optimise, is_rtl) in any::<(bool, bool)>(),
        start in prop_oneof![0..300_000u64, SPACING - 40..SPACING + 40],
        wander in "[tTiIsSnNcC]{0,6}",
        key in "[tisnc]",
        steps in 1..5usize,
    ) {
        let program = compile(BUSY, optimise);
        let kind = if is_rtl { EngineKind::Rtl } else { EngineKind::Model };
        let engine = Setup { engine: kind, ..Setup::default() }.start(&program.image.bytes).unwrap();
        let mut session = Session::new(program.name, &program.image, Timeline::new(engine));
        press(&mut session, &format!("^↓↓⇥⇥⇥⇥⇥bg{start}\n{wander}"));
        if key == "n" {
            session.marks.breakpoints.clear();
        }

        // The moves forwards are retraced one by one, and then made again.
        press(&mut session, &key);
        let mut trail = vec![state_of(&session)];
        while trail.len() <= steps && session.engine().status() == Status::Running {
            let (moment, calls) = (session.timeline.moment(), calls_of(&session));
            press(&mut session, &key);
            // Over a return is out of the call, and back over that is to before the call.
            if key == "n" && calls_of(&session) < calls {
                session.timeline.seek(moment);
                break;
            }
            trail.push(state_of(&session));
        }
        for expected in trail.iter().rev().skip(1) {
            press(&mut session, &key.to_uppercase());
            prop_assert_eq!(&state_of(&session), expected);
        }
        for expected in trail.iter().skip(1) {
            press(&mut session, &key);
            prop_assert_eq!(&state_of(&session), expected);
        }

        let (mut straight, mut console) = (model(&program), MemoryConsole::default());
        straight.run(&mut console, session.timeline.moment());
        let output = String::from_utf8_lossy(&console.output);
        prop_assert_eq!(state_of(&session), state(&straight, &output));
    }
}
