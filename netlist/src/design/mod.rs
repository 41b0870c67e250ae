//! A design's blocks and signals, under the names that they have in the Verilog.

mod keywords;
pub mod widget;

use std::collections::HashMap;
use std::ops::Range;

use rust_hdl::prelude::{
    self as hdl, Atom, AtomKind, Probe, TypeDescriptor, TypeKind, Verilog, VerilogLiteral,
};

use crate::error::Error;
pub use keywords::is_keyword;

/// The hierarchy, as flat lists that refer to each other by index. The top block is the first.
#[derive(Default)]
pub struct Design {
    pub blocks: Vec<Block>,
    pub signals: Vec<Signal>,
    pub wires: Vec<Wire>,
}

/// An instance of a module.
pub struct Block {
    pub name: String,
    /// The names from below the top block down to this one, joined by points.
    pub path: String,
    pub parent: Option<usize>,
    pub code: Verilog,
    /// The signals that its code can name: its own, and its children's ports.
    pub scope: HashMap<String, usize>,
    /// The enum labels that its code can name.
    pub labels: HashMap<String, u64>,
}

/// A port, a local or a constant.
pub struct Signal {
    pub block: usize,
    pub name: String,
    pub path: String,
    pub kind: AtomKind,
    pub width: u32,
    pub signed: bool,
    pub is_clock: bool,
    /// A constant's value, or else the default of the signal's type.
    pub value: Literal,
    pub wires: Range<usize>,
}

/// A whole signal, or one field of a struct: what is assigned and ordered on its own.
pub struct Wire {
    pub signal: usize,
    /// The field's path in its struct, or nothing.
    pub field: String,
    pub offset: u32,
    pub width: u32,
    /// An enum's labels, in the order of their codes.
    pub labels: Vec<String>,
}

/// A number with the width at which the Verilog writes it.
#[derive(Clone, Copy)]
pub struct Literal {
    pub value: u64,
    pub width: u32,
}

impl Literal {
    /// Reads `8'h2a`.
    pub fn parse(text: &str) -> Option<Self> {
        let (width, digits) = text.trim().split_once("'h")?;
        let (value, width) = (u64::from_str_radix(digits, 16).ok()?, width.parse().ok()?);
        (width <= 64).then_some(Self { value, width })
    }

    /// Nothing if the literal is wider than 64 bits. rust-hdl shows its fields only as text.
    pub fn of(literal: &VerilogLiteral) -> Option<Self> {
        Self::parse(&format!("{literal:x}"))
    }
}

impl Design {
    pub fn of(top: &dyn hdl::Block) -> Self {
        let mut reader = Reader::default();
        top.accept("", &mut reader);
        reader.design
    }

    /// The signal with this path, which the caller of the compiler has named.
    pub fn require(&self, path: &str) -> Result<usize, Error> {
        let found = self.signals.iter().position(|signal| signal.path == path);
        found.ok_or_else(|| Error::unplaced(format!("the design has no signal `{path}`")))
    }

    /// A wire's path, with its field.
    pub fn wire_path(&self, wire: usize) -> String {
        join(
            &self.signals[self.wires[wire].signal].path,
            &self.wires[wire].field,
        )
    }

    /// The block whose code must assign a signal. The top block's inputs have none.
    pub fn driver(&self, signal: &Signal) -> Option<usize> {
        match signal.kind {
            AtomKind::InputParameter => self.blocks[signal.block].parent,
            AtomKind::Constant => None,
            _ => Some(signal.block),
        }
    }
}

/// Joins two parts of a path, either of which may be empty.
pub fn join(outer: &str, inner: &str) -> String {
    let point = if outer.is_empty() || inner.is_empty() {
        ""
    } else {
        "."
    };
    format!("{outer}{point}{inner}")
}

#[derive(Default)]
struct Reader {
    design: Design,
    block: Option<usize>,
    /// The interfaces around the next signal, each followed by `$`.
    namespaces: Vec<String>,
}

impl Reader {
    /// Adds the wires of a value of type `kind` at `offset` in the next signal, and gives its width.
    fn add_wires(
        &mut self,
        block: usize,
        kind: &TypeDescriptor,
        field: String,
        offset: u32,
    ) -> u32 {
        let (width, labels) = match &kind.kind {
            TypeKind::Bits(width) | TypeKind::Signed(width) => (*width, Vec::new()),
            TypeKind::Enum(labels) => {
                (hdl::clog2(labels.len()), self.declare_labels(block, labels))
            }
            TypeKind::Composite(fields) => {
                return fields.iter().fold(0, |used, inner| {
                    used + self.add_wires(
                        block,
                        &inner.kind,
                        join(&field, &inner.fieldname),
                        offset + used,
                    )
                });
            }
        };
        let (signal, width) = (self.design.signals.len(), width as u32);
        self.design.wires.push(Wire {
            signal,
            field,
            offset,
            width,
            labels,
        });
        width
    }

    /// Makes an enum known where rust-hdl declares it, and gives its labels without its name.
    fn declare_labels(&mut self, block: usize, labels: &[String]) -> Vec<String> {
        for block in [Some(block), self.design.blocks[block].parent]
            .into_iter()
            .flatten()
        {
            let names = labels.iter().map(|label| label.replace("::", "$"));
            self.design.blocks[block].labels.extend(names.zip(0..));
        }
        let bare = |label: &String| label.rsplit("::").next().unwrap_or(label).to_owned();
        labels.iter().map(bare).collect()
    }
}

impl Probe for Reader {
    fn visit_start_scope(&mut self, name: &str, node: &dyn hdl::Block) {
        let blocks = &mut self.design.blocks;
        let parent = self.block.replace(blocks.len());
        blocks.push(Block {
            name: name.to_owned(),
            path: join(parent.map_or("", |parent| &blocks[parent].path), name),
            parent,
            code: node.hdl(),
            scope: HashMap::new(),
            labels: HashMap::new(),
        });
    }

    fn visit_end_scope(&mut self, _name: &str, _node: &dyn hdl::Block) {
        self.block = self
            .block
            .and_then(|block| self.design.blocks[block].parent);
    }

    fn visit_start_namespace(&mut self, name: &str, _node: &dyn hdl::Block) {
        self.namespaces.push(format!("{name}$"));
    }

    fn visit_end_namespace(&mut self, _name: &str, _node: &dyn hdl::Block) {
        self.namespaces.pop();
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let Some(block) = self.block else { return };
        let (name, descriptor) = (self.namespaces.concat() + name, atom.descriptor());
        let first_wire = self.design.wires.len();
        let width = self.add_wires(block, &descriptor, String::new(), 0);
        let Design {
            blocks,
            signals,
            wires,
        } = &mut self.design;
        blocks[block].scope.insert(name.clone(), signals.len());
        if let Some(parent) = blocks[block].parent.filter(|_| atom.kind().is_parameter()) {
            let stub = format!("{}${name}", blocks[block].name);
            blocks[parent].scope.insert(stub, signals.len());
        }
        signals.push(Signal {
            block,
            path: join(&blocks[block].path, &name),
            name,
            kind: atom.kind(),
            width,
            signed: matches!(descriptor.kind, TypeKind::Signed(_)),
            is_clock: descriptor.name == "clock",
            value: Literal::of(&atom.verilog()).unwrap_or(Literal { value: 0, width }),
            wires: first_wire..wires.len(),
        });
    }
}
