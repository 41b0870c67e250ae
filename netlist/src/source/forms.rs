//! The forms that rust-hdl drops or mistakes before they reach its tree.

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Expr, ImplItemMethod, ItemEnum, ItemImpl, RangeLimits};

use super::lines::squeeze;

/// The items of a file that describe hardware.
#[derive(Default)]
pub struct Items<'a> {
    /// The functions marked `#[hdl_gen]`.
    pub kernels: Vec<&'a ImplItemMethod>,
    enums: Vec<&'a ItemEnum>,
    /// The types that implement `Synth` without its derive macros.
    signal_types: Vec<String>,
}

impl<'a> Visit<'a> for Items<'a> {
    fn visit_item_enum(&mut self, item: &'a ItemEnum) {
        self.enums.push(item);
    }

    fn visit_item_impl(&mut self, item: &'a ItemImpl) {
        if item
            .trait_
            .as_ref()
            .is_some_and(|(_, path, _)| ends_in(path, "Synth"))
        {
            self.signal_types.push(squeeze(&item.self_ty));
        }
        visit::visit_item_impl(self, item);
    }

    fn visit_impl_item_method(&mut self, function: &'a ImplItemMethod) {
        if function
            .attrs
            .iter()
            .any(|attribute| ends_in(&attribute.path, "hdl_gen"))
        {
            self.kernels.push(function);
        }
    }
}

impl Items<'_> {
    /// The text and the message for each misnumbered variant of an enum that a signal carries.
    pub fn misnumbered_enums(&self) -> Vec<(String, String)> {
        self.enums
            .iter()
            .filter(|item| self.signal_types.contains(&item.ident.to_string()))
            .flat_map(|item| item.variants.iter().enumerate())
            .filter_map(|(position, variant)| misnumbered(position, variant))
            .collect()
    }
}

/// The text and the message for a variant whose discriminant is not its position.
fn misnumbered(position: usize, variant: &syn::Variant) -> Option<(String, String)> {
    let (name, discriminant) = (&variant.ident, squeeze(&variant.discriminant.as_ref()?.1));
    let message = format!(
        "the Verilog numbers `{name}` by its position, {position}: use a dense enum in encoding order"
    );
    (discriminant != position.to_string()).then(|| (format!("{name}={discriminant}"), message))
}

/// The text and the message for each refused form in a kernel's body.
pub fn faults(body: &syn::Block) -> Vec<(String, String)> {
    let mut faults = Faults::default();
    faults.visit_block(body);
    faults.0
}

#[derive(Default)]
struct Faults(Vec<(String, String)>);

impl Faults {
    fn add(&mut self, at: &impl ToTokens, message: &str) {
        self.0.push((squeeze(at), message.to_owned()));
    }
}

impl Visit<'_> for Faults {
    fn visit_arm(&mut self, arm: &syn::Arm) {
        if let Some((_, guard)) = &arm.guard {
            let guard = quote::quote!(if #guard =>);
            self.add(
                &guard,
                "the Verilog drops a match guard: put an `if` inside the arm",
            );
        }
        visit::visit_arm(self, arm);
    }

    fn visit_expr_for_loop(&mut self, repeat: &syn::ExprForLoop) {
        if matches!(&*repeat.expr, Expr::Range(range) if matches!(range.limits, RangeLimits::Closed(_)))
        {
            self.add(
                &repeat.expr,
                "the Verilog leaves out the last turn of `..=`: use `..`",
            );
        }
        self.visit_block(&repeat.body);
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        const KNOWN: [&str; 6] = [
            "bits",
            "bit_cast",
            "Bits::from",
            "signed_cast",
            "signed_bit_cast",
            "unsigned_cast",
        ];
        if let Expr::Path(function) = &*call.func {
            let segments = function
                .path
                .segments
                .iter()
                .map(|segment| segment.ident.to_string());
            let name = segments.collect::<Vec<_>>().join("::");
            if !KNOWN.contains(&name.as_str())
                && !name.ends_with("::link")
                && !name.ends_with("::join")
            {
                self.add(
                    call,
                    &format!("the Verilog takes `{name}` for a cast: use a sub-block"),
                );
            }
        }
        visit::visit_expr_call(self, call);
    }

    /// The tree drops `.index()`, and with it the fact that Rust goes on in a `usize`.
    fn visit_expr_binary(&mut self, binary: &syn::ExprBinary) {
        use syn::BinOp::{Add, Mul, Shl, Sub};
        let can_wrap = match binary.op {
            Add(_) | Sub(_) | Mul(_) => is_index(&binary.left) || is_index(&binary.right),
            Shl(_) => is_index(&binary.left),
            _ => false,
        };
        if can_wrap {
            self.add(
                binary,
                "arithmetic on `.index()` has another width in the Verilog: do it on the bits",
            );
        }
        visit::visit_expr_binary(self, binary);
    }
}

fn is_index(expression: &Expr) -> bool {
    match expression {
        Expr::Paren(inner) => is_index(&inner.expr),
        Expr::Binary(binary) => is_index(&binary.left) || is_index(&binary.right),
        Expr::MethodCall(call) => call.method == "index",
        _ => false,
    }
}

fn ends_in(path: &syn::Path, name: &str) -> bool {
    path.segments
        .last()
        .is_some_and(|segment| segment.ident == name)
}
