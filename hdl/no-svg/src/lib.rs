//! Stands in for `svg` 0.10, which a coming Rust will reject (rust-lang/rust#79813).
//!
//! rust-hdl uses that crate only in `vcd_to_svg`. These names let it compile; they draw nothing,
//! and [`save`] says so.

use std::io;
use std::path::Path;

/// Any part of a picture. It keeps nothing.
#[derive(Default)]
pub struct Document;

impl Document {
    pub fn new() -> Self {
        Self
    }

    pub fn set<T>(self, _name: &str, _value: T) -> Self {
        self
    }

    #[expect(clippy::should_implement_trait, reason = "rust-hdl calls it by this name")]
    pub fn add(self, _child: Self) -> Self {
        self
    }

    pub fn move_to<T>(self, _point: T) -> Self {
        self
    }

    pub fn line_to<T>(self, _point: T) -> Self {
        self
    }

    pub fn close(self) -> Self {
        self
    }
}

pub mod node {
    pub struct Text;

    impl Text {
        #[expect(clippy::new_ret_no_self, reason = "every part has one type")]
        pub fn new<T>(_text: T) -> crate::Document {
            crate::Document
        }
    }

    pub mod element {
        pub use crate::{Document as Path, Document as SVG, Document as Text};

        pub mod path {
            pub use crate::Document as Data;
        }
    }
}

/// Always fails, so that nobody takes an empty picture for a real one.
pub fn save(_path: impl AsRef<Path>, _document: &Document) -> io::Result<()> {
    Err(io::Error::new(
        io::ErrorKind::Unsupported,
        "this build has a stand-in for the svg crate, which draws nothing",
    ))
}
