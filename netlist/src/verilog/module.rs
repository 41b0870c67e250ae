//! One module: its ports, its declarations, its logic, its registers and its instances.

use std::collections::{BTreeSet, HashMap, HashSet};

use rust_hdl::prelude::{AtomKind, Verilog};

use super::comments::{Comments, Struct};
use super::expression::{Expression, Written, literal};
use super::layout::{Procedure, comment, line, range};
use super::nets::{Kind, Net, Nets, plain};
use super::statement::{Statement, as_expression, part, targets, walk};
use crate::graph::mask;

/// What stands for the module's name in its text.
pub const NAME: &str = "@NAME@";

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
enum Driver {
    Assign(Expression),
    Always(Vec<Statement>),
    /// An expression that stands in the port of an instance.
    Port(Expression),
}

/// A module whose statements have been sorted by the nets that they drive.
struct Writer<'a> {
    module: &'a Module<'a>,
    nets: &'a Nets<'a>,
    source: &'a Struct,
    children: Vec<usize>,
    drivers: Vec<(Net, Driver)>,
    /// The statements of its registers.
    clocked: Vec<Statement>,
    /// The bits of each net that are read.
    reads: HashMap<Net, u64>,
    labels: BTreeSet<(String, u64, String, u32)>,
}

impl Module<'_> {
    /// Its text. `modules` has the name of each child's module.
    pub fn text(&self, modules: &[String]) -> Written<String> {
        let writer = Writer::new(self);
        writer.check_names()?;
        let block = &self.nets.design.blocks[self.block];
        let mut sections = match &block.code {
            Verilog::Custom(text) => vec![
                text.lines()
                    .map(|it| {
                        if it.is_empty() {
                            "\n".into()
                        } else {
                            format!("    {it}\n")
                        }
                    })
                    .collect(),
            ],
            _ => vec![
                writer.parameters(),
                writer.declarations(),
                writer.logic(),
                writer.registers(),
            ],
        };
        sections.extend(writer.instances(modules));
        sections.push(writer.unused());
        sections.retain(|it| !it.is_empty());
        let (about, ports) = (comment(&writer.source.about, 0), writer.ports());
        Ok(format!(
            "{about}module {NAME} (\n{ports});\n{}endmodule\n",
            sections.join("\n")
        ))
    }
}

impl<'a> Writer<'a> {
    fn new(module: &'a Module<'a>) -> Self {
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

    fn name(&self, net: Net) -> String {
        self.nets.name(net, self.module.block)
    }

    fn driver(&self, net: Net) -> Option<&Driver> {
        Some(&self.drivers.iter().find(|it| it.0 == net)?.1)
    }

    fn left_out(&self, net: Net) -> Option<u64> {
        let signal = self.nets.signal(net);
        Some(
            self.module
                .without
                .iter()
                .find(|it| signal.block == self.module.block && it.0 == signal.name)?
                .1,
        )
    }

    fn is_port(&self, net: Net) -> bool {
        let signal = self.nets.signal(net);
        signal.block == self.module.block
            && signal.kind.is_parameter()
            && self.left_out(net).is_none()
    }

    /// The nets that have a name here: its own, its registers, and the wires to its instances.
    fn named(&self) -> Vec<Net> {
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

    fn check_names(&self) -> Written<()> {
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

    /// The field of the block's struct that `net` belongs to.
    fn owner(&self, net: Net) -> &'a str {
        let signal = self.nets.signal(net);
        if signal.block == self.module.block {
            &signal.name
        } else {
            &self.nets.design.blocks[signal.block].name
        }
    }

    /// The comment on the declaration of `net`. A struct's fields are explained where they are made.
    fn about(&self, net: Net) -> String {
        let (signal, wires) = (self.nets.signal(net), &self.nets.design.wires);
        let is_first = signal.wires.clone().find(|&it| self.nets.exists(it)) == Some(net);
        let mut text = match self.nets.kind(net) {
            _ if !is_first => String::new(),
            Kind::Register => {
                self.source.field(self.owner(net)) + &self.source.code(self.owner(net))
            }
            _ if signal.block == self.module.block => self.source.field(self.owner(net)),
            _ => return String::new(),
        };
        if !self.nets.field(net).is_empty()
            && self.is_port(net)
            && signal.kind == AtomKind::OutputParameter
        {
            let fields = Vec::from_iter(signal.wires.clone().map(|it| wires[it].field.as_str()));
            text += &self
                .module
                .comments
                .with_fields(&fields)
                .field(self.nets.field(net));
        }
        comment(&text, 1)
    }

    /// `wire [7:0] name`, or the same with `reg`.
    fn declared(&self, net: Net) -> String {
        let signal = self.nets.signal(net);
        let is_stored = signal.kind == AtomKind::OutputParameter
            && match self.nets.kind(net) {
                Kind::Register => true,
                Kind::Text => signal.block == self.module.block,
                Kind::Logic => false,
            };
        let is_reg = is_stored || matches!(self.driver(net), Some(Driver::Always(_)));
        format!(
            "{} {}{}",
            if is_reg { "reg" } else { "wire" },
            range(self.nets.width(net)),
            self.name(net)
        )
    }

    fn first_value(&self, net: Net) -> String {
        let width = self.nets.width(net);
        literal(
            (self.nets.signal(net).value.value >> self.nets.design.wires[net].offset) & mask(width),
            width,
        )
    }

    fn ports(&self) -> String {
        let port = |net: Net| {
            let is_input = self.nets.signal(net).kind == AtomKind::InputParameter;
            format!(
                "{}    {} {}",
                self.about(net),
                if is_input { "input" } else { "output" },
                self.declared(net)
            )
        };
        Vec::from_iter(
            self.named()
                .into_iter()
                .filter(|&it| self.is_port(it))
                .map(port),
        )
        .join(",\n")
            + "\n"
    }

    fn parameters(&self) -> String {
        let parameter = |name: &str, width, value: String| {
            line(&format!("localparam {}{name} = {value};", range(width)), 1)
        };
        let is_constant = |net: &Net| {
            self.nets.signal(*net).kind == AtomKind::Constant && self.reads.contains_key(net)
        };
        let constant = |net| {
            self.about(net)
                + &parameter(&self.name(net), self.nets.width(net), self.first_value(net))
        };
        let labels = self
            .labels
            .iter()
            .map(|(_, code, name, width)| parameter(name, *width, literal(*code, *width)));
        self.named()
            .into_iter()
            .filter(is_constant)
            .map(constant)
            .chain(labels)
            .collect()
    }

    fn declarations(&self) -> String {
        let declaration = |net: Net| {
            let value = match (
                self.nets.kind(net),
                self.nets.signal(net).kind,
                self.left_out(net),
            ) {
                (_, AtomKind::Constant, _) => return None,
                (Kind::Register, ..) => format!(" = {}", self.first_value(net)),
                (_, AtomKind::InputParameter, Some(value)) => {
                    format!(" = {}", literal(value, self.nets.width(net)))
                }
                _ => String::new(),
            };
            (!self.is_port(net))
                .then(|| self.about(net) + &line(&format!("{}{value};", self.declared(net)), 1))
        };
        self.named().into_iter().filter_map(declaration).collect()
    }

    fn logic(&self) -> String {
        let mut text = String::new();
        for (net, driver) in &self.drivers {
            let is_own = self.nets.signal(*net).block == self.module.block;
            let remark = comment(
                &if is_own {
                    self.source.code(self.owner(*net))
                } else {
                    String::new()
                },
                1,
            );
            text += &match driver {
                Driver::Port(_) => continue,
                Driver::Assign(value) => {
                    let gap = if remark.is_empty() { "" } else { "\n" };
                    format!(
                        "{gap}{remark}{}",
                        line(&format!("assign {} = {};", self.name(*net), value.text), 1)
                    )
                }
                Driver::Always(code) => format!("\n{remark}{}\n", self.always("*", "=", code)),
            };
        }
        text.replace("\n\n\n", "\n\n")
            .trim_matches('\n')
            .lines()
            .map(|it| format!("{it}\n"))
            .collect()
    }

    fn always(&self, event: &str, assigns: &str, code: &[Statement]) -> String {
        let statements = Procedure {
            assigns,
            name: &|net| self.name(net),
        }
        .statements(code, 2);
        format!("    always @({event}) begin\n{statements}    end\n")
    }

    fn registers(&self) -> String {
        let is_clock =
            |net: Net| self.nets.kind(net) == Kind::Register && self.nets.signal(net).is_clock;
        let Some(Statement::Assign(_, clock)) = part(self.module.code, &is_clock).pop() else {
            return String::new();
        };
        self.always(&format!("posedge {}", clock.text), "<=", &self.clocked)
    }

    fn instances(&self, modules: &[String]) -> Vec<String> {
        let instance = |&child: &usize| {
            let name = &self.nets.design.blocks[child].name;
            let ports = Vec::from_iter(
                self.nets
                    .in_block(child)
                    .filter(|&net| self.nets.signal(net).kind.is_parameter()),
            );
            let connection = |&net: &Net| {
                let wire = match self.driver(net) {
                    Some(Driver::Port(value)) => value.text.clone(),
                    _ => self.name(net),
                };
                let comma = if ports.last() == Some(&net) { "" } else { "," };
                line(
                    &format!(".{}({wire}){comma}", self.nets.name(net, child)),
                    2,
                )
            };
            let about = comment(&(self.source.field(name) + &self.source.code(name)), 1);
            let connections: String = ports.iter().map(connection).collect();
            format!(
                "{about}    {} {} (\n{connections}    );\n",
                modules[child],
                plain(name)
            )
        };
        self.children
            .iter()
            .filter(|&&it| self.nets.kinds[it] != Kind::Register)
            .map(instance)
            .collect()
    }

    /// Gathers the bits that nothing reads under a name that tells a linter so.
    fn unused(&self) -> String {
        let mut spare = Vec::new();
        for net in self.named() {
            let (signal, width) = (self.nets.signal(net), self.nets.width(net));
            let goes_on = match signal.kind {
                AtomKind::Constant => true,
                AtomKind::OutputParameter => self.is_port(net),
                _ => signal.block != self.module.block || self.nets.kind(net) == Kind::Text,
            };
            let read = if goes_on {
                u64::MAX
            } else {
                self.reads.get(&net).copied().unwrap_or(0)
            };
            let bits = Vec::from_iter((0..width).rev().filter(|bit| read >> bit & 1 == 0));
            spare.extend(bits.chunk_by(|high, low| *high == low + 1).map(|run| {
                self.name(net)
                    + &match run {
                        _ if run.len() == width as usize => String::new(),
                        [high, .., low] => format!("[{high}:{low}]"),
                        _ => format!("{run:?}"),
                    }
            }));
        }
        if spare.is_empty() {
            return String::new();
        }
        line(
            &format!("wire unused = &{{1'b0, {}}};", spare.join(", ")),
            1,
        )
    }
}
