//! The simulator as a library: compile a program, run it, and read the machine.

use hamblin_sim::{Engine, MemoryConsole, Model, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program = hamblin_rpn::compile("1 2 + 4 * 3 +", &Default::default())?;
    let mut machine = Model::new(&Settings::default(), &program.assembly.assemble()?.bytes)?;
    let status = machine.run(&mut MemoryConsole::default(), 1_000_000);
    let (cycles, stack) = (machine.cycles(), machine.stack());
    println!("{status:?} after {cycles} cycles: {stack:?}");
    Ok(())
}
