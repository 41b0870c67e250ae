//! Reads a stopped machine with the help of its source map: the calls under way, and the types
//! of the cells on its stack.

use crate::{Site, SourceMap, Type};

/// A call that has not returned, or the top level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    /// The word that it has reached.
    pub site: &'a Site,
    /// The index in the return stack of its first local.
    pub base: usize,
}

impl SourceMap {
    /// The frames of a machine that is about to run the instruction at `pc`, innermost first.
    ///
    /// Inlined calls have none of their own: see [`inlined_calls`](Self::inlined_calls).
    pub fn frames(&self, pc: u32, return_stack: &[u32]) -> Vec<Frame<'_>> {
        let mut frames = Vec::new();
        let (mut reached, mut top) = (self.site_at(pc), return_stack.len());
        while let Some(site) = reached {
            let base = top.saturating_sub(site.held as usize);
            frames.push(Frame { site, base });
            let Some(link) = base.checked_sub(1) else { break };
            (reached, top) = (self.site_before(return_stack[link]), link);
        }
        frames
    }

    /// The words that led to `pc`, innermost first, inlined calls among them.
    pub fn backtrace(&self, pc: u32, return_stack: &[u32]) -> Vec<&Site> {
        let frames = self.frames(pc, return_stack).into_iter();
        frames.flat_map(|frame| self.inlined_calls(frame.site)).collect()
    }

    /// The types of the `depth` cells that the instruction at `pc` finds, from bottom to top.
    /// A cell of which the map knows nothing is an int.
    pub fn stack_types(&self, pc: u32, return_stack: &[u32], depth: usize) -> Vec<Type> {
        let frames = self.frames(pc, return_stack);
        let mut types = Vec::new();
        for caller in frames.iter().skip(1).rev() {
            let own = self.types(caller.site.stack);
            types.extend(&own[..own.len().saturating_sub(caller.site.passes as usize)]);
        }
        // A tail call leaves no frame, so the innermost types are counted from the top.
        let own = frames.first().map_or(Vec::new(), |frame| self.types(frame.site.stack));
        let own = &own[own.len().saturating_sub(depth)..];
        types.resize(depth - own.len(), Type::Int);
        types.extend(own);
        types
    }

    /// The site of the call that returns to `address`.
    fn site_before(&self, address: u32) -> Option<&Site> {
        let after = self.addresses.partition_point(|&(start, _)| start < address);
        Some(&self[self.addresses[after.checked_sub(1)?].1])
    }
}
