//! The flags that say how source is compiled.

use hamblin_asm::Diagnostic;
use hamblin_rpn::{Options, Value};
use hamblin_sim::Settings;

use super::clang::ClangArgs;
use crate::warnings::WarningArgs;

/// The flags that say how source is compiled.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct CompileArgs {
    /// Read one infix expression, such as "3 + 4*2", instead of RPN
    #[arg(long)]
    pub infix: bool,
    /// Define a value, or replace the initial number of the program's own (repeatable)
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
    /// Optimise, but use no fused instruction: only pushes, pops, jumps and calls name anything
    #[arg(long, overrides_with = "pure")]
    pub pure: bool,
    /// Optimise, but keep the code small: unroll nothing
    #[arg(long, overrides_with = "small")]
    pub small: bool,
    /// Leave the floating-point unit out of the processor
    #[arg(long)]
    pub no_fpu: bool,
    #[command(flatten)]
    pub warnings: WarningArgs,
    #[command(flatten)]
    pub module: ModuleArgs,
    /// Whether the program prints its own final stack, as a board's must if that has reals.
    #[arg(skip)]
    pub print_stack: bool,
    /// For a hardware block, how many of `set` are its inputs.
    #[arg(skip)]
    pub block_inputs: Option<usize>,
}

/// The flags for WebAssembly and for C.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub struct ModuleArgs {
    /// For WebAssembly or C: call this function in place of `_start`, and leave its results
    #[arg(long, value_name = "NAME")]
    pub invoke: Option<String>,
    /// A number for the next parameter of that function (repeatable)
    #[arg(
        long,
        value_name = "NUMBER",
        allow_hyphen_values = true,
        requires = "invoke"
    )]
    pub arg: Vec<String>,
    /// For WebAssembly or C: keep memory for a recursion this deep, and leave the rest to the heap
    #[arg(long, value_name = "LEVELS", value_parser = crate::arguments::count::<u32>)]
    pub depth: Option<u32>,
    #[command(flatten)]
    pub clang: ClangArgs,
}

impl CompileArgs {
    /// Hides the flags of [`ModuleArgs`], in a command that takes only expressions.
    pub fn for_expressions(flag: clap::Arg) -> clap::Arg {
        let modules = <ModuleArgs as clap::Args>::augment_args(clap::Command::default());
        let hidden = flag.is_hide_set()
            || modules
                .get_arguments()
                .any(|it| it.get_id() == flag.get_id());
        flag.hide(hidden)
    }

    /// The options for a WebAssembly program that reports call `name`.
    pub fn for_module(&self, name: &str, machine: &Settings) -> hamblin_wasm::Options {
        hamblin_wasm::Options {
            name: name.to_owned(),
            optimise: self.optimise || self.pure,
            small: self.small,
            pure: self.pure,
            invoke: self.module.invoke.clone(),
            arguments: self.module.arg.clone(),
            memory_bytes: machine.memory_bytes,
            depth: self.module.depth,
            read_source: |path| {
                path.is_file()
                    .then(|| crate::files::read_included(path).ok())?
            },
            ..Default::default()
        }
    }

    /// The plain simulated machine, without its FPU if `--no-fpu` was given.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.fpu = !self.no_fpu;
        settings
    }

    /// The compiler's options for `machine`.
    pub fn options(&self, machine: &Settings) -> Options {
        let mut options = Options::default();
        options.optimise = self.optimise || self.pure || self.small;
        (options.pure, options.small) = (self.pure, self.small);
        options.fpu = machine.fpu && !self.no_fpu;
        options.infix = self.infix;
        options.print_stack = self.print_stack;
        options.block_inputs = self.block_inputs;
        options.set = self.set.clone();
        options.files = Some(crate::files::for_includes(None));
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
