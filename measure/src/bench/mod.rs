//! What a run of a kernel or of any program costs, and the engines' speed.

mod chart;
mod class;
mod kernel;
mod measured;
mod nest;
mod report;
mod speed;
mod work;

pub use chart::to_svg;
pub(crate) use class::Class;
pub use kernel::{KERNELS, Kernel};
pub use measured::Measured;
pub use report::{to_csv, to_json, to_text};
pub use speed::{Speed, cycles_per_second};
