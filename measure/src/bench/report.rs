//! The figures as tables, as JSON and as CSV.

use hamblin_inspect::text::{clip, json_cell, printable};
use serde_json::{Map, Value, json};

use super::class::Class;
use super::measured::Measured;
use super::nest::{NEST_SIZES, Nest};
use super::speed::Speed;
use crate::table;

/// The most characters of a final stack in a table.
const RESULT_WIDTH: usize = 24;

/// The figures as tables: the costs, the mix, the nests and the engines.
pub fn to_text(programs: &[Measured], speeds: &[Speed]) -> String {
    let mut tables = vec![costs(programs), mix(programs), nests(programs)];
    if !speeds.is_empty() {
        let speed = |&(name, speed): &Speed| table::row(&[name, &format!("{:.1}", speed / 1e6)]);
        let mut rows = vec![table::row(&["engine", "million cycles a second"])];
        rows.extend(speeds.iter().map(speed));
        tables.push(table::layout(&rows, 1));
    }
    tables.join("\n")
}

/// A table with a row for each program, which starts with its name.
fn by_program(
    head: Vec<String>,
    programs: &[Measured],
    cells: impl Fn(&Measured) -> Vec<String>,
) -> String {
    let row = |it: &Measured| [vec![it.name.chars().map(printable).collect()], cells(it)].concat();
    let rows = [head].into_iter().chain(programs.iter().map(row));
    table::layout(&Vec::from_iter(rows), 1)
}

fn costs(programs: &[Measured]) -> String {
    let head = "program,size,result,cycles,per instruction,code bytes,depth,memory accesses,\
                data accesses,bytes fetched";
    let head = head.split(',').map(str::to_owned).collect();
    by_program(head, programs, |it| {
        vec![
            it.size.map(|size| size.to_string()).unwrap_or_default(),
            clip(&it.stack().join(" "), RESULT_WIDTH),
            it.work.cycles.to_string(),
            format!("{:.2}", it.work.cycles_per_instruction()),
            it.image.bytes.len().to_string(),
            it.outcome.max_depth.unwrap_or_default().to_string(),
            it.work.memory_accesses.to_string(),
            it.work.data_accesses().to_string(),
            it.work.bytes_fetched.to_string(),
        ]
    })
}

fn mix(programs: &[Measured]) -> String {
    let classes = Class::ALL.map(Class::name);
    let head = [&["mix", "instructions"], &classes[..], &["only move cells"]].concat();
    by_program(table::row(&head), programs, |Measured { work, .. }| {
        let counts = work.mix.into_iter().chain([work.moves()]);
        let shares = counts.map(|count| format!("{:.1}%", 100.0 * work.share(count)));
        let all = work.instructions.to_string();
        [all].into_iter().chain(shares).collect()
    })
}

fn nests(programs: &[Measured]) -> String {
    let mut head = table::row(&["spills / fills"]);
    head.extend(NEST_SIZES.map(|cells| format!("nest of {cells}")));
    by_program(head, programs, |it| {
        let both = |nest: Nest| format!("{} / {}", nest.spills, nest.fills);
        it.work.nests.map(both).into()
    })
}

/// The figures of one program that are a number each, by their names in JSON and in CSV.
fn figures(it: &Measured) -> Vec<(&'static str, Value)> {
    let work = &it.work;
    vec![
        ("size", json!(it.size)),
        ("result", json!(it.stack().pop().map(json_cell))),
        ("cycles", json!(work.cycles)),
        ("instructions", json!(work.instructions)),
        (
            "cycles_per_instruction",
            json!(work.cycles_per_instruction()),
        ),
        ("code_bytes", json!(it.image.bytes.len())),
        ("max_depth", json!(it.outcome.max_depth)),
        ("memory_accesses", json!(work.memory_accesses)),
        ("data_accesses", json!(work.data_accesses())),
        ("bytes_fetched", json!(work.bytes_fetched)),
        ("moves", json!(work.moves())),
        ("move_share", json!(work.share(work.moves()))),
    ]
}

/// The figures as one object.
pub fn to_json(programs: &[Measured], speeds: &[Speed]) -> Value {
    let program = |it: &Measured| {
        let mix = Class::ALL.map(Class::name).into_iter().zip(it.work.mix);
        let nest = |it: Nest| json!({"cells": it.cells, "spills": it.spills, "fills": it.fills});
        let mut members = vec![("name", json!(it.name))];
        members.extend(figures(it));
        members.extend([
            ("mix", Value::from_iter(mix)),
            ("operations", json!(it.work.operations)),
            ("nests", json!(it.work.nests.map(nest))),
        ]);
        Map::from_iter(members.into_iter().map(|(key, it)| (key.to_owned(), it)))
    };
    let engine = |&(name, speed): &Speed| json!({"name": name, "cycles_per_second": speed as u64});
    json!({
        "kernels": programs.iter().map(program).collect::<Vec<_>>(),
        "engines": speeds.iter().map(engine).collect::<Vec<_>>(),
    })
}

/// The figures as a line of heads, and a line for each program.
pub fn to_csv(programs: &[Measured]) -> String {
    let mut lines = Vec::new();
    for (heads, cells) in programs.iter().map(columns) {
        if lines.is_empty() {
            lines.push(heads);
        }
        lines.push(cells);
    }
    lines.iter().map(|cells| cells.join(",") + "\n").collect()
}

fn columns(it: &Measured) -> (Vec<String>, Vec<String>) {
    let mut columns = vec![("name".to_owned(), quoted(&it.name))];
    columns.extend(figures(it).into_iter().map(|(head, figure)| {
        let cell = match figure {
            Value::Null => String::new(),
            other => other.to_string(),
        };
        (head.to_owned(), cell)
    }));
    for (class, count) in Class::ALL.into_iter().zip(it.work.mix) {
        columns.push((format!("mix_{}", class.name()), count.to_string()));
    }
    for nest in it.work.nests {
        columns.push((format!("spills_{}", nest.cells), nest.spills.to_string()));
        columns.push((format!("fills_{}", nest.cells), nest.fills.to_string()));
    }
    columns.into_iter().unzip()
}

/// A file's name as a field. One that a spreadsheet would take for a formula gets `./` before it.
fn quoted(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    let folder = if is_formula { "./" } else { "" };
    format!("\"{folder}{}\"", name.replace('"', "\"\""))
}
