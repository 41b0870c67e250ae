//! What the page shows of one moment of a run.

use hamblin_inspect::debug::variables::{Named, Watch, in_sight, return_cells};
use hamblin_inspect::text::{clip, stack_text};
use hamblin_inspect::{Outcome, TrapReport};
use hamblin_rpn::Value;
use hamblin_sim::{Engine, Status};
use serde_json::{Value as Json, json};

use crate::listing::LONGEST_NAME;
use crate::session::Session;
use crate::{datapath, program};

/// So many of an array's elements are shown, and so many variables.
const MOST_ELEMENTS: u32 = 32;
const MOST_VARIABLES: usize = 256;

/// The present moment of `session`, whose last move may be unfinished.
pub fn of(session: &Session, is_unfinished: bool) -> Json {
    let (code, timeline) = (session.code(), &session.timeline);
    let engine = timeline.engine();
    let outcome = Outcome::of(engine);
    let stack = outcome.values(code.image);
    let status = match outcome.status {
        Status::Running if timeline.wants_input() => "waiting",
        Status::Running => "paused",
        Status::Halted => "halted",
        Status::Trapped(_) => "trapped",
    };
    let word = code
        .present_word(engine)
        .filter(|_| outcome.status != Status::Halted);
    let word = word.and_then(|site| session.place(code.place(site)));
    let report = TrapReport::new(&outcome, code.image).filter(|_| status == "trapped");
    let trap = report.map(|report| {
        let mut diagnostic = report.diagnostic(&stack);
        diagnostic.span = diagnostic.span.filter(|_| word.is_some());
        program::problem(&diagnostic, "trap", session.offsets())
    });
    let cell = |it: &Value| json!({ "text": it.to_string(), "type": it.ty().to_string() });
    let variables = in_sight(code, engine).into_iter().take(MOST_VARIABLES);
    let marked = session
        .marks
        .marked_words()
        .filter_map(|it| session.place(it));
    let ((driven, high), inputs) = (engine.pins(), session.inputs());
    json!({
        "status": status,
        "unfinished": is_unfinished,
        "moment": timeline.moment(),
        "furthest": session.furthest,
        "cycles": outcome.cycles,
        "instructions": outcome.instructions,
        "pc": outcome.pc,
        "word": word,
        "trap": trap,
        "stack": Vec::from_iter(stack.iter().map(cell)),
        "result": (status == "halted").then(|| outcome.numbers(code.image).join(" ")),
        "exitStatus": outcome.exit_status(code.image),
        "returns": return_cells(code, engine),
        "variables": Vec::from_iter(variables.map(|it| variable(&it, engine))),
        "breakpoints": { "words": Vec::from_iter(marked), "addresses": session.marks.breakpoints },
        "board": {
            "leds": engine.leds(),
            "buttons": inputs.buttons,
            "outputs": driven,
            "levels": high | inputs.pins & !driven,
        },
        "terminal": timeline.transcript(),
        "takesInput": timeline.input().1 && outcome.status == Status::Running,
        "datapath": datapath::of(session),
    })
}

fn variable(named: &Named, engine: &dyn Engine) -> [String; 2] {
    let text = stack_text(&named.values(engine, MOST_ELEMENTS));
    let is_cut = matches!(named.watch, Watch::Memory { length, .. } if length > MOST_ELEMENTS);
    [
        clip(&named.name, LONGEST_NAME),
        if is_cut { text + " …" } else { text },
    ]
}
