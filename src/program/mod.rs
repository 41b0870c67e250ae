//! "A program": the arguments that name one, and its way from a file or an expression to an image.

mod input;
mod translate;

use std::path::{Path, PathBuf};

use hamblin_asm::{Diagnostic, Image, Site};
use hamblin_isa::{FETCH_MARGIN, Instruction, Op};
use hamblin_rpn::{Options, Value};
use hamblin_sim::Settings;

use crate::error::{Error, Result};
use crate::files;
use crate::warnings::WarningArgs;
pub use input::Input;
pub use translate::{AsmArgs, DisasmArgs};

/// The flags that say how source is compiled.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct CompileArgs {
    /// Read one infix expression, such as "3 + 4*2", instead of RPN
    #[arg(long)]
    pub infix: bool,
    /// Define a value, or replace the first value of the program's own (repeatable)
    #[arg(long, value_name = "NAME=NUMBER", value_parser = parse_setting)]
    pub set: Vec<(String, Value)>,
    /// Optimise
    #[arg(
        short = 'O',
        long = "optimise",
        alias = "optimize",
        overrides_with = "optimise"
    )]
    pub optimise: bool,
    /// Leave the floating-point unit out of the processor
    #[arg(long)]
    pub no_fpu: bool,
    #[command(flatten)]
    pub warnings: WarningArgs,
    /// Whether the program prints its own final stack, as a board's must if that has reals.
    #[arg(skip)]
    pub print_stack: bool,
}

impl CompileArgs {
    /// The plain simulated machine, without its FPU if `--no-fpu` was given.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.fpu = !self.no_fpu;
        settings
    }

    /// The compiler's options for `machine`.
    pub fn options(&self, machine: &Settings) -> Options {
        let mut options = Options::default();
        options.optimise = self.optimise;
        options.fpu = machine.fpu && !self.no_fpu;
        options.infix = self.infix;
        options.print_stack = self.print_stack;
        options.set = self.set.clone();
        options
    }
}

fn parse_setting(text: &str) -> std::result::Result<(String, Value), String> {
    let Some((name, number)) = text
        .split_once('=')
        .filter(|(name, _)| !name.trim().is_empty())
    else {
        return Err("expected NAME=NUMBER, such as n=20 or x=2.5".to_owned());
    };
    let value = number
        .trim()
        .parse()
        .map_err(|error: Diagnostic| match error.hint {
            Some(hint) => format!("{}; {hint}", error.message),
            None => error.message,
        })?;
    Ok((name.trim().to_owned(), value))
}

/// The arguments that name a program: a file or an expression.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct ProgramArgs {
    /// RPN source (.rpn), assembly (.s), an image (.img) or raw bytes (.bin, .hex); - reads RPN
    /// from standard input
    pub file: Option<PathBuf>,
    /// The program's text, in place of a file
    #[arg(
        short,
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub expr: Option<String>,
    #[command(flatten)]
    pub compile: CompileArgs,
}

impl ProgramArgs {
    /// Whether the user named a program.
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.expr.is_some()
    }

    /// Refuses an `output` that is the program's own file.
    pub fn spare(&self, output: &Path) -> Result {
        files::spare(self.file.as_deref(), output)
    }

    /// Reads the program.
    pub fn input(&self) -> Result<Input> {
        match (&self.file, &self.expr) {
            (Some(path), _) if path.as_os_str() == "-" => Input::stdin(),
            (Some(path), _) => Input::file(path),
            (None, Some(expr)) => Ok(Input::expression(expr)),
            (None, None) => {
                Err(Error::usage("no program was given").hint("name a FILE, or give -e EXPR"))
            }
        }
    }

    /// Reads and compiles the program, and checks that `machine` can run it.
    pub fn load(&self, machine: &Settings) -> Result<Program> {
        self.input()?.load(&self.compile, machine)
    }
}

/// A program that is ready to run.
pub struct Program {
    /// What reports call it.
    pub name: String,
    /// Its bytes and its source map.
    pub image: Image,
    /// The warnings about its text, as JSON.
    pub warnings: serde_json::Value,
}

impl Program {
    /// The program in `image`, if `machine` can run it.
    pub fn new(
        name: String,
        mut image: Image,
        warnings: serde_json::Value,
        machine: &Settings,
    ) -> Result<Self> {
        if image.bytes.is_empty() {
            // Empty memory would trap, but an empty file is a program that does nothing.
            image
                .bytes
                .extend(Op::Halt.rows().iter().map(|row| row.opcode));
        }
        require_memory(&image, machine)?;
        if image.needs_fpu && !machine.fpu {
            return Err(lacks_fpu(&image));
        }
        Ok(Self {
            name,
            image,
            warnings,
        })
    }
}

/// The instruction that `image` has at `address`.
pub fn instruction_at(image: &Image, address: u32) -> Option<Instruction> {
    Instruction::decode(image.bytes.get(address as usize..)?)
}

fn require_memory(image: &Image, machine: &Settings) -> Result {
    let last = image.map.instructions().last();
    let fetched = last.map_or(0, |(address, _)| {
        u64::from(address) + 1 + FETCH_MARGIN as u64
    });
    let (needed, available) = (image.memory_bytes().max(fetched), machine.memory_bytes);
    if needed <= u64::from(available) {
        return Ok(());
    }
    let message =
        format!("the program needs {needed} bytes of memory, and the machine has {available}");
    Err(Error::new(message).hint(format!(
        "its code and constants take {} bytes, and its arrays {}",
        image.bytes.len(),
        image.zeroed
    )))
}

/// The error for an image that needs the FPU, at the first instruction that does.
fn lacks_fpu(image: &Image) -> Error {
    const MESSAGE: &str = "the program needs the floating-point unit, and this processor has none";
    let is_real = |&(address, site): &(u32, &Site)| {
        instruction_at(image, address).is_some_and(|it| matches!(it.row.op, Op::Real(_)))
            && !image.map.source_of(site).library
    };
    image.map.instructions().find(is_real).map_or_else(
        || Error::new(MESSAGE),
        |(_, site)| {
            let source = image.map.source_of(site);
            Error::in_source(
                Diagnostic::new(site.span, MESSAGE),
                &source.name,
                &source.text,
            )
        },
    )
}
