//! Defines names, and finds what a name means.

use hamblin_asm::{Diagnostic, Span};

use super::parser::{Dialect, Parsed, Parser};
use crate::Value;
use crate::builtin::{self, Meaning};
use crate::devices::Access;
use crate::lex::{Token, TokenKind};
use crate::program::{Action, Global, Item};
use crate::signature::{Seen, Signature};
use hamblin_codegen::Id;

impl Parser<'_> {
    /// Adds the word `name`: a local, a global, a loop's index or a built-in word, in that order.
    /// Gives its value if it is a constant.
    pub(super) fn name(&mut self, name: &str, span: Span) -> Parsed<Option<Value>> {
        if let Some(&local) = self.body.locals.get(name) {
            return self.local(local, span).map(|()| None);
        }
        if name == self.body.definition.name {
            return self.recurse(span).map(|()| None);
        }
        match self.global(name)? {
            Some(Item::Definition(callee)) => self.add(Action::Call(callee), span),
            Some(Item::Constant(value)) => {
                return self.add(Action::Push(value), span).map(|()| Some(value));
            }
            Some(Item::Variable(id)) => match self.compiler.program.module.variables[id].length {
                Some(_) => self.named_array(id, span),
                None => self.add(Action::Load(id), span),
            },
            None if name == "i" || name == "j" => self.index(usize::from(name == "j"), span),
            None => self.builtin(name, span),
        }
        .map(|()| None)
    }

    /// Whether the text has given `name` a meaning of its own.
    pub(super) fn is_defined(&mut self, name: &str) -> Parsed<bool> {
        let is_own = self.body.locals.contains_key(name) || name == self.body.definition.name;
        Ok(is_own || self.global(name)?.is_some())
    }

    /// Adds the built-in word `name`, whatever the program means by that name.
    pub(super) fn add_builtin(&mut self, name: &str, span: Span) -> Parsed {
        self.add(
            action(builtin::any(name).expect("it is in the table")),
            span,
        )
    }

    /// What the global `name` stands for.
    pub(super) fn global(&mut self, name: &str) -> Parsed<Option<Item>> {
        match self.file() {
            Some(_) => self.compiler.library_item(name),
            None => Ok(self.compiler.program.names.get(name).map(|name| name.item)),
        }
    }

    pub(super) fn builtin(&mut self, name: &str, span: Span) -> Parsed {
        let meaning = match self.file() {
            Some(_) => builtin::any(name),
            None => builtin::public(name),
        };
        match meaning.map(action) {
            Some(power) if name == "^" => self.power(power, span),
            Some(action) => self.add(action, span),
            None if self.dialect == Dialect::Infix => Err(self.unknown(name, span)),
            None => match (
                Access::named(name, self.file().is_some()),
                Signature::named(name),
            ) {
                (Some(access), _) => self.device(access, span),
                (_, Some(word)) if self.sees(word) => self.add(Action::Signature(word), span),
                _ => Err(self.unknown(name, span)),
            },
        }
    }

    fn sees(&self, word: &Signature) -> bool {
        match word.seen {
            Seen::Always => true,
            Seen::After(library) => self.compiler.program.libraries.contains(library),
            Seen::InLibrary => self.file().is_some(),
        }
    }

    /// Adds `^`, whose meaning depends on a number straight before it.
    fn power(&mut self, power: Action, span: Span) -> Parsed {
        self.check_operands(2, span)?;
        match self.literal.map(|literal| (literal.value, literal.decimal)) {
            Some((Value::Int(2), _)) => {
                self.body.take_back_literal();
                self.add_builtin(builtin::SQUARE, span)
            }
            Some((exponent @ Value::Int(..0), true)) => {
                let place = self.body.take_back_literal().unwrap_or(span);
                self.add(Action::Push(exponent.meeting(crate::Type::Real)), place)?;
                self.add(power, span)
            }
            _ => self.add(power, span),
        }
    }

    /// Adds the index of the loop that is `outwards` loops out from here.
    fn index(&mut self, outwards: usize, span: Span) -> Parsed {
        match self.body.loops.iter().nth_back(outwards) {
            Some(counted) => self.add(Action::Get(counted.index), span),
            None => Err(self.no_loop(outwards, span)),
        }
    }

    /// Adds `to`, or `+to` if it `adds`, and the name after it.
    pub(super) fn assign(&mut self, adds: bool, to: Span) -> Parsed {
        let (name, place) = self.name_after(to)?;
        let (read, write) = self.target_of(&name, place, to)?;
        let span = to.to(place);
        if adds {
            self.check_operands(1, span)?;
            self.add(read, span)?;
            self.add_builtin("+", span)?;
        }
        let (definition, is_reached) = (&mut self.body.definition, self.body.depth.is_some());
        if let Action::Set(local, _) = write
            && is_reached
            && local.index() >= definition.arguments
        {
            definition
                .first_stores
                .entry(local)
                .or_insert(definition.words.len());
        }
        self.add(write, span)
    }

    /// What reads and what writes `name`, which stands at `place` after the word at `to`.
    fn target_of(&mut self, name: &str, place: Span, to: Span) -> Parsed<(Action, Action)> {
        if let Some(&local) = self.body.locals.get(name) {
            return Ok((Action::Get(local), Action::Set(local, place)));
        }
        let what = match self.global(name)? {
            Some(Item::Variable(id)) => match self.compiler.program.module.variables[id].length {
                None => return Ok((Action::Load(id), Action::Store(id, place))),
                Some(_) => "an array",
            },
            Some(Item::Constant(_)) => "a constant",
            Some(Item::Definition(_)) => "a definition",
            None => "not one",
        };
        let word = self.spelling(to).to_lowercase();
        let message = format!("`{word}` sets a value or a local, but `{name}` is {what}");
        Err(Diagnostic::new(place, message).hint(match what {
            "an array" => format!("`x 3 {name} !` stores into an array"),
            _ => format!("define it first with `0 value {name}`"),
        }))
    }

    /// Reads the name that the word at `span` needs after it.
    pub(super) fn name_after(&mut self, span: Span) -> Parsed<(String, Span)> {
        match self.next()? {
            Some(token) => self.as_name(token),
            None => {
                let word = self.spelling(span);
                Err(
                    Diagnostic::new(span, format!("`{word}` needs a name after it"))
                        .hint(format!("as in `{word} x`")),
                )
            }
        }
    }

    /// `token` as something that can be given a meaning.
    pub(super) fn as_name(&self, token: Token) -> Parsed<(String, Span)> {
        let what = match token.kind {
            TokenKind::Word(word) if !builtin::is_reserved(&word) => return Ok((word, token.span)),
            TokenKind::Word(_) => "a word of the language",
            TokenKind::Number(_) => "a number",
            TokenKind::Text(_) => "text",
            TokenKind::Comment(_) => "a comment",
        };
        let message = format!(
            "`{}` is {what}, and cannot be a name",
            self.spelling(token.span)
        );
        Err(Diagnostic::new(token.span, message).hint("a name is expected here"))
    }

    /// Reads the name that the word at `span` defines.
    pub(super) fn new_global_name(&mut self, span: Span) -> Parsed<(String, Span)> {
        let (name, span) = self.name_after(span)?;
        self.check_is_new(&name, span)?;
        Ok((name, span))
    }

    /// Refuses a second definition of `name`, at `span`.
    pub(super) fn check_is_new(&self, name: &str, span: Span) -> Parsed {
        let first = self.compiler.program.names.get(name);
        let Some(first) = first.filter(|_| !self.at_prompt && self.file().is_none()) else {
            return Ok(());
        };
        Err(match first.span {
            Some(first) => Diagnostic::new(span, format!("`{name}` is defined twice"))
                .note(first, "the first definition")
                .hint("give one of them another name; `to` changes a value"),
            None => Diagnostic::new(
                span,
                format!("`{name}` is defined both here and by `--set`"),
            )
            .hint("`--set` replaces only the first value of a `value`"),
        })
    }

    /// Makes `name`, at `span`, stand for `item`.
    pub(super) fn define(&mut self, name: String, span: Span, item: Item) {
        let names = match self.file() {
            Some(_) => &mut self.compiler.program.library_names,
            None => &mut self.compiler.program.names,
        };
        let span = Some(span);
        names.insert(name, Global { item, span });
    }
}

fn action(meaning: Meaning) -> Action {
    match meaning {
        Meaning::Shuffle(shuffle) => Action::Shuffle(shuffle),
        Meaning::Builtin(builtin) => Action::Builtin(builtin),
    }
}
