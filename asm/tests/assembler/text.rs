//! What lines of assembly mean, and the errors in them.

use crate::{SAMPLE, assemble};

fn bytes(text: &str) -> Vec<u8> {
    assemble(text)
        .unwrap_or_else(|error| panic!("{error} in {text}"))
        .bytes
}

#[test]
fn expressions_follow_c() {
    let cases = [
        ("1 + 2 * 3", 7),
        ("(1 + 2) * 3", 9),
        ("1 << 4 + 1", 32),
        ("6 & 3 | 8", 10),
        ("-7 / 2", -4),
        ("-8 >> 1", -4),
        ("0xFFFF_FFFF", -1),
        ("0b101 - -'A'", 70),
        ("'\\n' + ';' + 'é'", 302),
        ("-2147483648", i32::MIN),
        ("-2.5e-1", (-0.25f32).to_bits() as i32),
        ("nan", 0x7FC0_0000),
        ("3 * end - 1", 11),
    ];
    for (expression, value) in cases {
        assert_eq!(
            bytes(&format!(".word {expression}\nend:")),
            value.to_le_bytes(),
            "{expression}"
        );
    }
}

#[test]
fn spelling_does_not_matter() {
    let plain = bytes("top: lit -3\nlit 'a'\n.byte \"x\"\njump top");
    let typed = "#!/bin/hamblin\nTOP:\tLIT\u{A0}−3 ; ok\nLit\u{200B}‘a’ # ok\n.BYTE “x”\nJUMP Top";
    assert_eq!(bytes(typed), plain);
}

#[test]
fn a_branch_is_as_short_as_its_distance_allows() {
    let size = |before: &str, gap: usize, after: &str| {
        bytes(&format!("{before}\n{}{after}", "nop\n".repeat(gap))).len() - gap
    };
    for (branch, near, far) in [
        ("jump", 2, 3),
        ("call", 2, 3),
        ("jlt 5,", 3, 6),
        ("loop", 2, 7),
    ] {
        let line = format!("{branch} there");
        assert_eq!(
            [127, 128].map(|gap| size(&line, gap, "there:")),
            [near, far]
        );
        assert_eq!(
            [128, 129].map(|gap| size("there:", gap - near, &line)),
            [near, far]
        );
    }
    assert_eq!(
        [5, 6, 125, 126].map(|gap| size("lit there", gap, "there:")),
        [1, 2, 2, 3]
    );
}

#[test]
fn a_chain_of_branches_that_each_grow_the_last_still_settles() {
    // Each jump reaches just over the next one, and only the last is too far at first.
    let gap = "nop\n".repeat(125);
    let links: String = (0..400)
        .map(|n| format!("jump l{}\nl{n}: {gap}", n + 1))
        .collect();
    let image = assemble(&format!("{links}{gap}l400: halt")).unwrap();
    let jumps = image
        .map
        .instructions()
        .filter(|(_, site)| image.map.word(site).starts_with("jump"));
    let long = bytes(&format!("jump far\n{gap}{gap}far:"))[0];
    assert_eq!(
        jumps
            .filter(|&(at, _)| image.bytes[at as usize] == long)
            .count(),
        400
    );
}

#[test]
fn zeroed_bytes_come_last_and_are_not_stored() {
    let image = assemble(".zero a, 5\n.zero b, 2\nlit b\nhalt").unwrap();
    assert_eq!(
        (image.bytes.clone(), image.zeroed),
        (bytes("lit 12\nhalt"), 11)
    );
    assert!(!image.needs_fpu && assemble(SAMPLE).unwrap().needs_fpu);
}

#[test]
fn operands_in_other_assemblers_spellings_get_a_warning() {
    let warned = |text| {
        let (_, warnings) = hamblin_asm::Assembly::parse_with_warnings(text, "a.s").unwrap();
        Vec::from_iter(warnings.iter().map(|it| it.span.unwrap().of(text)))
    };
    assert_eq!(
        warned("add #5\nsub #-1 ; one\nlit 010"),
        ["#5", "#-1", "010"]
    );
    assert_eq!(warned("size = 2\nadd #size + 1"), ["#size"]);
    assert!(warned("add # 5\nadd #sum\nadd #2 of them\n#1\nlit 007\nlit 0x010").is_empty());
}

#[test]
fn errors_have_their_place_and_cause() {
    let deep = format!("lit {}1", "(".repeat(100_000));
    let cases = [
        ("nop\n  jump nowhere", (2, 8), "undefined label `nowhere`"),
        ("start: jump strat", (1, 13), "did you mean `start`?"),
        ("a: nop\na: nop", (2, 1), "defined twice"),
        ("lit n\nn = 3", (1, 5), "before it is used"),
        ("r1: nop", (1, 1), "register's name"),
        ("addd", (1, 1), "did you mean `add`?"),
        (".equ size, 5", (1, 1), "`NAME = 5`"),
        ("size equ 5", (1, 1), "`NAME = 5`"),
        ("push 5", (1, 1), "`lit 5`"),
        ("add g0, #5", (1, 9), "an operand has no `#`"),
        (".wrod 1", (1, 1), "did you mean `.word`?"),
        ("lit 4294967296", (1, 5), "32 bits"),
        ("lit -2147483649", (1, 5), "32 bits"),
        ("lit 1e99", (1, 5), "too large"),
        ("lit 12z", (1, 5), "not a number"),
        ("lit 1 2", (1, 7), "end of the line"),
        ("lit 1 / 0", (1, 5), "above zero"),
        ("lit 2.0 + 1", (1, 5), "reals"),
        ("x: lit x * x", (1, 8), "labels can only"),
        ("lit", (1, 1), "`lit INT32`"),
        ("shl 200", (1, 1), "200 does not fit"),
        ("dup r0", (1, 1), "no form"),
        ("add 1, r0", (1, 8), "out of place"),
        ("get g128", (1, 5), "g0 to g127"),
        ("jump 5", (1, 6), "the label"),
        (".byte 256", (1, 7), "-128 to 255"),
        (".byte \"abc", (1, 7), "not closed"),
        (".byte \"\\q\"", (1, 8), "unknown escape"),
        ("nop\n.word 1", (2, 1), ".align"),
        ("lit $5", (1, 5), "unexpected character"),
        (&deep, (1, 69), "64 levels"),
    ];
    for (text, place, words) in cases {
        let error = assemble(text).unwrap_err();
        let position = error.position(text).unwrap();
        let said = format!("{error}; {}", error.hint.as_deref().unwrap_or(""));
        assert!(said.contains(words), "{said}");
        assert_eq!((position.line, position.column), place, "{said}");
    }
}
