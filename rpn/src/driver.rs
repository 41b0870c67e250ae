//! Takes one text through all the phases.

use hamblin_asm::{Diagnostic, Lines, Type};

use crate::compiler::Compiler;
use crate::emit::{self, emit};
use crate::lex::Lexer;
use crate::link::Functions;
use crate::notation::Notation;
use crate::optimise::optimise;
use crate::parse::{Dialect, Parser};
use crate::program::{DefinitionId, Program, VariableId};
use crate::{Compiled, Options, Value, limits, notation};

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

/// Compiles `unit` after what `earlier` holds.
pub(crate) fn build(
    unit: &Unit,
    earlier: &Program,
    options: &Options,
) -> Result<Built, Diagnostic> {
    limits::check_length(unit.source)?;
    let mut compiler = Compiler::new(earlier.clone());
    let top_level = parse(&mut compiler, unit, options);
    let mut warnings = warnings(&compiler.program, unit, options);
    let top_level = match top_level {
        Ok(top_level) => top_level,
        Err(error) => return Err(explained(error, warnings, unit.source)),
    };
    if !unit.at_prompt {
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
        compiler.print_final_stack(top_level)?;
    }
    let ids = compiler.reachable(top_level)?;
    if !options.fpu {
        compiler.refuse_fpu(&ids)?;
    }
    let mut finish = |everything| {
        let functions: Functions = ids
            .iter()
            .map(|id| (*id, (*compiler.functions[id]).clone()))
            .collect();
        let functions = optimise(&mut compiler, functions, everything);
        let settings = emit::Settings {
            source: unit.source,
            fuse: everything,
            stack: if unit.has_stack { &[] } else { unit.stack },
            first_new_variable: VariableId(earlier.variables.len() as u32),
        };
        emit(&compiler, &functions, &settings)
    };
    let (assembly, variables) = match finish(options.optimise) {
        // Inlining can bury a local under more loops than an instruction reaches through.
        Err(mut error) if options.optimise => {
            let plain = finish(false)?;
            error.message = format!("the program is not optimised: with `-O`, {error}");
            warnings.push(error);
            plain
        }
        finished => finished?,
    };
    Ok(Built {
        compiled: Compiled {
            assembly,
            stack,
            warnings,
        },
        program,
        variables,
    })
}

/// Reads the new part of `unit` into the compiler's program, and gives its top level.
pub(crate) fn parse(
    compiler: &mut Compiler,
    unit: &Unit,
    options: &Options,
) -> Result<DefinitionId, Diagnostic> {
    for (name, value) in options.set.iter().filter(|_| unit.start == 0) {
        compiler.program.set(name, *value)?;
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
