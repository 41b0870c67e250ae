//! Gives each statement its size and each label its address.
//!
//! A branch's size depends on the addresses, and they depend on the sizes. So every statement
//! starts at one byte and grows while it does not fit. Nothing shrinks, so this ends, and it ends
//! at the smallest layout.

use crate::assembly::Item;
use crate::form::Form;
use crate::{Assembly, Label, Number, Statement};

/// Programs settle in a few passes. One built so that each pass grows a single branch would take
/// quadratic time, so after this many every statement that names a label takes its longest form.
const PATIENCE: usize = 100;

/// The sizes and addresses of a program.
pub(crate) struct Layout {
    /// The size of each item.
    pub sizes: Vec<u32>,
    /// The address of each item.
    pub addresses: Vec<u64>,
    /// The address of each label that is placed.
    labels: Vec<Option<u64>>,
    /// The address after the last item.
    pub end: u64,
    /// The address after the last zeroed byte.
    pub zeroed_end: u64,
}

impl Layout {
    /// Lays `assembly` out. A statement that has no form keeps the size that it had reached.
    pub fn new(assembly: &Assembly) -> Self {
        let items = assembly.items.iter().map(|(item, _)| item);
        let mut layout = Self {
            sizes: items.clone().map(least_size).collect(),
            addresses: vec![0; assembly.items.len()],
            labels: vec![None; assembly.names.len()],
            end: 0,
            zeroed_end: 0,
        };
        let unsettled: Vec<_> = (items.enumerate())
            .filter_map(|(index, item)| Some((index, statement_with_labels(item)?)))
            .collect();
        for pass in 0.. {
            layout.place(assembly);
            let mut has_grown = false;
            for &(index, statement) in &unsettled {
                let size = {
                    let mut forms = layout.forms(index, statement);
                    let form = if pass == PATIENCE {
                        forms.last()
                    } else {
                        forms.next()
                    };
                    form.map_or(layout.sizes[index], |form| form.size())
                };
                has_grown |= size != std::mem::replace(&mut layout.sizes[index], size);
            }
            if !has_grown {
                break;
            }
        }
        layout
    }

    /// Works out the addresses from the sizes.
    fn place(&mut self, assembly: &Assembly) {
        let mut address: u64 = 0;
        for (index, (item, _)) in assembly.items.iter().enumerate() {
            match item {
                Item::Label(label) => self.labels[label.0] = Some(address),
                Item::Align => self.sizes[index] = (address.next_multiple_of(4) - address) as u32,
                _ => {}
            }
            self.addresses[index] = address;
            address += u64::from(self.sizes[index]);
        }
        self.end = address;
        for &(label, bytes) in &assembly.zeroed {
            address = address.next_multiple_of(4);
            self.labels[label.0] = Some(address);
            address += u64::from(bytes);
        }
        self.zeroed_end = address;
    }

    /// The forms of the statement at `index` that are no shorter than it has become.
    pub fn forms(&self, index: usize, statement: &Statement) -> impl Iterator<Item = Form> {
        let imm = statement.imm.as_ref().map(|imm| self.value(imm));
        let distance = |label| self.address(label) as i64 - self.addresses[index] as i64;
        let least = self.sizes[index];
        Form::all(statement, imm, statement.target.map(distance))
            .filter(move |it| it.size() >= least)
    }

    /// Whether `label` has an address.
    pub fn is_placed(&self, label: Label) -> bool {
        self.labels[label.0].is_some()
    }

    /// The address of `label`, or 0 if it has none.
    pub fn address(&self, label: Label) -> u64 {
        self.labels[label.0].unwrap_or(0)
    }

    /// The bits of `number`.
    pub fn value(&self, number: &Number) -> i32 {
        number
            .terms
            .iter()
            .fold(number.constant, |sum, &(label, times)| {
                sum.wrapping_add(times.wrapping_mul(self.address(label) as i32))
            })
    }
}

fn statement_with_labels(item: &Item) -> Option<&Statement> {
    let Item::Statement(statement) = item else {
        return None;
    };
    let imm_has_labels = statement
        .imm
        .as_ref()
        .is_some_and(|imm| !imm.terms.is_empty());
    (imm_has_labels || statement.target.is_some()).then_some(statement)
}

/// A size that `item` cannot be below; its true size, unless that depends on addresses.
fn least_size(item: &Item) -> u32 {
    match item {
        Item::Label(_) | Item::Align => 0,
        Item::Bytes(bytes) => bytes.len() as u32,
        Item::Words(words) => 4 * words.len() as u32,
        Item::Statement(_) if statement_with_labels(item).is_some() => 1,
        Item::Statement(statement) => {
            let imm = statement.imm.as_ref().map(|imm| imm.constant);
            Form::all(statement, imm, None)
                .next()
                .map_or(1, |form| form.size())
        }
    }
}
