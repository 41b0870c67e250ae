//! What the Verilog calls each signal.

use std::collections::HashMap;

use rust_hdl::prelude::{AtomKind, Verilog};

use crate::design::widget::is_flip_flop;
use crate::design::{Design, Signal, join};

/// A `wire` or a `reg`, by the first of the design's wires in it.
pub type Net = usize;

/// What becomes of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A module with a translation of its statements.
    Logic,
    /// A `reg` in its parent.
    Register,
    /// A module with its own text, such as a RAM. Its ports stay whole.
    Text,
}

/// The nets of a design.
pub struct Nets<'a> {
    pub design: &'a Design,
    pub kinds: Vec<Kind>,
    /// For each wire, whether it is the first of a net that the Verilog has.
    exists: Vec<bool>,
}

/// A path as one identifier.
pub fn plain(path: &str) -> String {
    path.replace(['.', '$'], "_")
}

impl<'a> Nets<'a> {
    pub fn of(design: &'a Design) -> Self {
        let kind = |block: &crate::design::Block| match &block.code {
            Verilog::Custom(text) if is_flip_flop(block, text) => Kind::Register,
            Verilog::Custom(_) => Kind::Text,
            _ => Kind::Logic,
        };
        let kinds: Vec<_> = design.blocks.iter().map(kind).collect();
        let is_first = |(id, wire): (usize, &crate::design::Wire)| {
            let signal = &design.signals[wire.signal];
            kinds[signal.block] != Kind::Text || id == signal.wires.start
        };
        let exists = design.wires.iter().enumerate().map(is_first).collect();
        Self {
            design,
            kinds,
            exists,
        }
    }

    /// Leaves out each field that nothing needs. `needs` gives the nets that each net is made from.
    pub fn drop_unread_fields(&mut self, needs: &HashMap<Net, Vec<Net>>) {
        let is_optional =
            |net: &Net| !self.field(*net).is_empty() && self.kind(*net) == Kind::Logic;
        let mut pending = Vec::from_iter(
            (0..self.exists.len()).filter(|net| self.exists[*net] && !is_optional(net)),
        );
        self.exists.fill(false);
        while let Some(net) = pending.pop() {
            if !std::mem::replace(&mut self.exists[net], true) {
                pending.extend(needs.get(&net).into_iter().flatten());
            }
        }
    }

    pub fn exists(&self, net: Net) -> bool {
        self.exists[net]
    }

    /// The nets that the Verilog has for the signals of `block`.
    pub fn in_block(&self, block: usize) -> impl Iterator<Item = Net> {
        (0..self.exists.len())
            .filter(move |&net| self.exists[net] && self.signal(net).block == block)
    }

    pub fn signal(&self, net: Net) -> &'a Signal {
        &self.design.signals[self.design.wires[net].signal]
    }

    /// What becomes of the block that `net` belongs to.
    pub fn kind(&self, net: Net) -> Kind {
        self.kinds[self.signal(net).block]
    }

    pub fn field(&self, net: Net) -> &'a str {
        if self.kind(net) == Kind::Text {
            ""
        } else {
            &self.design.wires[net].field
        }
    }

    pub fn width(&self, net: Net) -> u32 {
        if self.kind(net) == Kind::Text {
            self.signal(net).width
        } else {
            self.design.wires[net].width
        }
    }

    /// Whether `net` is a register's next value.
    pub fn is_next_value(&self, net: Net) -> bool {
        self.kind(net) == Kind::Register && self.signal(net).name == "d"
    }

    /// The name of `net` in the module of `block`, which is its own block or that one's parent.
    pub fn name(&self, net: Net, block: usize) -> String {
        let signal = self.signal(net);
        let owner = &self.design.blocks[signal.block].name;
        let name = match self.kind(net) {
            Kind::Register => owner.clone(),
            _ if signal.block == block => signal.name.clone(),
            _ => {
                let (wire, scope) = (
                    format!("{owner}_{}", signal.name),
                    &self.design.blocks[block].scope,
                );
                let is_taken =
                    scope.contains_key(&wire) || scope.contains_key(&format!("{wire}$q"));
                if is_taken { wire + "_port" } else { wire }
            }
        };
        let name = plain(&join(&name, self.field(net)));
        if signal.kind == AtomKind::Constant {
            name.to_uppercase()
        } else {
            name
        }
    }

    /// The name below the top module of each net, by its path in the design.
    pub fn hierarchical_names(&self) -> HashMap<String, String> {
        let entry = |net: Net| {
            let signal = self.signal(net);
            let block = match self.kind(net) {
                Kind::Register => self.design.blocks[signal.block]
                    .parent
                    .filter(|_| signal.name == "q")?,
                _ => Some(signal.block).filter(|_| signal.kind != AtomKind::Constant)?,
            };
            let module = self.design.blocks[block].path.replace('$', "_");
            Some((
                join(&signal.path, self.field(net)),
                join(&module, &self.name(net, block)),
            ))
        };
        (0..self.exists.len())
            .filter(|&net| self.exists[net])
            .filter_map(entry)
            .collect()
    }
}
