//! Random correct programs, rich in the shapes that the optimiser looks for.

mod arrays;
mod expressions;
mod loops;

pub use loops::looping;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

const COMPARISONS: &str = "= <> < > <= >=";

/// Shuffles, and how many cells each takes and leaves.
const SHUFFLES: [(&str, usize, usize); 12] = [
    ("dup", 1, 2),
    ("drop", 1, 0),
    ("swap", 2, 2),
    ("over", 2, 3),
    ("nip", 2, 1),
    ("tuck", 2, 3),
    ("rot", 3, 3),
    ("-rot", 3, 3),
    ("2dup", 2, 4),
    ("2drop", 2, 0),
    ("2swap", 4, 4),
    ("2over", 4, 6),
];

/// The seeds for a test to try: `usual` of them, unless `HAMBLIN_SEEDS` gives another count.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("HAMBLIN_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// The program of `seed`: one line, with single spaces.
pub fn program(seed: u64) -> String {
    let mut random = SmallRng::seed_from_u64(seed);
    let mut generator = Generator {
        reals: random.random_bool(0.4),
        large: random.random_bool(0.25),
        daring: random.random_bool(0.3),
        console: random.random_bool(0.5),
        random,
        words: Vec::new(),
        definitions: Vec::new(),
        place: Place::default(),
    };
    generator.program();
    generator.words.join(" ")
}

struct Generator {
    random: SmallRng,
    reals: bool,
    large: bool,
    daring: bool,
    console: bool,
    words: Vec<String>,
    /// The numbers that each definition takes and leaves, and whether it takes an array above them.
    definitions: Vec<(usize, usize, bool)>,
    place: Place,
}

/// Where the next word goes.
#[derive(Clone, Default)]
struct Place {
    depth: usize,
    nesting: usize,
    locals: usize,
    /// Whether the argument `m` is an array.
    has_array: bool,
    /// Whether there are the scratch locals `t` and `n`, a number and an array of ints.
    has_scratch: bool,
    /// The depth in each counted loop around it.
    loops: Vec<usize>,
    /// What the definition leaves, if it is in one.
    leaves: Option<usize>,
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick(&mut self, words: &'static str) -> &'static str {
        let at = self.below(words.split(' ').count());
        words.split(' ').nth(at).unwrap()
    }

    /// Writes `template`, in which a capital stands for something random. `T` makes the top cell
    /// an int, which is what keeps a program with reals free of type errors.
    fn write(&mut self, template: &str) {
        for word in template.split_whitespace() {
            match word {
                "T" if self.reals => self.write("trunc"),
                "T" => {}
                "A" => self.atom(),
                "E" => self.expression(),
                "F" => self.flag(),
                "X" => self.index(),
                "N" => self.number(),
                "C" => self.write_one(COMPARISONS),
                "S" => self.write_one("0 1 2 3 4 5 8"),
                "V" => self.variable(),
                "K" => self.ints(),
                "W" => self.writable(),
                "R" => self.readable(),
                "B" => self.block(self.place.depth),
                _ => self.words.push(word.to_owned()),
            }
        }
    }

    fn write_one(&mut self, words: &'static str) {
        let word = self.pick(words);
        self.write(word);
    }

    /// Writes one of `templates`. One that starts with `?` often traps, so few programs use those.
    fn choose(&mut self, templates: &[&str]) {
        let allowed = |template: &&&str| self.daring || !template.starts_with('?');
        let templates: Vec<&&str> = templates.iter().filter(allowed).collect();
        let at = self.below(templates.len());
        self.write(templates[at].trim_start_matches('?'));
    }

    fn program(&mut self) {
        self.write("S value u N value v N T value w 0 value count 9 ints a 8 bytes b 8 ints c");
        if self.reals {
            self.write("1.5 value x 8 reals r");
        }
        if self.chance(70) {
            self.write("8 0 do i 5 * 7 xor 9 - i a ! 77 i * i b ! loop");
        }
        for _ in 0..self.below(4) {
            self.definition();
        }
        self.place = Place::default();
        for _ in 0..2 {
            let depth = self.below(4);
            self.block(depth);
        }
        self.write("u v w 0 9 0 do 31 *% i a @ +% i 7 and b @ xor i 7 and c @ +% loop");
    }

    fn definition(&mut self) {
        let (takes, leaves, number) = (self.below(4), self.below(3), self.definitions.len());
        let locals = if self.chance(60) {
            self.below(takes + 1)
        } else {
            0
        };
        let (has_array, has_scratch) = (self.chance(50), self.chance(40));
        self.write(&format!(
            ": f{number} ( {} -- {} )",
            "in ".repeat(takes + usize::from(has_array)),
            "out ".repeat(leaves)
        ));
        if locals > 0 || has_array || has_scratch {
            let array = if has_array { "m" } else { "" };
            let scratch = if has_scratch { "| t n" } else { "" };
            self.write(&format!(
                "{{: {} {array} {scratch} :}}",
                ["p", "q", "s"][..locals].join(" ")
            ));
        }
        self.place = Place {
            depth: takes - locals,
            locals,
            has_array,
            leaves: Some(leaves),
            ..Place::default()
        };
        if has_scratch {
            self.write("E to t K to n");
            self.place.has_scratch = true;
        }
        self.definitions.push((takes, leaves, has_array));
        if self.chance(20) {
            // A recursion that a counter ends, and that is sometimes a tail call.
            self.write("count 4 < if count 1+ to count");
            let depth = self.place.depth;
            self.block(takes);
            self.call(number);
            if self.chance(50) {
                *self.words.last_mut().unwrap() = "recurse".to_owned();
            }
            if self.chance(50) {
                self.block(leaves);
            }
            self.write("exit then");
            self.place.depth = depth;
        }
        self.definitions.pop();
        self.block(leaves);
        self.definitions.push((takes, leaves, has_array));
        self.write(";");
    }

    /// A few statements, which end with `depth` cells.
    fn block(&mut self, depth: usize) {
        self.place.nesting += 1;
        for _ in 0..self.below([9, 9, 5, 4, 3][self.place.nesting.min(4)]) {
            self.statement();
        }
        self.place.nesting -= 1;
        self.settle(depth);
    }

    fn settle(&mut self, depth: usize) {
        while self.place.depth < depth {
            self.expression();
            self.place.depth += 1;
        }
        while self.place.depth > depth {
            self.consume();
        }
    }

    /// Words that take one cell away.
    fn consume(&mut self) {
        match self.below(10) {
            0..=2 if self.place.depth > 1 => {
                self.choose(&["+", "-", "swap -", "nip", "C", "swap C", "T swap T xor"])
            }
            3 if self.console => self.choose(&["T .", "T emit", "T u.", "T hex."]),
            4 if self.reals => self.choose(&["to x", "X r !", "X r 0 8 slice !", "+to x"]),
            5 => self.write("drop"),
            6 | 7 => self.choose(&["T X a !", "T X b !", "T X W !", "T X W !"]),
            _ => self.choose(&["T to V", "T to V", "T +to V"]),
        }
        self.place.depth -= 1;
    }

    fn statement(&mut self) {
        let depth = self.place.depth;
        match self.below(32) {
            0..=4 => self.settle(depth + 1),
            5..=7 if depth > 0 => self.operate(),
            8 | 9 if depth > 0 => self.consume(),
            5..=14 => (0..=self.below(3)).for_each(|_| self.shuffle()),
            15 | 16 => self.update(),
            17..=20 if !self.definitions.is_empty() => {
                let callee = self.below(self.definitions.len());
                self.settle(depth.max(self.definitions[callee].0));
                self.call(callee);
            }
            21 if self.console => self.write("key to u"),
            22 => self.jump_out(),
            23 | 24 => self.whole_array(),
            _ if self.place.nesting < 4 => self.structure(),
            _ => {}
        }
    }

    fn shuffle(&mut self) {
        let (word, takes, leaves) = SHUFFLES[self.below(SHUFFLES.len())];
        if self.place.depth < 7 {
            self.settle(self.place.depth.max(takes));
            self.write(word);
            self.place.depth = self.place.depth + leaves - takes;
        }
    }

    fn update(&mut self) {
        self.variable();
        let name = self.words.last().unwrap().clone();
        self.operate();
        self.write(&format!("T to {name}"));
    }

    fn call(&mut self, callee: usize) {
        let (takes, leaves, takes_array) = self.definitions[callee];
        if takes_array {
            self.writable();
        }
        self.write(&format!("f{callee}"));
        self.place.depth = self.place.depth + leaves - takes;
    }

    fn jump_out(&mut self) {
        let leave = self.place.loops.last().copied().filter(|_| self.chance(60));
        let Some(wanted) = leave.or(self.place.leaves) else {
            return;
        };
        let depth = self.place.depth;
        self.write("F if");
        self.settle(wanted);
        self.write(if leave.is_some() {
            "leave then"
        } else {
            "exit then"
        });
        self.place.depth = depth;
    }

    fn structure(&mut self) {
        let depth = self.place.depth;
        match self.below(13) {
            10 => self.choose(&[
                "E case N of B endof A of B endof endcase",
                "A T 3 and case 0 of B endof 1 of B endof 2 of endof T to w B 0 endcase",
            ]),
            11 | 12 => {
                self.choose(&[
                    "0 S do",
                    "0 S ?do",
                    "S S do",
                    "S S ?do",
                    "1 A T 7 and do",
                    "A T 3 and 3 ?do",
                    "?-2147483648 -2147483646 do",
                    "?2147483645 2147483647 do",
                ]);
                self.place.loops.push(depth);
                self.choose(&[
                    "B -1 +loop",
                    "B -1 +loop",
                    "B -2 +loop",
                    "B -100 +loop",
                    "B -2147483647 +loop",
                ]);
                self.place.loops.pop();
            }
            0 | 1 => self.write("F if B then"),
            2 | 3 => {
                let after = self.below(depth + 2);
                self.write("F if");
                self.block(after);
                self.write("else");
                self.place.depth = depth;
                self.block(after);
                self.write("then");
            }
            4 => self.choose(&[
                "S to count begin count 0 > while count 1- to count B repeat",
                "S to count begin B count 1- dup to count 0< until",
                "?S to u begin u 0 > if F else 0 then while u 1- a @ to v B u 1- to u repeat",
            ]),
            _ => {
                self.choose(&[
                    "S 0 do",
                    "S 0 do",
                    "S S do",
                    "S S ?do",
                    "R length 0 do",
                    "u T 7 and 0 do",
                    "A T 7 and 1 do",
                    "?3 -2 do",
                ]);
                self.place.loops.push(depth);
                self.choose(&[
                    "B loop",
                    "B loop",
                    "B loop",
                    "B 2 +loop",
                    "B 1 +loop",
                    "?B A T 3 and +loop",
                    "B A T 3 and 1+ +loop",
                    "i 0 > if i 1- a @ to w then B loop",
                ]);
                self.place.loops.pop();
            }
        }
    }
}
