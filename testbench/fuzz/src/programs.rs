//! The targets for the three forms of a program.

use hamblin_asm::{Assembly, Image, text};
use hamblin_rpn::Options;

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
