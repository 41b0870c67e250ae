//! Proofs about the generated Verilog. Each is stated in the file of its name in `testbench/proofs/`.
//!
//! Each must also reach all its covers, and fail once a fault is planted.

mod equivalence;
mod exhaustive;
mod prover;
mod table;

use hamblin_fpga::verilog;
use hamblin_hdl::Config;
use hamblin_hdl::soc::Soc;
use hamblin_testbench::tool;
use prover::{Method, Proof};

fn system(has_fpu: bool) -> String {
    system_with(has_fpu, hamblin_isa::MAX_MEMORY)
}

fn system_with(has_fpu: bool, memory_bytes: usize) -> String {
    let config = Config {
        has_fpu,
        memory_bytes,
        has_bus: true,
        ..Config::default()
    };
    verilog::of(&Soc::new(&config, 8, 256), "hamblin_soc", &[]).text
}

#[test]
#[ignore = "needs yosys"]
fn instructions() {
    let proof = Proof {
        name: "instructions",
        design: system(true),
        cut_out: "*_units_multiply *_units_divide *_units_fpu_0",
        method: Method::Unrolled(5),
    };
    proof.holds();
    // A variable is read from its RAM while the instruction before is writing it.
    proof.fails_with(
        "*_core_variables",
        "variable cells_read_data",
        "keeps_operands",
    );
}

#[test]
#[ignore = "needs yosys"]
fn instructions_without_an_fpu() {
    let proof = Proof {
        name: "instructions",
        design: system(false),
        cut_out: "*_units_multiply *_units_divide",
        method: Method::Unrolled(5),
    };
    proof.holds();
    // An instruction of the FPU's is not refused.
    proof.fails_with("*_core_sequencer", "illegal 1'0", "names_the_trap");
}

#[test]
#[ignore = "needs yosys"]
fn synthesis_drops_the_retirement_port() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("design.v"), system_with(false, 2048)).unwrap();
    // The port's one register is there in the core, and gone from the system.
    let registers = |top: &str| {
        let script = format!(
            "read_verilog -defer design.v; hierarchy -top {top}; proc; flatten; opt_clean; \
             select -count w:*held_code %a %ci1 t:$dff %i"
        );
        tool::run(folder.path(), "yosys", &["-p", &script])
    };
    assert!(registers("hamblin_soc_machine_core").contains("\n1 objects"));
    assert!(registers("hamblin_soc").contains("\n0 objects"));
}

#[test]
#[ignore = "needs yosys"]
fn multiply() {
    let proof = Proof {
        name: "multiply",
        design: system(true),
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
        design: system(true),
        cut_out: "",
        method: Method::Unrolled(2),
    };
    proof.holds();
    // A negative dividend loses its sign.
    proof.fails_with("*_units_divide", "adjusted[32] 1'0", "starts_right");
}

#[test]
#[ignore = "needs yosys"]
fn interrupts() {
    let proof = Proof {
        name: "interrupts",
        design: system_with(false, 2048),
        cut_out: "",
        method: Method::Unbounded,
    };
    proof.holds();
    // Handlers interrupt each other.
    proof.fails_with("*_devices_interrupts", "handling 1'0", "waits_its_turn");
}

#[test]
#[ignore = "needs yosys"]
fn fpu_timing() {
    let proof = Proof {
        name: "fpu_timing",
        design: system(true),
        cut_out: "*_fpu_0_adder *_fpu_0_divider *_fpu_0_normaliser *_fpu_0_rounder *_fpu_0_shifter",
        method: Method::Unbounded,
    };
    proof.holds();
    // The count of cycles wraps too soon for a division.
    proof.fails_with("*_fpu_0_sequencer", "elapsed[3] 1'0", "is_on_time");
}

#[test]
#[ignore = "needs yosys"]
#[should_panic = "never_holds.broken is a constant"]
fn a_claim_that_yosys_can_decide_is_not_lost() {
    let proof = Proof {
        name: "constant",
        design: system_with(false, 2048),
        cut_out: "",
        method: Method::Unrolled(1),
    };
    proof.holds();
}

#[test]
#[ignore = "needs yosys"]
fn wishbone() {
    let proof = Proof {
        name: "wishbone",
        design: verilog::core(false, hamblin_isa::MAX_MEMORY as u32).text,
        cut_out: "hamblin_core_core",
        method: Method::Unbounded,
    };
    proof.holds();
    // The master does not wait for the slave.
    proof.fails_with("*_master", "answered 1'1", "holds_still");
}
