//! The one-address machine: one accumulator, and every other value in memory.
//!
//! An instruction is an opcode byte and, if it has an operand, 16 bits of address or of immediate
//! int. Each operation also has a reversed form, whose left operand is the one in memory.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Display};

use hamblin_asm::Diagnostic;

use super::graph::{Graph, Id, Node, Operation};
use super::run::{Run, lowest_free};
use super::timing::MOVE;

const IMMEDIATE_BITS: u32 = 16;

/// Compiles `graph`, and runs the code.
pub fn run(graph: &Graph) -> Result<Run, Diagnostic> {
    let mut compiler = Compiler {
        graph,
        uses: graph.uses(),
        needs: graph.needs(|_| 0),
        saved: HashMap::new(),
        code: Vec::new(),
    };
    compiler.compute(graph.root);
    execute(&compiler.code)
}

enum Instruction<'a> {
    Load(Operand),
    Store(usize),
    Unary(&'a Operation),
    /// An operation on the accumulator and itself.
    Twice(&'a Operation),
    Binary(&'a Operation, Operand),
    Reversed(&'a Operation, Operand),
}

enum Operand {
    Immediate(i32),
    Constant(String, u32),
    Variable(String, u32),
    Temporary(usize),
}

struct Compiler<'a> {
    graph: &'a Graph,
    /// How many uses of each node are still to come.
    uses: Vec<usize>,
    needs: Vec<usize>,
    /// The temporary that holds each computed node that is still needed.
    saved: HashMap<Id, usize>,
    code: Vec<Instruction<'a>>,
}

impl Compiler<'_> {
    /// Brings the value of `id` into the accumulator, for one of its uses.
    fn compute(&mut self, id: Id) {
        if self.is_in_memory(id) {
            let operand = self.operand(id);
            let is_loaded = matches!(
                (self.code.last(), &operand),
                (Some(Instruction::Store(stored)), Operand::Temporary(wanted)) if stored == wanted
            );
            self.code
                .extend((!is_loaded).then_some(Instruction::Load(operand)));
        } else {
            self.evaluate(id);
            self.uses[id] -= 1;
            if self.uses[id] > 0 {
                self.save(id);
            }
        }
    }

    fn evaluate(&mut self, id: Id) {
        let Node::Computed(operation, operands) = &self.graph.nodes[id] else {
            return;
        };
        let instruction = match operands[..] {
            [left, right] if left == right => {
                self.uses[left] -= 1;
                self.compute(left);
                Instruction::Twice(operation)
            }
            [left, right] if self.is_first_to_memory(left, right) => {
                let operand = self.beside(left, right);
                match operation.commutes() {
                    true => Instruction::Binary(operation, operand),
                    false => Instruction::Reversed(operation, operand),
                }
            }
            [left, right] => Instruction::Binary(operation, self.beside(right, left)),
            _ => {
                self.compute(operands[0]);
                Instruction::Unary(operation)
            }
        };
        self.code.push(instruction);
    }

    /// Whether `left` is the better operand to have in memory: it is there, or it is the harder.
    fn is_first_to_memory(&self, left: Id, right: Id) -> bool {
        let rank = |id| (self.is_in_memory(id), self.uses[id] > 1, self.needs[id]);
        !self.is_in_memory(right) && rank(left) >= rank(right)
    }

    /// Brings `stored` into memory and `held` into the accumulator, and gives the place of `stored`.
    fn beside(&mut self, stored: Id, held: Id) -> Operand {
        if !self.is_in_memory(stored) {
            self.evaluate(stored);
            self.save(stored);
        }
        self.compute(held);
        self.operand(stored)
    }

    fn is_in_memory(&self, id: Id) -> bool {
        self.graph.nodes[id].operands().is_empty() || self.saved.contains_key(&id)
    }

    fn save(&mut self, id: Id) {
        let temporary = lowest_free(&self.saved);
        self.saved.insert(id, temporary);
        self.code.push(Instruction::Store(temporary));
    }

    /// The place of `id`, which is in memory, for one of its uses.
    fn operand(&mut self, id: Id) -> Operand {
        let node = &self.graph.nodes[id];
        self.uses[id] -= 1;
        match (node.immediate(IMMEDIATE_BITS), node.cell(), node) {
            (Some(number), ..) => Operand::Immediate(number),
            (_, Some((name, bits)), Node::Constant(..)) => Operand::Constant(name, bits),
            (_, Some((name, bits)), _) => Operand::Variable(name, bits),
            _ => {
                let temporary = self.saved[&id];
                self.saved.retain(|&it, _| it != id || self.uses[id] > 0);
                Operand::Temporary(temporary)
            }
        }
    }
}

/// The memory, which counts what it is asked for.
#[derive(Default)]
struct Memory {
    temporaries: HashMap<usize, u32>,
    constants: BTreeSet<u32>,
    accesses: usize,
}

impl Memory {
    fn read(&mut self, operand: &Operand) -> u32 {
        self.accesses += usize::from(!matches!(operand, Operand::Immediate(_)));
        match *operand {
            Operand::Immediate(number) => number.cast_unsigned(),
            Operand::Variable(_, bits) => bits,
            Operand::Temporary(temporary) => self.temporaries[&temporary],
            Operand::Constant(_, bits) => {
                self.constants.insert(bits);
                bits
            }
        }
    }

    fn write(&mut self, temporary: usize, bits: u32) -> u32 {
        self.accesses += 1;
        self.temporaries.insert(temporary, bits);
        bits
    }
}

fn execute(code: &[Instruction]) -> Result<Run, Diagnostic> {
    let mut memory = Memory::default();
    let (mut held, mut cycles) = (0, 0);
    for instruction in code {
        let done = match instruction {
            Instruction::Load(operand) => (memory.read(operand), MOVE),
            Instruction::Store(temporary) => (memory.write(*temporary, held), MOVE),
            Instruction::Unary(operation) => operation.apply(&[held])?,
            Instruction::Twice(operation) => operation.apply(&[held, held])?,
            Instruction::Binary(operation, it) => operation.apply(&[held, memory.read(it)])?,
            Instruction::Reversed(operation, it) => operation.apply(&[memory.read(it), held])?,
        };
        (held, cycles) = (done.0, cycles + done.1);
    }
    let bytes = |instruction: &Instruction| match instruction {
        Instruction::Unary(_) | Instruction::Twice(_) => 1,
        _ => 3,
    };
    Ok(Run {
        listing: code.iter().map(Instruction::to_string).collect(),
        code_bytes: code.iter().map(bytes).sum::<usize>() + 4 * memory.constants.len(),
        data_accesses: memory.accesses,
        temporaries: 1 + memory.temporaries.len(),
        cycles,
        cell: held,
    })
}

impl Display for Instruction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Load(operand) => write!(f, "load {operand}"),
            Self::Store(temporary) => write!(f, "store {}", Operand::Temporary(*temporary)),
            Self::Unary(operation) => write!(f, "{}", operation.mnemonic()),
            Self::Twice(operation) => write!(f, "{}.self", operation.mnemonic()),
            Self::Binary(operation, operand) => write!(f, "{} {operand}", operation.mnemonic()),
            Self::Reversed(operation, it) => write!(f, "{}.rev {it}", operation.mnemonic()),
        }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Immediate(number) => write!(f, "#{number}"),
            Self::Constant(name, _) | Self::Variable(name, _) => f.write_str(name),
            Self::Temporary(temporary) => write!(f, "${}", temporary + 1),
        }
    }
}
