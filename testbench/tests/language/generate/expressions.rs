//! Random words that compute one cell.

use super::Generator;

const SMALL: &str =
    "0 0 1 1 1 2 2 3 4 5 7 8 10 -1 -1 -2 -3 16 31 32 33 100 127 128 255 -128 -129 1000";
const LARGE: &str = "2147483647 -2147483648 2147483646 -2147483647 1073741824 65536 32767 32768 -32769 1103515245 16777217";
const REALS: &str = "0.0 -0.0 0.5 1.0 2.0 -2.5 3.0 4.0 0.1 1.5 1e-3 1e-45";
const LARGE_REALS: &str = "1e10 1.7014118e38 inf -inf nan";

impl Generator {
    pub(super) fn number(&mut self) {
        match self.below(10) {
            0 | 1 if self.large => self.write_one(LARGE),
            2 if self.reals && self.large => self.write_one(LARGE_REALS),
            2..=4 if self.reals => self.write_one(REALS),
            _ => self.write_one(SMALL),
        }
    }

    pub(super) fn variable(&mut self) {
        let local = self.below(self.place.locals * 2 + 1);
        match ["p", "q", "s"][..self.place.locals].get(local / 2) {
            Some(local) => self.write(local),
            None if self.place.has_scratch => self.write_one("u v w t t"),
            None => self.write_one("u v w"),
        }
    }

    pub(super) fn atom(&mut self) {
        match self.below(10) {
            0..=2 if !self.place.loops.is_empty() => self.write("i"),
            3 if self.place.loops.len() > 1 => self.write("j"),
            4 if self.reals => self.write("x"),
            0..=5 => self.variable(),
            _ => self.number(),
        }
    }

    pub(super) fn index(&mut self) {
        match self.below(12) {
            0..=7 if !self.place.loops.is_empty() => self.choose(&[
                "i",
                "i",
                "i",
                "i 1+",
                "i 1+",
                "?i 1-",
                "?i 2 +",
                "i 1 max 1-",
                "i 7 and",
            ]),
            8 => self.choose(&["?u", "?u 1+", "?u 1-", "?A T", "u 7 and"]),
            9 => self.write("S 7 and"),
            _ => self.choose(&["A T 7 and", "E T 8 mod", "A T 3 and 1+", "A T 29 rshift"]),
        }
    }

    /// Words that leave one more cell.
    pub(super) fn expression(&mut self) {
        match self.below(20) {
            0..=7 => self.atom(),
            8 | 9 => self.choose(&[
                "X a @", "X a @", "X b @", "X R @", "X R @", "X W @", "R length",
            ]),
            10 if self.reals => self.choose(&["X r @", "X r 0 8 slice @"]),
            10 | 11 => self.write("E E swap -"),
            12 => self.repeat(),
            _ => {
                self.expression();
                self.operate();
            }
        }
    }

    /// An expression that has a part twice, perhaps with a change of what it reads in between.
    fn repeat(&mut self) {
        let start = self.words.len();
        self.choose(&["V V * A +", "X a @ A *", "A A * A + A *", "E A *"]);
        let part = self.words[start..].to_vec();
        self.choose(&[
            "",
            "",
            "A +",
            "N T to V",
            "N T X a !",
            "N T X W !",
            "A T if 1+ then",
        ]);
        self.words.extend(part);
        self.write_one("+ - max");
    }

    /// Words that change the top cell.
    pub(super) fn operate(&mut self) {
        match self.below(20) {
            0..=6 => {
                self.choose(&["A", "A", "N", "E"]);
                self.write_one("+ + + - - * min max");
            }
            7..=11 => {
                self.choose(&["T A T", "T N T", "T N T", "T E T"]);
                self.write_one("+% -% *% *% and and or xor lshift rshift arshift u< u> rol ror");
            }
            12 | 13 => {
                self.choose(&[
                    "?T N T",
                    "T N T 1 or",
                    "T 1103515245 *% 1000",
                    "T 3",
                    "T 7",
                    "T 10",
                    "T 4",
                    "T A T 1 or",
                    "T 1103515245 *% 1 rshift 641",
                ]);
                self.write_one("div mod");
            }
            14 => self.write_one("neg abs 1+ 1- 0= 0< sign"),
            15 => self.choose(&[
                "T invert",
                "T bits",
                "T clz",
                "T A T A T within",
                "T A T 1 or /mod xor",
                "?T A T A T */",
                "T 1103515245 *% 1000 A T 1001 max */",
                "T 1103515245 *% A T 255 and -641 */",
                "dup *",
                "2 ^",
                "?T A T 3 and ^",
                "T 15 and A T 7 and ^",
                "T A T m* xor",
                "T A T um* -%",
            ]),
            16 => self.choose(&[
                "A C",
                "N C",
                "N C 0=",
                "A C invert",
                "N + N +",
                "T N T xor N T xor",
                "T N T *% N T *%",
            ]),
            _ if self.reals => self.choose(&[
                "real",
                "?sqrt",
                "abs sqrt",
                "real>bits",
                "floor",
                "ceil",
                "round",
                "?N /",
                "?E /",
                "4.0 /",
                "3 /",
                "0.5 *",
                "2.0 *",
                "real neg A +",
                "A real neg +",
                "E real neg -",
            ]),
            _ => self.choose(&["1+ 1+", "N and N and", "N or N or", "N +% N -%", "2 *"]),
        }
    }

    pub(super) fn flag(&mut self) {
        match self.below(12) {
            0..=4 => self.choose(&["V N C", "V A C", "E A C", "E E C", "A 0="]),
            5 | 6 if self.place.depth > 0 => {
                self.choose(&["dup T", "dup N C", "dup T 1 and", "dup 0=", "dup A C"])
            }
            7 => self.choose(&[
                "F A A C and",
                "F A A C or",
                "F E A C and",
                "F 0=",
                "A T A T u<",
            ]),
            8 => self.choose(&["F if F else 0 then", "F if -1 else F then"]),
            _ => self.choose(&["E T", "A T 1 and", "E T 2 mod 0="]),
        }
    }
}
