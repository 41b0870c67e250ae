//! A bound on work, so that no program takes long to compile.

/// Work that may still be done.
#[derive(Clone, Copy, Debug)]
pub struct Fuel(pub usize);

impl Fuel {
    /// Uses up `steps`, unless fewer are left.
    pub fn burn(&mut self, steps: usize) -> bool {
        let enough = self.0 >= steps;
        self.0 = self.0.saturating_sub(steps);
        enough
    }
}
