//! Typed code as text, for tests and for whoever works on the compiler.

use std::fmt::Write;

use hamblin_asm::{Storage, Type};

use crate::constant::Constant;
use crate::ir::{Function, FunctionId, Op, Place, Step, Through, Way};
use crate::module::{Functions, Module};
use crate::variable::VariableId;

/// Each function's name and types, and then its operations, one to a line.
pub fn print(module: &Module, functions: &Functions) -> String {
    let mut text = String::new();
    for (
        id,
        Function {
            arguments,
            results,
            code,
            ..
        },
    ) in functions
    {
        let types = |types: &[Type]| String::from_iter(types.iter().map(|ty| format!("{ty} ")));
        let _ = writeln!(
            text,
            "{} ( {}-- {})",
            function(module, *id),
            types(arguments),
            types(results)
        );
        for step in code {
            let indent = if matches!(step.op, Op::Label(_)) {
                ""
            } else {
                "    "
            };
            let _ = writeln!(text, "{indent}{}", operation(module, step.op));
        }
    }
    text
}

fn function(module: &Module, id: FunctionId) -> String {
    format!(
        "{}@{}",
        module.routine_of(module.functions[&id].scope).name,
        id.0
    )
}

pub(crate) fn operation(module: &Module, op: Op) -> String {
    let lower = |name: &dyn std::fmt::Debug| format!("{name:?}").to_lowercase();
    let variable = |id: VariableId| match &module.variables[id].name[..] {
        "" => format!("v{}", id.0),
        name => name.to_owned(),
    };
    let place = |place| match place {
        Place::Local(local) => format!("l{}", local.0),
        Place::Temporary(number) => format!("t{number}"),
        Place::Value(id) => variable(id),
    };
    match op {
        Op::Push(Constant::Int(int)) => format!("push {int}"),
        Op::Push(Constant::Real(bits)) => format!("push {:?}", f32::from_bits(bits)),
        Op::Shuffle(shuffle) => shuffle.instruction().mnemonic().to_string(),
        Op::Unary(op) => lower(&op),
        Op::Binary(op) => lower(&op),
        Op::Flag(test) => lower(&test),
        Op::Real(op) => format!("real {}", lower(&op)),
        Op::Bind(local) => format!("bind l{}", local.0),
        Op::Restore(local) => format!("restore l{}", local.0),
        Op::Unloop(index) => format!("unloop l{}", index.0),
        Op::Get(from, _) => format!("get {}", place(from)),
        Op::Set(to) => format!("set {}", place(to)),
        Op::Update(op, to) => format!("{} to {}", lower(&op), place(to)),
        Op::Fetch(id) => format!("fetch {}", variable(id)),
        Op::Put(id) => format!("put {}", variable(id)),
        Op::Read(id, width) => format!("read {} {}", lower(&width), variable(id)),
        Op::Write(id, width) => format!("write {} {}", lower(&width), variable(id)),
        Op::Poll(id) | Op::PollElement(id) => format!("poll {}", variable(id)),
        Op::Call(id) => format!("call {}", function(module, id)),
        Op::Address(id, _) => format!("address {}", function(module, id)),
        Op::Label(label) => format!("L{}:", label.0),
        Op::Jump(to) => format!("jump L{}", to.0),
        Op::Branch { when, to } => format!("if {when} L{}", to.0),
        Op::Do {
            index,
            done,
            way: Way::Up,
        } => format!("do l{} L{}", index.0, done.0),
        Op::Do { index, done, way } => format!("do {} l{} L{}", lower(&way), index.0, done.0),
        Op::Array(id) => format!("array {}", variable(id)),
        Op::Load(through) => format!("load{}", reach(through)),
        Op::Store(through) => format!("store{}", reach(through)),
        Op::Describe(view) => format!("describe w{view}"),
        Op::Loop { index, body, step } => {
            let step = match step {
                Step::One => String::new(),
                Step::Popped => "+".to_owned(),
                Step::Down(by) => format!("-{by} +"),
            };
            format!("{step}loop l{} L{}", index.0, body.0)
        }
        _ => lower(&op),
    }
}

fn reach(Through { storage, view }: Through) -> String {
    let width = if storage == Storage::Bytes {
        " byte"
    } else {
        ""
    };
    view.map_or(width.to_owned(), |view| format!("{width} w{view}"))
}
