//! What clang and rustc make.

use crate::common::{Folder, Run, hamblin, piped, run};

const ROOTS: &str = "examples/c/roots.c";

/// What the C program at `path` prints on this computer.
fn on_the_host(path: &str) -> String {
    let built = Folder::new();
    let program = built.path("native");
    run(&mut piped("cc", &[path, "-lm", "-o", &program]), "").succeeds();
    run(&mut piped(&program, &[]), "").ok()
}

fn run_c(text: &str, flags: &[&str]) -> Run {
    let folder = Folder::new();
    folder.file("a.c", text);
    folder.hamblin(&[&["run", "a.c"], flags].concat())
}

#[cfg(unix)]
#[test]
#[ignore = "needs clang"]
fn the_c_library_prints_on_the_virtual_icebreaker_what_it_prints_here() {
    let board = crate::common::virtual_board::VirtualBoard::start(&["--board", "icebreaker"]);
    assert_eq!(board.load("", &[ROOTS]).ok(), on_the_host(ROOTS));
}

#[test]
#[ignore = "needs clang"]
fn each_level_and_clangs_own_defaults_print_the_same() {
    let (folder, program) = (Folder::new(), "tests/webassembly/library.c");
    let wanted = on_the_host(program);
    for flags in [&["-O0"][..], &["-Os", "--engine", "rtl"], &["--pure"]] {
        assert_eq!(
            hamblin(&[&["run", program], flags].concat()).ok(),
            wanted,
            "{flags:?}"
        );
    }
    let plain = folder.path("plain.wasm");
    run(
        &mut piped("clang", &["--target=wasm32-wasi", ROOTS, "-o", &plain]),
        "",
    )
    .succeeds();
    assert_eq!(hamblin(&["run", &plain]).ok(), on_the_host(ROOTS));
}

#[test]
#[ignore = "needs clang"]
fn cc_links_several_files_and_a_trap_names_their_lines() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("my headers")).unwrap();
    folder.file(
        "my headers/share.h",
        "static inline int share(int n) {\n    return TOTAL / n;\n}\n",
    );
    folder.file(
        "@parts.c",
        "#include \"share.h\"\nint parts(int n) {\n    return share(n) + 1;\n}\n",
    );
    folder.file(
        "top.c",
        "int parts(int);\nint top(int n) { return 2 * parts(n); }\n",
    );
    folder
        .hamblin(&[
            "cc",
            "top.c",
            "@parts.c",
            "-I",
            "my headers",
            "-DTOTAL=90",
            "-O1",
            "--export",
            "top",
            "-o",
            "a.wasm",
        ])
        .ok();
    let call = |n, more: &[&str]| {
        folder.hamblin(&[&["run", "a.wasm", "--invoke", "top", "--arg", n], more].concat())
    };
    assert_eq!(call("-7", &[]).ok(), "-22\n");
    call("0", &[]).fails(
        3,
        &[
            "divide-by-zero",
            "return TOTAL / n;",
            "in `share`",
            "share.h:2:18",
            "in `parts`",
            "top.c:2:29",
        ],
    );
    assert!(call("1", &["--profile"]).ok().contains("parts"));
    // Without its sources a module still has its lines.
    std::fs::remove_dir_all(folder.path("my headers")).unwrap();
    ["top.c", "@parts.c"]
        .into_iter()
        .for_each(|it| std::fs::remove_file(folder.path(it)).unwrap());
    call("0", &[]).fails(3, &["share.h:2"]);
}

#[test]
#[ignore = "needs clang"]
fn errors_and_overflows_in_c_are_reported() {
    let report = run_c("int main(void) {\n    return missing;\n}\n", &["--json"]);
    assert_eq!(
        (
            report.code,
            &report.json()["error"]["line"],
            &report.json()["error"]["column"]
        ),
        (Some(1), &2.into(), &12.into())
    );
    run_c("int f(void);\nint main(void) { return f(); }", &[]).fails(1, &["undefined symbol: f"]);
    run_c(
        "char a[66000]; int main(int n, char **v) { return a[n]++; }",
        &[],
    )
    .fails(1, &["64 KiB"]);
    run_c(
        "#include <stdio.h>\nint main(void) { printf(\"%d\", 1); }",
        &["--board", "hx8k"],
    )
    .fails(1, &["can have 7168", "`printf_core`"]);
    run_c("#include <setjmp.h>", &[]).fails(1, &["no setjmp"]);
    let twice =
        "#include <stdlib.h>\nint main(void) { void *volatile p = malloc(9); free(p); free(p); }";
    run_c(twice, &[]).fails(3, &["unreachable", "in `main`"]);
}

#[test]
#[ignore = "needs clang"]
fn the_heap_the_stack_and_the_calls_share_memory() {
    let program = "#include <stdio.h>\n#include <stdlib.h>
        int deep(int n) { volatile int a[2] = {n}; return n ? deep(n - 1) + a[0] : 0; }
        int show(int n) { return printf(\"%d\\n%d\", n, deep(n)); }
        int grow(int n) { char *p = 0; for (int at = 4; at <= n; at += 4) if (!(p = realloc(p, at))) return 0; else p[at - 1] = 1;
                          p = realloc(p, 8); void *volatile q = malloc(n - 32); return printf(\"%d\", !!q) + (int)p % 16; }
        int both(int n) { void *volatile p = malloc(n); return p ? show(3) : 0; }";
    let call =
        |name, n, more: &[&str]| run_c(program, &[&["--invoke", name, "--arg", n], more].concat());
    assert_eq!(call("show", "1000", &[]).ok(), "1000\n500500\n11\n");
    assert_eq!(call("grow", "36000", &[]).ok(), "1\n1\n");
    assert_eq!(call("both", "30000", &[]).ok(), "0\n");
    assert_eq!(call("both", "30000", &["--depth", "10"]).ok(), "3\n6\n3\n");
    let wide = "int f(int n) { volatile char a[n]; return a[n - 1]; }";
    run_c(wide, &["--invoke", "f", "--arg", "70000"])
        .fails(3, &["bounds", "the stack of C", "in `f`"]);
}

#[test]
#[ignore = "needs clang"]
fn handlers_in_c_share_the_programs_code_and_survive_a_trap() {
    // With -O0 every local is in C's own stack, which is the first to be full.
    for (flags, endless) in [(&[][..], 9), (&["-Os"], 9), (&["-O0"], 5)] {
        let said = hamblin(&[&["run", "tests/webassembly/device.c"], flags].concat()).ok();
        assert_eq!(
            said,
            format!("0 wrong, ticks: yes, edges: 3, clock: 2 ms\ntrap 3\ntrap {endless}\n")
        );
    }
}

#[test]
#[ignore = "needs Rust's target wasm32-unknown-unknown"]
fn the_rust_example_blinks_a_pin_from_the_timer() {
    let (folder, target) = (Folder::new(), concat!(env!("CARGO_TARGET_TMPDIR"), "/sdk"));
    let mut cargo = piped(
        "cargo",
        &[
            "build",
            "--release",
            "--example",
            "blink",
            "--target-dir",
            target,
        ],
    );
    // Where rustup cannot add the target, this names the folder of another Rust that has it.
    if let Some(other) = std::env::var_os("WASM_RUST") {
        cargo.env("RUSTC", std::path::Path::new(&other).join("bin/rustc"));
    }
    run(cargo.current_dir("sdk/rust"), "").succeeds();
    let module = format!("{target}/wasm32-unknown-unknown/release/examples/blink.wasm");
    let report = hamblin(&["run", &module, "--json"]).json();
    assert_eq!(
        (
            report["output"].as_str(),
            report["cycles"].as_u64().unwrap() / 12_000_000
        ),
        (Some("10 ticks\n"), 10)
    );

    folder
        .hamblin(&["boards", "--copy", "icebreaker", "-o", "slow"])
        .succeeds();
    let slow = folder
        .read("slow/board.toml")
        .replace("24_000_000", "192_000\nbaud = 9600");
    folder.file("slow/board.toml", slow);
    let flags = [
        "--board",
        "./slow",
        "--vcd",
        "a.vcd",
        "--signals",
        "pin3",
        "--max-cycles",
        "320000",
    ];
    folder
        .hamblin(&[&["run", &module][..], &flags].concat())
        .fails(3, &["cycle-limit"]);
    let levels = String::from_iter(
        folder
            .read("a.vcd")
            .lines()
            .filter_map(|it| it.strip_suffix('!').filter(|it| it.len() == 1)),
    );
    assert_eq!(levels, "10101");
}
