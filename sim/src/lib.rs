//! Cycle-accurate simulators of the Hamblin stack processor.
