//! The FPU and the maths library. The examples `fpu_pairs`, `fpu_exhaustive` and `maths_errors`
//! make the same checks at full size.

mod fpu;
mod maths;
