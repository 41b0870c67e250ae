//! Takes one text through all the phases.

use hamblin_asm::{Diagnostic, Span, Type};

use crate::compiler::Compiler;
use crate::emit::{self, emit};
use crate::lex::{Lexer, Token};
use crate::link::Functions;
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
    pub at_prompt: bool,
}

impl<'a> Unit<'a> {
    /// A program that stands by itself.
    pub fn whole(source: &'a str) -> Self {
        Self {
            source,
            start: 0,
            stack: &[],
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
    let mut compiler = Compiler::new(earlier.clone());
    let top_level = parse(&mut compiler, unit, options)?;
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
            stack: unit.stack,
            first_new_variable: VariableId(earlier.variables.len() as u32),
        };
        emit(&compiler, &functions, &settings)
    };
    // Inlining can bury a local under more loops than an instruction reaches through.
    let optimised = options.optimise.then(|| finish(true).ok()).flatten();
    let (assembly, variables) = optimised.map_or_else(|| finish(false), Ok)?;
    Ok(Built {
        compiled: Compiled { assembly, stack },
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
    limits::check_length(unit.source)?;
    for (name, value) in options.set.iter().filter(|_| unit.start == 0) {
        compiler.program.set(name, *value)?;
    }
    let (mut tokens, dialect): (Box<dyn Iterator<Item = _>>, _) = match options.infix {
        true => (
            Box::new(infix_tokens(&compiler.program, unit)?.into_iter().map(Ok)),
            Dialect::Infix,
        ),
        false => (
            Box::new(Lexer::new(unit.source, unit.start..unit.source.len())),
            Dialect::Rpn,
        ),
    };
    let parser = Parser::new(compiler, unit.source, &mut tokens, dialect);
    parser.redefining(unit.at_prompt).parse(unit.stack.len())
}

/// The words of the formula that is the new part of `unit`, with spans into the whole of it.
fn infix_tokens(program: &Program, unit: &Unit) -> Result<Vec<Token>, Diagnostic> {
    let shift = |span: &mut Span| {
        let range = span.range();
        *span = Span::new(unit.start + range.start, unit.start + range.end);
    };
    let is_defined = |name: &str| program.names.contains_key(name);
    let mut outcome = notation::infix_tokens(&unit.source[unit.start..], &is_defined);
    match &mut outcome {
        Ok(tokens) => tokens.iter_mut().for_each(|token| shift(&mut token.span)),
        Err(error) => {
            let notes = error.notes.iter_mut().map(|(span, _)| span);
            error.span.iter_mut().chain(notes).for_each(shift);
        }
    }
    outcome
}
