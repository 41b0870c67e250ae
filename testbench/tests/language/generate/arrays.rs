//! Random arrays, and the words that use them. Most have at least eight elements.

use super::Generator;

impl Generator {
    /// Words that leave an array of ints.
    pub(super) fn ints(&mut self) {
        match self.below(4) {
            0 if self.place.has_scratch => self.write("n"),
            _ => self.choose(&[
                "a",
                "a",
                "c",
                "a 1 8 slice",
                "a A T 1 and 8 slice",
                "?a S S slice",
                "?c A T 3 slice",
                "A T if a else c then",
                "A T if c else a 1 8 slice then",
                "c a swap drop",
            ]),
        }
    }

    /// Words that leave an array of ints or bytes that can be written.
    pub(super) fn writable(&mut self) {
        match self.below(8) {
            0..=4 if self.place.has_array => {
                self.choose(&["m", "m", "m", "m 0 8 slice", "?m 1 m length 1- slice"])
            }
            5 => self.choose(&["b", "b 0 8 slice", "?b S 2 slice"]),
            _ => self.ints(),
        }
    }

    /// The same, or text.
    pub(super) fn readable(&mut self) {
        match self.below(10) {
            0 => self.choose(&["s\" #(abc)de\"", "A T if b else s\" 01234567\" then"]),
            _ => self.writable(),
        }
    }

    /// A statement that leaves the stack as it is.
    pub(super) fn whole_array(&mut self) {
        match self.below(8) {
            0 if self.console => self.write("R type"),
            1 if self.reals => self.choose(&[
                "r 2 3 slice E fill",
                "R 0 8 slice r copy",
                "r 0 6 slice r 2 6 slice copy",
            ]),
            2 | 3 if self.place.has_scratch => self.write("K to n"),
            4 if self.place.has_array => self.choose(&["m 0 8 slice to m", "?m 1 7 slice to m"]),
            _ => self.choose(&[
                "W 1 3 slice E T fill",
                "R A T 3 and 4 slice W A T 3 and 4 slice copy",
                "?R W copy",
                "X a @ A T *% to w E T X W ! X a @ to v",
            ]),
        }
    }
}
