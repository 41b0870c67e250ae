//! What the page shows of a program before it runs.

use hamblin_asm::{Image, cycles_text, instruction_text};
use hamblin_inspect::Code;
use hamblin_inspect::text::clip;
use hamblin_rpn::notation;
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};
use serde_json::{Value as Json, json};

use crate::session::Session;

/// Two compilations are compared by their cycles if they halt within so many.
const TRIAL_CYCLES: u64 = 10_000_000;
/// A word or a name is cut to so many characters.
pub const LONGEST_NAME: usize = 60;

/// The program's own text, as its image has it. For WebAssembly that is a list of its functions.
pub fn source(image: &Image) -> Option<&str> {
    let first = image.map.sources().first().filter(|it| !it.library);
    first
        .map(|it| it.text.as_str())
        .filter(|it| !it.trim().is_empty())
}

/// What the editor shows of a binary file: its source, or else its disassembly.
pub fn text(image: &Image) -> String {
    source(image).map_or_else(|| image.disassemble().to_string(), str::to_owned)
}

/// A row for each instruction.
pub fn rows(session: &Session) -> Vec<Json> {
    let code = session.code();
    let row = |&address: &u32| {
        let instruction = code.instruction(address)?;
        let bytes = code.image.bytes.iter().skip(address as usize);
        let bytes = bytes.take(instruction.row.length());
        let (site, own) = (code.site(address), code.user_site(address));
        let word = own.map(|_| code.word(address)).filter(|it| !it.is_empty());
        let word = word
            .or(site.map(|it| code.definition(it)))
            .unwrap_or_default();
        Some(json!({
            "address": address,
            "bytes": Vec::from_iter(bytes.map(|byte| format!("{byte:02x}"))).join(" "),
            "cycles": cycles_text(instruction.row),
            "text": instruction_text(&instruction, address),
            "word": clip(word, LONGEST_NAME),
            "place": own.and_then(|site| session.place(code.place(site))),
        }))
    };
    code.addresses().iter().filter_map(row).collect()
}

/// The program's size, and if it `is_timed` its cycles, unless those depend on input.
pub fn cost(image: &Image, is_timed: bool) -> Json {
    let cycles = || {
        let mut model = Model::new(&Settings::default(), &image.bytes).ok()?;
        let mut console = MemoryConsole::new(b"\n");
        let status = model.run(&mut console, TRIAL_CYCLES);
        let has_read = console.input.is_empty();
        (status == Status::Halted && !has_read).then(|| model.cycles())
    };
    json!({
        "instructions": Code::new(image).addresses().len(),
        "bytes": image.bytes.len(),
        "cycles": is_timed.then(cycles),
    })
}

/// The rows of the shunting yard's table for `text`, or one that says why there are none.
pub fn yard(text: &str) -> Vec<[String; 4]> {
    match notation::shunting_yard(text, &|_| false) {
        Ok(steps) => Vec::from_iter(
            steps
                .into_iter()
                .map(|it| [it.token, it.action, it.output, it.stack]),
        ),
        Err(error) => vec![[String::new(), error.message, String::new(), String::new()]],
    }
}
