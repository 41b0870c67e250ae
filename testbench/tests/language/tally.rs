//! Sums up what the compiler makes of a group of programs, as one row of a snapshot.
//!
//! A change that only slows the code, or misplaces a word in the source map, fails no other test.
//! After one that is meant, renew the tables with
//! `INSTA_UPDATE=always cargo test -p hamblin-testbench --test language`, and read the difference.

use std::fmt::Write;

use crc32fast::Hasher;
use hamblin_asm::{Diagnostic, Image};

use crate::run::End;

/// The sums for some programs: plain, and then optimised.
#[derive(Default)]
pub struct Tally {
    programs: usize,
    refused: usize,
    bytes: [usize; 2],
    cycles: [u64; 2],
    /// Of the code, of what the source map says about it, and of the errors.
    checksum: Hasher,
}

impl Tally {
    /// Adds one program's two images, and their runs.
    pub fn add(&mut self, runs: &[(Image, End); 2]) {
        self.programs += 1;
        for (optimised, (image, end)) in runs.iter().enumerate() {
            self.bytes[optimised] += image.bytes.len();
            self.cycles[optimised] += end.cycles;
            self.checksum.update(&image.bytes);
            self.checksum.update(&image.zeroed.to_le_bytes());
            self.add_map(image);
        }
    }

    /// Adds a program that does not compile.
    pub fn refuse(&mut self, source: &str, error: &Diagnostic) {
        self.refused += 1;
        self.checksum.update(in_full(source, error).as_bytes());
    }

    /// Takes a site's word and not its place, so that editing a comment changes nothing.
    fn add_map(&mut self, image: &Image) {
        let map = &image.map;
        let mut said = format!("{:?}{:?}", map.result, map.variables()).into_bytes();
        for (address, site) in map.instructions() {
            let numbers = [address, site.held, site.passes];
            said.extend(numbers.into_iter().flat_map(u32::to_le_bytes));
            said.extend(map.types(site.stack).into_iter().map(|ty| ty as u8));
            for call in map.inlined_calls(site) {
                let scope = &map[call.scope];
                said.extend(map.word(call).bytes().chain(scope.name.bytes()));
                let locals = scope.locals.iter();
                said.extend(locals.flat_map(|local| [local.slot as u8, local.ty as u8]));
            }
        }
        self.checksum.update(&said);
    }
}

/// The table of named tallies.
pub fn table<'a>(rows: impl IntoIterator<Item = (&'a str, Tally)>) -> String {
    let mut table =
        "programs  refused    bytes  with -O     cycles    with -O  checksum\n".to_owned();
    for (name, tally) in rows {
        let ([bytes, fewer_bytes], [cycles, fewer_cycles]) = (tally.bytes, tally.cycles);
        let (programs, refused) = (tally.programs, tally.refused);
        let checksum = tally.checksum.finalize();
        _ = writeln!(
            table,
            "{programs:8} {refused:8} {bytes:8} {fewer_bytes:8} {cycles:10} {fewer_cycles:10}  \
             {checksum:08x}  {name}"
        );
    }
    table
}

/// All that `error` says, with the column and the text of each place that it points at.
pub fn in_full(source: &str, error: &Diagnostic) -> String {
    let place = |span| {
        let at = hamblin_asm::Lines::new(source).position(span);
        format!("{}:{} `{}`", at.line, at.column, span.of(source))
    };
    let at = error.span.map_or("nowhere".to_owned(), place);
    let mut text = format!("  {at}: {}\n", error.message);
    for (span, note) in &error.notes {
        _ = writeln!(text, "  {}: {note}", place(*span));
    }
    if let Some(hint) = &error.hint {
        _ = writeln!(text, "  hint: {hint}");
    }
    text
}
