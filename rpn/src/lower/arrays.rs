//! The words that have a signature: checks their operands, and gives their operations.

use hamblin_asm::{Diagnostic, Type};
use hamblin_codegen::Constant;
use hamblin_codegen::ir::{Op, Shuffle, Through, Unary};
use hamblin_isa::Binary;

use super::lowering::{Lowered, Lowering};
use crate::signature::{Does, Signature, Takes};
use crate::ty::{Kind, Ty};
use crate::types::Stack;

impl Lowering<'_> {
    pub(super) fn signature(&mut self, word: &Signature, stack: Stack) -> Lowered {
        let found = self.compiler.typer.stacks.tops(stack, word.takes.len());
        if found.contains(&Ty::Clash) {
            return Ok(());
        }
        let kind = word.array(&found).kind().unwrap_or(Kind::Reals);
        let mut wanted = Vec::new();
        for (at, (&takes, &ty)) in word.takes.iter().zip(&found).enumerate() {
            let ty = ty.settled();
            wanted.push(admit(takes, ty, kind).ok_or_else(|| self.refuse(word, at, ty, kind))?);
        }
        self.convert(stack, wanted.iter().rev().copied())?;
        let through = Through {
            storage: kind.storage(),
            view: None,
        };
        let (push, scale) = (
            |int| Op::Push(Constant::Int(int)),
            2 * i32::from(kind != Kind::Bytes),
        );
        let retype = |ty| Op::Unary(Unary::Retype(ty));
        match word.does {
            Does::Load => self.emit(Op::Load(through)),
            Does::Store => self.emit(Op::Store(through)),
            Does::Length => self.emit_all([push(16 + scale), Op::Binary(Binary::ShiftRight)]),
            Does::Scale => self.emit_all([Op::Shuffle(Shuffle::Drop), push(scale)]),
            Does::ToBits => self.emit(retype(Type::Int)),
            Does::WithBits => self.emit_all([Op::Shuffle(Shuffle::Nip), retype(Type::Array)]),
            Does::Call(name) => {
                // One copy serves both a table and an array.
                let shared = |ty: &Ty| {
                    ty.kind().map_or(*ty, |kind| Ty::Array {
                        kind,
                        writable: true,
                    })
                };
                let arguments = Vec::from_iter(wanted.iter().map(shared));
                let results = Vec::from_iter(word.result(&found).map(Ty::plain));
                let call = self.compiler.library_call(name, &arguments, &results)?;
                self.emit(call);
            }
        }
        Ok(())
    }

    /// The error for `found` as the operand `at` of `word`, whose array holds `kind`.
    fn refuse(&self, word: &Signature, at: usize, found: Ty, kind: Kind) -> Diagnostic {
        let (takes, holds_reals) = (word.takes[at], kind == Kind::Reals);
        let wanted = match takes {
            Takes::Element if holds_reals => "a number",
            Takes::Int | Takes::Element => "an int",
            Takes::Elements if !holds_reals => "an array of bytes or ints",
            Takes::Array | Takes::Elements => "an array",
            Takes::Writable => "an array that can be written",
            Takes::Data => "an array of bytes or ints",
            Takes::Buffer => "an array of bytes or ints that can be written",
            Takes::Bytes => "an array of bytes",
        };
        let which = match word.takes.len() {
            1 => String::new(),
            _ => format!(
                " as its {} operand",
                ["first", "second", "third", "fourth", "fifth", "sixth"][at]
            ),
        };
        let (name, given) = (word.name, found.described());
        let message = format!("`{name}` needs {wanted}{which}, but it is given {given}");
        Diagnostic::new(self.span, message).hint(match (takes, found) {
            (Takes::Writable | Takes::Buffer, Ty::Array { writable: false, .. }) => {
                "tables and text are read-only; `copy` one into an array of `ints`, `bytes` or `reals`".to_owned()
            }
            (Takes::Int | Takes::Element, Ty::Real) => "`trunc`, `floor`, `ceil` and `round` make an int".to_owned(),
            _ => format!("its operands are {}", crate::help::effect(name)),
        })
    }
}

/// The type that an operand of type `found` must get, if it will do. The word's array holds `kind`.
fn admit(takes: Takes, found: Ty, kind: Kind) -> Option<Ty> {
    let Ty::Array {
        kind: own,
        writable,
    } = found
    else {
        let wanted = match takes {
            Takes::Int => Ty::Int,
            Takes::Element => kind.element(),
            _ => return None,
        };
        return found.fits(wanted).then_some(wanted);
    };
    let will_do = match takes {
        Takes::Int | Takes::Element => false,
        Takes::Elements => own.element().fits(kind.element()),
        Takes::Array => true,
        Takes::Writable => writable,
        Takes::Data => own != Kind::Reals,
        Takes::Buffer => own != Kind::Reals && writable,
        Takes::Bytes => own == Kind::Bytes,
    };
    will_do.then_some(found)
}
