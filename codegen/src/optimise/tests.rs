//! What the passes know and report, which the code that they make shows only in part.

use hamblin_asm::{Span, Storage, Type};
use hamblin_isa::{Binary::*, Test::*, io};

use super::*;
use crate::ir::{
    Ending, Instruction, Label, Local, LocalId, Op, Origin, Place, RoutineId, Scope, Shuffle, Step,
    Way,
};
use crate::print::operation;
use crate::{Constant, Routine, Variable, VariableId};

const ANY: (i32, i32) = (i32::MIN, i32::MAX);

/// The operations of `text`, in their printed form with commas between them. `key` and `emit` stand
/// for the console's two.
fn read(module: &Module, text: &str) -> Vec<Op> {
    let (locals, labels) = ([0, 1].map(LocalId), [0, 1, 2, 3].map(Label));
    let mut known = vec![
        Op::In,
        Op::Out,
        Op::Return,
        Op::Bind(locals[1]),
        Op::Unloop(locals[0]),
        Op::Shuffle(Shuffle::Swap),
    ];
    known.extend([
        Op::Do {
            index: locals[0],
            done: labels[1],
            way: Way::Up,
        },
        Op::Loop {
            index: locals[0],
            body: labels[0],
            step: Step::One,
        },
    ]);
    known.extend(
        [
            Add,
            AddWrap,
            Sub,
            Mul,
            Div,
            Mod,
            And,
            Xor,
            ShiftLeft,
            ShiftRight,
            ShiftSigned,
        ]
        .map(Op::Binary),
    );
    known.extend([Ne, Lt, Le, Gt, Ge].map(Op::Flag));
    known.extend(module.functions.keys().map(|&id| Op::Call(id)));
    known.extend(locals.map(|local| Op::Get(Place::Local(local), Type::Int)));
    known.extend(
        labels
            .into_iter()
            .flat_map(|to| [Op::Label(to), Op::Jump(to), Op::Branch { when: false, to }]),
    );
    known.extend((0..4).map(VariableId).flat_map(|id| {
        [
            Op::Get(Place::Value(id), Type::Int),
            Op::Set(Place::Value(id)),
            Op::Fetch(id),
        ]
    }));
    let text = text
        .replace("key", &format!("push {}, in", io::CONSOLE))
        .replace("emit", &format!("push {}, out", io::CONSOLE));
    let op = |text: &str| match text.strip_prefix("push ") {
        Some(int) => Op::Push(Constant::Int(int.parse().unwrap())),
        None => *known
            .iter()
            .find(|&&op| operation(module, op) == text)
            .expect(text),
    };
    text.split(", ").map(op).collect()
}

/// Gives `test` a top level of `text`, and an optimiser for it. It has the values `d` and `s`, the
/// arrays `a` of ints and `b` of bytes, and `f@0`, which squares a cell.
fn with_top_level<T>(text: &str, test: impl FnOnce(&mut Optimiser, Function) -> T) -> T {
    let mut module = Module::default();
    for (name, storage, length) in [
        ("d", Storage::Cells(Type::Int), None),
        ("s", Storage::Cells(Type::Int), None),
        ("a", Storage::Cells(Type::Int), Some(1)),
        ("b", Storage::Bytes, Some(1)),
    ] {
        module.variables.push(Variable {
            name: name.into(),
            storage,
            length,
            ..Variable::hidden(Constant::Int(0))
        });
    }
    let mut functions = Functions::new();
    for (id, (name, text, cells)) in
        (0..).zip([("f", "bind l1, get l1, get l1, mul", 1), ("", text, 0)])
    {
        module.routines.insert(
            RoutineId(id),
            Routine {
                name: name.into(),
                file: None,
                pure: false,
            },
        );
        let scope = module.scopes.push(Scope {
            routine: RoutineId(id),
            inlined_at: None,
        });
        let mut function = Function {
            labels: 4,
            arguments: vec![Type::Int; cells],
            results: vec![Type::Int; cells],
            ..Function::new(scope, Ending::Return)
        };
        for name in [None, Some("p".to_owned())] {
            function.locals.push(Local {
                ty: Type::Int,
                name,
            });
        }
        let origin = Origin {
            scope,
            span: Span::default(),
        };
        function.code = Vec::from_iter(
            read(&module, &format!("{text}, return"))
                .into_iter()
                .map(|op| Instruction { op, origin }),
        );
        module
            .functions
            .insert(FunctionId(id), function.clone().into());
        functions.push((FunctionId(id), function));
    }
    let mut optimiser = Optimiser::new(&mut module, &functions, true);
    let [(id, callee), (_, top_level)] = functions.try_into().unwrap();
    optimiser.usage.entry(id).or_default();
    optimiser.function(id, callee);
    test(&mut optimiser, top_level)
}

#[test]
fn the_bounds_of_each_operation_are_as_tight_as_they_can_be() {
    // `d` is from 0 to 9, and `s` from -4 to 5.
    #[rustfmt::skip]
    let cases = [
        ("push 7, emit", (7, 7)),
        ("key, emit", ANY),
        ("key, fetch b, emit", (0, 255)),
        ("key, fetch a, emit", ANY),
        ("key, push 0, and, emit", (0, 0)),
        ("key, get d, and, emit", (0, 9)),
        ("key, push -1, and, emit", ANY),
        ("key, push 1, mod, emit", (0, 0)),
        ("key, get d, push 1, add, mod, emit", (0, 9)),
        ("key, get d, mod, emit", ANY),
        ("get s, push 33, shiftsigned, emit", (-2, 2)),
        ("get s, get d, shiftsigned, emit", ANY),
        ("key, push 28, shiftright, emit", (0, 15)),
        ("get s, push 0, shiftright, emit", ANY),
        ("get s, push 2, shiftleft, emit", (-16, 20)),
        ("get d, push 1, add, push 2, shiftleft, emit", (4, 40)),
        ("get d, push 1, add, push 1, shiftsigned, emit", (0, 5)),
        ("get s, push 29, shiftleft, emit", ANY),
        ("get s, get s, add, emit", (-8, 10)),
        ("get s, get s, addwrap, emit", (-8, 10)),
        ("get s, get d, sub, emit", (-13, 5)),
        ("get s, get d, mul, emit", (-36, 45)),
        ("get d, push 2147483640, add, emit", (2147483640, i32::MAX)),
        ("get d, push 2147483640, addwrap, emit", ANY),
        ("get d, push 2147483647, add, emit", (i32::MAX, i32::MAX)),
        ("get d, push 2147483647, add, push 1, add, emit", ANY),
        ("get d, get s, swap, emit", (0, 9)),
        ("get d, get s, key, if false L0, L0:, swap, emit", ANY),
        ("key, set d, get d, emit", ANY),
        ("get d, push 1, add, get s, do l0 L1, L0:, get l0, emit, loop l0 L0, L1:, unloop l0", (-4, 9)),
        ("push 0, push 0, do l0 L1, L0:, get l0, emit, loop l0 L0, L1:, unloop l0", ANY),
        ("get d, push 5, lt, if false L0, get d, emit, L0:", (0, 4)),
        ("get d, push 5, le, if false L0, get d, emit, L0:", (0, 5)),
        ("get d, push 5, gt, if false L0, get d, emit, L0:", (6, 9)),
        ("get d, push 5, ge, if false L0, get d, emit, L0:", (5, 9)),
        ("get d, get s, lt, if false L0, get d, emit, L0:", (0, 4)),
        ("get s, get d, gt, if false L0, get s, emit, L0:", (1, 5)),
        ("get d, push 5, ne, if false L0, get d, emit, L0:", (0, 9)),
    ];
    for (ops, bounds) in cases {
        let text =
            format!("key, push 10, mod, set d, key, push 10, mod, push 4, sub, set s, {ops}");
        let range = with_top_level(&text, |optimiser, function| {
            let emit = function.code.iter().position(|step| step.op == Op::Out);
            optimiser.operand_ranges(&function)[emit.unwrap()][0]
        });
        assert_eq!((range.low as i32, range.high as i32), bounds, "{ops}");
    }
}

/// A pass that is silent about a change loses the rewrites that would follow from it, and one that
/// claims a change that it has not made has them all run again.
#[test]
fn each_pass_tells_whether_it_changed_anything() {
    type Pass = fn(&mut Optimiser, &mut Function) -> bool;
    let passes: [Pass; 10] = [
        |it, function| it.inline_calls(function, false),
        |it, function| it.propagate_copies(function),
        |_, function| liveness::remove_dead_stores(function),
        |_, function| shuffles::shorten(function),
        |it, function| it.simplify(function),
        |_, function| flow::tidy(function),
        |it, function| it.remove_checks(function, false),
        |it, function| it.hoist_invariants(function),
        |it, function| it.share_repeats(function),
        |it, function| it.duplicate_tails(function, false),
    ];
    let busy = "key, set d, key, key, swap, swap, push 3, push 0, do l0 L1, L0:, \
                get d, call f@0, emit, get l0, push 2, add, emit, get d, push 3, xor, emit, \
                get l0, get d, div, get l0, get d, div, xor, emit, \
                key, if false L2, push 1, emit, jump L3, L2:, push 2, emit, L3:, \
                loop l0 L0, L1:, unloop l0, push 1, push 2, add";
    for (source, changes) in [("key", false), (busy, true)] {
        with_top_level(source, |optimiser, mut function| {
            for (number, pass) in passes.iter().enumerate() {
                assert_eq!(pass(optimiser, &mut function), changes, "pass {number}");
                let before = function.code.clone();
                let told = pass(optimiser, &mut function);
                assert_eq!(told, function.code != before, "pass {number} again");
            }
        });
    }
}

#[test]
fn the_end_of_a_path_moves_no_cell() {
    assert_eq!(Op::Return.effect(), Some((0, 0)));
}
