//! Compiles a rust-hdl description to a simulator in Rust that means what the *Verilog* means, and
//! writes it as Verilog for people to read.
//!
//! It serves `hamblin-sim`'s build and `hamblin-fpga`. Its items are hidden, and may change in any release.
//!
//! rust-hdl prints a Rust expression as Verilog almost token for token, though the two languages
//! have other rules of width, sign and precedence. So each expression is worked out under both sets
//! of rules, and a design in which they can differ is refused, with its file and line.
//!
//! The steps: `design` lists the blocks and signals; `process` runs each block's statements on
//! symbols, asking `meaning` about every expression; `flatten` joins the blocks into a `netlist`;
//! `generate` orders its `graph` and writes it as Rust. `source` knows where each statement stands.
//! `verilog` starts from `design` too, and `fit` cuts the netlist down to what one use of it needs.
//!
//! In a build script:
//!
//! ```no_run
//! # use rust_hdl::prelude::*;
//! use hamblin_netlist::{Options, Sources, compile};
//!
//! # let top = TopWrap::new(DFF::<Bit>::default());
//! let code = compile(&top, &Sources::read("../hdl/src")?, &Options::default())?;
//! # Ok::<(), hamblin_netlist::Error>(())
//! ```
//!
//! The code is the body of a module. Its `Circuit` can be cloned, and has:
//!
//! | Member | What it is |
//! |---|---|
//! | `new()` | The state at power-on |
//! | `inputs`, `settings`, `registers` | Structs with a `u64` for each; `a.b` is named `a__b` |
//! | `memories` | A struct with a `Vec` for each RAM, which may be resized to any power of two |
//! | `outputs()` | The `Outputs` for the present state and inputs |
//! | `step()` | The same, followed by a rising edge of the clock |
//! | `probe(&mut values)` | Every signal's value: see `Options::probes` |

mod design;
mod error;
mod fit;
mod flatten;
mod generate;
mod graph;
mod meaning;
mod netlist;
mod options;
mod process;
mod source;
mod verilog;

use rust_hdl::prelude::Block;

#[doc(hidden)]
pub use {
    design::is_keyword,
    error::Error,
    fit::{Fit, fit},
    options::{Options, Specialisation},
    source::Sources,
    verilog::{Top, Verilog, verilog},
};

/// Compiles `top` to the Rust source of its simulator.
///
/// # Errors
/// Lists every form whose Rust and Verilog can disagree, and every latch and combinational loop.
#[doc(hidden)]
pub fn compile(top: &dyn Block, sources: &Sources, options: &Options) -> Result<String, Error> {
    let design = design::Design::of(top);
    let netlist = flatten::flatten(&design, Some(sources), options.settings, &[])?;
    generate::module(&design, netlist, options)
}

/// Makes the checks of [`compile`], and generates nothing.
///
/// # Errors
/// As for [`compile`].
#[doc(hidden)]
pub fn check(top: &dyn Block, sources: &Sources) -> Result<(), Error> {
    flatten::flatten(&design::Design::of(top), Some(sources), &[], &[]).map(drop)
}
