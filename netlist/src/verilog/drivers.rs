//! Sorts a block's statements by the nets that they drive, and finds which nets need a name.

use std::collections::{BTreeSet, HashMap, HashSet};

use rust_hdl::prelude::AtomKind;

use super::comments::{Comments, Struct};
use super::expression::{Expression, Written};
use super::nets::{Kind, Net, Nets, plain};
use super::statement::{Statement, as_expression, part, targets, walk};

/// A block that is to be a module.
pub struct Module<'a> {
    pub nets: &'a Nets<'a>,
    pub block: usize,
    pub code: &'a [Statement],
    pub comments: &'a Comments,
    /// The ports that it leaves out, each with its value if it is an input.
    pub without: &'a [(&'a str, u64)],
}

/// What gives a combinational net its value.
pub enum Driver {
    Assign(Expression),
    Always(Vec<Statement>),
    /// An expression that stands in the port of an instance.
    Port(Expression),
}

/// A module whose statements have been sorted by the nets that they drive.
pub struct Writer<'a> {
    pub module: &'a Module<'a>,
    pub nets: &'a Nets<'a>,
    pub source: &'a Struct,
    pub children: Vec<usize>,
    pub drivers: Vec<(Net, Driver)>,
    /// The statements of its registers.
    pub clocked: Vec<Statement>,
    /// The bits of each net that are read.
    pub reads: HashMap<Net, u64>,
    pub labels: BTreeSet<(String, u64, String, u32)>,
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module<'a>) -> Self {
        let (nets, design) = (module.nets, module.nets.design);
        let children = Vec::from_iter(
            (0..design.blocks.len()).filter(|&it| design.blocks[it].parent == Some(module.block)),
        );
        let own = design
            .signals
            .iter()
            .filter(|it| it.block == module.block)
            .map(|it| it.name.as_str());
        let fields =
            Vec::from_iter(own.chain(children.iter().map(|&it| design.blocks[it].name.as_str())));
        let source = module.comments.with_fields(&fields);
        let mut writer = Self {
            module,
            nets,
            source,
            children,
            drivers: Vec::new(),
            clocked: Vec::new(),
            reads: HashMap::new(),
            labels: BTreeSet::new(),
        };
        let mut code = part(module.code, &|net| nets.exists(net));
        // A register that is not assigned holds its value, which the description has to say.
        let mut assigned = HashSet::new();
        code.retain(|statement| {
            let holds = matches!(statement, Statement::Assign(net, value) if nets.is_next_value(*net) && value.text == writer.name(*net) && !assigned.contains(net));
            assigned.extend(targets(std::slice::from_ref(statement)));
            !holds
        });
        writer.clocked = part(&code, &|net| nets.is_next_value(net));
        walk(&code, &mut |_, it| {
            it.reads
                .iter()
                .for_each(|(net, bits)| *writer.reads.entry(*net).or_default() |= bits);
            let kind = |name: &str| name.split('_').next().unwrap_or_default().to_owned();
            writer.labels.extend(
                it.labels
                    .iter()
                    .map(|(name, width, code)| (kind(name), *code, name.clone(), *width)),
            );
        });
        for net in targets(&code)
            .into_iter()
            .filter(|&net| nets.kind(net) != Kind::Register)
        {
            let code = part(&code, &|it| it == net);
            let is_private =
                nets.signal(net).block != module.block && !writer.reads.contains_key(&net);
            writer.drivers.push((
                net,
                match as_expression(&code) {
                    Some(value) if is_private => Driver::Port(value),
                    Some(value) => Driver::Assign(value),
                    None => Driver::Always(code),
                },
            ));
        }
        writer
    }

    pub fn name(&self, net: Net) -> String {
        self.nets.name(net, self.module.block)
    }

    pub fn driver(&self, net: Net) -> Option<&Driver> {
        Some(&self.drivers.iter().find(|it| it.0 == net)?.1)
    }

    pub fn left_out(&self, net: Net) -> Option<u64> {
        let signal = self.nets.signal(net);
        Some(
            self.module
                .without
                .iter()
                .find(|it| signal.block == self.module.block && it.0 == signal.name)?
                .1,
        )
    }

    pub fn is_port(&self, net: Net) -> bool {
        let signal = self.nets.signal(net);
        signal.block == self.module.block
            && signal.kind.is_parameter()
            && self.left_out(net).is_none()
    }

    /// The nets that have a name here: its own, its registers, and the wires to its instances.
    pub fn named(&self) -> Vec<Net> {
        let theirs = self
            .children
            .iter()
            .flat_map(|&child| self.nets.in_block(child));
        let has_wire = |net: &Net| match (self.nets.kind(*net), self.nets.signal(*net).kind) {
            (_, AtomKind::OutputParameter) => true,
            (Kind::Register, _) => false,
            _ => matches!(
                self.driver(*net),
                Some(Driver::Assign(_) | Driver::Always(_))
            ),
        };
        let mut named = Vec::from_iter(
            self.nets
                .in_block(self.module.block)
                .chain(theirs.filter(has_wire)),
        );
        named.sort_unstable();
        named
    }

    pub fn check_names(&self) -> Written<()> {
        let mut seen = HashSet::new();
        let instances = self
            .children
            .iter()
            .filter(|&&it| self.nets.kinds[it] != Kind::Register);
        let instances = instances.map(|&it| plain(&self.nets.design.blocks[it].name));
        let labels = self.labels.iter().map(|it| it.2.clone());
        let mut names = self
            .named()
            .into_iter()
            .map(|net| self.name(net))
            .chain(instances)
            .chain(labels);
        let path = &self.nets.design.blocks[self.module.block].path;
        names
            .find(|name| !seen.insert(name.clone()))
            .map_or(Ok(()), |name| {
                Err(format!("`{path}` has two things called `{name}`"))
            })
    }
}
