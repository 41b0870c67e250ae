//! Runs a program on each engine, and holds them to each other.

use hamblin_asm::Assembly;
use hamblin_sim::rtl::Rtl;
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status, Trap};

/// No test runs this long.
pub const LIMIT: u64 = 1_000_000;

/// The machine of the tests: small, so that it is quick to set up.
pub const MACHINE: Settings = Settings::new(8192, true, None);

/// All that an engine shows but its memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct End {
    pub status: Status,
    pub pc: u32,
    pub stack: Vec<i32>,
    pub returns: Vec<i32>,
    pub cycles: u64,
    pub instructions: u64,
    pub max_depth: usize,
    pub leds: u8,
    pub output: Vec<u8>,
}

impl End {
    pub fn of(engine: &dyn Engine, console: &MemoryConsole) -> Self {
        let signed = |cells: Vec<u32>| cells.into_iter().map(u32::cast_signed).collect();
        Self {
            status: engine.status(),
            pc: engine.pc(),
            stack: signed(engine.stack()),
            returns: signed(engine.return_stack()),
            cycles: engine.cycles(),
            instructions: engine.instructions(),
            max_depth: engine.max_depth(),
            leds: engine.leds(),
            output: console.output.clone(),
        }
    }

    /// The stack after a halt, or the trap.
    pub fn result(&self) -> Result<Vec<i32>, Trap> {
        match self.status {
            Status::Halted => Ok(self.stack.clone()),
            Status::Trapped(trap) => Err(trap),
            Status::Running => panic!("the program did not end: {self:?}"),
        }
    }
}

/// Assembles `text`, in which ` / ` also ends a line.
pub fn assemble(text: &str) -> Vec<u8> {
    let image = Assembly::parse(&text.replace(" / ", "\n"), "test").and_then(|it| it.assemble());
    image
        .unwrap_or_else(|error| panic!("{error} in {text}"))
        .bytes
}

/// Runs `text` on the machine of the tests.
pub fn run(text: &str) -> End {
    run_on(&MACHINE, &assemble(text), b"", LIMIT)
}

/// How `program` ends: the same on the model in traces, on the model in steps, and on `rtl`.
pub fn run_on(settings: &Settings, program: &[u8], input: &[u8], until: u64) -> End {
    let finish = |engine: &mut dyn Engine, in_steps: bool| {
        let mut console = MemoryConsole::new(input);
        engine.set_buttons(0xA5);
        while in_steps && engine.step(&mut console, until).is_some() {}
        engine.run(&mut console, until);
        End::of(engine, &console)
    };
    let mut model = Model::new(settings, program).unwrap();
    let stepped = finish(&mut model.clone(), true);
    let end = finish(&mut model, false);
    assert_eq!(end, stepped, "traces and steps differ on {program:02x?}");
    let rtl = finish(&mut Rtl::new(settings, program).unwrap(), false);
    assert_eq!(end, rtl, "the model and rtl differ on {program:02x?}");
    end
}
