//! The words whose operands each have a type of their own: those of arrays, and those that
//! `include` brings in from the library.
//!
//! They are words only in RPN, and only where the program has no name of its own that is spelt so.

use crate::ty::Ty;

/// What an operand must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    Int,
    /// A number that the word's array can hold.
    Element,
    /// An array whose elements the word's array can hold.
    Elements,
    Array,
    Writable,
    /// An array of bytes or of ints.
    Data,
    /// A writable one.
    Buffer,
    /// An array of bytes.
    Bytes,
}

/// What a word leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gives {
    Nothing,
    Int,
    Element,
    /// An array of the type of its own.
    Same,
}

/// What a word stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Does {
    Load,
    Store,
    Length,
    /// Gives how far left an index moves to count bytes.
    Scale,
    /// Gives the bits of an array's descriptor.
    ToBits,
    /// Replaces them.
    WithBits,
    /// Calls the library's definition with this name.
    Call(&'static str),
}

/// Who may use a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Seen {
    Always,
    /// A program that includes this.
    After(&'static str),
    InLibrary,
}

#[derive(Debug)]
pub(crate) struct Signature {
    pub name: &'static str,
    pub takes: &'static [Takes],
    pub gives: Gives,
    pub does: Does,
    /// Whether it touches no element and no pin.
    pub pure: bool,
    pub seen: Seen,
}

impl Signature {
    pub fn named(name: &str) -> Option<&'static Self> {
        WORDS.iter().find(|word| word.name == name)
    }

    pub fn leaves(&self) -> usize {
        usize::from(self.gives != Gives::Nothing)
    }

    /// The word's array among its `operands`: the one that others must suit.
    pub fn array(&self, operands: &[Ty]) -> Ty {
        let is_array = |takes: &Takes| matches!(takes, Takes::Array | Takes::Writable);
        self.takes
            .iter()
            .position(is_array)
            .map_or(Ty::Unknown, |at| operands[at])
    }

    /// The type that it leaves for `operands`.
    pub fn result(&self, operands: &[Ty]) -> Option<Ty> {
        let array = self.array(operands);
        match self.gives {
            Gives::Nothing => None,
            Gives::Int => Some(Ty::Int),
            Gives::Element => Some(array.kind().map_or(array, |kind| kind.element())),
            Gives::Same => Some(array),
        }
    }
}

const fn word(name: &'static str, takes: &'static [Takes], gives: Gives, does: Does) -> Signature {
    Signature {
        name,
        takes,
        gives,
        does,
        pure: false,
        seen: Seen::Always,
    }
}

const fn pure(word: Signature) -> Signature {
    Signature { pure: true, ..word }
}

const fn private(word: Signature) -> Signature {
    Signature {
        seen: Seen::InLibrary,
        ..pure(word)
    }
}

const fn driver(
    library: &'static str,
    name: &'static str,
    takes: &'static [Takes],
    gives: Gives,
) -> Signature {
    Signature {
        seen: Seen::After(library),
        ..word(name, takes, gives, Does::Call(name))
    }
}

#[rustfmt::skip]
pub(crate) static WORDS: &[Signature] = {
    use {Does::*, Takes::*};
    &[
        word("@",    &[Int, Array],             Gives::Element, Load),
        word("!",    &[Element, Int, Writable], Gives::Nothing, Store),
        word("fill", &[Writable, Element],      Gives::Nothing, Call("fill-array")),
        word("copy", &[Elements, Writable],     Gives::Nothing, Call("copy-array")),
        word("type", &[Data],                   Gives::Nothing, Call("print-array")),
        pure(word("length", &[Array],           Gives::Int,  Length)),
        pure(word("slice",  &[Array, Int, Int], Gives::Same, Call("slice-array"))),
        private(word("array-scale", &[Array],      Gives::Int,  Scale)),
        private(word("array>bits",  &[Array],      Gives::Int,  ToBits)),
        private(word("with-bits",   &[Array, Int], Gives::Same, WithBits)),
        pure(driver("i2c", "i2c-bus", &[Int; 3], Gives::Int)),
        driver("i2c", "i2c-write",      &[Int, Int, Data],         Gives::Int),
        driver("i2c", "i2c-read",       &[Int, Int, Buffer],       Gives::Int),
        driver("i2c", "i2c-write-read", &[Int, Int, Data, Buffer], Gives::Int),
        pure(driver("spi", "spi-bus", &[Int; 6], Gives::Int)),
        driver("spi", "spi-select",   &[Int],         Gives::Nothing),
        driver("spi", "spi-deselect", &[Int],         Gives::Nothing),
        driver("spi", "spi-byte",     &[Int, Int],    Gives::Int),
        driver("spi", "spi-write",    &[Int, Data],   Gives::Nothing),
        driver("spi", "spi-exchange", &[Int, Buffer], Gives::Nothing),
        driver("ws2812", "ws2812-rgb!", &[Int, Int, Buffer], Gives::Nothing),
        driver("ws2812", "ws2812-show", &[Bytes, Int],       Gives::Nothing),
    ]
};

/// The names that `include` knows without a file.
pub(crate) fn libraries() -> Vec<&'static str> {
    let library = |word: &Signature| match word.seen {
        Seen::After(library) => Some(library),
        _ => None,
    };
    let mut names = Vec::from_iter(WORDS.iter().filter_map(library));
    names.dedup();
    names
}
