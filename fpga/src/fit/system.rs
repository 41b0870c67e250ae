//! A whole system for one program.

use hamblin_asm::{Assembly, Image};
use hamblin_hdl::soc::Dedicated;
use hamblin_hdl::{Config, Needs};

use super::program;
use super::survey::Survey;
use crate::error::Result;
use crate::system::System;
use crate::verilog::{self, Top};

/// A program that is to have a system to itself.
#[derive(Clone, Debug)]
pub struct Fitted {
    image: Image,
    needs: Needs,
}

impl Fitted {
    /// For what the compiler made of a program.
    pub fn new(compiled: Assembly) -> Result<Self> {
        let image = program::of_system(compiled)?;
        let needs = Survey::of(&image, &[0]).needs;
        Ok(Self { image, needs })
    }

    /// The module `top`, with those parts of `system` that the program uses.
    pub fn verilog(&self, system: &System, top: Top) -> Result<String> {
        let config = Config {
            memory_bytes: self.needs.memory_bytes().max(2048),
            image: self.image.bytes.clone(),
            boots: false,
            ..system.config()
        };
        let design = Dedicated::new(
            &config,
            system.clocks_per_bit()?,
            system.queue_bytes as usize,
        );
        let ports = Vec::from_iter(top.ports().map(|port| (port.to_owned(), port.to_owned())));
        let about =
            "It holds one program and no loader, and has only the parts that this program uses.";
        Ok(verilog::fitted(
            &design,
            top.name(),
            about,
            &ports,
            &self.needs.of_dedicated(),
        ))
    }
}
