//! Compiles a rust-hdl description to a fast simulator in Rust.
