//! The `rtl` engine: the hardware description, compiled to Rust.
