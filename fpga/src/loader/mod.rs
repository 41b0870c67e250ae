//! The host's side of the loader: hands a program to a board's monitor, and follows its run.

mod host;
mod line;
mod wire;

pub use host::{Ending, Loader};
pub(crate) use line::is_transient;
pub use line::{Line, SerialLine, read_in_background};
