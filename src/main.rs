//! The `hamblin` command.

fn main() {}
