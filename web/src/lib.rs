//! What the web page asks of the compiler, the `rtl` engine and the debugger.
//!
//! The page's worker calls [`Bench::answer`] with a request in JSON and some bytes, and gets the
//! same back. `page/protocol.ts` has the types of both. No request runs for long: the page makes a
//! long move from many short ones, so it can always stop.

mod abi;
mod datapath;
mod listing;
mod program;
mod session;
#[cfg(test)]
mod tests;
mod view;
mod waves;

use hamblin_asm::Diagnostic;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use program::{Flags, Offsets};
use session::{Breakpoint, Session, Step};

/// What the page asks for.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
enum Request {
    /// Tells what kind of program the bytes of a file are, and decodes them if they are text.
    Open { name: String },
    /// Compiles the bytes, and begins a run with breakpoints at these offsets in the text.
    Load { flags: Flags, breakpoints: Vec<u32> },
    #[serde(untagged)]
    OfRun(RunRequest),
}

/// What the page asks of a program that is loaded.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
enum RunRequest {
    Restart,
    /// Begins again with the inputs driven by the VCD in the bytes.
    Stimulus,
    Move {
        step: Step,
        back: bool,
        reach: u64,
    },
    Seek {
        moment: u64,
    },
    Toggle {
        at: Breakpoint,
    },
    /// Sets the level of an input such as `button0`.
    Drive {
        input: String,
        high: bool,
    },
    /// Types the bytes at the console.
    Type {
        ends: bool,
    },
    Signals,
    Waves {
        first: u64,
        count: u64,
        signals: Vec<String>,
    },
    Vcd,
    Image,
    Hex,
}

/// An answer, and the bytes that go with it; or why there is none.
type Answer = Result<(Json, Vec<u8>), String>;

/// The program that the page has loaded, if any, and its run.
#[derive(Default)]
pub struct Bench {
    session: Option<Session>,
}

impl Bench {
    /// Carries out `request`. If it cannot, the answer's only member is `refusal`.
    pub fn answer(&mut self, request: &[u8], bytes: &[u8]) -> (String, Vec<u8>) {
        let request = serde_json::from_slice(request).map_err(|it| format!("bad request: {it}"));
        match request.and_then(|request| self.carry_out(request, bytes)) {
            Ok((answer, bytes)) => (answer.to_string(), bytes),
            Err(refusal) => (json!({ "refusal": refusal }).to_string(), Vec::new()),
        }
    }

    fn carry_out(&mut self, request: Request, bytes: &[u8]) -> Answer {
        match request {
            Request::Open { name } => Ok((program::open(&name, bytes)?, Vec::new())),
            Request::Load { flags, breakpoints } => {
                Ok((self.load(&flags, bytes, &breakpoints), Vec::new()))
            }
            Request::OfRun(request) => {
                let session = self.session.as_mut().ok_or("no program is loaded")?;
                carry_out(session, request, bytes)
            }
        }
    }

    fn load(&mut self, flags: &Flags, bytes: &[u8], breakpoints: &[u32]) -> Json {
        self.session = None;
        let text = program::text_of(flags, bytes);
        let offsets = Offsets::new(&text);
        let problem = |it: &Diagnostic, severity| program::problem(it, severity, &offsets);
        let built = match program::build(flags, bytes) {
            Ok(built) => built,
            Err(error) => return json!({ "problems": [problem(&error, "error")] }),
        };
        let session = Session::new(built.image, breakpoints);
        let image = session.code().image;
        let baseline = flags
            .baseline()
            .and_then(|it| program::build(&it, bytes).ok());
        let answer = json!({
            "problems": Vec::from_iter(built.warnings.iter().map(|it| problem(it, "warning"))),
            "program": {
                "text": flags.is_binary().then(|| listing::text(image)),
                "rows": listing::rows(&session),
                "cost": listing::cost(image, baseline.is_some()),
                "baseline": baseline.map(|it| listing::cost(&it.image, true)),
                "yard": flags.is_infix().then(|| listing::yard(&text)),
                "view": view::of(&session, false),
            },
        });
        self.session = Some(session);
        answer
    }
}

/// Most requests change the run, and are answered with a view of it.
fn carry_out(session: &mut Session, request: RunRequest, bytes: &[u8]) -> Answer {
    let mut is_unfinished = false;
    match request {
        RunRequest::Restart => session.restart(),
        RunRequest::Stimulus => session.play(bytes)?,
        RunRequest::Move { step, back, reach } => is_unfinished = session.go(step, back, reach),
        RunRequest::Seek { moment } => is_unfinished = session.seek(moment),
        RunRequest::Toggle { at } => session.toggle(at),
        RunRequest::Drive { input, high } => session.drive(input.parse()?, high),
        RunRequest::Type { ends } => session.type_in(bytes, ends)?,
        RunRequest::Signals => return Ok((waves::signals(session), Vec::new())),
        RunRequest::Waves {
            first,
            count,
            signals,
        } => {
            return Ok((waves::window(session, first, count, &signals), Vec::new()));
        }
        RunRequest::Vcd => return waves::vcd(session).map_err(|it| it.to_string()),
        RunRequest::Image => return Ok((json!({}), session.code().image.encode())),
        RunRequest::Hex => return Ok((json!({}), session.code().image.to_hex().into())),
    }
    Ok((view::of(session, is_unfinished), Vec::new()))
}
