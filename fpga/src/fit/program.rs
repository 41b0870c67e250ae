//! Rewrites compiled code for hardware that starts it afresh, with no monitor to prepare for it.

use std::collections::{HashMap, HashSet};

use hamblin_asm::{Assembly, Home, Image, Number, SiteId, Statement, Storage};
use hamblin_isa::{Binary, FETCH_MARGIN, MAX_MEMORY, Op, Test, Var, Width, device, io};

use crate::error::{Error, Result};

/// What the source map calls the address at which an evaluation starts. No word has a space.
const ENTRY: &str = "the entry";
/// The results that stay on the nest.
pub const IN_NEST: usize = 2;

/// Who runs a block's code. It takes the same cycles for both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Hardware,
    /// An engine, which reads each input from the console, high byte first. An evaluation ends with
    /// [`ENDING`], and that trap or any other leads to the next.
    Engine,
}

/// The port whose `in` ends an evaluation on an engine.
pub const ENDING: i32 = 0;

fn with(op: Op, number: impl Into<Number>) -> Statement {
    Statement::new(op).imm(number)
}

fn append(
    assembly: &mut Assembly,
    site: Option<SiteId>,
    statements: impl IntoIterator<Item = Statement>,
) {
    statements
        .into_iter()
        .for_each(|it| assembly.push(it, site));
}

/// Appends code that zeroes the arrays, through a descriptor that the program sets later.
fn zero_arrays(assembly: &mut Assembly) {
    let blocks = assembly.zeroed_blocks();
    let words: i32 = blocks.iter().map(|it| it.1.div_ceil(4) as i32).sum();
    if words == 0 {
        return;
    }
    let (again, plain) = (assembly.label("zero"), Statement::new);
    append(
        assembly,
        None,
        [
            with(Op::Lit, blocks[0].0 + (words << 18)),
            plain(Op::Describe).array(0),
            with(Op::Lit, words),
        ],
    );
    assembly.place(again);
    append(
        assembly,
        None,
        [
            with(Op::Binary(Binary::Add), -1),
            with(Op::Lit, 0),
            plain(Op::Over),
            plain(Op::Store(Width::Word)).array(0),
            with(Op::Peek(Test::Ne), 0).target(again),
            plain(Op::Drop),
        ],
    );
}

fn assembled(assembly: &Assembly) -> Result<Image> {
    let image = assembly.assemble()?;
    match image.memory_bytes() + FETCH_MARGIN as u64 <= MAX_MEMORY as u64 {
        true => Ok(image),
        false => Err(Error::new(format!(
            "the program does not fit in {MAX_MEMORY} bytes with the code that zeroes its arrays"
        ))),
    }
}

/// The image of a whole program.
pub fn of_system(mut assembly: Assembly) -> Result<Image> {
    assembly.rewrite(zero_arrays, Assembly::push);
    assembled(&assembly)
}

/// The image of a block's program, and the address at which each evaluation starts. The code before
/// that runs once, after a reset. `inputs` has the port of each global that is an input.
pub fn of_block(mut assembly: Assembly, inputs: &[(Var, i32)], host: Host) -> Result<(Image, u16)> {
    // The compiler's first statements belong to no word. In pairs, they set a global or a descriptor.
    let set_up = Vec::from_iter(
        assembly
            .statements()
            .map_while(|it| it.1.is_none().then(|| it.0.clone())),
    );
    let changes = |it: &&Statement| matches!(it.op, Op::Set | Op::Keep | Op::Update(_));
    let changed: HashSet<Var> = assembly
        .statements()
        .skip(set_up.len())
        .map(|it| it.0)
        .filter(changes)
        .filter_map(|it| it.var)
        .collect();
    let read = |var, port| match host {
        Host::Hardware => with(Op::In, port),
        Host::Engine => Statement::new(Op::Get).var(var),
    };
    // A global that no word changes needs no cell. Its source stands in for it.
    let mut sources: HashMap<Var, Statement> = set_up
        .chunks(2)
        .filter_map(|pair| Some((pair[1].var?, pair[0].clone())))
        .collect();
    sources.extend(inputs.iter().map(|&(var, port)| (var, read(var, port))));
    sources.retain(|var, _| !changed.contains(var));
    let is_needed = |pair: &&[Statement]| {
        pair[1]
            .var
            .is_none_or(|var| changed.contains(&var) && inputs.iter().all(|it| it.0 != var))
    };
    let beyond_nest = assembly.map.result.len().saturating_sub(IN_NEST) as i32;

    let first = |assembly: &mut Assembly| {
        zero_arrays(assembly);
        append(
            assembly,
            None,
            set_up.chunks(2).filter(is_needed).flatten().cloned(),
        );
        match host {
            Host::Engine => read_from_console(assembly, inputs),
            Host::Hardware if assembly.statements().next().is_some() => {
                assembly.push(Statement::new(Op::Halt), None)
            }
            Host::Hardware => {}
        }
        let entry = assembly.label(ENTRY);
        assembly.place(entry);
        assembly.variable(entry, ENTRY, Storage::Bytes, None);
        for &(var, port) in inputs.iter().filter(|it| changed.contains(&it.0)) {
            append(
                assembly,
                None,
                [read(var, port), Statement::new(Op::Set).var(var)],
            );
        }
    };
    let mut skipped = 0..set_up.len();
    assembly.rewrite(first, |assembly, statement, site| {
        let statements = match (
            statement.op,
            statement.var.and_then(|var| sources.get(&var)),
        ) {
            _ if skipped.next().is_some() => Vec::new(),
            (Op::Get, Some(source)) => vec![source.clone()],
            (_, Some(source)) => vec![
                source.clone(),
                Statement {
                    var: None,
                    ..statement
                },
            ],
            (Op::Halt, _) if host == Host::Engine => (0..beyond_nest)
                .map(|_| Statement::new(Op::Nop))
                .chain([with(Op::In, ENDING)])
                .collect(),
            (Op::Halt, _) => (0..beyond_nest)
                .rev()
                .map(|port| with(Op::Out, port))
                .chain([statement])
                .collect(),
            _ => vec![statement],
        };
        append(assembly, site, statements);
    });
    let image = assembled(&assembly)?;
    match image
        .map
        .variables()
        .iter()
        .find(|it| it.name == ENTRY)
        .map(|it| it.home)
    {
        Some(Home::Memory(entry)) => Ok((image, entry as u16)),
        _ => unreachable!("the entry was named above"),
    }
}

fn read_from_console(assembly: &mut Assembly, inputs: &[(Var, i32)]) {
    let next = assembly.label("next");
    // A handler at address 0 would be none.
    assembly.push(Statement::new(Op::Nop), None);
    assembly.place(next);
    append(
        assembly,
        None,
        [
            with(Op::Lit, next),
            with(Op::OutDevice, i32::from(device::ON_TRAP)),
        ],
    );
    for &(var, _) in inputs {
        assembly.push(with(Op::In, io::CONSOLE), None);
        for _ in 1..4 {
            append(
                assembly,
                None,
                [
                    with(Op::Binary(Binary::ShiftLeft), 8),
                    with(Op::In, io::CONSOLE),
                    Statement::new(Op::Binary(Binary::Or)),
                ],
            );
        }
        assembly.push(Statement::new(Op::Set).var(var), None);
    }
}
