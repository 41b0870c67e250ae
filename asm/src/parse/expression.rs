//! Expressions: C's operators on numbers, and sums of multiples of labels.

use super::names::Names;
use super::tokens::{Kind, Tokens};
use super::value::{Value, apply};
use crate::{Diagnostic, Span};

/// The binary operators, from loosest to tightest.
const LEVELS: [&str; 5] = ["|", "&", "<>", "+-", "*/"];
const MAX_NESTING: usize = 64;

/// Reads an expression, and gives its value and its place.
pub(super) fn expression(
    tokens: &mut Tokens,
    names: &mut Names,
) -> Result<(Value, Span), Diagnostic> {
    let start = tokens.next.span;
    let value = Reader {
        tokens,
        names,
        nesting: 0,
    }
    .binary(0)?;
    Ok((value, start.to(tokens.last)))
}

struct Reader<'a, 'b> {
    tokens: &'a mut Tokens<'b>,
    names: &'a mut Names,
    nesting: usize,
}

impl Reader<'_, '_> {
    fn binary(&mut self, level: usize) -> Result<Value, Diagnostic> {
        let Some(signs) = LEVELS.get(level) else {
            return self.operand();
        };
        let start = self.tokens.next.span;
        let mut left = self.binary(level + 1)?;
        while let Kind::Sign(sign) = self.tokens.next.kind
            && signs.contains(sign)
        {
            self.tokens.take()?;
            let right = self.binary(level + 1)?;
            left = self.apply(start, left, sign, right)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Value, Diagnostic> {
        if !matches!(
            self.tokens.next.kind,
            Kind::Int(_) | Kind::Real(_) | Kind::Name(_) | Kind::Sign('(' | '+' | '-')
        ) {
            return Err(self.tokens.expected("a number or a name"));
        }
        let token = self.tokens.take()?;
        if self.nesting == MAX_NESTING {
            let message = format!("an expression may nest {MAX_NESTING} levels deep");
            return Err(Diagnostic::new(token.span, message));
        }
        self.nesting += 1;
        let value = match token.kind {
            Kind::Int(value) => Value::Sum(value, Vec::new()),
            Kind::Real(real) => Value::Real(real),
            Kind::Name(name) => self.names.value(name, token.span)?,
            Kind::Sign('(') => self.bracket()?,
            Kind::Sign('-') => match self.operand()? {
                Value::Real(real) => Value::Real(-real),
                sum => self.apply(token.span, Value::Sum(0, Vec::new()), '-', sum)?,
            },
            _ => self.operand()?,
        };
        self.nesting -= 1;
        Ok(value)
    }

    fn bracket(&mut self) -> Result<Value, Diagnostic> {
        let value = self.binary(0)?;
        if self.tokens.accept(')')? {
            Ok(value)
        } else {
            Err(self.tokens.expected("`)`"))
        }
    }

    fn apply(&self, start: Span, a: Value, sign: char, b: Value) -> Result<Value, Diagnostic> {
        apply(a, sign, b).map_err(|why| Diagnostic::new(start.to(self.tokens.last), why))
    }
}
