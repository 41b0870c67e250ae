//! Errors that guess what was meant.

use hamblin_isa::TABLE;

use crate::spelling::one_line;
use crate::{Diagnostic, Span, text};

const DIRECTIVES: [&str; 5] = [".align", ".byte", ".result", ".word", ".zero"];

/// The words of other assemblers, without any point before them, and what does their work here.
#[rustfmt::skip]
const FOREIGN: &[(&str, &str)] = &[
    ("equ equiv eqv define def const", "a constant is defined as `NAME = 5`"),
    ("org text data bss rodata section segment", "there is one section, at address 0; `.zero` reserves memory after it"),
    ("global globl extern public local type size", "a program is one file, and all of it sees every label"),
    ("include incbin macro endm rept", "there are no macros and no included files"),
    ("ascii asciz string str db byte", "`.byte` takes bytes and text: `.byte \"hi\", 0`"),
    ("long int dd dword word", "`.word` takes cells of 32 bits, ints or reals"),
    ("half hword short dw", "`.byte` takes 8 bits, and `.word` 32"),
    ("space skip ds resb resd comm lcomm fill", "`.zero NAME, BYTES` reserves zeroed memory"),
    ("balign p2align even align", "`.align` pads to a multiple of four bytes"),
    ("end hlt stop exit", "`halt` ends a program, and the text needs no mark at its end"),
    ("push li ldi ldc", "`lit 5` pushes a number, and `get g0` a variable"),
    ("pop", "`drop` takes the top cell away, and `set g0` stores it"),
    ("mov mv move", "`get g0` pushes a variable, and `set g1` pops into one"),
    ("ld lw lb ldr lda", "`load` and `loadb` read an array, and `get` a variable"),
    ("st sw sb sta", "`store` and `storeb` write an array, and `set` a variable"),
    ("jmp j b br bra goto", "`jump` goes to a label"),
    ("jsr jal bl bsr", "`call` calls a label"),
    ("rts return", "`ret` returns"),
    ("inc dec addi subi", "`add 1` and `add -1` work on the top cell"),
    ("cmp test", "there are no condition codes: a branch such as `jlt` compares by itself"),
    ("je jl jg jz jnz beq bne blt bgt ble bge beqz bnez", "the branches are `jeq`, `jne`, `jlt`, `jge` and so on; `jeq 0, LABEL` tests the top cell"),
];

/// Adds to `error` the one of `known` that `name` may be a slip for.
pub(super) fn suggest<'a>(
    error: Diagnostic,
    name: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    match text::nearest(name, known) {
        Some(nearest) => error.hint(format!("did you mean `{nearest}`?")),
        None => error,
    }
}

/// What Hamblin has for another assembler's `word`.
fn foreign(word: &str) -> Option<&'static str> {
    let bare = word.strip_prefix('.').unwrap_or(word);
    let bare = if word == ".set" { "equ" } else { bare };
    Some(
        FOREIGN
            .iter()
            .find(|row| row.0.split(' ').any(|it| it == bare))?
            .1,
    )
}

/// The error for `word`, which is neither an instruction nor a directive. `next` is the name after it.
pub(super) fn unknown(word: &str, next: Option<&str>, span: Span) -> Diagnostic {
    let kind = if word.starts_with('.') {
        "directive"
    } else {
        "instruction"
    };
    let error = Diagnostic::new(span, format!("unknown {kind} `{}`", one_line(word)));
    let known = TABLE.iter().map(|row| row.op.mnemonic()).chain(DIRECTIVES);
    let directive = next.filter(|it| ["equ", ".equ", "db", "dd"].contains(it));
    match foreign(directive.unwrap_or(word)) {
        Some(hint) => error.hint(hint),
        None => suggest(error, word, known),
    }
}

#[cfg(test)]
mod tests {
    use hamblin_isa::Op;

    use super::*;

    #[test]
    fn no_foreign_word_is_an_instruction() {
        let words = FOREIGN.iter().flat_map(|row| row.0.split(' '));
        let ours: Vec<_> = words.filter(|it| Op::from_mnemonic(it).is_some()).collect();
        assert!(ours.is_empty(), "{ours:?}");
    }
}
