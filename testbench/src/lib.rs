//! Tests and benchmarks that span the Hamblin crates.
