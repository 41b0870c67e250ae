//! A program that has run, with its counts.

use hamblin_asm::{Diagnostic, Image};
use hamblin_inspect::{Outcome, Setup};

use super::work::Work;

/// A program that has run, with its counts.
pub struct Measured {
    pub name: String,
    /// The size of a kernel's problem.
    pub size: Option<i32>,
    pub image: Image,
    pub outcome: Outcome,
    pub work: Work,
}

impl Measured {
    /// Runs `image` with no input, for at most `limit` cycles.
    pub fn new(name: &str, image: Image, setup: &Setup, limit: u64) -> Result<Self, Diagnostic> {
        let mut engine = setup
            .start(&image.bytes)
            .map_err(|it| Diagnostic::unplaced(it.to_string()))?;
        let work = Work::of(engine.as_mut(), limit);
        Ok(Self {
            name: name.to_owned(),
            size: None,
            outcome: Outcome::of(engine.as_ref()),
            image,
            work,
        })
    }

    /// The final stack.
    pub fn stack(&self) -> Vec<String> {
        self.outcome.numbers(&self.image)
    }
}
