//! Takes one text through all the phases.

use std::rc::Rc;

use hamblin_asm::{Assembly, Diagnostic, MAX_WARNINGS, Type};
use hamblin_codegen::ir::{Function, FunctionId};
use hamblin_codegen::{Constant, Functions, Given, Module, Settings, VariableId, emit, optimise};

use crate::compiler::Compiler;
use crate::lex::Lexer;
use crate::notation::Notation;
use crate::parse::{self, Dialect, Parser, Tokens};
use crate::places::{explained, in_its_file};
use crate::program::{DefinitionId, Program};
use crate::ty::Ty;
use crate::{Compiled, Options, limits, link, lower, notation};

/// Compiles a program, or gives its first error.
pub fn compile(source: &str, options: &Options) -> Result<Compiled, Diagnostic> {
    let unit = Unit::whole(source);
    Ok(build(&unit, &Program::default(), options)?.compiled)
}

/// A program that prints the stack that it finds, which has these types.
#[doc(hidden)]
pub fn printer(stack: &[Type]) -> Result<Assembly, Diagnostic> {
    let stack = &Vec::from_iter(
        stack
            .iter()
            .map(|&ty| (ty.into(), Given::Number(Constant::Int(0)))),
    );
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
    pub stack: &'a [(Ty, Given)],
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
    pub stack: Vec<Ty>,
    /// The variables that the source map lists.
    pub variables: Vec<VariableId>,
}

/// A unit in typed code.
struct Typed {
    module: Module,
    functions: Functions,
    stack: Vec<Ty>,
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
        pure: options.pure,
        stack: &Vec::from_iter(given.map(|cell| cell.1)),
        first_new_variable: VariableId(earlier.module.variables.len() as u32),
    };
    if functions.iter().map(|it| it.1.code.len()).sum::<usize>() > limits::OPERATIONS {
        return Err(limits::too_large());
    }
    match emit(&module, &functions, &settings).map_err(|error| in_its_file(&module, error)) {
        Ok((assembly, variables)) => Ok(Built {
            compiled: Compiled {
                assembly,
                stack: crate::ty::plain(&stack),
                warnings,
            },
            stack,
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
    if options.infix
        && !options.optimise
        && notation::has_more_operators(unit.source, unit.start, limits::OPERATIONS)
    {
        return Err(limits::too_large());
    }
    let mut compiler = parse::compiler(earlier.clone());
    compiler.program.module.keep_small = options.small;
    let top_level = parse(&mut compiler, unit, options);
    let mut warnings = warnings(&compiler.program, earlier, unit, options);
    let top_level = match top_level {
        Ok(top_level) => top_level,
        Err(mut error) => {
            let offers_set =
                |hint: &&mut String| options.block_inputs.is_some() && hint.contains("=NUMBER");
            if let Some(hint) = error.hint.as_mut().filter(offers_set) {
                *hint += ", or make it an input with `--input NAME:int` or `--input NAME:real`";
            }
            return Err(explained(
                in_its_file(&compiler.program.module, error),
                warnings,
                unit.source,
            ));
        }
    };
    let idle = match options.block_inputs {
        Some(inputs) => {
            // A constant leaves no trace of its use.
            let mut plain = parse::compiler(Program::default());
            let as_values = Options {
                block_inputs: None,
                ..options.clone()
            };
            let idle = parse(&mut plain, unit, &as_values)
                .map(|_| plain.program.idle_settings(&options.set[inputs..]));
            idle.unwrap_or_default()
        }
        None if unit.at_prompt => Vec::new(),
        None => compiler.program.idle_settings(&options.set),
    };
    warnings.extend(
        idle.into_iter()
            .map(|it| in_its_file(&compiler.program.module, it)),
    );
    match lower(&mut compiler, top_level, unit, options) {
        Ok(lowered) => Ok(typed(compiler, lowered, warnings)),
        Err(error) => Err(in_its_file(&compiler.program.module, error)),
    }
}

/// The functions that a unit leads to, with its top level last, and what it leaves and defines.
struct Lowered(Vec<FunctionId>, Vec<Ty>, Program);

fn lower(
    compiler: &mut Compiler,
    top_level: DefinitionId,
    unit: &Unit,
    options: &Options,
) -> Result<Lowered, Diagnostic> {
    compiler.keeps_every_operation = !options.optimise;
    let arguments = Vec::from_iter(unit.stack.iter().map(|cell| cell.0));
    let top_level = compiler.instantiate(top_level, &arguments)?;
    let program = if unit.at_prompt {
        compiler.program.clone()
    } else {
        Program::default()
    };
    let stack = compiler.typer.results(top_level).to_vec();
    if options.print_stack && stack.iter().all(|ty| ty.kind().is_none()) {
        link::print_final_stack(compiler, top_level)?;
    }
    let ids = lower::reachable(compiler, top_level)?;
    if !unit.at_prompt {
        lower::require_numbers(
            compiler,
            top_level,
            "this array is still on the stack when the program ends",
        )?;
    }
    if !options.fpu {
        link::refuse_fpu(&compiler.program.module, &ids)?;
    }
    if options.pure {
        link::refuse_timed(&compiler.program.module, &ids)?;
    }
    if options.block_inputs.is_some() {
        link::refuse_io(&compiler.program.module, &ids)?;
    }
    Ok(Lowered(ids, stack, program))
}

/// Takes the code out of `compiler`, and frees the rest.
fn typed(
    compiler: Compiler,
    Lowered(ids, stack, program): Lowered,
    warnings: Vec<Diagnostic>,
) -> Typed {
    let (mut module, top_level) = (compiler.program.module, ids[ids.len() - 1]);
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
            Function {
                code,
                ..(**kept).clone()
            },
        )
    };
    let functions = ids.into_iter().map(take).collect();
    Typed {
        module,
        functions,
        stack,
        warnings,
        program,
    }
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
    let (tokens, dialect) = match options.infix {
        true => {
            let is_defined = |name: &str| compiler.program.names.contains_key(name);
            let tokens = notation::infix_tokens(unit.source, unit.start, &is_defined)?;
            (Tokens::Made(tokens.into_iter()), Dialect::Infix)
        }
        false => (
            Tokens::Text(Lexer::new(unit.source, unit.start..unit.source.len())),
            Dialect::Rpn,
        ),
    };
    let parser = Parser::new(compiler, unit.source, tokens, dialect);
    parser
        .within(unit.at_prompt, options.files.as_ref())
        .parse(unit.stack.len())
}

/// What may be misread in the new part of `unit`, and in the files that `program` has included since `earlier`.
fn warnings(
    program: &Program,
    earlier: &Program,
    unit: &Unit,
    options: &Options,
) -> Vec<Diagnostic> {
    let notation = if options.infix {
        Notation::Infix
    } else {
        Notation::Rpn
    };
    let is_defined = |name: &str| program.names.contains_key(name);
    let mut all = notation::warnings(unit.source, unit.start, notation, &is_defined);
    for file in &program.module.included[earlier.module.included.len()..] {
        for mut warning in notation::warnings(&file.source.text, 0, notation, &is_defined) {
            warning.file = Some(file.source.clone());
            all.push(warning);
        }
    }
    all.truncate(MAX_WARNINGS);
    all
}
