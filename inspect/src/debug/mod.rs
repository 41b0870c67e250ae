//! The debugger, in which every move also goes backwards. The caller has the terminal: it passes
//! keys to a [`Session`], and has [`draw`] fill a frame.

mod keys;
mod marks;
mod motion;
mod screen;
mod session;
#[cfg(test)]
mod tests;
mod timeline;
mod variables;

pub use screen::{bottom_line, draw};
pub use session::Session;
pub use timeline::Timeline;
