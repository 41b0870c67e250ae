//! Each target's first inputs, taken from the programs and the tests.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use hamblin_asm::{Assembly, Image};
use hamblin_rpn::notation::{Formula, Notation};
use hamblin_rpn::{Options, compile};

/// Writes `seeds` into `folder`, and their short words into the dictionary `folder.dict`.
pub fn write(seeds: Vec<Vec<u8>>, folder: &Path) -> io::Result<()> {
    assert!(!seeds.is_empty());
    fs::create_dir_all(folder)?;
    for (number, seed) in seeds.iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), seed)?;
    }
    let words = seeds
        .iter()
        .flat_map(|seed| seed.split(u8::is_ascii_whitespace));
    let words: BTreeSet<_> = words.filter(|word| (1..14).contains(&word.len())).collect();
    let entries = words.iter().map(|word| {
        let escaped: String = word.iter().map(|byte| format!("\\x{byte:02x}")).collect();
        format!("\"{escaped} \"\n")
    });
    fs::write(folder.with_extension("dict"), entries.collect::<String>())
}

/// The contents of the files at or under `path`, from the project's root, with this `extension`.
fn files(path: impl AsRef<Path>, extension: &str) -> Vec<Vec<u8>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path);
    match fs::read_dir(&path) {
        Ok(entries) => {
            let paths: BTreeSet<_> = entries.map(|entry| entry.unwrap().path()).collect();
            paths.iter().flat_map(|it| files(it, extension)).collect()
        }
        Err(_) if path.extension() == Some(extension.as_ref()) => vec![fs::read(path).unwrap()],
        Err(_) => Vec::new(),
    }
}

fn texts(path: &str, extension: &str) -> impl Iterator<Item = String> {
    let files = files(path, extension).into_iter();
    files.map(|bytes| String::from_utf8(bytes).unwrap())
}

/// The lines of `text` that are no comments.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.starts_with('#'))
}

/// Roughly, the string literals in a file of Rust.
fn literals(path: &str) -> Vec<String> {
    let source: String = texts(path, "rs").collect();
    let inside = source
        .lines()
        .flat_map(|it| it.split('"').skip(1).step_by(2));
    inside.map(|text| text.replace("\\n", "\n")).collect()
}

/// The expressions that `hamblin eval` is tested with, in RPN or infix.
fn expressions() -> Vec<String> {
    let table: String = texts("tests/cli/expressions.txt", "txt").collect();
    let cases = code(&table).filter_map(|line| line.split("=>").next()?.rsplit('|').next());
    cases.map(String::from).collect()
}

fn programs() -> impl Iterator<Item = String> {
    let files = texts("programs", "rpn").chain(texts("testbench/tests/language", "rpn"));
    let files = files.map(|text| code(&text).collect::<Vec<_>>().join("\n"));
    // An endless constant takes the compiler a second to give up on.
    let is_quick = |text: &String| !(text.contains("constant") && text.contains("again"));
    files.chain(expressions()).filter(is_quick)
}

/// The small programs, compiled with `-O`.
fn compiled() -> impl Iterator<Item = (Assembly, Image)> {
    let mut options = Options::default();
    options.optimise = true;
    programs().filter_map(move |source| {
        let assembly = compile(&source, &options).ok()?.assembly;
        let image = assembly.assemble().ok()?;
        (image.encode().len() < 1024).then_some((assembly, image))
    })
}

/// The texts of the tests that are formulas in any notation, written in `notation`.
fn formulas(notation: Notation) -> Vec<Vec<u8>> {
    let texts = [expressions(), literals("rpn/src/notation/tests.rs")].concat();
    let read = |text| {
        [Notation::Infix, Notation::Rpn].map(|from| Formula::read(text, from, &|_| false).ok())
    };
    let formulas = texts.iter().flat_map(|text| read(text)).flatten();
    let written = formulas.map(|formula| formula.write(notation));
    written.chain(texts.clone()).map(Vec::from).collect()
}

pub fn rpn() -> Vec<Vec<u8>> {
    programs().map(Vec::from).collect()
}

/// Each program, cut at its first `;` into a file and one that includes it in two ways.
pub fn includes() -> Vec<Vec<u8>> {
    let cut = |text: String| {
        let (first, rest) = text.split_once(" ; ")?;
        Some(format!("include 1.rpn include 2\n{rest}~~include \"2.rpn\"~~{first} ;").into())
    };
    programs().filter_map(cut).collect()
}

pub fn infix() -> Vec<Vec<u8>> {
    formulas(Notation::Infix)
}

pub fn prefix() -> Vec<Vec<u8>> {
    formulas(Notation::Prefix)
}

pub fn assembly() -> Vec<Vec<u8>> {
    let printed = compiled().map(|(assembly, _)| assembly.to_string());
    let texts = printed
        .chain(literals("asm/tests"))
        .chain(texts("tests", "s"));
    texts.map(Vec::from).collect()
}

pub fn images() -> Vec<Vec<u8>> {
    let made = compiled().flat_map(|(_, image)| [image.encode(), image.to_hex().into()]);
    made.chain(files("tests", "img")).collect()
}

pub fn boards() -> Vec<Vec<u8>> {
    files("constraints", "toml")
}

/// The stimuli of the example programs.
pub fn stimuli() -> Vec<Vec<u8>> {
    vec![
        include_bytes!("../../../programs/debounce.vcd").into(),
        include_bytes!("../../../programs/encoder.vcd").into(),
    ]
}
