//! The data path in one cycle: the values in its units, and the wires that its control word uses.
//!
//! Every value is a signal of the hardware. `page/schematic.ts` says where each name is drawn.

use hamblin_inspect::operation;
use hamblin_rpn::Value;
use hamblin_sim::Status;
use hamblin_sim::wave::{Probe, Shape, Variable};
use serde_json::{Value as Json, json};

use crate::session::Session;

/// No instruction that computes takes longer than this.
const LONGEST_INSTRUCTION: usize = 128;
const CONTROL: &str = "sequencer.control_fields";

/// The core's signals in one cycle.
struct Core<'a>(&'a Probe);

impl Core<'_> {
    fn variable(&self, path: &str) -> &Variable {
        let found = self.0.layout().find(&format!("core.{path}"));
        found.unwrap_or_else(|| panic!("the core has no signal {path}"))
    }

    fn bits(&self, path: &str) -> u32 {
        self.0.value(self.variable(path)) as u32
    }

    fn is(&self, path: &str) -> bool {
        self.bits(path) != 0
    }

    /// Whether the control word has this flag.
    fn orders(&self, field: &str) -> bool {
        self.is(&format!("{CONTROL}.{field}"))
    }

    /// The choice that the control word makes in this field.
    fn choice(&self, field: &str) -> &str {
        let path = format!("{CONTROL}.{field}_label");
        match &self.variable(&path).shape {
            Shape::Text(labels) => &labels[self.bits(&path) as usize],
            Shape::Bits(_) => unreachable!("a label is a text"),
        }
    }
}

/// The cycle that runs next, or the last one if the program has halted.
pub fn of(session: &Session) -> Json {
    let (code, engine) = (session.code(), session.timeline.engine());
    let cycle = engine.cycles() - u64::from(engine.status() == Status::Halted);
    let mut replay = session.timeline.replay(cycle);
    let (before, begun) = (code.stack(replay.engine()), replay.engine().instructions());
    let instruction = operation(replay.engine(), replay.engine().pc());
    let mut probe = session.probe.borrow_mut();
    replay.tick(&mut probe);
    let core = Core(&probe);
    let (mut values, wires) = (values(&core, &before), wires(&core));
    let [result, passed] = ["write_back.result", "alu.result"].map(|path| core.bits(path));
    let (operand, variable) = (core.bits("alu.b"), core.bits("variables.variable"));
    values.push(("decode", instruction));
    // A cell has no type in the hardware, so a result's is known only once its instruction is done.
    for _ in 0..LONGEST_INSTRUCTION {
        if replay.engine().instructions() > begun || !replay.tick(&mut probe) {
            break;
        }
    }
    let top = code.stack(replay.engine()).pop();
    let typed = |bits| typed(bits, top.iter().chain(before.last()));
    values.extend([
        ("write-back", typed(result)),
        ("alu", typed(passed)),
        ("b", typed(operand)),
        ("variables", typed(variable)),
    ]);
    let values =
        serde_json::Map::from_iter(values.into_iter().map(|it| (it.0.into(), it.1.into())));
    json!({ "cycle": cycle, "values": values, "wires": wires })
}

/// `bits` as the first of `cells` that has them, or else as an int.
fn typed<'a>(bits: u32, mut cells: impl Iterator<Item = &'a Value>) -> String {
    let cell = cells.find(|it| it.bits() == bits).copied();
    cell.unwrap_or(Value::Int(bits.cast_signed())).to_string()
}

/// The values that need only the stack `before` the instruction for their types.
fn values(core: &Core, before: &[Value]) -> Vec<(&'static str, String)> {
    let depth = core.bits("nest.depth") as usize;
    let known = |path| typed(core.bits(path), before.iter().rev().take(3));
    let cell = |path, down| {
        if depth >= down {
            known(path)
        } else {
            String::new()
        }
    };
    let int = |path| core.bits(path).cast_signed().to_string();
    let hex = |path| format!("{:#06x}", core.bits(path));
    let bytes = core
        .bits("fetch.window")
        .to_le_bytes()
        .map(|it| format!("{it:02x}"));
    let step = match ["retire", "commit", "active"].map(|it| core.is(&format!("sequencer.{it}"))) {
        [true, ..] => "retires",
        [_, true, _] => "next step",
        [.., true] if !core.is("sequencer.advance") => "waits",
        _ if core.is("sequencer.stopped") => "starts",
        _ => "stops",
    };
    let unit = |path| {
        if core.is("sequencer.advance") {
            int(path)
        } else {
            "…".into()
        }
    };
    let io = if core.is("io_write") {
        "io_write_data"
    } else {
        "io_read_data"
    };
    vec![
        ("memory", bytes.join(" ")),
        ("fetch", format!("pc {}", hex("fetch.pc"))),
        ("sequencer", step.into()),
        ("number", int("decode.number")),
        ("n1", cell("nest.n1", 1)),
        ("n2", cell("nest.n2", 2)),
        ("n3", cell("nest.n3", 3)),
        ("a", known("alu.a")),
        ("arrays", hex("arrays.address")),
        ("multiply", unit("units.result")),
        ("divide", unit("units.result")),
        ("ones", unit("units.result")),
        ("fpu", core.choice("fpu_op").to_lowercase()),
        ("io", int(io)),
    ]
}

/// The wires that are in use, each as its two ends.
fn wires(core: &Core) -> Vec<[&'static str; 2]> {
    if core.is("sequencer.stopped") {
        return Vec::new();
    }
    let orders = |fields: &[&str]| fields.iter().any(|field| core.orders(field));
    let (source, access) = (core.choice("source"), core.choice("access"));
    let (has_a, has_b) = (
        orders(&["a_n1", "a_n2", "a_variable"]),
        orders(&["b_n1", "b_variable", "b_number"]),
    );
    let (stores, tests) = (orders(&["update", "save"]), orders(&["if_less", "if_zero"]));
    let from_alu = matches!(source, "Alu" | "Flag");
    let alu = from_alu || stores || tests;
    let element = matches!(access, "Load" | "Store");
    let multiplies = matches!(source, "ProductLow" | "ProductHigh");
    let divides = matches!(source, "Quotient" | "Remainder");
    let (io, issues) = (orders(&["uses_io"]), core.is("sequencer.issue"));
    // A result goes nowhere until the step commits.
    let commits = core.is("sequencer.commit");
    let writes = commits && core.is("write_back.replace");
    // The hardware also moves the leftovers beneath the nest's bottom, which mean nothing.
    let moves =
        |cell, fields: &[&str]| commits && orders(fields) && core.bits("nest.depth") >= cell;
    let all = [
        ("memory", "fetch", core.is("fetch.read_lanes")),
        ("fetch", "decode", issues),
        ("decode", "sequencer", issues),
        ("decode", "number", orders(&["b_number"])),
        ("number", "b", orders(&["b_number"])),
        ("variables", "b", orders(&["b_variable"])),
        ("n1", "b", orders(&["b_n1"])),
        ("variables", "a", orders(&["a_variable"])),
        ("n1", "a", orders(&["a_n1"])),
        ("n2", "a", orders(&["a_n2"])),
        ("a", "alu", has_a && alu),
        ("b", "alu", has_b && alu),
        ("a", "arrays", access == "Store"),
        ("b", "arrays", element),
        ("a", "multiply", multiplies),
        ("b", "multiply", multiplies),
        ("a", "divide", orders(&["divides"])),
        ("b", "divide", orders(&["divides"])),
        ("a", "io", io && access == "Output"),
        ("b", "io", io),
        ("n1", "fpu", source == "Real"),
        ("n2", "fpu", source == "Real" && orders(&["pop"])),
        ("n1", "ones", source == "Ones"),
        ("arrays", "memory", element),
        ("alu", "fetch", access == "Branch" && tests),
        ("variables", "fetch", access == "Return"),
        ("alu", "variables", commits && stores),
        ("alu", "write-back", writes && from_alu),
        ("multiply", "write-back", writes && multiplies),
        ("divide", "write-back", writes && divides),
        ("io", "write-back", writes && source == "Input"),
        ("fpu", "write-back", writes && source == "Real"),
        ("ones", "write-back", writes && source == "Ones"),
        (
            "fetch",
            "write-back",
            writes && matches!(source, "Byte" | "Half" | "SignedHalf" | "Word"),
        ),
        ("n2", "write-back", writes && source == "N2"),
        ("n3", "write-back", writes && source == "N3"),
        ("write-back", "n1", writes),
        ("n1", "n2", moves(1, &["push", "swap"])),
        ("n2", "n3", moves(2, &["push"])),
        ("n3", "n2", moves(3, &["pop"])),
    ];
    let used = all.into_iter().filter(|wire| wire.2);
    used.map(|(from, to, _)| [from, to]).collect()
}
