//! How slow work shows itself, and is stopped.

/// Hears how slow work goes. `()` hears nothing and never stops it.
pub trait Progress {
    /// Something that the user should know.
    fn note(&self, _text: &str) {}

    /// What a tool prints, for the user to see as it is.
    fn relay(&self, _bytes: &[u8]) {}

    /// A stage begins, such as one run of a tool.
    fn begin(&self, _stage: &str) {}

    /// The stage has simulated `done` cycles of `all`.
    fn advance(&self, _done: u64, _all: u64) {}

    /// The stage is over, whether it worked or not.
    fn end(&self) {}

    /// Is asked many times a second. Once it is true, the tools are ended, and the work fails with
    /// [`Error::Stopped`](crate::Error::Stopped).
    fn must_stop(&self) -> bool {
        false
    }
}

impl Progress for () {}
