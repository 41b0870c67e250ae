//! Writes a design as Verilog-2005 for people to read.
//!
//! rust-hdl's own Verilog has a module for each register, one combinational block for each unit,
//! and literals of 32 bits. This starts from the same statements, and gives each signal an `assign`
//! or a block of its own, the registers one clocked block, and every number its width. A struct
//! becomes a signal for each field that is used.
//!
//! `nets` names the signals, `expression` and `statement` translate a block's code, `comments`
//! finds what the source says of it, `drivers` sorts the code by net, `module` puts those together, and `layout` breaks long lines.

mod comments;
mod drivers;
mod expression;
pub(crate) mod layout;
mod module;
mod nets;
mod statement;

use std::collections::HashMap;

use rust_hdl::prelude::Block;

use crate::design::Design;
use crate::error::Error;
use comments::Comments;
use drivers::Module;
use nets::{Kind, Nets};

/// How the top block becomes the top module.
#[derive(Clone, Copy, Debug, Default)]
pub struct Top<'a> {
    /// Its name, with which the names of the other modules begin.
    pub name: &'a str,
    /// The comment that the file starts with.
    pub heading: &'a str,
    /// The ports that it leaves out, each with its value if it is an input.
    pub without: &'a [(&'a str, u64)],
}

/// A design as one self-contained file.
#[derive(Clone, Debug)]
pub struct Verilog {
    /// The file.
    pub text: String,
    /// For the path of each signal or field that it has, its hierarchical name below the top module.
    pub names: HashMap<String, String>,
}

/// The Verilog of `block`, with the comments that its Rust `sources` have.
///
/// # Errors
/// If a statement has no plain form in Verilog. The design must also pass [`check`](crate::check).
pub fn verilog(block: &dyn Block, top: &Top, sources: &[&str]) -> Result<Verilog, Error> {
    let design = Design::of(block);
    let mut nets = Nets::of(&design);
    let lower = |block: usize| {
        statement::lower(&nets, block)
            .map_err(|why| Error::unplaced(format!("in `{}`: {why}", design.blocks[block].path)))
    };
    let code: Vec<_> = (0..design.blocks.len())
        .map(lower)
        .collect::<Result<_, _>>()?;
    nets.drop_unread_fields(&statement::dependencies(&code));
    let comments = Comments::of(sources);

    // A parent needs its children's names, and a child that is like an earlier one takes its name.
    let mut names = vec![String::new(); design.blocks.len()];
    let mut modules: Vec<(usize, String)> = Vec::new();
    let mut order =
        Vec::from_iter((0..design.blocks.len()).filter(|&it| nets.kinds[it] != Kind::Register));
    let depth =
        |block: &usize| std::iter::successors(Some(*block), |it| design.blocks[*it].parent).count();
    order.sort_by_key(|block| std::cmp::Reverse(depth(block)));
    for block in order {
        let without = if block == 0 { top.without } else { &[] };
        let module = Module {
            nets: &nets,
            block,
            code: &code[block],
            comments: &comments,
            without,
        };
        let text = module.text(&names).map_err(Error::unplaced)?;
        names[block] = match modules.iter().find(|(_, earlier)| *earlier == text) {
            Some(&(earlier, _)) => names[earlier].clone(),
            None => {
                modules.push((block, text));
                nets::plain(&crate::design::join(top.name, &design.blocks[block].path))
            }
        };
    }
    modules.sort();
    let mut text = layout::comment(top.heading, 0) + "\n`default_nettype none\n";
    for (block, module) in modules {
        text += "\n";
        text += &module.replacen(module::NAME, &names[block], 1);
    }
    Ok(Verilog {
        text: text + "\n`default_nettype wire\n",
        names: nets.hierarchical_names(),
    })
}
