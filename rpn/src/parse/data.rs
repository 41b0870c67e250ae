//! Constants, values, arrays and tables.

use std::collections::HashMap;

use hamblin_asm::{Diagnostic, Span, Storage, Type};

use super::body::Statement;
use super::parser::{Parsed, Parser};
use crate::Value;
use crate::lex::{Token, TokenKind};
use crate::program::{Action, Definition, Global, Item, Word};
use hamblin_codegen::ir::{Label, LocalId};
use hamblin_codegen::{Role, Variable};

impl Parser<'_> {
    pub(super) fn constant(&mut self, span: Span) -> Parsed {
        let value = self.known_operand(span)?;
        let (name, place) = self.new_global_name(span)?;
        self.define(name, place, Item::Constant(value));
        Ok(())
    }

    pub(super) fn value(&mut self, span: Span) -> Parsed {
        self.check_outermost(span)?;
        self.check_operands(1, span)?;
        let mut kept = None;
        if self.compiler.program.keeps_values
            && self.file().is_none()
            && self.top_cell_start().is_ok()
        {
            let first = *kept.insert(self.known_operand(span)?);
            self.add(Action::Push(first), span)?;
        }
        let (name, place) = self.name_after(span)?;
        let program = &self.compiler.program;
        let (variable, preset) = match program.names.get(&name).filter(|_| self.file().is_none()) {
            // A copy, since its type may change, and earlier words may have used it as it was.
            Some(&Global {
                item: Item::Variable(set),
                span: None,
            }) => (
                program.module.variables[set].clone(),
                program.presets.get(&set).copied(),
            ),
            Some(&Global {
                item: Item::Constant(set),
                span: None,
            }) => (crate::settings::preset_variable(&name, set), Some(set)),
            _ => {
                self.check_is_new(&name, place)?;
                (
                    self.variable_named(&name, place, Storage::Cells(Type::Int)),
                    kept,
                )
            }
        };
        let variable = self.compiler.program.module.variables.push(variable);
        self.compiler
            .program
            .presets
            .extend(preset.map(|value| (variable, value)));
        self.define(name, place, Item::Variable(variable));
        self.add(Action::Initialise(variable), span.to(place))
    }

    pub(super) fn array(&mut self, word: &str, span: Span) -> Parsed {
        let length = match self.known_operand(span)? {
            Value::Int(length @ 0..) => length as u32,
            other => {
                let message = format!("an array's size must be an int from 0 up, not {other}");
                return Err(Diagnostic::new(span, message).hint(format!("as in `100 {word} a`")));
            }
        };
        let storage = match word {
            "bytes" => Storage::Bytes,
            "ints" => Storage::Cells(Type::Int),
            _ => Storage::Cells(Type::Real),
        };
        let (name, place) = self.new_global_name(span)?;
        let array = Variable {
            length: Some(length),
            ..self.variable_named(&name, place, storage)
        };
        let array = self.compiler.program.module.variables.push(array);
        self.define(name, place, Item::Variable(array));
        Ok(())
    }

    pub(super) fn table(&mut self, span: Span) -> Parsed {
        self.check_outermost(span)?;
        let (name, place) = self.new_global_name(span)?;
        let mut values = Vec::new();
        while let Some(value) = self.table_entry(span)? {
            values.push(value);
        }
        let ty = values
            .iter()
            .map(|value| value.ty())
            .max()
            .unwrap_or_default();
        let is_byte = |value: &Value| matches!(value, Value::Int(0..=255));
        let mut table = match values.iter().all(is_byte) {
            true => self.variable_named(&name, place, Storage::Bytes),
            false => self.variable_named(&name, place, Storage::Cells(ty)),
        };
        for value in &values {
            let bytes = value.meeting(ty).bits().to_le_bytes();
            table.contents.extend(&bytes[..table.width()]);
        }
        (table.length, table.role) = (Some(values.len() as u32), Role::Table);
        let table = self.compiler.program.module.variables.push(table);
        self.define(name, place, Item::Variable(table));
        Ok(())
    }

    /// The first of the statements that compute the top cell, or else a word there that is not pure.
    fn top_cell_start(&self) -> Result<usize, Option<Span>> {
        let mut lowest = self.body.depth.unwrap_or(0) as i32 - 1;
        let statements = self.body.statements.as_deref().unwrap_or_default();
        for (number, statement) in statements.iter().enumerate().rev() {
            lowest = lowest.min(statement.lowest);
            if statement.impure.is_some() {
                return Err(statement.impure);
            }
            if statement.depth <= lowest {
                return Ok(number);
            }
        }
        Err(None)
    }

    /// The next number of the table that starts at `start`, or `None` at its end.
    fn table_entry(&mut self, start: Span) -> Parsed<Option<Value>> {
        let hint = "a table holds numbers and constants, as in `table t 2 3 5 7 ;`";
        loop {
            let Some(Token { kind, span }) = self.next()? else {
                self.compiler.unfinished = true;
                return Err(Diagnostic::new(start, "this table has no `;`").hint(hint));
            };
            match kind {
                TokenKind::Number(literal) => return Ok(Some(literal.value)),
                TokenKind::Comment(_) => continue,
                TokenKind::Word(word) if word == ";" => return Ok(None),
                TokenKind::Word(word) if word.contains(',') => {
                    return Err(self.unknown(&word, span));
                }
                TokenKind::Word(word) => {
                    if let Some(Item::Constant(value)) = self.global(&word)? {
                        return Ok(Some(value));
                    }
                }
                TokenKind::Text(_) => {}
            }
            let message = format!("`{}` cannot stand in a table", self.spelling(span));
            return Err(Diagnostic::new(span, message).hint(hint));
        }
    }

    fn variable_named(&self, name: &str, span: Span, storage: Storage) -> Variable {
        Variable {
            name: name.to_owned(),
            storage,
            length: None,
            contents: Vec::new(),
            role: Role::Ordinary,
            library: self.file().is_some(),
            span: self.file().is_none().then_some(span),
        }
    }

    /// Computes the top cell now, for the word at `span`, and takes it off the stack.
    ///
    /// The words that give it leave the program. Any other cells that they give stay as numbers.
    fn known_operand(&mut self, span: Span) -> Parsed<Value> {
        self.check_outermost(span)?;
        self.check_operands(1, span)?;
        let first = self.take_statements_of_top_cell(span)?;
        let words = self.body.definition.words.split_off(first.words as usize);
        let leaves = (self.body.depth.unwrap_or(0) - first.depth as isize) as usize;
        self.body.depth = Some(first.depth as isize);
        let mut values = match words[..] {
            [
                Word {
                    action: Action::Push(value),
                    ..
                },
            ] => vec![value],
            _ => {
                let words = self.stand_alone(words, leaves, span);
                let words = self.compiler.program.definitions.push(words.into());
                crate::constant::compute(self.compiler, words)?
            }
        };
        let top = values.pop().expect("the statements leave a cell");
        for value in values {
            self.add(Action::Push(value), span)?;
        }
        Ok(top)
    }

    /// Removes the fewest last statements that give the top cell by themselves, and gives the
    /// first of them.
    fn take_statements_of_top_cell(&mut self, span: Span) -> Parsed<Statement> {
        let culprit = match self.top_cell_start() {
            Ok(first) => {
                return Ok(self
                    .body
                    .statements
                    .get_or_insert_default()
                    .split_off(first)[0]);
            }
            Err(culprit) => culprit,
        };
        let word = self.spelling(span);
        let message = format!("`{word}` needs a number that is known before the program runs");
        let error = Diagnostic::new(span, message);
        Err(match culprit {
            Some(culprit) => error
                .note(culprit, "this uses a variable, an array, input or output")
                .hint("compute it from numbers and constants; a `value` takes any first value"),
            None => error.hint("write the words that give it on the same line"),
        })
    }

    /// A definition of `words`, which take nothing and were the last of the top level.
    fn stand_alone(&self, mut words: Vec<Word>, leaves: usize, span: Span) -> Definition {
        let mut definition = Definition {
            file: self.file(),
            leaves: Some(leaves),
            ..Definition::default()
        };
        let mut labels = HashMap::<Label, Label>::new();
        let mut locals = HashMap::<LocalId, LocalId>::new();
        for (place, word) in words.iter_mut().enumerate() {
            let (its_labels, its_local) = word.action.names_mut();
            for label in its_labels.into_iter().flatten() {
                *label = *labels
                    .entry(*label)
                    .or_insert_with(|| definition.labels.push(0));
            }
            if let Some(local) = its_local {
                let new = || definition.locals.push(String::new());
                *local = *locals.entry(*local).or_insert_with(new);
            }
            if let Action::Label(label) = word.action {
                definition.labels[label] = place;
            }
        }
        let action = Action::Return;
        words.push(Word { action, span });
        Definition {
            words,
            ..definition
        }
    }
}
