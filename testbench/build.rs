//! Compiles the FPU on its own to a simulator, for the checks that need billions of its cycles.

use std::path::Path;
use std::{env, fs};

use hamblin_hdl::fpu::Fpu;
use hamblin_netlist::{Options, Sources, compile};

fn main() {
    let code = Sources::read(hamblin_hdl::SOURCE_FOLDER)
        .and_then(|sources| compile(&Fpu::default(), &sources, &Options::default()))
        .unwrap_or_else(|error| panic!("{error}"));
    let folder = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("fpu.rs"), code).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
}
