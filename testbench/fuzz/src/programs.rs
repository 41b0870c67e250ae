//! The targets for the three forms of a program.

use std::cell::RefCell;
use std::path::Path;

use hamblin_asm::{Assembly, Image, text};
use hamblin_rpn::{Files, Options};

use crate::checks;

/// RPN in any encoding: `-O` changes nothing, and the code can be stored and printed.
pub fn rpn(input: &[u8]) {
    let Ok(source) = text::decode(input) else {
        return;
    };
    if let Some(built) = checks::optimised(&source, &Options::default()) {
        checks::assembles_to(&built.assembly, &built.image);
        assert_eq!(Image::decode(&built.image.encode()), Ok(built.image));
    }
}

thread_local! {
    /// The texts of the files `0.rpn`, `1.rpn` and so on.
    static FILES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

fn file(path: &Path) -> Option<String> {
    let number: usize = path.to_str()?.strip_suffix(".rpn")?.parse().ok()?;
    FILES.with_borrow(|files| files.get(number).cloned())
}

/// Files with `~~` between them, of which the first is the program: as [`rpn`], and each error and
/// each word of the source map lies in its own file.
pub fn includes(input: &[u8]) {
    let Ok(all) = text::decode(input) else {
        return;
    };
    FILES.set(all.split("~~").map(str::to_owned).collect());
    let mut options = Options::default();
    options.files = Some(Files {
        program: Some("0.rpn".into()),
        identify: |path| file(path).map(|_| path.to_owned()),
        read: |path| file(path).ok_or_else(String::new),
    });
    let program = all.split("~~").next().unwrap_or_default();
    // The program may include a file that reads the clock.
    let Some(built) = (!checks::reads_the_clock(&all))
        .then(|| checks::optimised(program, &options))
        .flatten()
    else {
        return;
    };
    let map = &built.image.map;
    for (_, site) in map.instructions() {
        assert!(map.source_of(site).text.get(site.span.range()).is_some());
    }
    checks::image(&built.image);
}

/// Assembly in any encoding: it prints, disassembles and is stored as the same program.
pub fn assembly(input: &[u8]) {
    let Ok(source) = text::decode(input) else {
        return;
    };
    match Assembly::parse(&source, "input").and_then(|it| Ok((it.assemble()?, it))) {
        Ok((image, assembly)) => {
            checks::assembles_to(&assembly, &image);
            use_image(&image);
        }
        Err(error) => checks::error(&error, &source),
    }
}

/// An image file or a hex file: if it is accepted, it is safe to use.
pub fn image(input: &[u8]) {
    if Image::is_image(input) {
        if let Ok(image) = Image::decode(input).or_else(|_| Image::decode(&mended(input))) {
            use_image(&image);
        }
    } else if let Ok(source) = text::decode(input) {
        match Image::from_hex(&source) {
            Ok(image) => use_image(&image),
            Err(error) => checks::error(&error, &source),
        }
    }
}

/// `file` with the right length and checksum, so that a change reaches the reader behind them.
fn mended(file: &[u8]) -> Vec<u8> {
    let mut mended = file[..file.len() - 4].to_vec();
    if let Some(length) = mended.get_mut(12..16) {
        length.copy_from_slice(&(file.len() as u32).to_le_bytes());
    }
    mended.extend(crc32fast::hash(&mended).to_le_bytes());
    mended
}

fn use_image(image: &Image) {
    checks::image(image);
    if let Some((outcome, _)) = checks::run(image) {
        checks::report(&outcome, image);
    }
}
