//! Pure code has no fused instruction, and does what fused code does.

use hamblin_isa::{Op, Test};
use hamblin_rpn::{Options, compile};
use hamblin_sim::Settings;
use hamblin_sim::rtl::Rtl;

use crate::generate::{program, seeds};
use crate::run::{End, all_three, image, model};

/// One of each fused form, for those that random programs seldom have.
const FORMS: &str = "5 value x 3 value y 4 ints a
    x 2 * +to y  1 +to x  y x 3 xor - to y  y 1 rshift to y  x 3 + y - 2 mod to x
    y x a !  x a @  x 1 and if 7 + then  dup 4 and if 1+ then  dup 9 < if 1- then
    x y < if dup + then  key dup to x x *  0 9 do i + -2 +loop  1 3 pin! cycles drop 65 emit";

fn assert_is_pure(source: &str, options: &Options) {
    let assembly = compile(source, options).unwrap().assembly;
    for (statement, _) in assembly.statements() {
        let is_pure = match statement.op {
            Op::Lit | Op::Get | Op::Set | Op::Release | Op::Return | Op::Resume => true,
            Op::Keep | Op::Peek(_) => false,
            Op::Branch(Test::Eq | Test::Ne) if statement.imm == Some(0.into()) => {
                statement.var.is_none()
            }
            _ => statement.var.is_none() && statement.imm.is_none(),
        };
        assert!(is_pure, "{statement:?} in {source}");
    }
}

#[test]
fn it_names_nothing_but_in_pushes_pops_and_jumps_and_ends_as_fused_code_does() {
    let [_, fused, pure] = all_three(&Options::default());
    for source in seeds(200).map(program).chain([FORMS.to_owned()]) {
        assert_is_pure(&source, &pure);
        let [fused, pure] = [&fused, &pure].map(|options| {
            let image = image(&source, options);
            End::of(&mut model(&image), &image, b"\x03\x00\x07", 200_000)
        });
        if matches!(pure.trap, Some("cycle-limit" | "stack-overflow")) {
            continue;
        }
        assert_eq!(
            (pure.trap, &pure.output, &pure.places),
            (fused.trap, &fused.output, &fused.places),
            "{source}"
        );
        assert!(pure.trap.is_some() || pure.stack == fused.stack, "{source}");
        assert!(pure.max_depth <= fused.max_depth + 2, "{source}");
    }
}

#[test]
fn both_engines_run_it_alike() {
    let image = image(FORMS, &all_three(&Options::default())[2]);
    let mut rtl = Rtl::new(&Settings::default(), &image.bytes).unwrap();
    let end = End::of(&mut model(&image), &image, b"\x03", 10_000);
    assert_eq!(end.trap, None);
    assert_eq!(End::of(&mut rtl, &image, b"\x03", 10_000), end);
}

#[test]
fn a_word_that_is_timed_by_its_fused_instructions_is_refused() {
    let source = "include ws2812 3 bytes s s 0 ws2812-show";
    let error = compile(source, &all_three(&Options::default())[2]).unwrap_err();
    assert_eq!(error.span.unwrap().of(source), "ws2812-show");
}
