//! The IR, optimiser and instruction selection of Hamblin's compilers.
