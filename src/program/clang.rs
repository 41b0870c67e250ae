//! From C to WebAssembly, by clang.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use hamblin_asm::{Diagnostic, Lines, Span, text};
use hamblin_fpga::tools::locate;
use hamblin_wasm::Wish;

use crate::error::{Error, Result};
use crate::{files, output, signals};

const HEADER: &str = include_str!("../../sdk/c/hamblin.h");
const SUPPORT: &str = include_str!("../../sdk/c/support.c");
const INSTALL: &str =
    "on Debian 12: sudo apt install clang lld wasi-libc libclang-rt-14-dev-wasm32";

/// One page, with next to no stack: that is moved to the end of memory once its size is known.
/// With a red zone, an array of variable length could go below the stack pointer unchecked.
const FLAGS: [&str; 11] = [
    "-g",
    "-Xclang",
    "-disable-red-zone",
    "-msign-ext",
    "-mnontrapping-fptoint",
    "-D_WASI_EMULATED_PROCESS_CLOCKS",
    "-lwasi-emulated-process-clocks",
    "-Wl,-z,stack-size=16,--global-base=16",
    "-Wl,--export=__heap_base",
    "-Wl,--initial-memory=65536",
    "-Wl,--max-memory=65536",
];

const LEVELS: [&str; 7] = ["0", "1", "2", "3", "g", "s", "z"];

/// What clang and its linker say when a part of them is missing.
const MISSING: [&str; 5] = [
    "'stdint.h' file not found",
    "'stdlib.h' file not found",
    "wasm-ld-",
    "libclang_rt.builtins",
    "crt1",
];

/// The flags for C.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub struct ClangArgs {
    /// For C: a folder of headers (repeatable)
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// For C: define a macro (repeatable)
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// For C: clang's level of optimisation, also written -O2, -Os and so on [default: 2]
    #[arg(long, value_parser = LEVELS, overrides_with = "level")]
    level: Option<String>,
}

/// What to build, beside the flags.
pub struct Build<'a> {
    pub files: &'a [PathBuf],
    /// The functions that the module exports in place of `_start`.
    pub exports: &'a [String],
    /// More flags for clang, as they are.
    pub flags: &'a [OsString],
    pub deny_warnings: bool,
}

/// The command line, with `-O2` and its like in a form that the parser can tell from `-O`. That is
/// done only for C, since `-O2` is also a formula, and only up to `--`.
pub fn spell_levels(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_c = |it: &OsString| {
        it == "cc"
            || Path::new(it)
                .extension()
                .is_some_and(|it| it.eq_ignore_ascii_case("c"))
    };
    let has_c = arguments.iter().any(is_c);
    for argument in arguments.iter_mut().take_while(|it| has_c && *it != "--") {
        if let Some(level) = LEVELS
            .iter()
            .find(|level| *argument == *format!("-O{level}"))
        {
            *argument = format!("--level={level}").into();
        }
    }
    arguments
}

fn joined(flag: &str, path: &Path) -> OsString {
    [flag.as_ref(), path.as_os_str()].into_iter().collect()
}

impl ClangArgs {
    /// The module, in the binary format.
    pub fn compile(&self, build: &Build) -> Result<Vec<u8>> {
        let _catch = signals::Catch::new(None);
        let folder = tempfile::Builder::new().prefix("hamblin-").tempdir();
        let folder =
            folder.map_err(|cause| Error::file("write in", &std::env::temp_dir(), &cause))?;
        let [header, support, object, module] =
            ["hamblin.h", "support.c", "support.o", "module.wasm"]
                .map(|name| folder.path().join(name));
        files::write(&header, HEADER)?;
        files::write(&support, SUPPORT)?;
        // By itself, so that the user's macros do not reach it.
        run(clang()?
            .args(["-Os", "-c"])
            .arg(support)
            .arg(joined("-o", &object)))?;

        let level = self.level.as_deref().unwrap_or("2");
        // No word may begin with the user's text, since `-` and `@` mean something there.
        let here = |path: &Path| Path::new(".").join(path);
        let mut command = clang()?;
        command
            .args(build.files.iter().map(|file| here(file)))
            .arg(object);
        command.args(
            self.include
                .iter()
                .map(PathBuf::as_path)
                .chain([folder.path()])
                .map(|it| joined("-I", &here(it))),
        );
        command.args(self.define.iter().map(|it| format!("-D{it}")));
        command.args(
            build
                .exports
                .iter()
                .flat_map(|it| ["-Xlinker".to_owned(), format!("--export={it}")]),
        );
        if !build.exports.is_empty() {
            command.args(["-mexec-model=reactor", "-Wl,--export=__wasm_call_dtors"]);
        }
        command.args(build.deny_warnings.then_some("-Werror"));
        command.args(FLAGS).arg(format!("-O{level}"));
        run(command.args(build.flags).arg(joined("-o", &module)))?;

        let mut binary = files::read(&module, hamblin_wasm::MAX_BYTES)?;
        let wishes = [
            (Wish::Direct, true),
            (Wish::Small, matches!(level, "s" | "z")),
            (
                Wish::NoInlining,
                level == "0" || build.flags.iter().any(|it| it == "-fno-inline"),
            ),
        ];
        binary.extend(
            wishes
                .into_iter()
                .filter(|it| it.1)
                .flat_map(|it| it.0.section()),
        );
        Ok(binary)
    }
}

fn clang() -> Result<Command> {
    let missing = || Error::new("C needs clang, which is not installed").hint(INSTALL);
    let mut command = Command::new(locate("clang").ok_or_else(missing)?);
    command
        .args(["--target=wasm32-wasi", "-fno-color-diagnostics"])
        .stdin(Stdio::null());
    Ok(command)
}

fn run(clang: &mut Command) -> Result {
    let ran = clang
        .output()
        .map_err(|cause| Error::file("run", clang.get_program().as_ref(), &cause))?;
    signals::check()?;
    let said = String::from_utf8_lossy(&ran.stderr);
    if !said.is_empty() {
        output::note(said.trim_end());
    }
    ran.status
        .success()
        .then_some(())
        .ok_or_else(|| failure(&said))
}

/// The first of the errors in what clang has `said`.
fn failure(said: &str) -> Error {
    let (place, message) = said
        .lines()
        .find_map(|line| line.split_once("error: "))
        .unwrap_or(("", "it gave no reason"));
    let error = Error::new(format!("clang failed: {message}"));
    if MISSING.iter().any(|words| message.contains(words)) {
        return error.hint(format!("a part of it is missing; {INSTALL}"));
    }
    if message.starts_with("'bits/") {
        return error.hint("WASI's C library lacks a header that the program includes; it has no setjmp, signals or threads");
    }
    if message.contains("initial memory too small") {
        return error.hint("the data must fit in 64 KiB, beside the code");
    }
    placed(place, message).unwrap_or(error)
}

/// The error `message` at a `place` such as `hello.c:3:14: `.
fn placed(place: &str, message: &str) -> Option<Error> {
    let mut parts = place
        .trim_end_matches("fatal ")
        .trim_end_matches(": ")
        .rsplitn(3, ':');
    let (column, line) = (
        parts.next()?.parse::<usize>().ok()?,
        parts.next()?.parse().ok()?,
    );
    let name = parts.next()?.trim_start_matches("./");
    let source = files::read_text(name.as_ref(), text::MAX_BYTES).ok()?;
    let line = Lines::new(&source).span(line)?.range();
    let at = source.floor_char_boundary((line.start + column.checked_sub(1)?).min(line.end));
    Some(Error::in_source(
        Diagnostic::new(Span::new(at, at), message),
        name,
        &source,
    ))
}
