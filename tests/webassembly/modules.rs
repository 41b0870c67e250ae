//! Modules that need no other tool.

use hamblin_testbench::wasm::encode;
use serde_json::json;

use crate::common::{Folder, Run, hamblin_with};

fn run(text: &str, flags: &[&str]) -> Run {
    let folder = Folder::new();
    folder.file("a.wat", text);
    folder.hamblin(&[&["run", "a.wat"], flags].concat())
}

fn invoke(text: &str, arguments: &[&str]) -> Run {
    let arguments = arguments.iter().flat_map(|it| ["--arg", it]);
    run(
        text,
        &Vec::from_iter(["--invoke", "f"].into_iter().chain(arguments)),
    )
}

const SAME: &str = r#"(func (export "f") (param i32 i64 f32 f64) (result i32 i64 f32 f64)
    local.get 0 local.get 1 local.get 2 local.get 3)"#;

const ECHO: &str = r#"(module
  (import "wasi_snapshot_preview1" "fd_read" (func $read (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
  (memory 2) (data (i32.const 0) "\f0\ff\01\00\10")
  (func (export "_start")
    (drop (call $read (i32.const 0) (i32.const 0) (i32.const 1) (i32.const 4)))
    (drop (call $write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 8)))
    (i32.const 99) (call $exit (i32.load (i32.const 8))) (drop)))"#;

/// The sum up to n, with locals and an operand that wait through each call.
const DEEP: &str = r#"(func $f (export "f") (param $n i32) (result i32) (local $a i64) (local $b i32)
    (if (i32.eqz (local.get $n)) (then (return (i32.const 0))))
    (local.set $a (i64.mul (i64.extend_i32_u (local.get $n)) (i64.const 0x100000001)))
    (local.set $b (i32.mul (local.get $n) (i32.const 3)))
    (i32.sub (i32.mul (local.get $n) (i32.const -1)) (call $g (i32.sub (local.get $n) (i32.const 1))))
    (i32.sub (local.get $b)) (i32.add (i32.wrap_i64 (i64.shr_u (local.get $a) (i64.const 32))))
    (i32.add (i32.shl (i32.wrap_i64 (local.get $a)) (i32.const 1))) (i32.mul (i32.const -1)))
  (func $g (param i32) (result i32) (call_indirect (param i32) (result i32) (local.get 0) (i32.const 0)))
  (table funcref (elem $f))"#;

#[test]
fn results_of_every_type_are_the_final_stack_also_from_an_image_or_assembly() {
    let arguments = ["0xFFFFFFFF", "-9000000000", "1.5", "1e-300"];
    assert_eq!(invoke(SAME, &arguments).ok(), "-1 -9000000000 1.5 1e-300\n");
    let folder = Folder::new();
    folder.file("a.wasm", encode(SAME));
    for stored in ["a.img", "a.s"] {
        let call = "--invoke f --arg 1 --arg 4294967296 --arg inf --arg -0.1".split(' ');
        folder
            .hamblin(&Vec::from_iter(
                ["asm", "a.wasm", "-o", stored].into_iter().chain(call),
            ))
            .ok();
        let report = folder
            .hamblin(&["run", stored, "--json", "--engine", "rtl"])
            .json();
        assert_eq!(report["stack"], json!([1, 4_294_967_296_u64, "inf", -0.1]));
    }
}

#[test]
fn wasi_reaches_the_console_and_the_exit_status() {
    let folder = Folder::new();
    let path = folder.file("a.wat", ECHO);
    let said = hamblin_with(&["run", &path], "two\nlines\n");
    said.fails(1, &["exited with status 4"]);
    assert_eq!(said.stdout, "two\n");
    assert_eq!(hamblin_with(&["run", &path], "").ok(), "");
    let report = hamblin_with(&["run", &path, "--json"], "abc").json();
    assert_eq!(
        [&report["exit_status"], &report["output"], &report["stack"]],
        [&json!(3), &json!("abc"), &json!([])]
    );
    folder.hamblin(&["verify", "a.wat"]).succeeds();
}

#[test]
fn a_recursion_goes_deeper_than_the_stacks_and_an_endless_one_traps() {
    for flags in [
        &[][..],
        &["--engine", "rtl"],
        &["--pure"],
        &["--board", "icebreaker"],
    ] {
        assert_eq!(
            run(DEEP, &[&["--invoke", "f", "--arg", "1000"], flags].concat()).ok(),
            "500500\n"
        );
    }
    invoke(DEEP, &["-1"]).fails(3, &["return-overflow", "does the recursion end?"]);
    invoke(r#"(func $f (export "f") (call $f))"#, &[]).fails(3, &["return-overflow", "in `f`"]);
}

#[test]
fn a_trap_has_its_cause_its_place_and_its_calls() {
    let trap = |code: &str| {
        let text = format!(
            "(memory 1) (table 1 funcref)\n(func $inner (param i32)\n  {code})\n(func (export \"f\") (call $inner (i32.const 0)))"
        );
        invoke(&text, &[])
    };
    trap("unreachable").fails(
        3,
        &[
            "reached `unreachable`",
            "in `inner`, at a.wat:3:3",
            "in `f`, at a.wat:4:21",
        ],
    );
    trap("(drop (i64.div_u (i64.const -1) (i64.extend_i32_u (local.get 0))))")
        .fails(3, &["divide-by-zero", "a.wat:3:10"]);
    trap("(i32.store offset=65533 (local.get 0) (i32.const 1))")
        .fails(3, &["bounds", "outside the program's memory"]);
    trap("(call_indirect (local.get 0))").fails(3, &["not that of a function"]);
    trap("(memory.fill (i32.const 0) (i32.const 1) (i32.const 65536))")
        .fails(3, &["more of its pages than the machine can hold"]);
}

#[test]
fn a_direct_memory_ends_with_the_machines_and_no_access_gets_beyond() {
    let text = r#"(import "hamblin" "memory_end" (func $end (result i32))) (memory 1) (@custom "hamblin.direct" "")
        (func (export "f") (param $back i32) (result i64)
          (i64.store offset=3 (local.tee $back (i32.sub (call $end) (local.get $back))) (i64.const -2))
          (i64.load offset=3 (local.get $back)))"#;
    for back in ["11", "12", "15"] {
        assert_eq!(invoke(text, &[back]).ok(), "-2\n");
    }
    for back in ["10", "7", "3", "-70000", "0x7FFFFFFF"] {
        invoke(text, &[back]).fails(3, &["bounds"]);
    }
}

#[test]
fn a_memory_that_only_dead_code_uses_takes_no_room() {
    let text = r#"(memory 1) (data (i32.const 0) "a")
        (func (export "f") (result i32) (if (i32.const 0) (then (drop (i32.load (i32.const 0))))) (i32.const 7))"#;
    assert_eq!(
        run(text, &["--invoke", "f", "--json"]).json()["code_bytes"],
        3
    );
}

#[test]
fn a_level_of_optimisation_is_still_a_formula() {
    let said = hamblin_with(&["run", "--infix", "--set", "O2=3", "-e", "-O2"], "");
    assert_eq!(said.ok(), "-3\n");
}

#[test]
fn what_cannot_be_compiled_is_refused_with_its_cause() {
    let refused = |text: &str, words: &[&str]| invoke(text, &[]).fails(1, words);
    refused(
        r#"(import "env" "puts" (func))"#,
        &["unknown import `env.puts`", "not linked in"],
    );
    refused(
        r#"(import "hamblin" "io_read" (func))"#,
        &["imported as () -> (), but it is (i32) -> (i32)"],
    );
    refused(
        "(func (drop (v128.const i64x2 0 0)))",
        &["uses SIMD", "a.wat:1:14"],
    );
    refused(&" ".repeat(5 << 20), &["larger than 4 MiB"]);
    refused("(memory 1 1 shared)", &["uses threads"]);
    refused(
        "(func\n (i32.add (i32.const 1) (f32.const 1)))",
        &["type mismatch", "a.wat:2:3"],
    );
    refused("(func (i32.plus))", &["unknown operator", "a.wat:1:8"]);
    refused(r#"(func (export "g"))"#, &["no function `f`", "`g`"]);
    refused(
        r#"(func (export "f") (drop (ref.null func)))"#,
        &["in `f`", "RefNull"],
    );
    refused(r#"(memory 300) (func (export "f"))"#, &["300 pages"]);
    refused(SAME, &["takes (i32, i64, f32, f64), and has been given 0"]);
    invoke(SAME, &["1.5", "1", "1", "1"]).fails(1, &["`1.5` is not an i32"]);
    let sums = |count| {
        format!(
            r#"(func $long (export "f") (result i32) memory.size {}) (memory 1)"#,
            "i32.const 999999 i32.xor i32.popcnt ".repeat(count)
        )
    };
    refused(&sums(10_000), &["and can have 64512", "`long` 7000"]);
    refused(&sums(50_000), &["bytes of WebAssembly", "`long` 3000"]);

    let (folder, binary) = (Folder::new(), encode(ECHO));
    folder.file("cut.wasm", &binary[..binary.len() / 2]);
    folder
        .hamblin(&["run", "cut.wasm"])
        .fails(1, &["damaged", "at byte"]);
    folder.file("text.wasm", ECHO);
    folder
        .hamblin(&["run", "text.wasm"])
        .fails(1, &["not WebAssembly", ".wat"]);
    folder
        .hamblin(&["run", "-e", "1", "--invoke", "f"])
        .fails(2, &["takes no --invoke"]);
    folder.file("a.c", "int main(void) {}");
    folder
        .without_tools(&["run", "a.c"])
        .fails(1, &["apt install clang lld wasi-libc"]);
}

#[test]
fn a_module_with_any_byte_changed_is_compiled_or_refused() {
    let binary = encode(DEEP);
    let options = hamblin_wasm::Options {
        invoke: Some("f".into()),
        arguments: vec!["1".into()],
        ..Default::default()
    };
    let changed = (0..binary.len())
        .flat_map(|at| [1, 0x10, 0x80].map(|bits| (at, bits)))
        .map(|(at, bits)| {
            let mut binary = binary.clone();
            binary[at] ^= bits;
            hamblin_wasm::compile(&binary, &options)
                .and_then(|it| it.assemble())
                .is_ok()
        });
    let (compiled, refused): (Vec<_>, Vec<_>) = changed.partition(|&it| it);
    assert!(compiled.len() > 50 && refused.len() > 50);
}
