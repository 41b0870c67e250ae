//! The RPN, infix and prefix compiler for the Hamblin stack processor.
