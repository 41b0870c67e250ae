//! The time to compile 10,000 and 100,000 words to assembly, which should differ tenfold.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use hamblin_rpn::{Options, compile};

/// Definitions with locals, loops, branches and arrays, each called with two lists of types.
fn ordinary(words: usize) -> String {
    let piece = |n: usize| {
        format!(
            ": f{n} {{: a b :}} 0 b 0 do i 7 and data @ a < if i {n} * + else a - then loop ;\n\
             x 8 f{n} x 0.5 * x f{n} + trunc to x\n"
        )
    };
    let count = words.div_ceil(piece(0).split_whitespace().count());
    "key value x 8 ints data\n".to_owned() + &(0..count).map(piece).collect::<String>()
}

/// One formula with no branch.
fn straight(words: usize) -> String {
    "key value x x ".to_owned() + &"x 3 *% swap 7 xor dup drop +% 1+ ".repeat(words / 10)
}

fn compiler(criterion: &mut Criterion) {
    for (name, program) in [
        ("ordinary", ordinary as fn(usize) -> String),
        ("straight", straight),
    ] {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        for (words, optimise) in [
            (10_000, false),
            (100_000, false),
            (10_000, true),
            (100_000, true),
        ] {
            let (source, mut options) = (program(words), Options::default());
            options.optimise = optimise;
            let id = BenchmarkId::new(if optimise { "optimised" } else { "plain" }, words);
            group.throughput(Throughput::Elements(words as u64));
            group.bench_function(id, |bencher| {
                bencher.iter(|| compile(&source, &options).unwrap().assembly.to_string())
            });
        }
    }
}

criterion_group!(benches, compiler);
criterion_main!(benches);
