//! The model's console against the real UART: the same bytes, in the same cycles.

use hamblin_asm::monitor;
use hamblin_sim::rtl::{SerialPort, Soc};
use hamblin_sim::{Engine, MemoryConsole, Model, Settings, Status};

const RAM_BYTES: u32 = 8192;

#[test]
fn the_whole_system_takes_the_cycles_that_the_model_counts() {
    // The gaps between bytes sweep past the moment at which the line becomes free.
    let source = "40 0 do i 0 do loop 65 i + emit loop 12345 . cr";
    let compiled = hamblin_rpn::compile(source, &hamblin_rpn::Options::default()).unwrap();
    let program = compiled.assembly.assemble().unwrap().bytes;
    for clocks_per_bit in [8, 9, 16, 17, 104] {
        let settings = Settings::new(RAM_BYTES - monitor::BYTES, true, Some(clocks_per_bit));
        let (mut model, mut console) = (
            Model::new(&settings, &program).unwrap(),
            MemoryConsole::default(),
        );
        assert_eq!(model.run(&mut console, 1_000_000), Status::Halted);

        let ram = monitor::ram(RAM_BYTES, true, &program).unwrap();
        let (mut soc, mut port) = (
            Soc::new(true, &ram, clocks_per_bit).unwrap(),
            SerialPort::new(clocks_per_bit),
        );
        let line = (0..1_000_000).map_while(|_| (!soc.halted()).then(|| soc.tick(true)));
        let sent: Vec<_> = line.filter_map(|level| port.sample(level)).collect();
        assert_eq!(sent, console.output);
        assert_eq!(soc.program_cycles(), model.cycles());
    }
}
