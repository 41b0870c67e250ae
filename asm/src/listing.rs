//! A table of an image's addresses, bytes, cycles and source.

use hamblin_isa::{Binary, Op, Row};

use crate::disassemble::Piece;
use crate::spelling::one_line;
use crate::{Image, Lines, Site, instruction_text};

const DATA_BYTES_PER_ROW: usize = 4;

impl Image {
    /// A row for each instruction, then the data. A `+` marks cycles that depend on the operands.
    #[doc(hidden)]
    pub fn listing(&self) -> String {
        let lines: Vec<Lines> = self
            .map
            .sources()
            .iter()
            .map(|it| Lines::new(&it.text))
            .collect();
        let mut listing = row("addr", "bytes", "cycles", "instruction", "source");
        for (address, piece) in self.pieces() {
            match piece {
                Piece::Code(instruction) => {
                    let bytes = hex(&self.bytes[address..][..instruction.row.length()]);
                    let text = instruction_text(&instruction, address as u32);
                    let site = self.map.site_at(address as u32);
                    let source = site.map_or(String::new(), |site| self.origin(site, &lines));
                    let cycles = cycles_text(instruction.row);
                    listing += &row(&format!("{address:04x}"), &bytes, &cycles, &text, &source);
                }
                Piece::Data(bytes) => {
                    let starts = (address..).step_by(DATA_BYTES_PER_ROW);
                    for (start, bytes) in starts.zip(bytes.chunks(DATA_BYTES_PER_ROW)) {
                        listing += &row(&format!("{start:04x}"), &hex(bytes), "", "data", "");
                    }
                }
            }
        }
        if self.zeroed > 0 {
            let text = format!("{} zeroed bytes", self.zeroed);
            listing += &row(&format!("{:04x}", self.bytes.len()), "", "", &text, "");
        }
        listing
    }

    /// The line and the word of `site`, or the library's definition that holds it.
    fn origin(&self, site: &Site, lines: &[Lines]) -> String {
        let scope = &self.map[site.scope];
        if self.map[scope.source].library {
            return format!("library: {}", one_line(&scope.name));
        }
        let line = lines[scope.source.0 as usize].number(site.span);
        let file = self
            .map
            .included_file(site)
            .map(|name| one_line(name) + ":");
        format!(
            "{}{line}: {}",
            file.unwrap_or_default(),
            one_line(self.map.word(site))
        )
    }
}

fn row(address: &str, bytes: &str, cycles: &str, instruction: &str, source: &str) -> String {
    let row = format!("{address:<4}  {bytes:<14}  {cycles:<6}  {instruction:<24}  {source}");
    format!("{}\n", row.trim_end())
}

fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// The cycles that an instruction takes, with a `+` if its operands can add more, as by making it branch.
pub fn cycles_text(row: &Row) -> String {
    let varies = matches!(row.op, Op::Binary(Binary::Div | Binary::Mod))
        || row.cycles_if_taken() > row.cycles;
    format!("{}{}", row.cycles, if varies { "+" } else { "" })
}
