//! Reads a correct program, which is on one line with single spaces, into a tree.

use super::words::Cell;

/// A word or a structure, and its column.
pub type Block = Vec<(Node, usize)>;

#[derive(Debug)]
pub enum Node {
    Number(Cell),
    Word(String),
    To(String),
    Text(String),
    If(Block, Block),
    /// A test, which ends the loop if its flag is the given one, and the rest of a turn.
    Begin(Block, bool, Block),
    /// A turn, which leaves its step, the column of the word that ends it, and whether it is a `?do`.
    Do(Block, usize, bool),
    Define(String, Definition),
    Value(String),
    /// Its name and its kind.
    Array(String, String),
}

#[derive(Debug)]
pub struct Definition {
    pub takes: usize,
    pub leaves: usize,
    pub locals: Vec<String>,
    pub body: Block,
}

pub fn read(source: &str) -> Block {
    let columns = source.split(' ').scan(1, |next, word| {
        Some((word, std::mem::replace(next, *next + word.len() + 1)))
    });
    let mut words: Vec<_> = columns.collect();
    words.reverse();
    Reader(words, String::new()).block().0
}

/// The words that are left, last first, and the name of the newest definition.
struct Reader<'a>(Vec<(&'a str, usize)>, String);

impl<'a> Reader<'a> {
    fn word(&mut self) -> String {
        self.0.pop().unwrap().0.to_owned()
    }

    fn next_is(&mut self, wanted: &str) -> bool {
        self.0.pop_if(|next| next.0 == wanted).is_some()
    }

    fn until(&mut self, end: &str) -> Vec<String> {
        std::iter::from_fn(|| Some(self.word()).filter(|word| word != end)).collect()
    }

    /// The words up to one that ends a block, that word, and its column.
    fn block(&mut self) -> (Block, &'a str, usize) {
        let mut block = Block::new();
        while let Some((word, column)) = self.0.pop() {
            if [
                "else", "then", "until", "while", "repeat", "loop", "+loop", ";", "endof",
                "endcase",
            ]
            .contains(&word)
            {
                return (block, word, column);
            }
            let known = |word: &str| Node::Word(word.to_owned());
            let nodes = match word {
                "case" => {
                    block.extend(self.branches());
                    continue;
                }
                "of" => return (block, word, column),
                "+to" => {
                    let name = self.word();
                    vec![known(&name), known("+"), Node::To(name)]
                }
                // The name of an array is the place of its `@` or `!`.
                "a" | "b" | "c" | "r" | "m" | "n" => {
                    let access = ["@", "!"].into_iter().find(|it| self.next_is(it));
                    [word].into_iter().chain(access).map(known).collect()
                }
                _ => vec![self.node(word)],
            };
            block.extend(nodes.into_iter().map(|node| (node, column)));
        }
        (block, "", 0)
    }

    /// The rest of a `case`, as branches inside each other.
    fn branches(&mut self) -> Block {
        let (mut block, end, column) = self.block();
        let known = |word: &str| (Node::Word(word.to_owned()), column);
        if end == "of" {
            let taken = [known("drop")].into_iter().chain(self.block().0).collect();
            block.extend([
                known("over"),
                known("="),
                (Node::If(taken, self.branches()), column),
            ]);
        } else {
            block.push(known("drop"));
        }
        block
    }

    fn node(&mut self, word: &str) -> Node {
        match word {
            "if" => match self.block() {
                (yes, "else", _) => Node::If(yes, self.block().0),
                (yes, ..) => Node::If(yes, Block::new()),
            },
            "begin" => match self.block() {
                (test, "while", _) => Node::Begin(test, false, self.block().0),
                (test, ..) => Node::Begin(test, true, Block::new()),
            },
            "do" | "?do" => {
                let (mut turn, end, column) = self.block();
                turn.extend((end == "loop").then_some((Node::Number(Cell::Int(1)), column)));
                Node::Do(turn, column, word == "?do")
            }
            ":" => {
                self.1 = self.word();
                Node::Define(self.1.clone(), self.definition())
            }
            "recurse" => Node::Word(self.1.clone()),
            "s\"" => Node::Text(self.word().replace('"', "")),
            "to" => Node::To(self.word()),
            "value" => Node::Value(self.word()),
            "ints" | "bytes" | "reals" => Node::Array(self.word(), word.to_owned()),
            _ => match (word.parse(), word.parse::<f32>()) {
                (Ok(int), _) => Node::Number(Cell::Int(int)),
                (_, Ok(real)) => Node::Number(Cell::Real(real.into())),
                _ => Node::Word(word.to_owned()),
            },
        }
    }

    fn definition(&mut self) -> Definition {
        assert!(self.next_is("("));
        Definition {
            takes: self.until("--").len(),
            leaves: self.until(")").len(),
            locals: if self.next_is("{:") {
                // A scratch local comes into being with its first store.
                self.until(":}")
                    .into_iter()
                    .take_while(|it| it != "|")
                    .collect()
            } else {
                Vec::new()
            },
            body: self.block().0,
        }
    }
}
