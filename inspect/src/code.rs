//! A program as those who watch it see it: which word of the source each address belongs to.

use std::sync::Arc;

use hamblin_asm::{Image, Lines, Position, Site, SourceId, Span, instruction_text};
use hamblin_isa::{Instruction, MAX_LENGTH, MAX_MEMORY, Op};
use hamblin_rpn::Value;
use hamblin_sim::Engine;

use crate::outcome::Outcome;

/// Where a word is written.
pub type Place = (SourceId, Span);

/// An image, with the indexes that lead from an address to its source.
pub struct Code<'a> {
    pub image: &'a Image,
    /// The lines of each of the map's texts.
    lines: Vec<Lines<'a>>,
    addresses: Vec<u32>,
    word_starts: Arc<[bool]>,
}

impl<'a> Code<'a> {
    /// Indexes `image`.
    pub fn new(image: &'a Image) -> Self {
        let lines = image
            .map
            .sources()
            .iter()
            .map(|source| Lines::new(&source.text));
        let mut code = Self {
            image,
            lines: lines.collect(),
            addresses: addresses(image),
            word_starts: Arc::default(),
        };
        code.word_starts = code.find_word_starts().into();
        code
    }

    /// The innermost of the user's own words that the instruction at `pc` was compiled from.
    /// The code of a library word that is called has none.
    pub fn user_site(&self, pc: u32) -> Option<&'a Site> {
        let map = &self.image.map;
        map.inlined_calls(map.site_at(pc)?)
            .find(|site| !map.source_of(site).library)
    }

    /// The user's word that `engine` is running, in the library or not.
    pub fn present_word(&self, engine: &dyn Engine) -> Option<&'a Site> {
        let image = self.image;
        let calls = image.backtrace(engine.pc(), &engine.return_stack());
        calls
            .into_iter()
            .find(|site| !image.map.source_of(site).library)
    }

    /// The user's word at `pc`, or else the library's.
    pub fn site(&self, pc: u32) -> Option<&'a Site> {
        self.user_site(pc).or_else(|| self.image.map.site_at(pc))
    }

    /// The text of the word at `pc`; empty if it has none.
    pub fn word(&self, pc: u32) -> &'a str {
        self.site(pc).map_or("", |site| self.image.map.word(site))
    }

    /// The name of the definition that `site` is in.
    pub fn definition(&self, site: &Site) -> &'a str {
        match self.image.map[site.scope].name.as_str() {
            "" => "(top level)",
            name => name,
        }
    }

    /// What to call the code that begins at `pc`: the name of its definition, or else its address.
    pub fn function(&self, pc: u32) -> String {
        let map = &self.image.map;
        let outermost = map
            .site_at(pc)
            .and_then(|site| map.inlined_calls(site).last());
        let name = outermost
            .map(|site| &map[site.scope].name)
            .filter(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| format!("{pc:#06x}"))
    }

    /// The lines of the text that `site` is in.
    pub fn lines(&self, site: &Site) -> &Lines<'a> {
        &self.lines[self.image.map[site.scope].source.0 as usize]
    }

    /// The number and the text of the line that `site` is on.
    pub fn line(&self, site: &Site) -> (usize, &'a str) {
        let number = self.lines(site).number(site.span);
        (number, self.lines(site).line(number).unwrap_or_default())
    }

    /// The number of the line that `site` is on, after the name of its file if that is included.
    pub fn line_name(&self, site: &Site) -> String {
        let file = self
            .image
            .map
            .included_file(site)
            .map(|name| format!("{name}:"));
        format!("{}{}", file.unwrap_or_default(), self.line(site).0)
    }

    /// The text and the span of `site`, which tell its word from every other.
    pub fn place(&self, site: &Site) -> Place {
        (self.image.map[site.scope].source, site.span)
    }

    /// The line and the column of `site`.
    pub fn position(&self, site: &Site) -> Position {
        self.lines(site).position(site.span)
    }

    /// Where the instructions are, by rising address.
    pub fn addresses(&self) -> &[u32] {
        &self.addresses
    }

    /// For each address, whether one of the user's words begins or resumes there.
    pub fn word_starts(&self) -> &Arc<[bool]> {
        &self.word_starts
    }

    /// Whether one of the user's words begins or resumes at `pc`.
    pub fn starts_word(&self, pc: u32) -> bool {
        self.word_starts[pc as usize]
    }

    /// The instruction that the image has at `address`.
    pub fn instruction(&self, address: u32) -> Option<Instruction> {
        self.image.instruction_at(address as usize)
    }

    /// The stack of `engine`, with each cell's type.
    pub fn stack(&self, engine: &dyn Engine) -> Vec<Value> {
        Outcome::of(engine).values(self.image)
    }

    /// Where the map knows nothing, each instruction counts as a word, but for the compiler's
    /// set-up at the start, which is one.
    fn find_word_starts(&self) -> Vec<bool> {
        let word = |pc| self.user_site(pc).map(|site| (site.scope, site.span));
        let mapped = || self.image.map.instructions().map(|(address, _)| address);
        let mut starts = vec![true; MAX_MEMORY];
        let first = mapped().next().unwrap_or(0) as usize;
        starts
            .iter_mut()
            .take(first)
            .skip(1)
            .for_each(|start| *start = false);
        let mut previous = None;
        for pc in mapped().take_while(|&pc| (pc as usize) < MAX_MEMORY) {
            starts[pc as usize] = word(pc).is_some() && word(pc) != previous;
            previous = word(pc);
        }
        for (pc, instruction) in mapped().filter_map(|pc| Some((pc, self.instruction(pc)?))) {
            let Some(target) = instruction.target(pc as u16).map(u32::from) else {
                continue;
            };
            // A loop within an inlined library word is part of that word.
            let is_own = self.image.map.site_at(pc) == self.user_site(pc);
            let loops_back = target <= pc && is_own;
            if word(target).is_some() && (word(target) != word(pc) || loops_back) {
                starts[target as usize] = true;
                let next = pc as usize + instruction.row.length();
                if instruction.row.op == Op::Call && word(next as u32).is_some() {
                    starts[next % MAX_MEMORY] = true;
                }
            }
        }
        starts
    }
}

/// The addresses that the map lists. Before the first of them, all bytes are taken for code.
fn addresses(image: &Image) -> Vec<u32> {
    let mapped = || image.map.instructions().map(|(address, _)| address);
    let end = mapped().next().unwrap_or(image.bytes.len() as u32);
    let next = |&pc: &u32| Some(pc + hamblin_isa::length(*image.bytes.get(pc as usize)?) as u32);
    let unmapped = std::iter::successors(Some(0), next).take_while(|&pc| pc < end);
    unmapped.chain(mapped()).collect()
}

/// The instruction that is now at `address` in the memory of `engine`.
pub fn fetch(engine: &dyn Engine, address: u32) -> Option<Instruction> {
    let bytes: [u8; MAX_LENGTH] =
        std::array::from_fn(|at| engine.byte(address + at as u32).unwrap_or(0));
    Instruction::decode(&bytes)
}

/// The instruction at `address` as assembly.
pub fn operation(engine: &dyn Engine, address: u32) -> String {
    fetch(engine, address).map_or_else(|| "(illegal)".into(), |it| instruction_text(&it, address))
}
