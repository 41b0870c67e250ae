//! What a timing diagram shows.

use std::ops::Range;

use hamblin_rpn::Value;
use hamblin_sim::wave::Variable;

/// One signal, with its value in each column as text. A cell that is not on the stack has none.
pub struct Lane {
    pub variable: Variable,
    pub values: Vec<String>,
}

/// One instruction, or as much of it as the diagram has.
pub struct Step {
    pub columns: usize,
    pub operation: String,
    /// The word that begins with it, if one does.
    pub word: Option<String>,
    pub before: Vec<Value>,
    /// Known once it has retired.
    pub after: Option<Vec<Value>>,
    pub trap: Option<&'static str>,
}

/// What is drawn.
pub struct Chart {
    /// The cycles that each column stands for. A wait in which nothing changes has only one.
    pub columns: Vec<Range<u64>>,
    pub lanes: Vec<Lane>,
    pub steps: Vec<Step>,
}
