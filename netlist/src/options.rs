//! What the caller chooses of the generated simulator.

/// What the generated simulator offers beside the top block's ports.
///
/// A signal is named by its path below the top block, as in `core.nest.n1.q`.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Options<'a> {
    /// `Constant`s that stay variables, in `Circuit::settings`.
    pub settings: &'a [&'a str],
    /// Names and paths of signals that get a method of `Circuit`, which computes that signal alone.
    pub peeks: &'a [(&'a str, &'a str)],
    /// Whether to generate `Circuit::probe`, which fills an array of `SLOTS` values, and `SIGNALS`,
    /// whose rows are a path, a struct's field or `""`, a role, a width, a slot and enum labels.
    /// Signals that are wired together share a slot, and a value depends only on lower slots.
    pub probes: bool,
    /// How to trade code for speed.
    pub specialisation: Option<Specialisation<'a>>,
}

/// Asks for a version of `step` for each kind of word in a control store. It changes no result.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Specialisation<'a> {
    /// The `Ram` whose words, which are structs, steer the design.
    pub control_store: &'a str,
    /// The fields that make words of different kinds.
    pub fields: &'a [&'a str],
    /// Signals with the values that they nearly always have. Other cycles take the general step.
    pub usual: &'a [(&'a str, u64)],
}
