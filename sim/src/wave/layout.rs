//! What a waveform holds: the hardware's signals, and a few more that make them readable.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use hamblin_isa::device::PINS_AT_MOST;
use hamblin_isa::{MAX_MEMORY, Trap};

use crate::Settings;
use crate::rtl::{Role, Rtl, Signal};

/// The name of the scope that holds all others.
pub const TOP_SCOPE: &str = "hamblin";

/// The slots that follow the hardware's own. Those of the lookups come last.
pub(super) const CLOCK_SLOT: usize = Rtl::SLOTS;
pub(super) const CYCLE_SLOT: usize = Rtl::SLOTS + 1;
pub(super) const TRAP_SLOT: usize = Rtl::SLOTS + 2;
/// `uart_tx`, and then `uart_rx`.
pub(super) const LINE_SLOT: usize = Rtl::SLOTS + 3;
pub(super) const FIRST_PIN_SLOT: usize = Rtl::SLOTS + 5;
pub(super) const FIRST_LOOKUP_SLOT: usize = FIRST_PIN_SLOT + PINS_AT_MOST as usize;

/// The most characters of a text value.
const LONGEST_TEXT: usize = 120;
/// What stands for no text, which a VCD cannot hold.
const NO_TEXT: &str = "-";

/// The signals that the top scope repeats, under these names.
const SHORTCUTS: [(&str, &str); 6] = [
    ("in_handler", "devices.interrupts.in_handler"),
    ("depth", "core.nest.depth"),
    ("n1", "core.nest.n1"),
    ("n2", "core.nest.n2"),
    ("n3", "core.nest.n3"),
    ("return_depth", "core.variables.depth"),
];

/// Where in the source an instruction comes from.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    /// The instruction's address.
    pub address: u16,
    /// The word that it was compiled from.
    pub word: &'a str,
    /// The definition that the word is in.
    pub definition: &'a str,
    /// The number of the word's line, or 0 outside the user's program.
    pub line: u32,
    /// The text of that line.
    pub source: &'a str,
}

/// How a variable's values are shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// As this many bits.
    Bits(u32),
    /// As the text that has the value for its index.
    Text(Arc<[String]>),
}

/// One named row of a waveform.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its scopes below the top one, and its name: `core.nest.n1`.
    pub path: String,
    /// How its values are shown.
    pub shape: Shape,
    /// Variables that share a slot have the same shape.
    pub(super) slot: usize,
}

impl Variable {
    /// Whether `glob` matches its path, with or without the top scope. A scope's own path matches
    /// all that is in it.
    pub fn matches(&self, glob: &glob::Pattern) -> bool {
        let whole = format!("{TOP_SCOPE}.{}", self.path);
        let ends = whole
            .match_indices('.')
            .map(|(at, _)| at)
            .chain([whole.len()]);
        ends.map(|end| &whole[..end])
            .flat_map(|path| [Some(path), path.split_once('.').map(|(_, below)| below)])
            .flatten()
            .any(|path| glob.matches(path))
    }
}

/// A value that follows from one of the hardware's.
#[derive(Clone, Debug)]
pub(super) struct Lookup {
    pub slot: usize,
    pub table: Vec<u32>,
}

/// The variables of a waveform of one program.
#[derive(Clone, Debug)]
pub struct Layout {
    variables: Vec<Variable>,
    pub(super) lookups: Vec<Lookup>,
    pub(super) clocks_per_bit: Option<u32>,
}

impl Layout {
    /// The layout for a `machine`, and a program with these `places`.
    pub fn new(machine: &Settings, places: &[Place]) -> Self {
        let mut signals = Rtl::signals();
        signals.retain(|signal| {
            signal.role != Role::Constant && (machine.fpu || !signal.path.contains(".fpu$"))
        });
        let signal = |path| {
            let found = signals.iter().find(|signal| signal.path == path);
            *found.expect("the hardware has the signals that are named here")
        };
        let mut layout = Self {
            variables: Vec::new(),
            lookups: Vec::new(),
            clocks_per_bit: machine.clocks_per_bit,
        };
        layout.add("clk", CLOCK_SLOT, Shape::Bits(1));
        layout.add("cycle", CYCLE_SLOT, Shape::Bits(64));
        layout.add_source(signal("pc").slot, places);
        let mnemonic = |opcode| hamblin_isa::row(opcode).map_or("illegal", |row| row.op.mnemonic());
        let mnemonics = (0..=u8::MAX).map(|opcode| (opcode.into(), mnemonic(opcode)));
        layout.add_text("mnemonic", signal("core.decode.opcode").slot, mnemonics);
        let traps = ["none"].into_iter().chain(Trap::ALL.map(Trap::name));
        layout.add(
            "trap",
            TRAP_SLOT,
            Shape::Text(traps.map(str::to_owned).collect()),
        );
        for (name, path) in SHORTCUTS {
            layout.add(name, signal(path).slot, Shape::Bits(signal(path).width));
        }
        for (slot, name) in (LINE_SLOT..)
            .zip(["uart_tx", "uart_rx"])
            .filter(|_| machine.clocks_per_bit.is_some())
        {
            layout.add(name, slot, Shape::Bits(1));
        }
        for pin in 0..usize::from(machine.pins) {
            layout.add(&format!("pin{pin}"), FIRST_PIN_SLOT + pin, Shape::Bits(1));
        }
        layout.add_hardware(&signals);
        layout
    }

    /// Every variable.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The variable at `path`, if there is one.
    pub fn find(&self, path: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.path == path)
    }

    fn add(&mut self, path: &str, slot: usize, shape: Shape) {
        self.variables.push(Variable {
            path: path.to_owned(),
            shape,
            slot,
        });
    }

    fn add_source(&mut self, pc: usize, places: &[Place]) {
        self.add_text(
            "definition",
            pc,
            places.iter().map(|it| (it.address, it.definition)),
        );
        let lines = places.iter().map(|it| (it.address, it.line));
        self.add_lookup("line", pc, lines.collect(), Shape::Bits(32));
        self.add_text(
            "source",
            pc,
            places.iter().map(|it| (it.address, it.source)),
        );
        self.add_text("word", pc, places.iter().map(|it| (it.address, it.word)));
    }

    /// Adds the text that `texts` gives for each value of `slot`. Equal texts get one number, so
    /// that a change of the number is a change of the text.
    fn add_text<'a>(
        &mut self,
        path: &str,
        slot: usize,
        texts: impl Iterator<Item = (u16, &'a str)>,
    ) {
        let mut distinct = vec![NO_TEXT.to_owned()];
        let mut numbers = HashMap::from([(NO_TEXT.to_owned(), 0)]);
        let numbered = texts.map(|(value, text)| {
            let number = numbers.entry(one_token(text)).or_insert_with_key(|text| {
                distinct.push(text.clone());
                distinct.len() as u32 - 1
            });
            (value, *number)
        });
        let numbered = numbered.collect();
        self.add_lookup(path, slot, numbered, Shape::Text(distinct.into()));
    }

    fn add_lookup(&mut self, path: &str, slot: usize, entries: Vec<(u16, u32)>, shape: Shape) {
        let mut table = vec![0; MAX_MEMORY];
        for (key, value) in entries {
            table[usize::from(key)] = value;
        }
        self.add(path, FIRST_LOOKUP_SLOT + self.lookups.len(), shape);
        self.lookups.push(Lookup { slot, table });
    }

    /// Adds the signals under the names that the description has. The fields of a struct are listed
    /// once, however many blocks it is wired to, and an enum has its label beside it.
    fn add_hardware(&mut self, signals: &[Signal]) {
        let mut structs = HashSet::new();
        for signals in signals.chunk_by(|a, b| a.path == b.path) {
            let is_new = signals.len() > 1 && structs.insert(signals[0].slot);
            for signal in signals.iter().filter(|it| is_new || it.field.is_empty()) {
                let path = match signal.field {
                    "" => signal.path.to_owned(),
                    field => format!("{}_fields.{field}", signal.path),
                };
                let slot = if signal.role == Role::Clock {
                    CLOCK_SLOT
                } else {
                    signal.slot
                };
                self.add(&path, slot, Shape::Bits(signal.width));
                if !signal.labels.is_empty() {
                    self.add_labels(&format!("{path}_label"), signal);
                }
            }
        }
    }

    /// Adds an enum's label, in a slot of its own. A code that has none is shown as its number.
    fn add_labels(&mut self, path: &str, signal: &Signal) {
        let label = |code: u32| {
            signal
                .labels
                .get(code as usize)
                .map_or(code.to_string(), |&it| it.into())
        };
        let codes = 0..1 << signal.width;
        let known = self.lookups.iter().position(|it| it.slot == signal.slot);
        let lookup = known.unwrap_or_else(|| {
            self.lookups.push(Lookup {
                slot: signal.slot,
                table: codes.clone().collect(),
            });
            self.lookups.len() - 1
        });
        self.add(
            path,
            FIRST_LOOKUP_SLOT + lookup,
            Shape::Text(codes.map(label).collect()),
        );
    }
}

/// `text` as a value that every reader takes as it stands. A VCD's values end at a space, pyvcd and
/// wellen take only ASCII, and GTKWave alone reads a backslash as an escape and `?red?` as a colour.
fn one_token(text: &str) -> String {
    let text = text.trim_start();
    let start = &text[..text.floor_char_boundary(4 * LONGEST_TEXT)];
    let words = start.split(|c: char| c.is_whitespace() || c.is_control());
    let joined = Vec::from_iter(words.filter(|word| !word.is_empty())).join("_");
    let is_colour = joined.starts_with('?') && joined[1..].contains('?');
    let spelt = |(at, c): (usize, char)| match c.is_ascii() && c != '\\' && !(is_colour && at == 0)
    {
        true => c.to_string(),
        false => format!("U+{:04X}", u32::from(c)),
    };
    let mut token = String::from_iter(joined.char_indices().map(spelt));
    token.truncate(LONGEST_TEXT);
    if token.is_empty() {
        NO_TEXT.to_owned()
    } else {
        token
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_one_token_with_no_escapes() {
        assert_eq!(one_token("  1 2\t\u{a0}+ \r\n$end "), "1_2_+_$end");
        assert_eq!(one_token("?red?a\\n"), "U+003Fred?aU+005Cn");
        assert_eq!(one_token(" "), NO_TEXT);
        assert_eq!(one_token("2 π"), "2_U+03C0");
        assert_eq!(one_token(&"é".repeat(1000)).len(), LONGEST_TEXT);
    }

    #[test]
    fn paths_are_distinct_and_have_no_brackets() {
        let mut seen = HashSet::new();
        for variable in Layout::new(&Settings::default(), &[]).variables {
            assert!(
                !variable.path.contains(['[', ']', ' ']),
                "{}",
                variable.path
            );
            assert!(seen.insert(variable.path.clone()), "{}", variable.path);
        }
    }
}
