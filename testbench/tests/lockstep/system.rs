//! The model's console against the real UART: the same bytes, in the same cycles.

use hamblin_fpga::System;
use hamblin_sim::rtl::SerialPort;
use hamblin_sim::{Engine, MemoryConsole, Model, Status};

#[test]
fn the_whole_system_takes_the_cycles_that_the_model_counts() {
    // The gaps between bytes sweep past the moment at which the line becomes free.
    let source = "40 0 do i 0 do loop 65 i + emit loop 12345 . cr";
    let compiled = hamblin_rpn::compile(source, &hamblin_rpn::Options::default()).unwrap();
    let program = compiled.assembly.assemble().unwrap();
    for clocks_per_bit in [8, 9, 16, 17, 104] {
        let system = System {
            clock_hz: 1000 * clocks_per_bit,
            baud: 1000,
            ..System::default()
        };
        let (mut model, mut console) = (
            Model::new(&system.settings().unwrap(), &program.bytes).unwrap(),
            MemoryConsole::default(),
        );
        assert_eq!(model.run(&mut console, 1_000_000), Status::Halted);

        let ram = system.ram(&program.clone().into()).unwrap();
        let (mut soc, mut port) = (
            system.simulated(&ram).unwrap(),
            SerialPort::new(clocks_per_bit),
        );
        let line = (0..1_000_000).map_while(|_| (!soc.halted()).then(|| soc.tick(true)));
        let sent: Vec<_> = line.filter_map(|level| port.sample(level)).collect();
        assert_eq!(sent, console.output);
        assert_eq!(soc.program_cycles(), model.cycles());
    }
}
