//! The cursor and the breakpoints.

use std::collections::{BTreeMap, BTreeSet};

use hamblin_asm::SourceId;

use crate::code::{Code, Place};

/// A place for the cursor: a word of the source, or an instruction if there is no source.
pub struct Spot {
    pub place: Option<Place>,
    /// What the cursor's moves up and down count in.
    pub line: (SourceId, usize),
    /// Where it begins in each compiled copy of its definition.
    pub addresses: Vec<u32>,
}

/// The places that the cursor can be at, and those that have a breakpoint.
pub struct Marks {
    /// In the order of the source.
    spots: Vec<Spot>,
    /// The index of the cursor's spot, once the cursor has left the present word.
    cursor: Option<usize>,
    pub breakpoints: BTreeSet<u32>,
}

impl Marks {
    /// The spots of `code`, with no breakpoint yet.
    pub fn new(code: &Code) -> Self {
        let mut words = BTreeMap::<Place, Spot>::new();
        let mut previous = None;
        for &pc in code.addresses() {
            let site = code.user_site(pc);
            if let Some(site) =
                site.filter(|it| code.starts_word(pc) && previous != Some((it.scope, it.span)))
            {
                let new = || Spot {
                    place: Some(code.place(site)),
                    line: (code.place(site).0, code.line(site).0),
                    addresses: Vec::new(),
                };
                words
                    .entry(code.place(site))
                    .or_insert_with(new)
                    .addresses
                    .push(pc);
            }
            previous = site.map(|it| (it.scope, it.span));
        }
        let instruction = |&pc: &u32| Spot {
            place: None,
            line: (SourceId::default(), pc as usize),
            addresses: vec![pc],
        };
        let spots = match words.is_empty() {
            true => code.addresses().iter().map(instruction).collect(),
            false => words.into_values().collect(),
        };
        Self {
            spots,
            cursor: None,
            breakpoints: BTreeSet::new(),
        }
    }

    /// The spot that the cursor has been moved to.
    pub fn cursor(&self) -> Option<&Spot> {
        self.spots.get(self.cursor?)
    }

    /// Lets the cursor follow the present word again.
    pub fn release_cursor(&mut self) {
        self.cursor = None;
    }

    /// The words that have a breakpoint.
    pub fn marked_words(&self) -> impl Iterator<Item = Place> {
        let marked = self
            .spots
            .iter()
            .filter(|spot| self.breakpoints.contains(&spot.addresses[0]));
        marked.filter_map(|spot| spot.place)
    }

    /// Moves the cursor by some words. `here` is the present word, or the present address.
    pub fn move_by_words(&mut self, words: isize, here: (Option<Place>, u32)) {
        let last = self.spots.len().saturating_sub(1);
        self.cursor = Some(self.index(here).saturating_add_signed(words).min(last));
    }

    /// Moves the cursor to the first word of another line that has any.
    pub fn move_by_lines(&mut self, lines: isize, here: (Option<Place>, u32)) {
        let is_first =
            |&index: &usize| index == 0 || self.spots[index - 1].line != self.spots[index].line;
        let firsts: Vec<_> = (0..self.spots.len()).filter(is_first).collect();
        let index = self.index(here);
        let line = firsts
            .partition_point(|&first| first <= index)
            .saturating_sub(1);
        self.cursor = firsts
            .get(line.saturating_add_signed(lines))
            .or(firsts.last())
            .copied();
    }

    /// Sets or clears the breakpoint at the cursor, and says whether there is one now.
    pub fn toggle(&mut self, here: (Option<Place>, u32)) -> bool {
        let Some(spot) = self.spots.get(self.index(here)) else {
            return false;
        };
        let is_new = !self.breakpoints.contains(&spot.addresses[0]);
        self.breakpoints
            .retain(|address| !spot.addresses.contains(address));
        self.breakpoints
            .extend(spot.addresses.iter().filter(|_| is_new));
        is_new
    }

    fn index(&self, (place, pc): (Option<Place>, u32)) -> usize {
        let is_before = |spot: &Spot| match spot.place {
            Some(own) => Some(own) < place,
            None => spot.addresses[0] < pc,
        };
        self.cursor.unwrap_or_else(|| {
            self.spots
                .partition_point(is_before)
                .min(self.spots.len().saturating_sub(1))
        })
    }
}
