//! The requests, without a browser. `tests/` drives the page itself.

use serde_json::{Value as Json, json};

use crate::Bench;

impl Bench {
    fn ask(&mut self, request: Json, bytes: &[u8]) -> Json {
        serde_json::from_str(&self.answer(request.to_string().as_bytes(), bytes).0).unwrap()
    }

    fn load_as(&mut self, language: &str, bytes: &[u8], breakpoints: &[u32]) -> Json {
        let flags = json!({ "name": "test", "language": language, "mode": "plain" });
        self.ask(
            json!({ "ask": "load", "flags": flags, "breakpoints": breakpoints }),
            bytes,
        )
    }

    fn with(text: &str, breakpoints: &[u32]) -> Self {
        let mut bench = Self::default();
        assert_eq!(
            bench.load_as("rpn", text.as_bytes(), breakpoints)["problems"],
            json!([])
        );
        bench
    }

    fn once(&mut self, step: &str, back: bool, reach: u64) -> Json {
        self.ask(
            json!({ "ask": "move", "step": step, "back": back, "reach": reach }),
            &[],
        )
    }

    /// The whole of a move, in pieces of `reach` cycles.
    fn go(&mut self, step: &str, back: bool, reach: u64) -> Json {
        let mut views = std::iter::repeat_with(|| self.once(step, back, reach)).take(10_000);
        views
            .find(|view| view["unfinished"] == false)
            .expect("the move ends")
    }

    fn run(&mut self) -> Json {
        self.go("breakpoint", false, u64::MAX)
    }

    fn seek(&mut self, moment: u64) -> Json {
        self.ask(json!({ "ask": "seek", "moment": moment }), &[])
    }
}

fn stack(view: &Json) -> Vec<&str> {
    let cells = view["stack"].as_array().unwrap().iter();
    cells.map(|it| it["text"].as_str().unwrap()).collect()
}

#[test]
fn a_move_in_pieces_stops_where_a_whole_one_does() {
    let text = "0 5 0 do i 3 div + loop 2.0 /";
    let stops = |step, reach| {
        let mut bench = Bench::with(text, &[text.find("div").unwrap() as u32]);
        let mut go = |back| bench.go(step, back, reach)["moment"].as_u64().unwrap();
        Vec::from_iter([[false; 6], [true; 6]].concat().into_iter().map(&mut go))
    };
    for step in ["breakpoint", "word", "instruction"] {
        let whole = stops(step, u64::MAX);
        assert!(whole[..6].is_sorted_by(|a, b| a < b), "{whole:?}");
        assert!(whole[6..11].iter().rev().eq(&whole[..5]), "{whole:?}");
        for reach in [1, 2, 7] {
            assert_eq!(stops(step, reach), whole, "{step} by {reach}");
        }
    }
}

#[test]
fn a_press_and_a_key_are_replayed_in_their_own_cycles() {
    let mut bench = Bench::with(
        "begin buttons until cycles  begin key? until cycles key",
        &[],
    );
    bench.once("breakpoint", false, 140_000);
    bench.ask(
        json!({ "ask": "drive", "input": "button1", "high": true }),
        &[],
    );
    assert_eq!(bench.once("breakpoint", false, 1000)["status"], "paused");
    bench.ask(json!({ "ask": "type", "ends": false }), b"A");
    let end = bench.run();
    let cells = Vec::from_iter(stack(&end).iter().map(|it| it.parse::<u64>().unwrap()));
    assert!(
        matches!(cells[..], [140_000..140_020, 141_000..141_020, 65]),
        "{cells:?}"
    );
    assert_eq!(end["terminal"], json!([["A", true]]));

    assert_eq!(bench.seek(0)["board"]["buttons"], 0);
    assert_eq!(bench.run(), end);

    // An earlier press makes another future, in which nothing has been typed.
    bench.seek(100);
    bench.ask(
        json!({ "ask": "drive", "input": "button0", "high": true }),
        &[],
    );
    let later = bench.seek(150_000);
    assert_eq!(
        (&later["status"], &later["terminal"]),
        (&json!("paused"), &json!([]))
    );
    assert!(stack(&later)[0].parse::<u64>().unwrap() < 120);
}

#[test]
fn the_data_path_has_the_operands_and_the_unit_of_each_instruction() {
    let at = |text: &str, instruction: &str| {
        let mut bench = Bench::with(text, &[]);
        let mut paths = (0..200).map(|cycle| bench.seek(cycle)["datapath"].take());
        let is_it = |it: &Json| {
            it["values"]["decode"] == instruction && it["values"]["sequencer"] == "retires"
        };
        paths.find(is_it).expect(instruction)
    };
    let uses =
        |path: &Json, wire: [&str; 2]| path["wires"].as_array().unwrap().contains(&json!(wire));
    let sum = at("20 3 +", "add");
    let values = ["a", "b", "alu", "write-back"].map(|it| sum["values"][it].as_str().unwrap());
    assert_eq!(values, ["20", "3", "23", "23"]);
    assert!(uses(&sum, ["n2", "a"]) && uses(&sum, ["alu", "write-back"]));
    assert!(!uses(&sum, ["a", "multiply"]));
    let quotient = at("7.0 2.0 /", "fdiv");
    assert_eq!(quotient["values"]["write-back"], "3.5");
    assert!(uses(&quotient, ["n2", "fpu"]) && !uses(&quotient, ["alu", "write-back"]));
    assert!(uses(&at("6 7 *", "mul"), ["multiply", "write-back"]));
}

#[test]
fn places_count_as_the_editor_does() {
    let loaded = Bench::default().load_as("rpn", "# é𝄞\nnope".as_bytes(), &[]);
    assert_eq!(
        loaded["problems"][0]["place"],
        json!({ "start": 6, "end": 10 })
    );
    let trapped = Bench::with("# é\n1 0 div", &[]).run();
    assert_eq!(trapped["trap"]["place"], json!({ "start": 8, "end": 11 }));
}

#[test]
fn what_is_too_large_or_damaged_is_refused() {
    let message = |language, bytes: &[u8]| {
        let loaded = Bench::default().load_as(language, bytes, &[]);
        assert!(loaded["program"].is_null());
        loaded["problems"][0]["message"].to_string()
    };
    assert!(message("rpn", &[b' '; 300_000]).contains("256 KiB"));
    assert!(message("image", b"junk").contains("cannot read test"));
    assert!(message("wasm", b"\0asm\x01\0\0\0").contains("no function `_start`"));
    let mut bench = Bench::with("key", &[]);
    let typed = bench.ask(json!({ "ask": "type", "ends": false }), &vec![0; 2 << 20]);
    assert_eq!(typed["refusal"], "a run takes at most 1 MiB of input");
}
