//! The outside programs: where they are found, and how they are run.

mod folder;
mod job;
mod programs;

pub use folder::BuildFolder;
pub(crate) use job::Job;
pub use programs::locate;
pub(crate) use programs::{Tool, find, install, is_wheel, search};
