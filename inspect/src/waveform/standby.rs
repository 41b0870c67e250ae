//! The model, kept level with the hardware so that it can take over when the waveform is done.

use hamblin_sim::{Console, Engine, MemoryConsole};

/// A faster engine that follows the run, if one is wanted.
pub struct Standby {
    engine: Option<Box<dyn Engine>>,
    /// Has the input that the hardware has read and this engine has not.
    console: MemoryConsole,
}

impl Standby {
    /// Keeps `engine` level, if there is one.
    pub fn new(engine: Option<Box<dyn Engine>>) -> Self {
        Self {
            engine,
            console: MemoryConsole::default(),
        }
    }

    /// `console`, with what is read from it kept for this engine.
    pub fn listen<'a>(&'a mut self, console: &'a mut dyn Console) -> Overheard<'a> {
        Overheard {
            console,
            copy: &mut self.console,
            follower: &mut self.engine,
        }
    }

    /// Runs up to `cycles`, and says whether it has then read all that the hardware has.
    pub fn catch_up(&mut self, cycles: u64) -> bool {
        match &mut self.engine {
            Some(engine) => drop(engine.run(&mut self.console, cycles)),
            None => self.console.input.clear(),
        }
        self.console.output.clear();
        self.console.input.is_empty()
    }

    /// Gives the engine up.
    pub fn take(&mut self) -> Option<Box<dyn Engine>> {
        self.engine.take()
    }
}

/// A console whose input is copied.
pub struct Overheard<'a> {
    console: &'a mut dyn Console,
    copy: &'a mut MemoryConsole,
    follower: &'a mut Option<Box<dyn Engine>>,
}

impl Console for Overheard<'_> {
    fn write(&mut self, byte: u8) {
        self.console.write(byte);
    }

    fn read(&mut self) -> Option<u8> {
        self.console
            .read()
            .inspect(|&byte| self.copy.input.push_back(byte))
    }

    /// The copy is always ready, so an engine on it would go another way.
    fn is_ready(&mut self) -> bool {
        let is_ready = self.console.is_ready();
        self.follower.take_if(|_| !is_ready);
        is_ready
    }
}
