//! The three-address machine: 32 registers, which only loads fill from memory.
//!
//! An instruction is four bytes, and its last operand may be a 12-bit immediate int. A value stays
//! in its register until its last use, so each variable is loaded once.

use std::collections::HashMap;
use std::fmt::{self, Display};

use hamblin_asm::Diagnostic;

use super::graph::{Graph, Id, Node, Operation};
use super::run::{Run, lowest_free};
use super::timing::MOVE;

const REGISTERS: usize = 32;
const IMMEDIATE_BITS: u32 = 12;

/// Compiles `graph`, and runs the code.
pub fn run(graph: &Graph) -> Result<Run, Diagnostic> {
    let mut compiler = Compiler {
        graph,
        uses: graph.uses(),
        needs: graph.needs(|leaf| usize::from(leaf.immediate(IMMEDIATE_BITS).is_none())),
        held: HashMap::new(),
        code: Vec::new(),
    };
    compiler.compute(graph.root);
    execute(&compiler.code)
}

/// What is put into a register.
struct Instruction<'a> {
    target: usize,
    source: Source<'a>,
}

enum Source<'a> {
    Immediate(i32),
    Memory {
        name: String,
        bits: u32,
        is_constant: bool,
    },
    Result(&'a Operation, Vec<Operand>),
}

enum Operand {
    Register(usize),
    Immediate(i32),
}

struct Compiler<'a> {
    graph: &'a Graph,
    /// How many uses of each node are still to come.
    uses: Vec<usize>,
    needs: Vec<usize>,
    /// The register of each node that is still needed.
    held: HashMap<Id, usize>,
    code: Vec<Instruction<'a>>,
}

impl<'a> Compiler<'a> {
    /// Brings the value of `id` into a register, unless it is in one.
    fn compute(&mut self, id: Id) {
        if self.held.contains_key(&id) {
            return;
        }
        let node = &self.graph.nodes[id];
        let source = match (node, node.immediate(IMMEDIATE_BITS)) {
            (Node::Computed(operation, operands), _) => self.operate(operation, operands.clone()),
            (_, Some(number)) => Source::Immediate(number),
            _ => {
                let (name, bits) = node.cell().unwrap_or_default();
                let is_constant = matches!(node, Node::Constant(..));
                Source::Memory {
                    name,
                    bits,
                    is_constant,
                }
            }
        };
        let target = lowest_free(&self.held);
        self.held.insert(id, target);
        self.code.push(Instruction { target, source });
    }

    fn operate(&mut self, operation: &'a Operation, mut ids: Vec<Id>) -> Source<'a> {
        let immediate = |id: Id| self.graph.nodes[id].immediate(IMMEDIATE_BITS);
        if operation.commutes() && immediate(ids[0]).is_some() && immediate(ids[1]).is_none() {
            ids.reverse();
        }
        let last = ids.get(1).and_then(|&right| immediate(right));
        let in_registers = &ids[..ids.len() - usize::from(last.is_some())];
        let mut hardest_first = in_registers.to_vec();
        hardest_first.sort_by_key(|&id| std::cmp::Reverse(self.needs[id]));
        hardest_first.into_iter().for_each(|id| self.compute(id));

        let registers = (in_registers.iter()).map(|id| Operand::Register(self.held[id]));
        let operands = registers.chain(last.map(Operand::Immediate)).collect();
        ids.iter().for_each(|&id| self.uses[id] -= 1);
        self.held.retain(|&id, _| self.uses[id] > 0);
        Source::Result(operation, operands)
    }
}

fn execute(code: &[Instruction]) -> Result<Run, Diagnostic> {
    let needed = code.iter().fold(0, |most, it| most.max(it.target + 1));
    if needed > REGISTERS {
        return Err(Diagnostic::unplaced(format!(
            "the formula keeps {needed} values at once, and the register machine holds {REGISTERS}"
        )));
    }
    let mut run = Run {
        listing: code.iter().map(Instruction::to_string).collect(),
        code_bytes: 4 * code.len(),
        temporaries: needed,
        ..Run::default()
    };
    let mut registers = [0; REGISTERS];
    for Instruction { target, source } in code {
        let read = |operand: &Operand| match *operand {
            Operand::Register(register) => registers[register],
            Operand::Immediate(number) => number.cast_unsigned(),
        };
        let (cell, cycles) = match source {
            Source::Immediate(number) => (number.cast_unsigned(), MOVE),
            Source::Memory {
                bits, is_constant, ..
            } => {
                run.data_accesses += 1;
                run.code_bytes += 4 * usize::from(*is_constant);
                (*bits, MOVE)
            }
            Source::Result(operation, operands) => {
                operation.apply(&operands.iter().map(read).collect::<Vec<_>>())?
            }
        };
        (registers[*target], run.cell) = (cell, cell);
        run.cycles += cycles;
    }
    Ok(run)
}

impl Display for Instruction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let target = Operand::Register(self.target);
        match &self.source {
            Source::Immediate(number) => write!(f, "set {target}, #{number}"),
            Source::Memory { name, .. } => write!(f, "load {target}, {name}"),
            Source::Result(operation, operands) => {
                write!(f, "{} {target}", operation.mnemonic())?;
                (operands.iter()).try_for_each(|operand| write!(f, ", {operand}"))
            }
        }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Register(register) => write!(f, "r{register}"),
            Self::Immediate(number) => write!(f, "#{number}"),
        }
    }
}
