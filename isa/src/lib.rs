//! The instruction table of the Hamblin stack processor.
