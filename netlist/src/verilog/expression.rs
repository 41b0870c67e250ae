//! Translates expressions. Every operand is given the width of its Rust type, so Verilog's rules
//! find nothing to widen, and the text means what the Rust does.

use rust_hdl::prelude::ast::{VerilogExpression as Source, VerilogOp, VerilogOpUnary};

use super::nets::{Kind, Net, Nets};
use crate::design::Literal;
use crate::graph::mask;
use crate::meaning::Scope;

pub type Written<T = Expression> = Result<T, String>;

/// An expression in Verilog.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expression {
    pub text: String,
    pub width: u32,
    /// Its outermost operator, if an operand would need brackets for it.
    operator: Option<&'static str>,
    /// The nets in it, each with a mask of the bits that it reads.
    pub reads: Vec<(Net, u64)>,
    /// The enums' labels in it, each with its width and its code.
    pub labels: Vec<(String, u32, u64)>,
}

/// `value` as a literal of `width` bits.
pub fn literal(value: u64, width: u32) -> String {
    match value {
        _ if width == 1 => format!("1'b{value}"),
        ..127 => format!("{width}'d{value}"),
        _ => format!("{width}'h{value:00$x}", width.div_ceil(4) as usize),
    }
}

impl Expression {
    pub fn number(value: u64, width: u32) -> Self {
        Self {
            text: literal(value, width),
            width,
            ..Self::default()
        }
    }

    fn of(text: String, width: u32, operator: Option<&'static str>, parts: &[&Self]) -> Self {
        let reads = parts.iter().flat_map(|part| part.reads.clone()).collect();
        let labels = parts.iter().flat_map(|part| part.labels.clone()).collect();
        Self {
            text,
            width,
            operator,
            reads,
            labels,
        }
    }

    /// Its text as an operand. Only a chain of one operator, `chained`, goes without brackets.
    fn operand(&self, chained: &str) -> String {
        match self.operator {
            Some(operator) if operator != chained => format!("({})", self.text),
            _ => self.text.clone(),
        }
    }

    /// `test ? then : otherwise`.
    pub fn choice(test: &Self, then: &Self, otherwise: &Self) -> Self {
        let bare = |it: &Self| {
            if it.operator == Some("?") {
                it.operand("")
            } else {
                it.text.clone()
            }
        };
        let text = format!("{} ? {} : {}", test.operand(""), bare(then), otherwise.text);
        Self::of(text, then.width, Some("?"), &[test, then, otherwise])
    }

    /// `pieces` side by side, each at its offset, with zeros between them.
    fn joined(mut pieces: Vec<(u32, Self)>, width: u32) -> Option<Self> {
        pieces.sort_by_key(|piece| piece.0);
        let (mut parts, mut end) = (Vec::new(), 0);
        for (offset, piece) in pieces
            .into_iter()
            .map(|(at, it)| (at, Some(it)))
            .chain([(width, None)])
        {
            let gap = offset.checked_sub(end)?;
            parts.extend((gap > 0).then(|| Self::number(0, gap)));
            end = offset + piece.as_ref().map_or(0, |it| it.width);
            parts.extend(piece);
        }
        if parts.len() == 1 {
            return parts.pop();
        }
        let texts: Vec<_> = parts.iter().rev().map(|part| part.text.as_str()).collect();
        Some(Self::of(
            format!("{{{}}}", texts.join(", ")),
            width,
            None,
            &Vec::from_iter(&parts),
        ))
    }
}

/// Translates the expressions of one block.
pub struct Translator<'a> {
    pub nets: &'a Nets<'a>,
    pub block: usize,
    pub scope: Scope<'a>,
}

impl Translator<'_> {
    /// `source` with `width` bits.
    pub fn sized(&self, source: &Source, width: u32) -> Written {
        match (self.width(source), source) {
            (Some(own), _) if own < width => {
                Expression::joined(vec![(0, self.sized(source, own)?)], width)
                    .ok_or_else(String::new)
            }
            (Some(own), Source::Signal(name)) if own > width => self.bits(name, 0, width),
            (Some(own), _) if own > width => Err("only a named signal can be narrowed".into()),
            _ => self.exact(source, width),
        }
    }

    /// `source` with the width of its own type.
    pub fn whole(&self, source: &Source) -> Written {
        match (self.width(source), self.constant(source)) {
            (Some(width), _) => self.exact(source, width),
            (None, Some(number)) => Ok(Expression {
                text: number.to_string(),
                ..Expression::number(0, 32)
            }),
            (None, None) => {
                Err("this expression has no width of its own: give it a `Local`".into())
            }
        }
    }

    /// The value of an expression of numbers and loops' variables.
    pub fn constant(&self, source: &Source) -> Option<u64> {
        match source {
            Source::Literal(literal) => Some(Literal::of(literal)?.value),
            Source::Signal(name) => Some(self.scope.loops.iter().rfind(|it| it.0 == *name)?.1),
            Source::Paren(inner) => self.constant(inner),
            Source::Binary(left, op, right) => {
                let (left, right) = (self.constant(left)?, self.constant(right)?);
                match op {
                    VerilogOp::Add => left.checked_add(right),
                    VerilogOp::Sub => left.checked_sub(right),
                    VerilogOp::Mul => left.checked_mul(right),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The width of its Rust type, unless it is a number, which takes that of what it meets.
    fn width(&self, source: &Source) -> Option<u32> {
        use VerilogOp::*;
        match source {
            Source::Signal(name) => {
                Some(self.nets.design.signals[self.scope.signal(name).ok()?].width)
            }
            Source::Literal(_) => None,
            Source::Cast(_, width) | Source::Slice(_, width, _) => Some(*width as u32),
            Source::Paren(inner)
            | Source::Signed(inner)
            | Source::Unsigned(inner)
            | Source::IndexReplace(inner, ..)
            | Source::Unary(VerilogOpUnary::Not | VerilogOpUnary::Neg, inner)
            | Source::Binary(inner, Shl | Shr, _) => self.width(inner),
            Source::Binary(left, Mul, right) => self.width(left).or(self.width(right)).map(|_| 32),
            Source::Binary(left, Add | Sub | BitAnd | BitOr | BitXor, right) => {
                self.width(left).or(self.width(right))
            }
            Source::Binary(..) | Source::Unary(..) | Source::Index(..) => Some(1),
        }
    }

    fn exact(&self, source: &Source, width: u32) -> Written {
        if let Some(number) = self.constant(source) {
            return Ok(Expression::number(number, width));
        }
        if let Some(joined) = self
            .pieces(source)
            .and_then(|it| Expression::joined(it, width))
        {
            return Ok(joined);
        }
        match source {
            Source::Signal(name) => self
                .label(name, width)
                .map_or_else(|| self.bits(name, 0, width), Ok),
            Source::Paren(inner) | Source::Cast(inner, _) => self.sized(inner, width),
            Source::Index(of, offset) | Source::Slice(of, _, offset) => {
                self.slice(of, offset, width)
            }
            Source::Unary(op, inner) => self.unary(op, inner, width),
            Source::Binary(left, op, right) => self.binary(left, op, right, width),
            _ => Err("signed values and `replace_bit` are not written as Verilog".into()),
        }
    }

    /// The parts of an `|` of values that have been widened and shifted, each with its offset.
    fn pieces(&self, source: &Source) -> Option<Vec<(u32, Expression)>> {
        match source {
            Source::Paren(inner) => self.pieces(inner),
            Source::Cast(inner, width) if self.width(inner)? < *width as u32 => {
                Some(vec![(0, self.whole(inner).ok()?)])
            }
            Source::Binary(left, VerilogOp::BitOr, right) => {
                Some([self.pieces(left)?, self.pieces(right)?].concat())
            }
            Source::Binary(value, VerilogOp::Shl, by) => {
                let by = self.constant(by)? as u32;
                Some(
                    self.pieces(value)?
                        .into_iter()
                        .map(|(at, piece)| (at + by, piece))
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// An enum's label: `Source$ProductLow` is `SOURCE_PRODUCT_LOW`.
    pub fn label(&self, name: &str, width: u32) -> Option<Expression> {
        let code = *self.scope.block.labels.get(name)?;
        let mut text = String::new();
        for letter in name.chars().filter(|&it| it != '$') {
            text.extend((letter.is_uppercase() && !text.is_empty()).then_some('_'));
            text.push(letter.to_ascii_uppercase());
        }
        Some(Expression {
            labels: vec![(text.clone(), width, code)],
            text,
            width,
            ..Expression::default()
        })
    }

    /// `width` bits of the signal `name`, from `offset` up. They lie within one field.
    pub fn bits(&self, name: &str, offset: u32, width: u32) -> Written {
        let design = self.nets.design;
        let wires = design.signals[self.scope.signal(name)?].wires.clone();
        let net = match self.nets.kind(wires.start) {
            Kind::Text => wires.start,
            _ => wires
                .clone()
                .rfind(|&it| design.wires[it].offset <= offset)
                .unwrap_or(wires.start),
        };
        let (low, whole) = (offset - design.wires[net].offset, self.nets.width(net));
        let range = match width {
            _ if low + width > whole => {
                return Err(format!("only one field of `{name}` can be read at a time"));
            }
            _ if width == whole => String::new(),
            1 => format!("[{low}]"),
            _ => format!("[{}:{low}]", low + width - 1),
        };
        let (text, reads) = (
            self.nets.name(net, self.block) + &range,
            vec![(net, mask(width) << low)],
        );
        Ok(Expression {
            text,
            width,
            reads,
            ..Expression::default()
        })
    }

    fn slice(&self, of: &Source, offset: &Source, width: u32) -> Written {
        let Source::Signal(name) = of else {
            return Err("only a named signal can be sliced".into());
        };
        if let Some(offset) = self.constant(offset) {
            return self.bits(name, offset as u32, width);
        }
        let of = self.whole(of)?;
        let offset = self.sized(offset, of.width.next_power_of_two().ilog2())?;
        let extent = if width == 1 {
            String::new()
        } else {
            format!(" +: {width}")
        };
        Ok(Expression::of(
            format!("{}[{}{extent}]", of.text, offset.text),
            width,
            None,
            &[&of, &offset],
        ))
    }

    fn unary(&self, op: &VerilogOpUnary, inner: &Source, width: u32) -> Written {
        let (sign, inner) = match op {
            VerilogOpUnary::Not => (
                if width == 1 { "!" } else { "~" },
                self.sized(inner, width)?,
            ),
            VerilogOpUnary::Neg => ("-", self.sized(inner, width)?),
            VerilogOpUnary::All => ("&", self.whole(inner)?),
            VerilogOpUnary::Any => ("|", self.whole(inner)?),
            VerilogOpUnary::Xor => ("^", self.whole(inner)?),
        };
        let is_stacked = inner.operator.is_none() && inner.text.starts_with(['!', '~', '-']);
        let operand = if is_stacked {
            format!("({})", inner.text)
        } else {
            inner.operand("")
        };
        // Beside a binary operator, a reduction could be read as a part of it.
        let operator = "&|^".contains(sign).then_some("reduction");
        Ok(Expression::of(
            format!("{sign}{operand}"),
            width,
            operator,
            &[&inner],
        ))
    }

    fn binary(&self, left: &Source, op: &VerilogOp, right: &Source, width: u32) -> Written {
        use VerilogOp::*;
        let sign = match op {
            Add => "+",
            Sub => "-",
            Mul => "*",
            BitAnd | LogicalAnd => {
                if width == 1 {
                    "&&"
                } else {
                    "&"
                }
            }
            BitOr | LogicalOr => {
                if width == 1 {
                    "||"
                } else {
                    "|"
                }
            }
            BitXor => "^",
            Shl => "<<",
            Shr => ">>",
            Eq => "==",
            Ne => "!=",
            Lt => "<",
            Le => "<=",
            Gt => ">",
            Ge => ">=",
        };
        let compares = matches!(op, Eq | Ne | Lt | Le | Gt | Ge);
        let common = if compares {
            self.width(left).or(self.width(right)).unwrap_or(32)
        } else {
            width
        };
        let (left, right) = match op {
            Shl | Shr => (self.sized(left, width)?, self.whole(right)?),
            _ => (self.sized(left, common)?, self.sized(right, common)?),
        };
        let text = format!(
            "{} {sign} {}",
            left.operand(if compares { "" } else { sign }),
            right.operand("")
        );
        Ok(Expression::of(text, width, Some(sign), &[&left, &right]))
    }
}
