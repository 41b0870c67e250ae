//! Image files and hex files, whole and damaged.

use hamblin_asm::{Image, ImageError, text};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::{SAMPLE, assemble, seeded};

fn file() -> Vec<u8> {
    assemble(SAMPLE).unwrap().encode()
}

#[test]
fn an_image_reads_back_whole() {
    assert_eq!(Image::decode(&file()), Ok(assemble(SAMPLE).unwrap()));
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let file = file();
    for length in 0..file.len() {
        assert!(matches!(
            Image::decode(&file[..length]),
            Err(ImageError::Truncated { .. })
        ));
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Image::decode(&damaged).is_err());
    }
    assert!(Image::decode(&[&file[..], b"\n"].concat()).is_err());
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let mut file = file();
    file[8] = 2;
    assert!(
        Image::decode(&file)
            .unwrap_err()
            .to_string()
            .contains("version 2")
    );
}

#[test]
fn hex_holds_little_endian_words() {
    assert_eq!(
        Image::raw(vec![1, 2, 3, 4, 0xAB]).to_hex(),
        "04030201\n000000ab\n"
    );
    assert_eq!(
        Image::from_hex("04030201 // one\n000000AB").unwrap().bytes,
        [1, 2, 3, 4, 0xAB, 0, 0, 0]
    );
    let text = "04030201\n  12";
    let position = Image::from_hex(text).unwrap_err().position(text).unwrap();
    assert_eq!((position.line, position.column), (2, 3));
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// The checksum is mended, so that the changes reach the reader of the source map.
    #[test]
    fn a_changed_image_is_refused_or_safe_to_use(
        changes in prop::collection::vec((any::<Index>(), prop_oneof![0..4u8, any::<u8>()]), 1..4),
    ) {
        let mut file = file();
        file.truncate(file.len() - 4);
        for (index, byte) in changes {
            *index.get_mut(&mut file) = byte;
        }
        file.extend(crc32fast::hash(&file).to_le_bytes());
        if let Ok(image) = Image::decode(&file) {
            prop_assert_eq!(assemble(&image.disassemble().to_string()).unwrap().bytes, &image.bytes[..]);
            prop_assert!(image.listing().lines().count() > 1);
            for (pc, _) in image.map.instructions() {
                prop_assert_eq!(image.stack_types(pc, &[9, 9], 3).len(), 3);
                prop_assert!(!image.backtrace(pc, &[9, 9]).is_empty());
            }
        }
    }

    #[test]
    fn any_bytes_decode_to_plain_lines_or_are_refused(
        mark in prop::sample::select(vec![&b""[..], b"\xFF\xFE", b"\xFE\xFF", b"\xEF\xBB\xBF"]),
        rest in prop::collection::vec(prop_oneof![Just(0), Just(b'\r'), 32..=255u8], 0..12),
    ) {
        if let Ok(text) = text::decode(&[mark, &rest].concat()) {
            prop_assert!(!text.contains(['\r', '\0']));
        }
    }
}
