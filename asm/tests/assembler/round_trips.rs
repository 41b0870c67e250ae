//! Text to bytes and back.

use hamblin_asm::{Assembly, Image, Statement};
use hamblin_isa::{Op, TABLE};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{SAMPLE, assemble, seeded};

fn assert_disassembles(image: &Image) -> String {
    let text = image.disassemble().to_string();
    let again = assemble(&text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    assert_eq!(
        (&again.bytes, again.zeroed),
        (&image.bytes, image.zeroed),
        "{text}"
    );
    text
}

#[test]
fn printed_and_disassembled_text_give_the_same_program() {
    let image = assemble(SAMPLE).unwrap();
    let printed = assemble(&Assembly::parse(SAMPLE, "").unwrap().to_string()).unwrap();
    assert_eq!(
        (&printed.bytes, printed.zeroed),
        (&image.bytes, image.zeroed)
    );
    assert_eq!(printed.map.result, image.map.result);
    let text = assert_disassembles(&image);
    assert!(
        text.contains("call one") && text.contains(".result real"),
        "{text}"
    );
}

#[test]
fn zeroed_bytes_that_end_inside_the_padding_come_back_as_all_of_it() {
    let mut image = assemble("halt").unwrap();
    let again = [0, 1, 2, 3, 4].map(|zeroed| {
        image.zeroed = zeroed;
        assemble(&image.disassemble().to_string()).unwrap().zeroed
    });
    assert_eq!(again, [0, 3, 3, 3, 4]);
}

#[test]
fn any_names_print_as_labels() {
    let mut assembly = Assembly::default();
    for name in [
        "", "", "x", "X", "x_3", "r0", "inf", "2dup", "free?", "a\nb", "é", "l0",
    ] {
        let label = assembly.label(name);
        assembly.place(label);
        assembly.push(Statement::new(Op::Call).target(label), None);
    }
    assert_eq!(
        assemble(&assembly.to_string()).unwrap().bytes,
        assembly.assemble().unwrap().bytes
    );
}

#[test]
fn a_jump_that_is_long_only_because_it_is_long_keeps_its_size() {
    let mut bytes = assemble(&format!("top: {}jump top", "nop\n".repeat(127)))
        .unwrap()
        .bytes;
    bytes.remove(0);
    let offset = bytes.len() - 2;
    bytes[offset] += 1;
    assert!(assert_disassembles(&Image::raw(bytes)).contains(".byte"));
}

/// Mostly opcodes that go on to the next instruction, so that much of the code is reached.
fn code() -> impl Strategy<Value = Vec<u8>> {
    let goes_on = TABLE
        .iter()
        .filter(|row| !matches!(row.op, Op::Halt | Op::Fail | Op::Return));
    let instruction = (select(goes_on.collect::<Vec<_>>()), any::<[u8; 4]>())
        .prop_map(|(row, tail)| [&[row.opcode], &tail[..row.length() - 1]].concat());
    prop::collection::vec(instruction, 0..200).prop_map(|all| all.concat())
}

fn soup() -> impl Strategy<Value = String> {
    let words: Vec<&str> =
        "lit|add|jlt|jump|load|.byte|.word|.zero|.align|.result|real|x|y|x:|y =|r0|g1|a2|,|,\
        |\n|\n|\n|1|-|*|/|<<|(|)|0x|1e|2.5|4294967295|'|\"|\\|\\x|;|é|−|“| | "
            .split('|')
            .collect();
    let word =
        (select(words), select(vec!["", " ", " "])).prop_map(|(word, gap)| [word, gap].concat());
    prop::collection::vec(word, 0..8).prop_map(|words| words.concat())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_bytes_disassemble_to_themselves(bytes in prop_oneof![code(), any::<Vec<u8>>()]) {
        assert_disassembles(&Image::raw(bytes));
    }

    #[test]
    fn any_text_assembles_or_has_an_error_inside_it(texts in prop::collection::vec(soup(), 50)) {
        for text in texts {
            match assemble(&text) {
                Ok(image) => drop(assert_disassembles(&image)),
                Err(error) => prop_assert!(error.span.is_none_or(|it| text.get(it.range()).is_some())),
            }
        }
    }
}
