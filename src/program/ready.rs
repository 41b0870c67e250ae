//! A program that is ready to run.

use hamblin_asm::Image;
use hamblin_isa::Op;
use hamblin_sim::Settings;

use crate::error::{Error, Result};

/// A program that is ready to run.
pub struct Program {
    /// What reports call it.
    pub name: String,
    /// Its bytes and its source map.
    pub image: Image,
    /// The warnings about its text, as JSON.
    pub warnings: serde_json::Value,
}

impl Program {
    /// The program in `image`, if `machine` can run it.
    pub fn new(
        name: String,
        mut image: Image,
        warnings: serde_json::Value,
        machine: &Settings,
    ) -> Result<Self> {
        if image.bytes.is_empty() {
            // Empty memory would trap, but an empty file is a program that does nothing.
            image
                .bytes
                .extend(Op::Halt.rows().iter().map(|row| row.opcode));
        }
        if let Err(lack) = hamblin_inspect::fit::check(&image, machine) {
            let source = image.map.sources().iter().find(|it| !it.library);
            return Err(source.map_or_else(
                || lack.clone().into(),
                |it| Error::in_source(lack.clone(), &it.name, &it.text),
            ));
        }
        Ok(Self {
            name,
            image,
            warnings,
        })
    }
}
