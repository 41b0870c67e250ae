//! The instruction table as Verilog: names, fields and cycles, and nothing of what they mean.

use std::collections::BTreeSet;
use std::fmt::Write;

use hamblin_hdl::fpu::FpuOp;
use hamblin_isa::{ImmField, LastField, Op, Row, TABLE, Trap, VarField};

/// The text of `table.sv`.
pub fn verilog() -> String {
    let mut text = constants();
    text += "\
module row (
    input [31:0] code,
    output reg legal, has_variable, has_number, has_offset, has_array,
    output reg [7:0] op, how, name, array,
    output reg [2:0] length,
    output reg [4:0] cycles,
    output reg [15:0] offset,
    output reg [31:0] number
);
";
    // One small table for each field is far less logic than one table of them all.
    let fields: [(&str, Field); 13] = [
        ("legal", |_| Some("1".into())),
        ("op", |row| Some(names(row.op).0)),
        ("how", |row| names(row.op).1),
        ("length", |row| Some(row.length().to_string())),
        ("cycles", |row| Some(row.cycles.to_string())),
        ("has_variable", |row| row.var.map(|_| "1".into())),
        ("has_number", |row| row.imm.map(|_| "1".into())),
        ("has_offset", |row| offset(row).map(|_| "1".into())),
        ("has_array", |row| array(row).map(|_| "1".into())),
        ("name", variable),
        ("number", number),
        ("offset", offset),
        ("array", array),
    ];
    for (field, value) in fields {
        text += &lookup(field, value);
    }
    text + "endmodule\n"
}

/// The Verilog for one of a row's fields, if it has that field.
type Field = fn(&Row) -> Option<String>;

fn lookup(field: &str, value: Field) -> String {
    let mut text = String::from("  always @* case (code[7:0])\n");
    for choice in TABLE.iter().filter_map(value).collect::<BTreeSet<_>>() {
        let rows = TABLE
            .iter()
            .filter(|row| value(row).as_ref() == Some(&choice));
        let opcodes: Vec<_> = rows.map(|row| format!("8'd{}", row.opcode)).collect();
        writeln!(text, "    {}: {field} = {choice};", opcodes.join(", ")).unwrap();
    }
    text + &format!("    default: {field} = 0;\n  endcase\n")
}

fn constants() -> String {
    let mut text = String::new();
    let (ops, hows): (BTreeSet<_>, BTreeSet<_>) = TABLE.iter().map(|row| names(row.op)).unzip();
    let hows: BTreeSet<_> = hows.into_iter().flatten().collect();
    writeln!(text, "localparam OPS = {};", ops.len()).unwrap();
    for (number, name) in (1..).zip(ops).chain((1..).zip(hows)) {
        writeln!(text, "localparam [7:0] {name} = {number};").unwrap();
    }
    let stops = [
        ("reset", Trap::RESET_CODE),
        ("halt", Trap::HALT_CODE),
        ("interrupt", Trap::INTERRUPT_CODE),
    ];
    let traps = Trap::ALL.map(|trap| (trap.name(), trap.code()));
    for (name, code) in stops.into_iter().chain(traps) {
        let name = name.to_uppercase().replace('-', "_");
        writeln!(text, "localparam [3:0] {name} = {code};").unwrap();
    }
    text + &fpu_functions()
}

/// The FPU's code for each real operation, and the cycles for each code.
fn fpu_functions() -> String {
    use FpuOp::*;
    let (mut codes, mut cycles) = (String::new(), String::new());
    for op in [
        Add, Sub, Mul, Div, Sqrt, Min, Max, Eq, Lt, Le, FromInt, Trunc, Floor, Ceil, Round,
    ] {
        let is_its_row = |row: &&Row| format!("{:?}", row.op) == format!("Real({op:?})");
        let row = TABLE.iter().find(is_its_row).expect("it has a row");
        write!(codes, "how == {op:?} ? {} : ", op as u8).unwrap();
        write!(cycles, "op == {} ? {} : ", op as u8, row.cycles).unwrap();
    }
    format!(
        "function [3:0] fpu_op(input [7:0] how); fpu_op = {codes}15; endfunction\n\
         function [4:0] fpu_cycles(input [3:0] op); fpu_cycles = {cycles}0; endfunction\n"
    )
}

/// An operation's name, and the name in its brackets: `Binary` and `Add`.
fn names(op: Op) -> (String, Option<String>) {
    let text = format!("{op:?}");
    let mut parts = text.split(['(', ')']).map(String::from);
    (parts.next().unwrap_or_default(), parts.next())
}

fn signed_bytes(first: usize, count: u8) -> String {
    format!("$signed(code[{}+:{}])", 8 * first, 8 * count)
}

fn variable(row: &Row) -> Option<String> {
    Some(match row.var? {
        VarField::Implied(var) => var.byte()?.to_string(),
        VarField::Byte => signed_bytes(1, 1),
    })
}

fn number(row: &Row) -> Option<String> {
    let first = 1 + usize::from(row.var == Some(VarField::Byte));
    match row.imm? {
        ImmField::Implied(value) => Some(value.to_string()),
        ImmField::Bytes(count) => (count < 4).then(|| signed_bytes(first, count)),
    }
}

fn offset(row: &Row) -> Option<String> {
    match row.last? {
        LastField::Offset(count) => Some(signed_bytes(row.length() - usize::from(count), count)),
        LastField::Array => None,
    }
}

fn array(row: &Row) -> Option<String> {
    (row.last? == LastField::Array).then(|| signed_bytes(row.length() - 1, 1))
}

/// The text of `control_word.sv`: a copy of the design's control store, for the invariant to name.
/// A wrong copy could only make the proof fail.
pub fn control_word(design: &str) -> String {
    let store = &design[design
        .find("_sequencer_store (")
        .expect("there is a control store")..];
    let page = &store[store.find("localparam").expect("it has one page")..];
    let page = page.split_inclusive(';').next().unwrap_or_default();
    let (bits, _) = (page
        .split_once('{')
        .and_then(|(_, words)| words.split_once('\'')))
    .expect("a word has a width");
    let bits = bits.trim();
    let cases: String = (0..=255)
        .map(|opcode| {
            let place = 255 - opcode;
            format!("    8'd{opcode}: control = FROM_0[CONTROL_BITS * {place} +: CONTROL_BITS];\n")
        })
        .collect();
    format!(
        "{page}
localparam CONTROL_BITS = {bits};
module control_word (input [7:0] opcode, output reg [CONTROL_BITS-1:0] control);
  always @* case (opcode)
{cases}  endcase
endmodule
"
    )
}
