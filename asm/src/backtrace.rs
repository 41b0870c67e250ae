//! Reads a stopped machine with the help of its source map: the calls under way, and the types
//! of the cells on its stack.

use hamblin_isa::Op;

use crate::{Image, Site, Type};

/// A call that has not returned, or the top level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    /// The word that it has reached.
    pub site: &'a Site,
    /// The index in the return stack of its first local.
    pub base: usize,
    /// Whether an interrupt stopped it before that word, which is then no call under way.
    pub is_interrupted: bool,
}

#[doc(hidden)]
impl Image {
    /// The frames of a machine that is about to run the instruction at `pc`, innermost first.
    /// An inlined call has none of its own.
    ///
    /// Assembly does not say what it keeps on the return stack, so there every cell that points
    /// just after a call is taken for a return address.
    pub fn frames(&self, pc: u32, return_stack: &[u32]) -> Vec<Frame<'_>> {
        let mut frames = Vec::new();
        let mut reached = self.map.site_at(pc).map(|site| (return_stack.len(), site));
        let mut is_interrupted = false;
        while let Some((top, site)) = reached {
            let base = top.saturating_sub(site.held as usize);
            frames.push(Frame {
                site,
                base,
                is_interrupted,
            });
            is_interrupted = self
                .map
                .inlined_calls(site)
                .any(|it| self.map.handlers.contains(&it.scope));
            let mut links = return_stack[..base].iter().enumerate().rev();
            let site_of = |link| {
                if is_interrupted {
                    self.map.site_at(link)
                } else {
                    self.call_before(link)
                }
            };
            reached = links.find_map(|(index, &link)| Some((index, site_of(link)?)));
        }
        frames
    }

    /// The words that led to `pc`, innermost first, inlined calls among them.
    pub fn backtrace(&self, pc: u32, return_stack: &[u32]) -> Vec<&Site> {
        let frames = self.frames(pc, return_stack).into_iter();
        frames
            .flat_map(|frame| self.map.inlined_calls(frame.site))
            .collect()
    }

    /// The types of the `depth` cells that the instruction at `pc` finds, from bottom to top.
    /// A cell of which the map knows nothing is an int.
    pub fn stack_types(&self, pc: u32, return_stack: &[u32], depth: usize) -> Vec<Type> {
        let frames = self.frames(pc, return_stack);
        let mut types = Vec::new();
        for caller in frames.iter().skip(1).rev() {
            let own = self.map.types(caller.site.stack);
            let passed = if caller.is_interrupted {
                0
            } else {
                caller.site.passes as usize
            };
            types.extend(&own[..own.len().saturating_sub(passed)]);
            types.truncate(depth);
        }
        // A tail call leaves no frame, so the innermost types are counted from the top.
        let own = frames
            .first()
            .map_or(Vec::new(), |frame| self.map.types(frame.site.stack));
        let own = &own[own.len().saturating_sub(depth)..];
        types.resize(depth - own.len(), Type::Int);
        types.extend(own);
        types
    }

    /// The site of the call that returns to `address`, if there is one.
    fn call_before(&self, address: u32) -> Option<&Site> {
        let after = self
            .map
            .addresses
            .partition_point(|&(start, _)| start < address);
        let (start, site) = self.map.addresses[after.checked_sub(1)?];
        let row = self.instruction_at(start as usize)?.row;
        (row.op == Op::Call && (address - start) as usize == row.length()).then(|| &self.map[site])
    }
}
