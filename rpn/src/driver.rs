//! Takes one text through all the phases.

use std::rc::Rc;

use hamblin_asm::{Assembly, Diagnostic, Lines, Type};
use hamblin_codegen::{Constant, Functions, Module, Settings, VariableId, emit, optimise};

use crate::compiler::Compiler;
use crate::lex::Lexer;
use crate::notation::Notation;
use crate::parse::{self, Dialect, Parser};
use crate::program::{DefinitionId, Program};
use crate::{Compiled, Options, Value, limits, link, lower, notation};

/// Compiles a program, or gives its first error.
pub fn compile(source: &str, options: &Options) -> Result<Compiled, Diagnostic> {
    let unit = Unit::whole(source);
    Ok(build(&unit, &Program::default(), options)?.compiled)
}

/// A program that prints the stack that it finds, which has these types.
#[doc(hidden)]
pub fn printer(stack: &[Type]) -> Result<Assembly, Diagnostic> {
    let stack = &Vec::from_iter(stack.iter().map(|&ty| Value::from_cell(ty, 0)));
    let unit = Unit {
        stack,
        has_stack: true,
        ..Unit::whole("")
    };
    let options = Options {
        print_stack: true,
        ..Options::default()
    };
    Ok(build(&unit, &Program::default(), &options)?
        .compiled
        .assembly)
}

/// The typed code of a program as text, just before instructions are chosen for it.
pub fn typed_code(source: &str, options: &Options) -> Result<String, Diagnostic> {
    let Typed {
        mut module,
        functions,
        ..
    } = check(&Unit::whole(source), &Program::default(), options)?;
    let functions = optimise(&mut module, functions, options.optimise);
    Ok(hamblin_codegen::print(&module, &functions))
}

/// A text to compile.
pub(crate) struct Unit<'a> {
    pub source: &'a str,
    /// Where its new part starts; the rest has been parsed before.
    pub start: usize,
    /// The cells that it starts with.
    pub stack: &'a [Value],
    /// Whether they are there already, so that only their types count.
    pub has_stack: bool,
    pub at_prompt: bool,
}

impl<'a> Unit<'a> {
    /// A program that stands by itself.
    pub fn whole(source: &'a str) -> Self {
        Self {
            source,
            start: 0,
            stack: &[],
            has_stack: false,
            at_prompt: false,
        }
    }
}

/// What became of a unit.
pub(crate) struct Built {
    pub compiled: Compiled,
    /// At the prompt, what is defined after it.
    pub program: Program,
    /// The variables that the source map lists.
    pub variables: Vec<VariableId>,
}

/// A unit in typed code.
struct Typed {
    module: Module,
    functions: Functions,
    stack: Vec<Type>,
    warnings: Vec<Diagnostic>,
    /// At the prompt, what is defined after it.
    program: Program,
}

/// Compiles `unit` after what `earlier` holds.
pub(crate) fn build(
    unit: &Unit,
    earlier: &Program,
    options: &Options,
) -> Result<Built, Diagnostic> {
    let Typed {
        mut module,
        functions,
        stack,
        warnings,
        program,
    } = check(unit, earlier, options)?;
    let functions = optimise(&mut module, functions, options.optimise);
    let given = unit.stack.iter().filter(|_| !unit.has_stack);
    let settings = Settings {
        source: unit.source,
        fuse: options.optimise,
        stack: &Vec::from_iter(given.map(|&value| Constant::from(value))),
        first_new_variable: VariableId(earlier.module.variables.len() as u32),
    };
    limits::check_size(
        functions
            .iter()
            .map(|(_, function)| function.code.len())
            .sum(),
    )?;
    match emit(&module, &functions, &settings) {
        Ok((assembly, variables)) => Ok(Built {
            compiled: Compiled {
                assembly,
                stack,
                warnings,
            },
            program,
            variables,
        }),
        // Inlining can bury a local under more loops than an instruction reaches through.
        Err(mut error) if options.optimise => {
            let mut plain = build(
                unit,
                earlier,
                &Options {
                    optimise: false,
                    ..options.clone()
                },
            )?;
            error.message = format!("the program is not optimised: with `-O`, {error}");
            plain.compiled.warnings.push(error);
            Ok(plain)
        }
        Err(error) => Err(error),
    }
}

/// Parses, checks and lowers `unit`.
fn check(unit: &Unit, earlier: &Program, options: &Options) -> Result<Typed, Diagnostic> {
    limits::check_length(unit.source)?;
    let mut compiler = parse::compiler(earlier.clone());
    let top_level = parse(&mut compiler, unit, options);
    let mut warnings = warnings(&compiler.program, unit, options);
    let top_level = match top_level {
        Ok(top_level) => top_level,
        Err(mut error) => {
            let offers_set =
                |hint: &&mut String| options.block_inputs.is_some() && hint.contains("=NUMBER");
            if let Some(hint) = error.hint.as_mut().filter(offers_set) {
                *hint += ", or make it an input with `--input NAME:int` or `--input NAME:real`";
            }
            return Err(explained(error, warnings, unit.source));
        }
    };
    if let Some(inputs) = options.block_inputs {
        // A constant leaves no trace of its use.
        let mut plain = parse::compiler(Program::default());
        let as_values = Options {
            block_inputs: None,
            ..options.clone()
        };
        if parse(&mut plain, unit, &as_values).is_ok() {
            warnings.extend(plain.program.idle_settings(&options.set[inputs..]));
        }
    } else if !unit.at_prompt {
        warnings.extend(compiler.program.idle_settings(&options.set));
    }
    let arguments: Vec<Type> = unit.stack.iter().map(|value| value.ty()).collect();
    let top_level = compiler.instantiate(top_level, &arguments)?;
    let program = if unit.at_prompt {
        compiler.program.clone()
    } else {
        Program::default()
    };
    let stack = compiler.typer.signature(top_level).1.to_vec();
    if options.print_stack {
        link::print_final_stack(&mut compiler, top_level)?;
    }
    let ids = lower::reachable(&mut compiler, top_level)?;
    let mut module = compiler.program.module;
    if !options.fpu {
        link::refuse_fpu(&module, &ids)?;
    }
    if options.block_inputs.is_some() {
        link::refuse_io(&module, &ids)?;
    }
    drop((compiler.typer, compiler.program.definitions));
    // Calls are folded by running their code as it was written. Nothing calls the top level, which
    // may be long, so its code is moved.
    let take = |id| {
        let kept = module.functions.get_mut(&id).expect("it has been lowered");
        let code = if id == top_level {
            std::mem::take(&mut Rc::make_mut(kept).code)
        } else {
            kept.code.clone()
        };
        (
            id,
            hamblin_codegen::ir::Function {
                code,
                ..(**kept).clone()
            },
        )
    };
    let functions = ids.into_iter().map(take).collect();
    Ok(Typed {
        module,
        functions,
        stack,
        warnings,
        program,
    })
}

/// Reads the new part of `unit` into the compiler's program, and gives its top level.
pub(crate) fn parse(
    compiler: &mut Compiler,
    unit: &Unit,
    options: &Options,
) -> Result<DefinitionId, Diagnostic> {
    compiler.program.keeps_values = options.block_inputs.is_some();
    for (number, (name, value)) in options.set.iter().enumerate().filter(|_| unit.start == 0) {
        let is_constant = options.block_inputs.is_some_and(|inputs| number >= inputs);
        compiler.program.set(name, *value, is_constant)?;
    }
    let (mut tokens, dialect): (Box<dyn Iterator<Item = _>>, _) = match options.infix {
        true => {
            let is_defined = |name: &str| compiler.program.names.contains_key(name);
            let tokens = notation::infix_tokens(unit.source, unit.start, &is_defined)?;
            (Box::new(tokens.into_iter().map(Ok)), Dialect::Infix)
        }
        false => (
            Box::new(Lexer::new(unit.source, unit.start..unit.source.len())),
            Dialect::Rpn,
        ),
    };
    let parser = Parser::new(compiler, unit.source, &mut tokens, dialect);
    parser.redefining(unit.at_prompt).parse(unit.stack.len())
}

/// What may be misread in the new part of `unit`, with the names that `program` has.
fn warnings(program: &Program, unit: &Unit, options: &Options) -> Vec<Diagnostic> {
    let notation = if options.infix {
        Notation::Infix
    } else {
        Notation::Rpn
    };
    let is_defined = |name: &str| program.names.contains_key(name);
    notation::warnings(unit.source, unit.start, notation, &is_defined)
}

/// `error`, with the warning about its line that may be its cause.
fn explained(mut error: Diagnostic, warnings: Vec<Diagnostic>, source: &str) -> Diagnostic {
    let lines = Lines::new(source);
    let line = |it: &Diagnostic| it.span.map(|span| lines.number(span));
    if let Some(cause) = warnings.into_iter().find(|it| line(it) == line(&error)) {
        error
            .notes
            .extend(cause.span.map(|span| (span, cause.message)));
        error.hint = cause.hint;
    }
    error
}
