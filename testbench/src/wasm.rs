//! Calls the exports of a WebAssembly module one after another, in one run, so that it keeps its state.
//!
//! A second module reads each call from the console, and writes back its results or its trap.

use std::fmt::Write;

use hamblin_asm::{Diagnostic, Image};
use hamblin_isa::Trap;
use hamblin_sim::{Engine, MemoryConsole, Status};
use hamblin_wasm::Options;

/// A function's name, and the types of its parameters and its results, as `i32` and so on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    pub name: String,
    pub parameters: Vec<&'static str>,
    pub results: Vec<&'static str>,
}

/// One call, with the bits of its arguments.
#[derive(Clone, Debug)]
pub struct Call {
    pub export: Export,
    pub arguments: Vec<u64>,
}

/// The bits of a call's results.
pub type Answer = Result<Vec<u64>, Trap>;

const DRIVER: &str = r#"
(table funcref (elem $trapped))
(func $get_i32 (result i32)
  (call $in (i32.const -4))
  (i32.or (i32.shl (call $in (i32.const -4)) (i32.const 8)))
  (i32.or (i32.shl (call $in (i32.const -4)) (i32.const 16)))
  (i32.or (i32.shl (call $in (i32.const -4)) (i32.const 24))))
(func $put_i32 (param i32)
  (call $out (local.get 0) (i32.const -4))
  (call $out (i32.shr_u (local.get 0) (i32.const 8)) (i32.const -4))
  (call $out (i32.shr_u (local.get 0) (i32.const 16)) (i32.const -4))
  (call $out (i32.shr_u (local.get 0) (i32.const 24)) (i32.const -4)))
(func $get_i64 (result i64)
  (i64.or (i64.extend_i32_u (call $get_i32)) (i64.shl (i64.extend_i32_u (call $get_i32)) (i64.const 32))))
(func $put_i64 (param i64)
  (call $put_i32 (i32.wrap_i64 (local.get 0)))
  (call $put_i32 (i32.wrap_i64 (i64.shr_u (local.get 0) (i64.const 32)))))
(func $get_f32 (result f32) (f32.reinterpret_i32 (call $get_i32)))
(func $get_f64 (result f64) (f64.reinterpret_i64 (call $get_i64)))
(func $put_f32 (param f32) (call $put_i32 (i32.reinterpret_f32 (local.get 0))))
(func $put_f64 (param f64) (call $put_i64 (i64.reinterpret_f64 (local.get 0))))
(func $trapped (param i32) (call $put_i32 (local.get 0)) (call $serve))
(func $serve (export "_start") (local $which i32)
  (call $device (call $entry (i32.const 0)) (i32.const -123))
  (loop $next
    (local.set $which (call $get_i32))"#;

fn bytes(ty: &str) -> usize {
    if ty.ends_with("64") { 8 } else { 4 }
}

/// The binary of a module's text.
pub fn encode(text: &str) -> Vec<u8> {
    let buffer = wast::parser::ParseBuffer::new(text).unwrap();
    wast::parser::parse::<wast::Wat>(&buffer)
        .unwrap()
        .encode()
        .unwrap()
}

fn driver(exports: &[&Export]) -> Vec<u8> {
    let (mut imports, mut cases) = (String::new(), String::new());
    for (
        which,
        Export {
            name,
            parameters,
            results,
        },
    ) in exports.iter().enumerate()
    {
        let name = String::from_iter(name.bytes().map(|it| format!("\\{it:02x}")));
        let (takes, leaves) = (parameters.join(" "), results.join(" "));
        let gets = String::from_iter(parameters.iter().map(|ty| format!("(call $get_{ty})")));
        let puts = String::from_iter(results.iter().rev().map(|ty| format!("(call $put_{ty})")));
        writeln!(
            imports,
            r#"(import "program" "{name}" (func $f{which} (param {takes}) (result {leaves})))"#
        )
        .unwrap();
        let call = format!("{gets} (call $f{which}) (call $put_i32 (i32.const 0)) {puts}");
        writeln!(
            cases,
            "(if (i32.eq (local.get $which) (i32.const {which})) (then {call} (br $next)))"
        )
        .unwrap();
    }
    encode(&format!(
        r#"{imports}
        (import "hamblin" "io_read" (func $in (param i32) (result i32)))
        (import "hamblin" "io_write" (func $out (param i32 i32)))
        (import "hamblin" "device_write" (func $device (param i32 i32)))
        (import "hamblin" "trap_entry" (func $entry (param i32) (result i32)))
        {DRIVER} {cases}))"#
    ))
}

/// A module that is compiled for some calls.
pub struct Served<'a> {
    pub image: Image,
    calls: &'a [Call],
    input: Vec<u8>,
}

impl<'a> Served<'a> {
    pub fn new(binary: &[u8], calls: &'a [Call], options: &Options) -> Result<Self, Diagnostic> {
        let (mut exports, mut input) = (Vec::new(), Vec::new());
        for Call { export, arguments } in calls {
            let which = exports
                .iter()
                .position(|it| *it == export)
                .unwrap_or(exports.len());
            exports.extend((which == exports.len()).then_some(export));
            input.extend((which as u32).to_le_bytes());
            for (ty, bits) in export.parameters.iter().zip(arguments) {
                input.extend(&bits.to_le_bytes()[..bytes(ty)]);
            }
        }
        let options = Options {
            driver: Some(driver(&exports)),
            ..options.clone()
        };
        let image = hamblin_wasm::compile(binary, &options)?.assemble()?;
        assert!(image.memory_bytes() + 4 <= u64::from(options.memory_bytes.min(63 << 10)));
        Ok(Self {
            image,
            calls,
            input,
        })
    }

    /// The answer to each call, or the trap of the module's start function.
    pub fn answers(&self, engine: &mut dyn Engine) -> Result<Vec<Answer>, Trap> {
        let mut console = MemoryConsole::new(&self.input);
        match engine.run(&mut console, 2_000_000_000) {
            Status::Trapped(trap) => return Err(trap),
            status => assert_eq!(status, Status::Halted),
        }
        let mut output = &console.output[..];
        let mut next = |ty| {
            output
                .split_off(..bytes(ty))
                .unwrap()
                .iter()
                .rfold(0, |bits, &byte| bits << 8 | u64::from(byte))
        };
        let answer = |call: &Call| match Trap::from_code(next("i32") as u8) {
            Some(trap) => Err(trap),
            None => Ok(
                Vec::from_iter(call.export.results.iter().rev().map(|ty| next(ty)))
                    .into_iter()
                    .rev()
                    .collect(),
            ),
        };
        Ok(self.calls.iter().map(answer).collect())
    }
}
