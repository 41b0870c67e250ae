//! The Hamblin stack processor, described in rust-hdl.
