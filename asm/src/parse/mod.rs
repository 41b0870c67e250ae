//! From text to an [`Assembly`], a line at a time.

mod expression;
mod hints;
mod names;
mod tokens;
mod value;

use std::collections::HashSet;

use hamblin_isa::{LastField, Op};

use crate::assembly::Item;
use crate::{
    Assembly, Diagnostic, Lines, MAX_WARNINGS, Scope, ScopeId, Site, Source, Span, Statement, Type,
};
use expression::expression;
use names::{Meaning, Names, Register};
use tokens::{Kind, Tokens};
use value::Value;

type Result<T = ()> = std::result::Result<T, Diagnostic>;

impl Assembly {
    /// Parses `text`, whose lines end in `\n`. The source map calls it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        Ok(Self::parse_with_warnings(text, name)?.0)
    }

    /// Like [`Self::parse`], and also gives warnings about text that may be misread.
    pub fn parse_with_warnings(text: &str, name: &str) -> Result<(Self, Vec<Diagnostic>)> {
        let mut parser = Parser::default();
        let lines = Lines::new(text);
        let mut warnings = Vec::new();
        for line in (1..).map_while(|number| lines.span(number)) {
            let mut tokens = Tokens::new(text, line)?;
            parser.line(&mut tokens)?;
            warnings.append(&mut tokens.warnings);
            warnings.truncate(MAX_WARNINGS);
        }
        let mut assembly = Self {
            names: parser.names.finish()?,
            ..parser.assembly
        };
        assembly.map.add_source(Source {
            name: name.into(),
            text: text.into(),
            library: false,
        });
        assembly.find_scopes();
        Ok((assembly, warnings))
    }

    /// Takes each label that is called for the start of a definition.
    fn find_scopes(&mut self) {
        let called = self.items.iter().filter_map(|(item, _)| match item {
            Item::Statement(Statement {
                op: Op::Call,
                target,
                ..
            }) => *target,
            _ => None,
        });
        let called: HashSet<_> = called.collect();
        let mut scope: ScopeId = self.map.add_scope(Scope::default());
        for (item, site) in &self.items {
            match (item, site) {
                (Item::Label(label), _) if called.contains(label) => {
                    let name = self.names[label.0].clone();
                    scope = self.map.add_scope(Scope {
                        name,
                        ..Scope::default()
                    });
                }
                (_, Some(site)) => self.map.sites[site.0 as usize].scope = scope,
                _ => {}
            }
        }
    }
}

#[derive(Default)]
struct Parser {
    assembly: Assembly,
    names: Names,
}

impl Parser {
    fn line(&mut self, tokens: &mut Tokens) -> Result {
        while tokens.next.kind != Kind::End {
            let (name, span) = name(tokens, "an instruction, a label or a directive")?;
            if tokens.accept(':')? {
                let label = self.names.define_label(name, span)?;
                self.assembly.place(label);
                continue;
            }
            if tokens.accept('=')? {
                self.constant(name, span, tokens)?;
            } else if let Some(item) = self.item(&name, span, tokens)? {
                let site = Site {
                    span: span.to(tokens.last),
                    ..Site::default()
                };
                self.assembly
                    .items
                    .push((item, Some(self.assembly.map.add_site(site))));
            }
            if tokens.next.kind != Kind::End {
                let hint = "commas separate operands, and `;` starts a comment";
                return Err(tokens.expected("the end of the line").hint(hint));
            }
        }
        Ok(())
    }

    fn constant(&mut self, name: String, span: Span, tokens: &mut Tokens) -> Result {
        let meaning = match self.register(tokens)? {
            Some(register) => Meaning::Register(register),
            None => Meaning::Constant(expression(tokens, &mut self.names)?.0),
        };
        self.names.define(name, span, meaning)
    }

    /// Reads the operands of the instruction or directive `word`, and gives what it puts in memory.
    fn item(&mut self, word: &str, span: Span, tokens: &mut Tokens) -> Result<Option<Item>> {
        Ok(Some(match word {
            ".align" => Item::Align,
            ".byte" => Item::Bytes(list(tokens, |tokens| self.bytes(tokens))?.concat()),
            ".word" => Item::Words(list(tokens, |tokens| {
                Ok(expression(tokens, &mut self.names)?.0.into_number())
            })?),
            ".zero" => return self.zeroed(tokens).map(|()| None),
            ".result" => {
                self.assembly.map.result.extend(list(tokens, cell_type)?);
                return Ok(None);
            }
            _ => {
                let next = match &tokens.next.kind {
                    Kind::Name(next) => Some(next.as_str()),
                    _ => None,
                };
                let op = Op::from_mnemonic(word).ok_or_else(|| hints::unknown(word, next, span))?;
                Item::Statement(self.statement(op, tokens)?)
            }
        }))
    }

    fn statement(&mut self, op: Op, tokens: &mut Tokens) -> Result<Statement> {
        let mut statement = Statement::new(op);
        if tokens.next.kind != Kind::End {
            list(tokens, |tokens| self.operand(&mut statement, tokens))?;
        }
        if let Some((span, operand)) = tokens.hash_operand()
            && (!operand.starts_with(char::is_alphabetic)
                || self.names.has(&operand.to_lowercase()))
        {
            let message = "`#` starts a comment, so this operand is ignored";
            tokens
                .warnings
                .push(Diagnostic::new(span, message).hint(tokens::NO_HASH));
        }
        Ok(statement)
    }

    /// Reads the next operand into `statement`.
    fn operand(&mut self, statement: &mut Statement, tokens: &mut Tokens) -> Result {
        let start = tokens.next.span;
        let before_array = statement.array.is_none();
        let before_imm = before_array && statement.imm.is_none();
        let is_in_order = match self.register(tokens)? {
            Some(Register::Var(var)) => statement.var.replace(var).is_none() && before_imm,
            Some(Register::Array(array)) => statement.array.replace(array).is_none(),
            None => {
                let (value, span) = expression(tokens, &mut self.names)?;
                if branches(statement.op) && tokens.next.kind == Kind::End {
                    let not_a_label = || Diagnostic::new(span, "expected the label to branch to");
                    statement.target = Some(value.label().ok_or_else(not_a_label)?);
                    return Ok(());
                }
                if matches!(value, Value::Real(_)) && statement.op != Op::Lit {
                    return Err(Diagnostic::new(span, "only `lit` takes a real"));
                }
                statement.imm = Some(value.into_number());
                before_imm
            }
        };
        is_in_order.then_some(()).ok_or_else(|| {
            Diagnostic::new(start.to(tokens.last), "this operand is out of place")
                .hint("the order is a variable, a number, then an array or a label")
        })
    }

    /// Takes the next token if it names a register.
    fn register(&self, tokens: &mut Tokens) -> Result<Option<Register>> {
        let Kind::Name(name) = &tokens.next.kind else {
            return Ok(None);
        };
        let register = self.names.register(name, tokens.next.span)?;
        register
            .map(|register| tokens.take().map(|_| register))
            .transpose()
    }

    fn bytes(&mut self, tokens: &mut Tokens) -> Result<Vec<u8>> {
        if let Kind::Text(text) = &mut tokens.next.kind {
            let text = std::mem::take(text);
            return tokens.take().map(|_| text);
        }
        Ok(vec![self.number_from(-128, 255, tokens)? as u8])
    }

    fn zeroed(&mut self, tokens: &mut Tokens) -> Result {
        let (name, span) = name(tokens, "a label for the zeroed bytes")?;
        let label = self.names.define_label(name, span)?;
        if !tokens.accept(',')? {
            return Err(tokens.expected("a comma and the number of bytes"));
        }
        let bytes = self.number_from(0, u32::MAX.into(), tokens)?;
        self.assembly.zeroed(label, bytes as u32);
        Ok(())
    }

    fn number_from(&mut self, least: i64, most: i64, tokens: &mut Tokens) -> Result<i64> {
        let (value, span) = expression(tokens, &mut self.names)?;
        value
            .constant()
            .filter(|value| (least..=most).contains(value))
            .ok_or_else(|| {
                Diagnostic::new(span, format!("expected an int from {least} to {most}"))
                    .hint("it may name the constants above it, but no label")
            })
    }
}

/// Reads one or more things, with commas between them.
fn list<T>(tokens: &mut Tokens, mut one: impl FnMut(&mut Tokens) -> Result<T>) -> Result<Vec<T>> {
    let mut all = vec![one(tokens)?];
    while tokens.accept(',')? {
        all.push(one(tokens)?);
    }
    Ok(all)
}

fn name(tokens: &mut Tokens, wanted: &str) -> Result<(String, Span)> {
    let Kind::Name(name) = &mut tokens.next.kind else {
        return Err(tokens.expected(wanted));
    };
    Ok((std::mem::take(name), tokens.take()?.span))
}

fn cell_type(tokens: &mut Tokens) -> Result<Type> {
    const WANTED: &str = "`int` or `real`";
    match name(tokens, WANTED)? {
        (name, _) if name == "int" => Ok(Type::Int),
        (name, _) if name == "real" => Ok(Type::Real),
        (name, _) if name == "i64" => Ok(Type::I64),
        (name, _) if name == "f64" => Ok(Type::F64),
        (_, span) => Err(Diagnostic::new(span, format!("expected {WANTED}"))),
    }
}

fn branches(op: Op) -> bool {
    op.rows()
        .iter()
        .any(|row| matches!(row.last, Some(LastField::Offset(_))))
}
