//! `--trace`, `--profile`, the waveforms and `debug`.

mod diagram;
mod dump;
mod endings;
mod peers;
mod tables;
mod waveforms;

const EXPRESSION: &str = "1 2 + 4 * 3 +";

/// Uses every unit of the processor, and ends in a trap.
const EVERYTHING: &str = "4 ints squares  0 value total
: square {: x :}  x x * ;
4 0 do  i square i squares !  i squares @ total + to total  loop
total 3 mod .  total sqrt 1.5 + 0.3 * 7 /  total 3 lshift
0 div";
