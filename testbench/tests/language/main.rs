//! The RPN language and its compiler, tested by running what it makes.

mod arrays;
mod drivers;
mod expectation;
mod files;
mod fitted;
mod fuzz;
mod generate;
mod interrupts;
mod limits;
mod messages;
mod programs;
mod properties;
mod pure;
mod reference;
mod run;
mod session;
mod shapes;
mod source_map;
mod tally;
mod unrolling;
mod words;
