//! Proofs about the generated Verilog. Each is stated in the file of its name in `testbench/proofs/`.
//!
//! Each must also reach all its covers, and fail once a fault is planted.

mod prover;
mod table;

use hamblin_hdl::{Config, soc};
use prover::{Method, Proof};

fn system() -> String {
    let config = Config {
        has_fpu: true,
        memory_bytes: hamblin_isa::MAX_MEMORY,
        image: Vec::new(),
    };
    soc::verilog(&config, 8)
}

#[test]
#[ignore = "needs yosys"]
fn instructions() {
    let proof = Proof {
        name: "instructions",
        design: system(),
        cut_out: "*_units_multiply *_units_divide *_units_fpu_0",
        method: Method::Unrolled(5),
    };
    proof.holds();
    // A variable is read from its RAM while the instruction before is writing it.
    proof.fails_with("*_core_variables", "use_written$d 1'0", "keeps_operands");
}

#[test]
#[ignore = "needs yosys"]
fn multiply() {
    let proof = Proof {
        name: "multiply",
        design: system(),
        cut_out: "",
        method: Method::Unrolled(2),
    };
    proof.holds();
    // The sum of the two middle products loses its carry.
    proof.fails_with("*_units_multiply", "middle[32] 1'0", "gives_high");
}

#[test]
#[ignore = "needs yosys"]
fn divide() {
    let proof = Proof {
        name: "divide",
        design: system(),
        cut_out: "",
        method: Method::Unrolled(2),
    };
    proof.holds();
    // A negative dividend loses its sign.
    proof.fails_with("*_units_divide", "extend$d 1'0", "starts_right");
}

#[test]
#[ignore = "needs yosys"]
fn fpu_timing() {
    let proof = Proof {
        name: "fpu_timing",
        design: system(),
        cut_out: "*_fpu_0_adder *_fpu_0_divider *_fpu_0_normaliser *_fpu_0_rounder *_fpu_0_shifter",
        method: Method::Unbounded,
    };
    proof.holds();
    // The count of cycles wraps too soon for a division.
    proof.fails_with("*_fpu_0_sequencer", "elapsed$d[3] 1'0", "is_on_time");
}

#[test]
#[ignore = "needs yosys"]
fn wishbone() {
    let proof = Proof {
        name: "wishbone",
        design: soc::core_verilog(false, hamblin_isa::MAX_MEMORY),
        cut_out: "hamblin_core_core",
        method: Method::Unbounded,
    };
    proof.holds();
    // The master does not wait for the slave.
    proof.fails_with("*_master", "answered 1'1", "holds_still");
}
