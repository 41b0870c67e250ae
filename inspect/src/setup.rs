//! The machine that a run simulates, and the engine that does it.

use std::any::Any;

use hamblin_sim::rtl::Rtl;
use hamblin_sim::{Engine, LoadError, Model, Settings, Stimulus};

/// One of the two simulators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    #[default]
    Model,
    Rtl,
}

/// All that decides a run, but for the program and its console.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    pub settings: Settings,
    pub stimulus: Stimulus,
    pub engine: EngineKind,
}

impl Setup {
    /// The engine, with `program` in its memory.
    pub fn start(&self, program: &[u8]) -> Result<Box<dyn Replayable>, LoadError> {
        let mut engine: Box<dyn Replayable> = match self.engine {
            EngineKind::Model => Box::new(Model::new(&self.settings, program)?),
            EngineKind::Rtl => Box::new(Rtl::new(&self.settings, program)?),
        };
        engine.set_stimulus(self.stimulus.clone());
        Ok(engine)
    }
}

/// An engine that can be copied.
pub trait Replayable: Engine {
    /// Another engine in the same state.
    fn copy(&self) -> Box<dyn Replayable>;

    /// It as the `rtl` engine, if it is that.
    fn hardware(&mut self) -> Option<&mut Rtl>;
}

impl<E: Engine + Clone + 'static> Replayable for E {
    fn copy(&self) -> Box<dyn Replayable> {
        Box::new(self.clone())
    }

    fn hardware(&mut self) -> Option<&mut Rtl> {
        (self as &mut dyn Any).downcast_mut()
    }
}
