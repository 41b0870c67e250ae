//! Blocks, loops and branches.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use hamblin_asm::Diagnostic;
use hamblin_codegen::ir::{Label, Op, Shuffle};
use wasmparser::{BlockType, BrTable, Operator, ValType};

use crate::coder::{self, Coder, DROP, MOST_ATOMS};
use crate::program::cells;
use crate::unit::{Result, Unit, all};

/// A block, a loop or an `if` that is open. The function itself is the first.
struct Block {
    /// Where a branch to it leads, and how many cells that takes along.
    label: Label,
    carries: usize,
    is_loop: bool,
    /// Whether anything branches to it.
    is_target: bool,
    /// For an `if` until its `else`, where it goes when its condition fails.
    otherwise: Option<Label>,
    /// The cells below it.
    height: usize,
    parameters: Vec<ValType>,
    results: Vec<ValType>,
}

/// The open blocks of one function.
pub struct Blocks<'a> {
    unit: &'a Unit<'a>,
    open: Vec<Block>,
    /// While no path leads here, how many blocks have been opened since.
    dead: Option<usize>,
}

impl<'a> Blocks<'a> {
    pub fn new(coder: &mut Coder, unit: &'a Unit<'a>, results: &[ValType]) -> Result<Self> {
        let mut blocks = Self {
            unit,
            open: Vec::new(),
            dead: None,
        };
        blocks.open(coder, &[], results, false)?;
        Ok(blocks)
    }

    /// Translates `operator`, and tells whether that leaves nothing to do: it is one
    /// of these, or no path leads to it.
    pub fn translate(&mut self, coder: &mut Coder, operator: &Operator) -> Result<bool> {
        use Operator::*;
        match (operator, self.dead) {
            (Block { .. } | Loop { .. } | If { .. }, Some(depth)) => self.dead = Some(depth + 1),
            (End, Some(depth @ 1..)) => self.dead = Some(depth - 1),
            (Else, None | Some(0)) => self.otherwise(coder)?,
            (End, _) => self.end(coder)?,
            (_, Some(_)) | (Nop, _) => {}
            (&Block { blockty }, _) => self.begin(coder, blockty, false)?,
            (&Loop { blockty }, _) => self.begin(coder, blockty, true)?,
            (&If { blockty }, _) => {
                let to = coder.function.new_label();
                coder.as_flags(1);
                coder.op(Op::Branch { when: false, to });
                self.begin(coder, blockty, false)?;
                self.block(0).otherwise = Some(to);
            }
            (&BrIf { relative_depth }, _) => self.branch_if(coder, relative_depth)?,
            (Br { .. } | BrTable { .. } | Return | Unreachable, _) => {
                match operator {
                    Br { relative_depth } => self.branch(coder, *relative_depth)?,
                    BrTable { targets } => self.branch_table(coder, targets)?,
                    Return => self.branch(coder, self.open.len() as u32 - 1)?,
                    _ => coder.trap("unreachable")?,
                }
                self.dead = Some(0);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn block(&mut self, depth: u32) -> &mut Block {
        self.open
            .iter_mut()
            .nth_back(depth as usize)
            .expect("the module is valid")
    }

    fn begin(&mut self, coder: &mut Coder, ty: BlockType, is_loop: bool) -> Result {
        match ty {
            BlockType::Empty => self.open(coder, &[], &[], is_loop),
            BlockType::Type(ty) => self.open(coder, &[], &[ty], is_loop),
            BlockType::FuncType(ty) => {
                let ty = &self.unit.types[ty as usize];
                self.open(coder, ty.params(), ty.results(), is_loop)
            }
        }
    }

    fn open(
        &mut self,
        coder: &mut Coder,
        parameters: &[ValType],
        results: &[ValType],
        is_loop: bool,
    ) -> Result {
        let (label, height) = (
            coder.function.new_label(),
            coder.stack.len() - cells(parameters)?.len(),
        );
        coder.commit();
        if is_loop {
            coder.loops += 1;
            coder.op(Op::Label(label));
        }
        self.open.push(Block {
            label,
            carries: cells(if is_loop { parameters } else { results })?.len(),
            is_loop,
            is_target: false,
            otherwise: None,
            height,
            parameters: parameters.into(),
            results: results.into(),
        });
        coder.find(height, parameters)
    }

    fn otherwise(&mut self, coder: &mut Coder) -> Result {
        if self.dead.take().is_none() {
            self.branch(coder, 0)?;
        }
        let block = self.block(0);
        let label = block.otherwise.take().expect("an `if` is open");
        coder.op(Op::Label(label));
        coder.find(block.height, &block.parameters)
    }

    fn end(&mut self, coder: &mut Coder) -> Result {
        let block = self.open.pop().expect("a block is open");
        coder.loops -= usize::from(block.is_loop);
        let own = (block.is_target && !block.is_loop).then_some(block.label);
        for label in [block.otherwise, own].into_iter().flatten() {
            coder.op(Op::Label(label));
            self.dead = None;
        }
        coder.find(block.height, &block.results)
    }

    /// Notes a branch to a block, and gives its label, and how many cells it carries and drops.
    fn target(&mut self, coder: &mut Coder, depth: u32) -> (Label, usize, usize) {
        coder.commit();
        let block = self.block(depth);
        block.is_target = true;
        let unwanted = coder.stack.len() - block.height - block.carries;
        (block.label, block.carries, unwanted)
    }

    /// Drops the cells that a block does not want, and jumps to it. The stack stays as it was known.
    fn branch(&mut self, coder: &mut Coder, depth: u32) -> Result {
        let (label, carries, unwanted) = self.target(coder, depth);
        let before = coder.stack.clone();
        match carries {
            _ if unwanted == 0 => {}
            1 => coder.ops(repeat_n(Op::Shuffle(Shuffle::Nip), unwanted)),
            ..=MOST_ATOMS => {
                let carried = coder.take_many(carries);
                coder.ops(repeat_n(DROP, unwanted).chain(carried));
            }
            _ => {
                let message = format!(
                    "a branch takes {carries} cells past others, and can take {MOST_ATOMS}"
                );
                return Err(Diagnostic::unplaced(message));
            }
        }
        coder.op(Op::Jump(label));
        coder.stack = before;
        Ok(())
    }

    fn branch_if(&mut self, coder: &mut Coder, depth: u32) -> Result {
        coder.as_flags(1);
        coder.stack.pop();
        if let (to, _, 0) = self.target(coder, depth) {
            coder.append(Op::Branch { when: true, to });
            return Ok(());
        }
        let to = coder.function.new_label();
        coder.append(Op::Branch { when: false, to });
        self.branch(coder, depth)?;
        coder.op(Op::Label(to));
        Ok(())
    }

    fn branch_table(&mut self, coder: &mut Coder, table: &BrTable) -> Result {
        let [index] = coder.take();
        let mut labels = BTreeMap::new();
        let mut label = |depth| {
            *labels
                .entry(depth)
                .or_insert_with(|| coder.function.new_label())
        };
        let default = label(table.default());
        let runs = coder::runs(
            (0..).zip(all(table.targets())?.into_iter().map(label)),
            default,
        );
        coder.switch(index, &runs);
        labels.into_iter().try_for_each(|(depth, label)| {
            coder.op(Op::Label(label));
            self.branch(coder, depth)
        })
    }
}
