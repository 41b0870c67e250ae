//! The targets for a board's file, a stimulus, and the host's side of the loader's protocol.

use std::collections::VecDeque;
use std::sync::LazyLock;
use std::time::Duration;

use hamblin_asm::{Image, VERSION, text};
use hamblin_fpga::board::{Board, Description};
use hamblin_fpga::loader::{Line, Loader};
use hamblin_fpga::{Error, Result, System};
use hamblin_hdl::soc::{MARK, QUOTE};
use hamblin_inspect::Outcome;
use hamblin_isa::Trap;
use hamblin_rpn::{Options, compile};
use hamblin_sim::stimulus::{Wiring, read_vcd};

use crate::checks;

/// A `board.toml`: if it is accepted, it makes a system, and its names are safe in a script.
pub fn board(input: &[u8]) {
    let Ok(source) = text::decode(input) else {
        return;
    };
    let description = match Description::parse(&source) {
        Ok(description) => description,
        Err(error) => return checks::error(&error, &source),
    };
    let board = Board {
        name: String::new(),
        constraints: String::new(),
        sources: Vec::new(),
        description: description.clone(),
    };
    let system = System::of(&board);
    assert!(system.settings().is_ok());
    let names = [
        description.package,
        description.series,
        description.programmer,
    ];
    for name in names.iter().flatten().chain([&description.device]) {
        let is_safe = |c: char| c.is_ascii_graphic() && !r#"!"$#&'()*;<>?[\]`{|}~"#.contains(c);
        assert!(!name.is_empty() && !name.starts_with('-') && name.chars().all(is_safe));
    }
}

/// A stimulus: if it is accepted, it drives something, and its changes are in order.
pub fn stimulus(input: &[u8]) {
    if let Ok(stimulus) = read_vcd(
        &String::from_utf8_lossy(input),
        &Default::default(),
        Wiring::default(),
    ) {
        assert!(
            !stimulus.changes().is_empty() && stimulus.changes().is_sorted_by(|a, b| a.0 < b.0)
        );
    }
}

/// The program that is sent: long enough for several chunks, with calls and reals in its map.
static PROGRAM: LazyLock<Image> = LazyLock::new(|| {
    let source = ": f {: n :} 1.5 n 0 do 7 i div . loop ; 2.5 3 f 4 f";
    let compiled = compile(source, &Options::default()).unwrap();
    compiled.assembly.assemble().unwrap()
});

/// What a board says: whatever it is, `load` comes to an end that it can report.
///
/// Then the same bytes are a program's output, properly quoted, and must arrive unchanged.
pub fn loader(input: &[u8]) {
    if let Ok((outcome, _)) = load(pieces(input)) {
        checks::report(&outcome, &PROGRAM);
    }
    let quoted = input.iter().flat_map(|&byte| {
        let quote = matches!(byte, QUOTE | MARK).then_some(QUOTE);
        quote.into_iter().chain([byte])
    });
    let (outcome, output) = load(VecDeque::from([
        Piece::Greeting(vec![VERSION, 7168, 1]),
        Piece::Message(vec![0]),
        Piece::Bytes(quoted.collect()),
        Piece::Message(vec![u32::from(Trap::HALT_CODE) << 16, 9, 0, 42]),
    ]))
    .expect("a faithful board is understood");
    assert_eq!((&output[..], &outcome.stack[..]), (input, &[42][..]));
}

fn load(script: VecDeque<Piece>) -> Result<(Outcome, Vec<u8>)> {
    let turns = script.len();
    let mut loader = Loader::new(ScriptedLine {
        script,
        ..ScriptedLine::default()
    });
    loader.start(&PROGRAM.bytes)?;
    let mut output = Vec::new();
    for _ in 0..=turns {
        if let Some(end) = loader.listen(&mut output)? {
            let outcome = Outcome {
                status: end.status,
                pc: end.pc,
                stack: end.stack,
                return_stack: end.return_stack,
                cycles: end.cycles.into(),
                instructions: None,
                max_depth: None,
            };
            return Ok((outcome, output));
        }
    }
    Err(Error::from(hamblin_asm::Diagnostic::unplaced(
        "the program still runs",
    )))
}

/// What a board sends at once. A fuzzer could guess neither checksums nor the host's token.
enum Piece {
    Bytes(Vec<u8>),
    /// A message with the right checksum.
    Message(Vec<u32>),
    /// The same, after the host's latest token.
    Greeting(Vec<u32>),
}

/// Each piece has a byte with its kind in the top two bits and its length in the others.
fn pieces(mut input: &[u8]) -> VecDeque<Piece> {
    let mut pieces = VecDeque::new();
    while let Some((&head, rest)) = input.split_first() {
        let (kind, length) = (head >> 6, usize::from(head & 63));
        let (body, rest) = rest.split_at(rest.len().min(length * if kind < 2 { 1 } else { 4 }));
        let words = body.as_chunks().0.iter().copied().map(u32::from_le_bytes);
        pieces.push_back(match kind {
            2 => Piece::Message(words.collect()),
            3 => Piece::Greeting(words.collect()),
            _ => Piece::Bytes(body.to_vec()),
        });
        input = rest;
    }
    pieces
}

/// The loader's first inputs: a run for each way of ending, and a refusal.
pub fn conversations() -> Vec<Vec<u8>> {
    let piece = |kind: u8, words: &[u32]| -> Vec<u8> {
        let bytes = words.iter().flat_map(|word| word.to_le_bytes());
        [kind << 6 | words.len() as u8]
            .into_iter()
            .chain(bytes)
            .collect()
    };
    let greeting = piece(3, &[VERSION, 7168, 1]);
    let runs = (0..16).map(|code| {
        let output = b"\x0Dhi\xFE\xFF\xFF\xFE\x020 \xFE\x03\xFE\xFE".to_vec();
        let output = if code % 4 == 0 {
            output
        } else {
            b"\x02hi".to_vec()
        };
        let report = piece(2, &[code << 16 | (3 * code), 99, 2, 8, 3, 0x4020_0000, 7]);
        [greeting.clone(), piece(2, &[0]), output, report].concat()
    });
    let refusal = [greeting.clone(), piece(2, &[3])].concat();
    runs.chain([refusal.repeat(4)]).collect()
}

#[derive(Default)]
struct ScriptedLine {
    script: VecDeque<Piece>,
    token: u32,
    /// Whether the last thing sent was a call for attention, so that the token comes next.
    called: bool,
}

impl Line for ScriptedLine {
    fn name(&self) -> &str {
        "the script"
    }

    /// Nothing ever waits for this long: the end of the script is silence at once.
    fn patience(&self) -> Duration {
        Duration::from_secs(3600)
    }

    fn send(&mut self, bytes: &[u8]) -> Result {
        if self.called {
            let mut bytes = bytes.iter().copied();
            self.token = u32::from_le_bytes(std::array::from_fn(|_| match bytes.next() {
                Some(QUOTE) => bytes.next().expect("a quote is followed by its byte"),
                byte => byte.expect("a token has four bytes"),
            }));
        }
        self.called = bytes.starts_with(&[MARK; 4]);
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Vec<u8>> {
        Ok(match self.script.pop_front() {
            None => Vec::new(),
            Some(Piece::Bytes(bytes)) => bytes,
            Some(Piece::Message(words)) => message(words),
            Some(Piece::Greeting(words)) => message([vec![self.token], words].concat()),
        })
    }
}

fn message(mut words: Vec<u32>) -> Vec<u8> {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    words.push(crc32fast::hash(&bytes));
    let text: String = words.iter().map(|&it| format!("{} ", it as i32)).collect();
    [&[QUOTE, 2], text.as_bytes(), &[QUOTE, 3]].concat()
}
