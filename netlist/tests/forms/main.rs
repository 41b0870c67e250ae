//! Small designs that must be refused at their line, or must simulate as rust-hdl and Icarus do.

mod accepted;
mod expressions;
mod running;
mod statements;

use hamblin_netlist::{Sources, check};
use rust_hdl::prelude::*;

/// Declares a block with the usual inputs, an output `z`, and any further fields.
macro_rules! design {
    ($name:ident -> $output:ty $(, $field:ident: $kind:ty)*) => {
        #[derive(LogicBlock, Default)]
        pub struct $name {
            pub clock: Signal<In, Clock>,
            pub c: Signal<In, Bit>,
            pub s: Signal<In, Bits<3>>,
            pub x: Signal<In, Bits<8>>,
            pub y: Signal<In, Bits<8>>,
            pub p: Signal<In, Bits<16>>,
            pub u: Signal<In, Signed<16>>,
            pub z: Signal<Out, $output>,
            $($field: $kind,)*
        }
    };
}
pub(crate) use design;

/// Declares a block, and the test that it is refused as its `// refused:` comment says.
macro_rules! refused {
    ($test:ident, $name:ident $($rest:tt)*) => {
        crate::design!($name $($rest)*);

        #[test]
        fn $test() {
            let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../", file!());
            crate::assert_refused(&$name::default(), file, stringify!($name));
        }
    };
}
pub(crate) use refused;

fn assert_refused(top: &dyn Block, file: &str, name: &str) {
    // The other tests are blanked out, since a block is known only by the outline of its code.
    let text = std::fs::read_to_string(file).unwrap();
    let mut inside = false;
    let own = text.lines().map(|line| {
        if line.starts_with("refused!") {
            inside = line.contains(&format!(" {name} ->"));
            return "";
        }
        if inside { line } else { "" }
    });
    let own: Vec<_> = own.collect();
    let comment = |(index, line): (usize, &&str)| {
        Some((index, line.split_once("// refused: ")?.1.to_owned()))
    };
    let (index, words) = own.iter().enumerate().find_map(comment).unwrap();

    let error = check(top, &Sources::parse(file, &own.join("\n")).unwrap()).unwrap_err();
    let message = error.to_string();
    let first = message.lines().nth(1).unwrap().trim_start();
    assert!(
        first.starts_with(&format!("{file}:{}: ", index + 2)),
        "{error}"
    );
    assert!(first.contains(&words), "{error}");
}

#[test]
fn a_block_whose_source_is_missing_is_not_trusted() {
    let error = check(&accepted::Widths::default(), &Sources::default()).unwrap_err();
    assert!(error.to_string().contains("not in the sources"), "{error}");
}
