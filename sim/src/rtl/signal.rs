//! The names and shapes of the values that a probe gives.

/// What a signal is to its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The clock, which a probe always finds low.
    Clock,
    /// An input port.
    Input,
    /// An output port.
    Output,
    /// A wire inside the block.
    Local,
    /// A constant, which the Verilog has as a `localparam`.
    Constant,
}

/// A signal of the hardware, or one field of a signal that is a struct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    /// Its blocks and its name, as the Verilog has them: `memory.lanes$0.read_data`.
    pub path: &'static str,
    /// The field's name. It is empty for a whole signal, which comes before its fields.
    pub field: &'static str,
    /// What it is to its block.
    pub role: Role,
    /// Its width in bits, at most 64.
    pub width: u32,
    /// Where a probe puts its value. Signals that are wired together share a slot, and
    /// within a cycle a value depends only on those in lower slots.
    pub slot: usize,
    /// An enum's labels, in the order of their codes; otherwise empty.
    pub labels: &'static [&'static str],
}

impl Signal {
    /// Its path, and its field after a point.
    pub fn name(&self) -> String {
        match self.field {
            "" => self.path.to_owned(),
            field => format!("{}.{field}", self.path),
        }
    }
}

/// A row of a generated table of signals.
type Row = (
    &'static str,
    &'static str,
    &'static str,
    u32,
    usize,
    &'static [&'static str],
);

pub(super) fn signals(table: &[Row]) -> Vec<Signal> {
    let signal = |&(path, field, role, width, slot, labels): &Row| {
        let role = match role {
            "clock" => Role::Clock,
            "input" => Role::Input,
            "output" => Role::Output,
            "constant" => Role::Constant,
            _ => Role::Local,
        };
        Signal {
            path,
            field,
            role,
            width,
            slot,
            labels,
        }
    };
    table.iter().map(signal).collect()
}
