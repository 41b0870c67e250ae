//! From bytes back to assembly that gives the same bytes.

use std::collections::{BTreeMap, HashMap};

use hamblin_isa::{Instruction, Op};

use crate::assembly::Item;
use crate::layout::Layout;
use crate::{Assembly, Image, Label, Statement};

/// A part of an image.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Code(Instruction),
    Data(&'a [u8]),
}

impl Image {
    /// Assembly for the same bytes.
    ///
    /// What a run cannot reach is data. So is an instruction that the assembler would not write:
    /// one in a longer form than it needs, or a branch to where no label can stand.
    ///
    /// Zeroed memory in assembly starts at a multiple of 4 bytes. So a count of zeroed bytes that
    /// ends before the next one, which no assembler writes, comes back rounded up to it.
    pub fn disassemble(&self) -> Assembly {
        let pieces = self.pieces();
        let mut assembly = Assembly {
            map: self.map.clone(),
            ..Assembly::default()
        };
        assembly.map.addresses.clear();
        let labels = self.name_targets(&pieces, &mut assembly);
        let mut originals = Vec::new();
        for (&address, &piece) in &pieces {
            if let Some(&label) = labels.get(&address) {
                assembly.place(label);
            }
            let bytes = &self.bytes[address..][..piece.size()];
            originals.push((assembly.items.len(), bytes));
            let item = match piece {
                Piece::Code(instruction) => statement(&instruction, address, &labels),
                Piece::Data(_) => None,
            };
            let item = item.map_or_else(|| Item::Bytes(bytes.to_vec()), Item::Statement);
            assembly
                .items
                .push((item, self.map.site_id_at(address as u32)));
        }
        keep_sizes(&mut assembly, &originals);
        let padding = self.bytes.len().next_multiple_of(4) - self.bytes.len();
        if self.zeroed > 0 {
            let label = assembly.label("zeroed");
            assembly.zeroed(label, self.zeroed.saturating_sub(padding as u32));
        }
        assembly
    }

    /// The image cut into instructions and data, by address.
    pub(crate) fn pieces(&self) -> BTreeMap<usize, Piece<'_>> {
        let code = self.reachable();
        let mut pieces = BTreeMap::new();
        let mut address = 0;
        while address < self.bytes.len() {
            let piece = match code.range(address..).next() {
                Some((&start, &instruction)) if start == address => Piece::Code(instruction),
                Some((&start, _)) => Piece::Data(&self.bytes[address..start]),
                None => Piece::Data(&self.bytes[address..]),
            };
            pieces.insert(address, piece);
            address += piece.size();
        }
        pieces
    }

    /// The instructions that the map lists, and those that follow from them or from the start.
    fn reachable(&self) -> BTreeMap<usize, Instruction> {
        let mut code = BTreeMap::new();
        let listed = self.map.instructions().map(|(address, _)| address as usize);
        let mut pending: Vec<usize> = listed.chain([0]).collect();
        while let Some(address) = pending.pop() {
            let Some(instruction) = self.instruction_at(address) else {
                continue;
            };
            if code.insert(address, instruction).is_none() {
                pending.extend(target(&instruction, address));
                if !matches!(
                    instruction.row.op,
                    Op::Halt | Op::Fail | Op::Jump | Op::Return
                ) {
                    pending.push(address + instruction.row.length());
                }
            }
        }
        code
    }

    #[doc(hidden)]
    pub fn instruction_at(&self, address: usize) -> Option<Instruction> {
        Instruction::decode(self.bytes.get(address..)?)
    }

    /// A label for each piece that is branched to. One that is called has its definition's name.
    fn name_targets(
        &self,
        pieces: &BTreeMap<usize, Piece>,
        assembly: &mut Assembly,
    ) -> HashMap<usize, Label> {
        let mut labels = HashMap::new();
        for (&address, piece) in pieces {
            let Piece::Code(instruction) = piece else {
                continue;
            };
            let target = target(instruction, address).filter(|it| pieces.contains_key(it));
            let Some(target) = target else { continue };
            let label = *(labels.entry(target))
                .or_insert_with(|| assembly.label(format!("at_{target:04x}")));
            let site = self
                .map
                .site_at(target as u32)
                .filter(|_| instruction.row.op == Op::Call);
            if let Some(site) = site.and_then(|site| self.map.inlined_calls(site).last()) {
                assembly.names[label.0].clone_from(&self.map[site.scope].name);
            }
        }
        labels
    }
}

impl Piece<'_> {
    fn size(&self) -> usize {
        match self {
            Self::Code(instruction) => instruction.row.length(),
            Self::Data(bytes) => bytes.len(),
        }
    }
}

/// Where `instruction` branches to, unless it gets there round the end of memory.
fn target(instruction: &Instruction, address: usize) -> Option<usize> {
    let target = (address + instruction.row.length())
        .checked_add_signed(instruction.operands.offset?.into());
    target.filter(|&target| target <= usize::from(u16::MAX))
}

/// The statement for `instruction`, if the assembler would choose it for that statement.
fn statement(
    instruction: &Instruction,
    address: usize,
    labels: &HashMap<usize, Label>,
) -> Option<Statement> {
    let (op, operands) = (instruction.row.op, instruction.operands);
    let target = match operands.offset {
        Some(_) => Some(*labels.get(&target(instruction, address)?)?),
        None => None,
    };
    let imm = operands.imm.map(Into::into);
    let statement = Statement {
        op,
        var: operands.var,
        imm,
        array: operands.array,
        target,
    };
    (Instruction::shortest(op, operands) == Some(*instruction)).then_some(statement)
}

/// Turns into data each item that would change its size. Long jumps can each be needed only
/// because of the others, and the assembler would shorten them all.
fn keep_sizes(assembly: &mut Assembly, originals: &[(usize, &[u8])]) {
    loop {
        let sizes = Layout::new(assembly).sizes;
        let mut changed = originals
            .iter()
            .filter(|&&(index, bytes)| sizes[index] as usize != bytes.len())
            .peekable();
        if changed.peek().is_none() {
            return;
        }
        for &(index, bytes) in changed {
            assembly.items[index].0 = Item::Bytes(bytes.to_vec());
        }
    }
}
