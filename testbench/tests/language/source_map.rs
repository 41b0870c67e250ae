//! What the source map tells a debugger: locals, variables, and whose code an instruction is.

use hamblin_asm::{Storage, Type};
use hamblin_rpn::Options;
use hamblin_sim::{Engine, MemoryConsole};

use crate::run::{both, image, model};

#[test]
fn locals_are_found_under_a_loop() {
    let image = image(
        ": f {: a b :} 1 0 do b 0 div drop loop ; 1.5 7 f",
        &Options::default(),
    );
    let mut engine = model(&image);
    engine.run(&mut MemoryConsole::default(), 1000);
    let returns = engine.return_stack();
    let frame = image.frames(engine.pc(), &returns)[0];
    let locals = image.map[frame.site.scope].locals.iter();
    let found = locals.map(|local| {
        (
            &*local.name,
            local.ty,
            returns[frame.base + local.slot as usize],
        )
    });
    assert_eq!(
        Vec::from_iter(found),
        [("a", Type::Real, 1.5_f32.to_bits()), ("b", Type::Int, 7)]
    );
}

#[test]
fn only_the_variables_of_the_user_are_listed() {
    let source = "0.5 value x 3 bytes unused 4 ints a .\" text\" 3 0 do 99999 i 1+ a ! loop";
    for options in both(&Options::default()) {
        let image = image(source, &options);
        let variables = image.map.variables().iter();
        let found = variables.map(|variable| (&*variable.name, variable.storage, variable.length));
        let wanted = [
            ("x", Storage::Cells(Type::Real), None),
            ("unused", Storage::Bytes, Some(3)),
            ("a", Storage::Cells(Type::Int), Some(4)),
        ];
        assert_eq!(Vec::from_iter(found), wanted);
    }
}

#[test]
fn the_end_of_the_program_is_after_its_last_word() {
    for (source, end) in [("1 22 # the end", 4), ("# nothing", 9)] {
        let image = image(source, &Options::default());
        let (_, halt) = image.map.instructions().last().unwrap();
        assert_eq!(halt.span.range(), end..end);
    }
}

#[test]
fn a_backtrace_names_inlined_definitions_and_the_library() {
    for options in both(&Options::default()) {
        let image = image(": inner key ^ 1+ ; : outer inner 1+ ; 2 outer", &options);
        let mut engine = model(&image);
        engine.run(&mut MemoryConsole::default(), 1000);
        let map = &image.map;
        let sites = image
            .backtrace(engine.pc(), &engine.return_stack())
            .into_iter();
        let found = sites.map(|site| {
            (
                &*map[site.scope].name,
                map.word(site),
                map.source_of(site).library,
            )
        });
        let wanted = [
            ("int-power", "domain-error", true),
            ("inner", "^", false),
            ("outer", "inner", false),
            ("", "outer", false),
        ];
        assert_eq!(Vec::from_iter(found), wanted);
    }
}
