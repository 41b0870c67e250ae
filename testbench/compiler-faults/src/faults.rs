//! Finds the small changes that can be made to a file of Rust.

use std::ops::Range;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Lit, UnOp};

/// One wrong expression in the place of a right one.
#[derive(Clone, Debug)]
pub struct Fault {
    /// Made from the file's name and the text of the line, so it outlasts edits elsewhere.
    pub id: u32,
    pub file: String,
    pub line: usize,
    pub place: Range<usize>,
    pub right: String,
    pub wrong: String,
}

impl Fault {
    /// Its place in the order that `seed` draws. This is SplitMix64's mixer: under a checksum, which
    /// is linear, the samples of two seeds would be either nearly the same or disjoint.
    pub fn rank(&self, seed: u32) -> u64 {
        let mix = |bits: u64, shift: u32| bits ^ bits >> shift;
        let bits = u64::from(seed) << 32 | u64::from(self.id);
        let bits = mix(bits, 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        mix(mix(bits, 27).wrapping_mul(0x94D0_49BB_1331_11EB), 31)
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [right, wrong] = [&self.right, &self.wrong]
            .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
        let Self { id, file, line, .. } = self;
        write!(f, "{id:08x} {file}:{line}: `{right}` to `{wrong}`")
    }
}

/// Every fault that `source` can have, but for those in macros, in constants and in tests.
pub fn find(file: &str, source: &str) -> syn::Result<Vec<Fault>> {
    let mut finder = Finder {
        file,
        source,
        faults: Vec::new(),
    };
    finder.visit_file(&syn::parse_file(source)?);
    Ok(finder.faults)
}

struct Finder<'a> {
    file: &'a str,
    source: &'a str,
    faults: Vec<Fault>,
}

impl<'a> Finder<'a> {
    fn text(&self, expression: &Expr) -> &'a str {
        &self.source[expression.span().byte_range()]
    }

    fn add(&mut self, expression: &Expr, wrong: String) {
        let (file, line) = (self.file, expression.span().start().line);
        let context = self.source.lines().nth(line - 1).unwrap_or_default().trim();
        // A fault keeps its id when its file moves between the compiler's two crates.
        let home = file.replace("codegen/", "rpn/");
        let mut id = crc32fast::hash(format!("{home} {context} {wrong}").as_bytes());
        while self.faults.iter().any(|fault| fault.id == id) {
            id = crc32fast::hash(&id.to_le_bytes());
        }
        self.faults.push(Fault {
            id,
            file: file.to_owned(),
            line,
            place: expression.span().byte_range(),
            right: self.text(expression).to_owned(),
            wrong,
        });
    }

    /// A condition that never holds is a case that was forgotten.
    fn add_condition(&mut self, condition: &Expr) {
        if !binds(condition) {
            self.add(condition, "false".into());
        }
    }

    fn wrong_form(&self, expression: &Expr) -> Option<String> {
        Some(match expression {
            Expr::Binary(binary) if !binds(expression) => {
                let op = wrong_operator(&binary.op)?;
                let [left, right] = [&binary.left, &binary.right].map(|side| match **side {
                    Expr::Binary(_) | Expr::Cast(_) => format!("({})", self.text(side)),
                    _ => self.text(side).to_owned(),
                });
                format!("{left} {op} {right}")
            }
            Expr::Unary(unary) if !matches!(unary.op, UnOp::Deref(_)) => {
                self.text(&unary.expr).to_owned()
            }
            Expr::Lit(literal) => match &literal.lit {
                Lit::Bool(flag) => (!flag.value).to_string(),
                Lit::Int(int) => {
                    format!("{}{}", int.base10_parse::<u128>().ok()? + 1, int.suffix())
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}

fn wrong_operator(op: &BinOp) -> Option<&'static str> {
    Some(match op {
        BinOp::Lt(_) => "<=",
        BinOp::Le(_) => "<",
        BinOp::Gt(_) => ">=",
        BinOp::Ge(_) => ">",
        BinOp::Eq(_) => "!=",
        BinOp::Ne(_) => "==",
        BinOp::And(_) => "||",
        BinOp::Or(_) => "&&",
        BinOp::Add(_) => "-",
        BinOp::Sub(_) | BinOp::Mul(_) => "+",
        BinOp::Div(_) => "*",
        BinOp::Rem(_) => "/",
        BinOp::Shl(_) => ">>",
        BinOp::Shr(_) => "<<",
        BinOp::BitAnd(_) | BinOp::BitXor(_) => "|",
        BinOp::BitOr(_) => "&",
        BinOp::AddAssign(_) => "-=",
        BinOp::SubAssign(_) => "+=",
        BinOp::BitAndAssign(_) => "|=",
        BinOp::BitOrAssign(_) => "&=",
        _ => return None,
    })
}

/// Whether `expression` is a `let` or a chain with one, which cannot stand inside a switch.
fn binds(expression: &Expr) -> bool {
    match expression {
        Expr::Binary(binary) => binds(&binary.left) || binds(&binary.right),
        _ => matches!(expression, Expr::Let(_)),
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_expr(&mut self, expression: &Expr) {
        if let Some(wrong) = self.wrong_form(expression) {
            self.add(expression, wrong);
        }
        match expression {
            Expr::If(choice) => self.add_condition(&choice.cond),
            Expr::While(repeat) => self.add_condition(&repeat.cond),
            _ => {}
        }
        visit::visit_expr(self, expression);
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        if let Some((_, guard)) = &arm.guard {
            self.add_condition(guard);
        }
        visit::visit_arm(self, arm);
    }

    fn visit_item(&mut self, item: &syn::Item) {
        match item {
            syn::Item::Const(_) | syn::Item::Static(_) | syn::Item::Enum(_) => {}
            syn::Item::Fn(function) if function.sig.constness.is_some() => {}
            syn::Item::Mod(module) if module.ident == "tests" => {}
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_impl_item(&mut self, item: &syn::ImplItem) {
        if matches!(item, syn::ImplItem::Fn(function) if function.sig.constness.is_none()) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_pat(&mut self, _: &syn::Pat) {}

    fn visit_type(&mut self, _: &syn::Type) {}
}
