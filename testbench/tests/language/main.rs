//! The RPN language and its compiler, tested by running what it makes.

mod expectation;
mod files;
mod fuzz;
mod generate;
mod limits;
mod properties;
mod reference;
mod run;
mod session;
mod source_map;
