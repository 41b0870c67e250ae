//! The debugger, in which every move also goes backwards. The caller has the terminal: it passes
//! keys to a [`Session`], and has [`draw`] fill a frame. The web page has a screen of its own, and
//! drives a [`Timeline`] with a [`Mover`].

#[cfg(not(target_family = "wasm"))]
mod keys;
mod marks;
mod motion;
mod port;
#[cfg(not(target_family = "wasm"))]
mod screen;
#[cfg(not(target_family = "wasm"))]
mod session;
#[cfg(test)]
mod tests;
mod timeline;
pub mod variables;

pub use marks::Marks;
pub use motion::{Direction, Motion, Mover};
pub use timeline::{Replay, Timeline};
#[cfg(not(target_family = "wasm"))]
pub use {
    screen::{bottom_line, draw},
    session::Session,
};
