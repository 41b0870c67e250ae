//! Keeps the table in the manual equal to the instruction table.
//! `INSTA_UPDATE=always cargo test -p hamblin-isa` rewrites it.

use hamblin_isa::{Binary, ImmField, LastField, Op, Row, TABLE, VarField};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/instructions.md");
const HEADING: &str = "| Opcode | Instruction | Bytes | Takes | Leaves | Cycles |\n";

fn written(row: &Row) -> String {
    let var = row.var.map(|field| match field {
        VarField::Implied(var) => var.to_string(),
        VarField::Byte => "VAR".into(),
    });
    let imm = row.imm.map(|field| match field {
        ImmField::Implied(value) => value.to_string(),
        ImmField::Bytes(count) => format!("N{}", 8 * count),
    });
    let last = row.last.map(|field| match field {
        LastField::Array => "ARRAY".into(),
        LastField::Offset(count) => format!("TO{}", 8 * count),
    });
    let operands: Vec<String> = [var, imm, last].into_iter().flatten().collect();
    format!("{} {}", row.op.mnemonic(), operands.join(", "))
        .trim_end()
        .into()
}

fn line(row: &Row) -> String {
    let more = match row.op {
        Op::Binary(Binary::Div | Binary::Mod) => " + n".into(),
        _ if row.cycles_if_taken() > row.cycles => format!(" or {}", row.cycles_if_taken()),
        _ => String::new(),
    };
    format!(
        "| {:02X} | `{}` | {} | {} | {} | {}{more} |\n",
        row.opcode,
        written(row),
        row.length(),
        row.effect().takes,
        row.effect().leaves,
        row.cycles,
    )
}

#[test]
fn the_manual_lists_every_row() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (prose, _) = page.split_once(HEADING).unwrap();
    let rows: String = TABLE.iter().map(line).collect();
    let expected = format!("{prose}{HEADING}|---|---|--:|--:|--:|--:|\n{rows}");
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        std::fs::write(PAGE, &expected).unwrap();
    } else {
        assert!(
            page == expected,
            "the manual is stale: run this test with INSTA_UPDATE=always"
        );
    }
}

#[test]
fn the_manual_explains_every_mnemonic() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (prose, _) = page.split_once(HEADING).unwrap();
    for row in TABLE {
        let stem = row.op.mnemonic().split('.').next().unwrap();
        assert!(
            prose.contains(&format!("`{stem}`")),
            "{stem} is not explained"
        );
    }
}
