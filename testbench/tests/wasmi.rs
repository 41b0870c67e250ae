//! Random modules give what `wasmi` gives: the results or the trap of each call, and then the globals
//! and the memory. `HAMBLIN_SEEDS` says how many are tried.

use arbitrary::Unstructured;
use hamblin_asm::Home;
use hamblin_isa::Trap;
use hamblin_sim::{Engine, Model, Settings};
use hamblin_testbench::wasm::{Answer, Call, Export, Served};
use hamblin_wasm::{Options, Wish};
use rand::rngs::SmallRng;
use rand::{Rng, RngCore, SeedableRng};
use wasmi::{F32, F64, TrapCode, Val, ValType};

fn module(random: &mut SmallRng) -> Vec<u8> {
    let mut entropy = vec![0; 20_000];
    random.fill_bytes(&mut entropy);
    let config = wasm_smith::Config {
        allow_floats: random.random_bool(0.5),
        allow_start_export: false,
        disallow_traps: random.random_bool(0.7),
        canonicalize_nans: true,
        export_everything: true,
        max_imports: 0,
        min_funcs: 3,
        max_funcs: 8,
        min_types: 2,
        max_globals: 12,
        max_instructions: 200,
        min_memories: 1,
        max_memories: 1,
        max_memory32_bytes: 2 << 16,
        memory_max_size_required: true,
        max_data_segments: 2,
        max_table_elements: 20,
        bulk_memory_enabled: false,
        compact_imports_enabled: false,
        exceptions_enabled: false,
        extended_const_enabled: false,
        gc_enabled: false,
        memory64_enabled: false,
        reference_types_enabled: false,
        relaxed_simd_enabled: false,
        simd_enabled: false,
        tail_call_enabled: false,
        threads_enabled: false,
        wide_arithmetic_enabled: false,
        ..Default::default()
    };
    let mut module = wasm_smith::Module::new(config, &mut Unstructured::new(&entropy)).unwrap();
    module.ensure_termination(300).unwrap();
    module.to_bytes()
}

fn name(ty: &ValType) -> &'static str {
    match ty {
        ValType::I32 => "i32",
        ValType::I64 => "i64",
        ValType::F32 => "f32",
        _ => "f64",
    }
}

fn value(ty: &str, bits: u64) -> Val {
    match ty {
        "i32" => Val::I32(bits as i32),
        "i64" => Val::I64(bits as i64),
        "f32" => Val::F32(F32::from_bits(bits as u32)),
        _ => Val::F64(F64::from_bits(bits)),
    }
}

fn bits(value: &Val) -> u64 {
    match value {
        Val::I32(it) => it.cast_unsigned().into(),
        Val::I64(it) => it.cast_unsigned(),
        Val::F32(it) => it.to_bits().into(),
        Val::F64(it) => it.to_bits(),
        other => panic!("{other:?}"),
    }
}

fn trap(error: wasmi::Error) -> Trap {
    match error.as_trap_code().unwrap() {
        TrapCode::IntegerDivisionByZero => Trap::DivideByZero,
        TrapCode::IntegerOverflow | TrapCode::BadConversionToInteger => Trap::Overflow,
        TrapCode::MemoryOutOfBounds => Trap::Bounds,
        TrapCode::StackOverflow => Trap::ReturnOverflow,
        _ => Trap::Domain,
    }
}

/// Tells how many calls it could compare.
fn compare(seed: u64) -> usize {
    let mut random = SmallRng::seed_from_u64(seed);
    let mut binary = module(&mut random);
    let engine = wasmi::Engine::default();
    let (module, mut store) = (
        wasmi::Module::new(&engine, &binary).unwrap(),
        wasmi::Store::new(&engine, ()),
    );
    let Ok(instance) = wasmi::Instance::new(&mut store, &module, &[]) else {
        assert!(
            Served::new(&binary, &[], &Options::default()).is_err(),
            "seed {seed}"
        );
        return 0;
    };
    let mut exports = Vec::from_iter(
        module
            .exports()
            .map(|it| (it.name().to_owned(), it.ty().clone())),
    );
    exports.sort_by(|a, b| a.0.cmp(&b.0));
    let functions = exports.iter().filter_map(|(export, ty)| {
        let names = |types: &[ValType]| types.iter().map(name).collect();
        Some(Export {
            name: export.clone(),
            parameters: names(ty.func()?.params()),
            results: names(ty.func()?.results()),
        })
    });
    let mut call = |export: Export| {
        let arguments = export
            .parameters
            .iter()
            .map(|_| random.next_u64() >> [0, 31, 52, 60][random.random_range(..4_usize)]);
        Call {
            arguments: arguments.collect(),
            export,
        }
    };
    let calls = Vec::from_iter(functions.clone().chain(functions).map(&mut call));

    let memory = exports
        .iter()
        .find_map(|it| instance.get_memory(&store, &it.0))
        .unwrap();
    let is_direct = seed % 2 == 1 && memory.ty(&store).maximum() == Some(memory.size(&store));
    binary.extend(
        [Wish::Direct]
            .into_iter()
            .filter(|_| is_direct)
            .flat_map(Wish::section),
    );
    binary.extend(
        [Wish::Small]
            .into_iter()
            .filter(|_| seed.is_multiple_of(3))
            .flat_map(Wish::section),
    );
    let served = match Served::new(
        &binary,
        &calls,
        &Options {
            pure: seed.is_multiple_of(7),
            ..Options::default()
        },
    ) {
        Ok(served) => served,
        Err(error) => {
            assert!(
                ["cells", "bytes"]
                    .iter()
                    .any(|it| error.message.contains(it)),
                "seed {seed}: {error}"
            );
            return 0;
        }
    };
    let mut model = Model::new(&Settings::default(), &served.image.bytes).unwrap();
    for (count, (call, answer)) in calls
        .iter()
        .zip(served.answers(&mut model).unwrap())
        .enumerate()
    {
        let arguments = Vec::from_iter(
            call.export
                .parameters
                .iter()
                .zip(&call.arguments)
                .map(|(ty, &it)| value(ty, it)),
        );
        let mut results = Vec::from_iter(call.export.results.iter().map(|ty| value(ty, 0)));
        let called = instance.get_func(&store, &call.export.name).unwrap().call(
            &mut store,
            &arguments,
            &mut results,
        );
        let wanted: Answer = called
            .map(|()| results.iter().map(bits).collect())
            .map_err(trap);
        if answer == Err(Trap::ReturnOverflow) || (is_direct && answer == Err(Trap::Bounds)) {
            // Hundreds of calls with many locals fill memory, and a direct one ends before its page does.
            return count;
        }
        assert_eq!(answer, wanted, "seed {seed}, call {count}");
    }
    for variable in served.image.map.variables() {
        let (whole, shift) = variable
            .name
            .strip_suffix(".high")
            .map_or((&*variable.name, 0), |it| (it, 32));
        match (variable.home, instance.get_global(&store, whole)) {
            (Home::Global(at), Some(global)) => assert_eq!(
                model.global(at),
                (bits(&global.get(&store)) >> shift) as u32,
                "seed {seed}"
            ),
            (Home::Memory(start), _) if is_direct && variable.length > Some(1) => {
                let bytes =
                    (start..start + 4 * variable.length.unwrap()).map(|at| model.byte(at).unwrap());
                assert!(
                    bytes
                        .zip(memory.data(&store))
                        .all(|(ours, theirs)| ours == *theirs),
                    "seed {seed}"
                );
            }
            _ => {}
        }
    }
    calls.len()
}

#[test]
fn random_modules_agree() {
    let seeds: u64 = std::env::var("HAMBLIN_SEEDS").map_or(300, |it| it.parse().unwrap());
    let compared: usize = (0..seeds).map(compare).sum();
    println!("{compared} calls");
    assert!(compared as u64 > 5 * seeds, "{compared}");
}
