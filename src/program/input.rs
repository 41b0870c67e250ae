//! A program as the user gave it, in any of its forms.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use hamblin_asm::{Assembly, Image, text};
use hamblin_sim::Settings;

use super::clang::Build;
use super::{CompileArgs, Program};
use crate::error::{Error, Result};
use crate::files;

/// Enough for the source map of the longest source.
const MAX_IMAGE_BYTES: usize = 4 * text::MAX_BYTES;

/// The kinds of file that hold a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Assembly,
    Image,
    Raw,
    Hex,
}

impl Format {
    /// The format that the extension of `path` stands for. Any other file is RPN.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "s" | "asm" => Some(Self::Assembly),
            "img" => Some(Self::Image),
            "bin" => Some(Self::Raw),
            "hex" => Some(Self::Hex),
            _ => None,
        }
    }
}

/// A program that has been read, but not compiled.
pub struct Input {
    name: String,
    /// The file that it came from, if any.
    path: Option<PathBuf>,
    content: Content,
    /// The warnings as JSON, once they have been shown.
    warnings: OnceCell<serde_json::Value>,
}

enum Content {
    Rpn(String),
    Assembly(String),
    Image(Box<Image>),
    Wasm(Vec<u8>),
    Wat(String),
    /// With its module, once clang has made that.
    C(String, OnceCell<Vec<u8>>),
}

impl Input {
    /// RPN or infix text that reports call `name`.
    pub fn source(name: &str, text: &str) -> Self {
        let content = Content::Rpn(text::unify_line_ends(text).into_owned());
        Self {
            name: name.to_owned(),
            path: None,
            content,
            warnings: OnceCell::new(),
        }
    }

    /// Text from the command line.
    pub fn expression(text: &str) -> Self {
        Self::source("<expression>", text)
    }

    /// All of standard input.
    pub fn stdin() -> Result<Self> {
        Ok(Self::source("<stdin>", &files::read_stdin()?))
    }

    /// The file at `path`. An image or a module is known by its signature, and the rest by their extension.
    pub fn file(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes = files::read(path, MAX_IMAGE_BYTES)?;
        let format = if Image::is_image(&bytes) {
            Some(Format::Image)
        } else {
            Format::of(path)
        };
        let image = |image| Content::Image(Box::new(image));
        let is = |wanted: &str| {
            path.extension()
                .is_some_and(|it| it.eq_ignore_ascii_case(wanted))
        };
        let content = match format {
            None if hamblin_wasm::is_binary(&bytes) || is("wasm") => Content::Wasm(bytes),
            None if is("wat") => Content::Wat(files::decode(&bytes, &name)?),
            None if is("c") => Content::C(files::decode(&bytes, &name)?, OnceCell::new()),
            None => Content::Rpn(files::decode(&bytes, &name)?),
            Some(Format::Assembly) => Content::Assembly(files::decode(&bytes, &name)?),
            Some(Format::Hex) => {
                let text = files::decode(&bytes, &name)?;
                image(Image::from_hex(&text).map_err(|it| Error::in_source(it, &name, &text))?)
            }
            Some(_) if bytes.len() > MAX_IMAGE_BYTES => {
                return Err(Error::new(format!(
                    "cannot read {name}: no program is this large"
                )));
            }
            Some(Format::Raw) => image(Image::raw(bytes)),
            Some(Format::Image) => image(
                Image::decode(&bytes)
                    .map_err(|it| Error::new(format!("cannot read {name}: {it}")))?,
            ),
        };
        Ok(Self {
            name,
            path: Some(path.to_owned()),
            content,
            warnings: OnceCell::new(),
        })
    }

    /// Compiles the program, and checks that `machine` can run it.
    pub fn load(&self, compile: &CompileArgs, machine: &Settings) -> Result<Program> {
        let image = self.build(compile, machine)?.1;
        Program::new(self.name.clone(), image, self.warnings(), machine)
    }

    /// What the compiler makes of the program, for the `flag` that needs source.
    pub fn compile(
        &self,
        compile: &CompileArgs,
        machine: &Settings,
        flag: &str,
    ) -> Result<Assembly> {
        let not_source = || {
            Error::new(format!(
                "{flag} needs RPN or infix source, and {} is not",
                self.name
            ))
            .hint("only of compiled code is it known which parts of the processor it can use")
        };
        if !matches!(self.content, Content::Rpn(_)) {
            return Err(not_source());
        }
        let (assembly, image) = self.build(compile, machine)?;
        Program::new(self.name.clone(), image, self.warnings(), machine)?;
        assembly.ok_or_else(not_source)
    }

    /// The warnings that compiling it gave, as JSON.
    pub fn warnings(&self) -> serde_json::Value {
        self.warnings
            .get()
            .cloned()
            .unwrap_or(serde_json::json!([]))
    }

    /// Refuses the flags that are for another kind of program.
    fn check_flags(&self, compile: &CompileArgs) -> Result {
        use Content::*;
        let (content, module) = (&self.content, &compile.module);
        let kinds = [
            (
                compile.infix || !compile.set.is_empty(),
                matches!(content, Rpn(_)),
                "RPN source",
                "--infix or --set",
            ),
            (
                compile.pure,
                !matches!(content, Assembly(_) | Image(_)),
                "compiled",
                "--pure",
            ),
            (
                module.invoke.is_some() || module.depth.is_some(),
                matches!(content, Wasm(_) | Wat(_) | C(..)),
                "WebAssembly or C",
                "--invoke or --depth",
            ),
            (
                module.clang != Default::default(),
                matches!(content, C(..)),
                "C",
                "-I, -D or level after -O",
            ),
        ];
        match kinds
            .into_iter()
            .find(|&(is_given, suits, ..)| is_given && !suits)
        {
            Some((.., kind, flags)) => Err(Error::usage(format!(
                "{} is not {kind}, so it takes no {flags}",
                self.name
            ))),
            None => Ok(()),
        }
    }

    /// The program's image, and its assembly if it was given as text.
    pub fn build(
        &self,
        compile: &CompileArgs,
        machine: &Settings,
    ) -> Result<(Option<Assembly>, Image)> {
        self.check_flags(compile)?;
        let module = || compile.for_module(&self.name, machine);
        let quiet = |read: std::result::Result<_, _>| read.map(|assembly| (assembly, Vec::new()));
        let (text, read) = match &self.content {
            Content::Rpn(text) => {
                let mut options = compile.options(machine);
                options.files = Some(files::for_includes(self.path.as_deref()));
                let compiled = hamblin_rpn::compile(text, &options);
                (
                    text,
                    compiled.map(|mut it| {
                        it.assembly.map.name_program(&self.name);
                        (it.assembly, it.warnings)
                    }),
                )
            }
            Content::Wasm(binary) => (
                &String::new(),
                quiet(hamblin_wasm::compile(binary, &module())),
            ),
            Content::Wat(text) => (text, quiet(hamblin_wasm::compile_text(text, &module()))),
            Content::C(text, built) => {
                let binary = match built.get() {
                    Some(binary) => binary,
                    None => {
                        let binary = compile.module.clang.compile(&Build {
                            files: self.path.as_slice(),
                            exports: compile.module.invoke.as_slice(),
                            flags: &[],
                            deny_warnings: compile.warnings.deny_warnings,
                        })?;
                        built.get_or_init(|| binary)
                    }
                };
                let options = hamblin_wasm::Options {
                    source: Some(text.clone()),
                    ..module()
                };
                (text, quiet(hamblin_wasm::compile(binary, &options)))
            }
            Content::Assembly(text) => (text, Assembly::parse_with_warnings(text, &self.name)),
            Content::Image(image) => return Ok((None, Image::clone(image))),
        };
        let placed = |diagnostic| Error::in_source(diagnostic, &self.name, text);
        let (assembly, warnings) = read.map_err(placed)?;
        if self.warnings.get().is_none() {
            let shown = compile.warnings.report(&warnings, &self.name, text)?;
            self.warnings.get_or_init(|| shown);
        }
        let image = assembly.assemble().map_err(placed)?;
        // Code that is too large for the machine may fit if nothing is unrolled.
        let is_unrolled = (compile.optimise || compile.pure) && !compile.small;
        if is_unrolled && hamblin_inspect::fit::check_memory(&image, machine).is_err() {
            let mut small = compile.clone();
            small.small = true;
            return self.build(&small, machine);
        }
        Ok((Some(assembly), image))
    }
}
