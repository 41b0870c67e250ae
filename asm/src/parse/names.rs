//! The names in a text of assembly: registers, labels and constants.

use std::collections::HashMap;

use hamblin_isa::{DESCRIPTORS, VARIABLES, Var};

use super::hints::suggest;
use super::value::Value;
use crate::spelling::{is_reserved, one_line, split_register};
use crate::{Diagnostic, Label, Span};

/// An operand that names a part of the processor.
#[derive(Clone, Copy, Debug)]
pub(super) enum Register {
    Var(Var),
    Array(u8),
}

/// What a name stands for.
#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Label(Label),
    Constant(Value),
    Register(Register),
}

struct Entry {
    meaning: Meaning,
    /// Where it is defined; until then, where it was first used.
    span: Span,
    is_defined: bool,
}

/// The names that a text has defined or used so far.
#[derive(Default)]
pub(super) struct Names {
    entries: HashMap<String, Entry>,
    /// The name of each label.
    labels: Vec<String>,
}

impl Names {
    /// The register that `name` is, or that it was defined as.
    pub fn register(&self, name: &str, span: Span) -> Result<Option<Register>, Diagnostic> {
        let Some((letter, digits)) = split_register(name) else {
            return Ok(match self.entries.get(name).map(|entry| &entry.meaning) {
                Some(&Meaning::Register(register)) => Some(register),
                _ => None,
            });
        };
        let count = if letter == "a" {
            DESCRIPTORS
        } else {
            VARIABLES
        };
        let Some(number) = digits
            .parse()
            .ok()
            .filter(|&it: &u8| usize::from(it) < count)
        else {
            let last = count - 1;
            return Err(Diagnostic::new(
                span,
                format!("there are only {letter}0 to {letter}{last}"),
            ));
        };
        Ok(Some(match letter {
            "r" => Register::Var(Var::Local(number)),
            "g" => Register::Var(Var::Global(number)),
            _ => Register::Array(number),
        }))
    }

    /// Whether `name` has been defined or used.
    pub fn has(&self, name: &str) -> bool {
        self.entries.contains_key(name)
    }

    /// The value of `name`. One that is new is a label that is still to be defined.
    pub fn value(&mut self, name: String, span: Span) -> Result<Value, Diagnostic> {
        let is_register = is_reserved(&name);
        match &self.entry(name, span).meaning {
            Meaning::Label(label) if !is_register => Ok(Value::Sum(0, vec![(*label, 1)])),
            Meaning::Constant(value) => Ok(value.clone()),
            _ => Err(Diagnostic::new(
                span,
                "a register cannot be part of an expression",
            )),
        }
    }

    /// Defines `name` as a label.
    pub fn define_label(&mut self, name: String, span: Span) -> Result<Label, Diagnostic> {
        require_free(&name, span)?;
        let entry = self.entry(name, span);
        match entry.meaning {
            Meaning::Label(label) if !entry.is_defined => {
                (entry.span, entry.is_defined) = (span, true);
                Ok(label)
            }
            _ => Err(taken(entry, span)),
        }
    }

    /// Defines `name` as a constant, or as another name for a register.
    pub fn define(&mut self, name: String, span: Span, meaning: Meaning) -> Result<(), Diagnostic> {
        require_free(&name, span)?;
        let earlier = self.entries.insert(
            name,
            Entry {
                meaning,
                span,
                is_defined: true,
            },
        );
        earlier.map_or(Ok(()), |earlier| Err(taken(&earlier, span)))
    }

    /// The name of each label, once all are defined.
    pub fn finish(self) -> Result<Vec<String>, Diagnostic> {
        let undefined = self.entries.iter().filter(|(_, entry)| !entry.is_defined);
        let Some((name, entry)) = undefined.min_by_key(|(_, entry)| entry.span) else {
            return Ok(self.labels);
        };
        let error = Diagnostic::new(entry.span, format!("undefined label `{}`", one_line(name)));
        let defined = self.entries.iter().filter(|(_, entry)| entry.is_defined);
        Err(suggest(error, name, defined.map(|(name, _)| name.as_str())))
    }

    fn entry(&mut self, name: String, span: Span) -> &mut Entry {
        self.entries.entry(name).or_insert_with_key(|name| {
            self.labels.push(name.clone());
            Entry {
                meaning: Meaning::Label(Label(self.labels.len() - 1)),
                span,
                is_defined: false,
            }
        })
    }
}

fn require_free(name: &str, span: Span) -> Result<(), Diagnostic> {
    if is_reserved(name) {
        return Err(Diagnostic::new(span, "this is a register's name").hint("choose another"));
    }
    Ok(())
}

fn taken(earlier: &Entry, span: Span) -> Diagnostic {
    if earlier.is_defined {
        Diagnostic::new(span, "this name is defined twice").note(earlier.span, "first here")
    } else {
        Diagnostic::new(earlier.span, "a constant must be defined before it is used")
            .note(span, "it is defined here")
    }
}
