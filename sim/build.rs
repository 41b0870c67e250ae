//! Compiles the hardware's description into the circuits of the `rtl` engine.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use hamblin_hdl::soc::{Dedicated, Formula, Soc, WishboneCore};
use hamblin_hdl::{Config, Machine, SOURCE_FOLDER};
use hamblin_netlist::{Options, Sources, Specialisation, check, compile};

/// Telling control words apart by these fields halves the work; more fields gain little.
const FIELDS: &[&str] = &["access", "source"];

const MACHINE: Options = Options {
    settings: &[
        "core.sequencer.has_fpu",
        "core.sequencer.has_devices",
        "supervisor.memory_kib",
        "devices.present",
        "devices.hertz",
        "devices.per_microsecond",
    ],
    peeks: &[
        ("counting", "counting"),
        ("stopped", "stopped"),
        ("cause", "cause"),
        ("pc", "pc"),
        ("leds", "leds"),
        ("receiving", "rx_ready"),
        ("polling", "rx_polled"),
        ("outputs_written", "pins_o"),
        ("driven", "pins_oe"),
        ("in_handler", "devices.interrupts.in_handler"),
        ("last_code", "devices.last_code"),
        ("n1", "core.nest.n1"),
        ("n2", "core.nest.n2"),
        ("depth", "core.nest.depth"),
        ("return_depth", "core.variables.depth"),
        ("stored_address", "core.arrays.address"),
    ],
    probes: true,
    specialisation: Some(Specialisation {
        control_store: "core.sequencer.store",
        fields: FIELDS,
        usual: &[
            ("reset", 0),
            ("core.executing", 1),
            ("in_monitor", 0),
            ("io.pending.q", 0),
            ("devices.requested", 0),
        ],
    }),
};

const SOC: Options = Options {
    settings: &[
        "machine.core.sequencer.has_fpu",
        "machine.supervisor.memory_kib",
        "machine.devices.present",
        "machine.devices.hertz",
        "machine.devices.per_microsecond",
        "link.queue.last_place",
        "last_tick",
        "tick_mask",
    ],
    peeks: &[
        ("halted", "halted"),
        ("waiting", "waiting"),
        ("counting", "machine.counting"),
    ],
    probes: true,
    specialisation: Some(Specialisation {
        control_store: "machine.core.sequencer.store",
        fields: FIELDS,
        usual: &[
            ("rst", 0),
            ("machine.reset", 0),
            ("machine.core.executing", 1),
            ("machine.in_monitor", 0),
            ("machine.devices.requested", 0),
            ("machine.io.pending.q", 0),
        ],
    }),
};

fn main() -> Result<(), Box<dyn Error>> {
    // A change to the hardware rebuilds this script, and so runs it again.
    println!("cargo::rerun-if-changed=build.rs");
    let sources = Sources::read(SOURCE_FOLDER)?;
    let folder = env::var("OUT_DIR")?;
    // The engine gives the memory and the settings their real values when it starts.
    let config = Config {
        memory_bytes: 2048,
        ..Config::default()
    };
    let machine = compile(&Machine::new(&config), &sources, &MACHINE)?;
    fs::write(Path::new(&folder).join("machine.rs"), machine)?;
    let soc = compile(&Soc::new(&config, 8, 4096), &sources, &SOC)?;
    fs::write(Path::new(&folder).join("soc.rs"), soc)?;
    // No engine simulates these, but their Verilog must mean what it says too.
    check(
        &Soc::new(
            &Config {
                boots: true,
                has_bus: true,
                ..config.clone()
            },
            8,
            256,
        ),
        &sources,
    )?;
    check(&Dedicated::new(&config, 8, 256), &sources)?;
    check(&Formula::new(&[], 8, 0, 2, 2), &sources)?;
    Ok(check(
        &WishboneCore::new(false, config.memory_bytes),
        &sources,
    )?)
}
