//! The words of the shipped programs, on more data than the programs give them.

use hamblin_rpn::{Options, Value};

use crate::run::{End, both, image, model, options_with};

/// The end of `program` with `more` after it.
fn end(program: &str, more: &str, options: &Options) -> End {
    let image = image(&format!("{program}\n{more}"), options);
    End::of(&mut model(&image), &image, b"", 500_000_000)
}

#[test]
fn sha256_gives_the_digests_of_the_standards_vectors() {
    let long = "abcdefghbcdefghicdefghijdefghijkefghijklfghijklmghijklmnhijklmnoijklmnopjklmnopqklmnopqrlmnopqrsmnopqrstnopqrstu";
    let messages = format!(
        "s\" \" sha256 print-digest  s\" {long}\" sha256 print-digest
        1000 bytes part  part 'a' fill  sha-begin 1000 0 do part sha-add loop sha-end print-digest"
    );
    let options = options_with(|it| it.optimise = true);
    let output = end(
        include_str!("../../../programs/sha256.rpn"),
        &messages,
        &options,
    )
    .output;
    let digests = String::from_utf8(output)
        .unwrap()
        .replace(' ', "")
        .to_lowercase();
    assert_eq!(
        Vec::from_iter(digests.lines().skip(2)),
        [
            "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
            "cf5b16a778af8380036ce59e7b0492370b249b11e8f07a51afac45037afee9d1",
            "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0",
        ]
    );
}

#[test]
fn quicksort_sorts_a_thousand_numbers_in_any_order() {
    let sum = "0 1000 0 do i many @ dup *% +% loop";
    for number in [
        "i",
        "i neg",
        "7",
        "i 500 - abs",
        "i 1103515245 *% 20 arshift",
        "i 2 mod",
    ] {
        let more = format!("1000 0 do {number} i many ! loop {sum} many sort {sum} = many sorted?");
        for options in both(&Options::default()) {
            let end = end(
                include_str!("../../../programs/quicksort.rpn"),
                &more,
                &options,
            );
            assert_eq!(
                (end.trap, end.stack),
                (None, vec![Value::Int(-1); 3]),
                "{number}"
            );
        }
    }
}
