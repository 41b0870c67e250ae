//! The program that is built into a system.

use hamblin_asm::Type;
use hamblin_fpga::System;

use crate::error::{Error, Result};
use crate::program::{CompileArgs, Input, Program, ProgramArgs};

const CALCULATOR: &str = include_str!("../../programs/calculator.rpn");
const GREETING: &str = r#"." Hamblin is ready for hamblin load." 13 emit cr"#;

/// The program to build in: the user's, or else the calculator, or a greeting without an FPU.
pub fn choose(system: &System, given: &ProgramArgs) -> Result<Program> {
    let mut compile = given.compile.clone();
    // These flags speak of a program of the user's own, so with them one must be given.
    let input = if given.is_given() || compile.infix || !compile.set.is_empty() {
        given.input()?
    } else {
        compile.optimise = true;
        let text = if system.fpu { CALCULATOR } else { GREETING };
        Input::source("the built-in program", text)
    };
    let program = self::compile(system, &input, &compile)?;
    if ends_with_reals(&program) {
        return Err(Error::new(format!(
            "{} ends with reals on the stack, and has no code to print them",
            program.name
        ))
        .hint("build from its RPN source, or send it with `hamblin load`"));
    }
    Ok(program)
}

/// Compiles a program for `system`. The monitor prints a final stack as ints, so source
/// that ends with reals gets the compiler's code to print them.
pub fn compile(system: &System, input: &Input, compile: &CompileArgs) -> Result<Program> {
    let settings = system.settings()?;
    let program = input.load(compile, &settings)?;
    if !ends_with_reals(&program) {
        return Ok(program);
    }
    let printing = CompileArgs {
        print_stack: true,
        ..compile.clone()
    };
    input.load(&printing, &settings)
}

fn ends_with_reals(program: &Program) -> bool {
    program.image.map.result.contains(&Type::Real)
}
