//! Random loops over arrays, with bounds and indices at the edges of what unrolling assumes.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// After a trap too, all that the loop has changed is shown.
const SURROUNDINGS: &str = "96 ints a 96 bytes b 0 value s \
    : show ( -- ) s 96 0 do 31 *% i a @ +% i b @ xor loop hex. ; \
    : rescue ( kind -- ) emit show ; on-trap rescue \
    96 0 do i 37 * 64 mod dup i a ! 3 and i b ! loop";

const USUAL: &str = "0|0|1|1|2|3|4|5|7|8|9";
const FAR: &str = "16|21|30|39|40|41|64|95|96";
const EDGES: &str = "-1|-2|-4|97|32767|32768|32770|65536|1073741824|2147483644|2147483646|\
    2147483647|-2147483648|-2147483647|-2147483645";

/// In these, `V` is the loop's variable, `X` an index, `N` a number, `A` an array and `E` a way out.
const INDICES: &str = "V|V|V|V|V 1+|V 1-|V 2 +|V 2 -|V 2 *|V p +|V p -|p V -|90 V -|V w * p +|\
    p w * V +|V w *|w V * V +|V V *|V 1 lshift 1+|p w *|V w *% p +%|V s +|V N +|V N *|V p + 3 -";
const STATEMENTS: &str = "X A @ +%|X A @ xor|X A @ X A @ * +|dup X A !|X A @ X A !|V +%|V X A !|\
    X A @ +to s|X A @ 1 and if 1 +% else 3 *% then|dup 2 and if 5 xor else X A @ +% then|\
    X A @ 62 > if E then|V p = if E then|X A @ X A @ > if V to s then|V 0 > if V 1- A @ +% then|\
    V emit|V 2 = if 1 +to p then|V 1 2 3 2swap xor xor xor xor|p w + xor";

/// The program of `seed`.
pub fn looping(seed: u64) -> String {
    let mut random = SmallRng::seed_from_u64(seed);
    let random = &mut random;
    let number = |random: &mut SmallRng, usual| {
        let choices = if random.random_bool(0.08) {
            EDGES
        } else {
            usual
        };
        pick(random, choices)
    };
    let [low, high, p, w] = [USUAL, FAR, USUAL, "0|1|1|2|2"].map(|usual| number(random, usual));
    let short = number(random, USUAL);
    let values = format!("{low} value low {high} value high {p} value p {w} value w");
    let low = pick(random, &format!("low|{low}"));
    let high = pick(random, &format!("high|high|{high}|{short}"));
    let statements = (0..random.random_range(1..4)).map(|_| pick(random, STATEMENTS));
    let body = Vec::from_iter(statements).join(" ");
    let guard = pick(
        random,
        "|| if k 1- a @ 0< 0= else false then| if k a @ p > else false then",
    );
    let (text, variable, way_out) = match random.random_range(0..6) {
        0..3 => (format!("{high} {low} do {body} loop"), "i", "leave|exit"),
        3 => (
            format!("{low} {high} do {body} -1 +loop"),
            "i",
            "leave|exit",
        ),
        kind => {
            let (first, bound, tests, step) = match kind {
                4 => (low, high, "<|<=", "1+|1 +%"),
                _ => (high, low, ">|>=", "1-|1 -%"),
            };
            let (test, step) = (pick(random, tests), pick(random, step));
            let turn = format!("k {bound} {test}{guard} while k 1- a @ +% {body} k {step} to k");
            (
                format!("{first} to k begin {turn} repeat k xor"),
                "k",
                "k +% exit",
            )
        }
    };
    let mut words = text;
    for (mark, choices) in [
        ('X', INDICES),
        ('N', EDGES),
        ('A', "a|a|a|b|b|m"),
        ('E', way_out),
    ] {
        while words.contains(mark) {
            words = words.replacen(mark, &pick(random, choices), 1);
        }
    }
    let words = words.replace('V', variable);
    let call = pick(
        random,
        "1 a 0 96 slice work hex.|2 0 do i a i 90 slice work hex. loop",
    );
    format!("{SURROUNDINGS} {values} : work ( x m -- x ) {{: m | k :}} {words} ; {call} show")
}

fn pick(random: &mut SmallRng, choices: &str) -> String {
    let choices = Vec::from_iter(choices.split('|'));
    (*choices.choose(random).unwrap()).to_owned()
}
