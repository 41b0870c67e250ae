//! One module: its ports, its declarations, its logic, its registers and its instances.

use rust_hdl::prelude::{AtomKind, Verilog};

use super::drivers::{Driver, Module, Writer};
use super::expression::{Written, literal};
use super::layout::{Procedure, comment, line, range, unread};
use super::nets::{Kind, Net, plain};
use super::statement::{Statement, part};
use crate::graph::mask;

/// What stands for the module's name in its text.
pub const NAME: &str = "@NAME@";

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
            spare.extend(unread(&self.name(net), width, read));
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
