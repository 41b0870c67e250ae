//! Derives the maths library's coefficients and constants, as the text of `maths_tables.rpn`.
//!
//! Everything is computed in long fixed point from power series, so the text does not depend on
//! the host's maths library. A polynomial interpolates its function at Chebyshev's nodes, which
//! comes within a bit or so of the best possible.

use num_bigint::BigInt;

use super::fixed::{Fixed, arctangent_ratio, floor, fraction, ln, one, over, pi, series, times};

/// `x` as the nearest cell with `bits` bits after the point.
fn nearest(x: &Fixed, bits: u32) -> i32 {
    i32::try_from((floor(x, bits + 1) + 1) >> 1).expect("the format has room for the number")
}

/// `x` as Q24, and what that leaves as Q48.
fn split(x: &Fixed) -> (i32, i32) {
    let high = nearest(x, 24);
    (high, nearest(&(x - fraction(high.into(), 1 << 24)), 48))
}

/// A function of u, to be evaluated by the library's `polynomial`.
struct Fit {
    word: &'static str,
    meaning: &'static str,
    function: fn(&Fixed) -> Fixed,
    range: (f64, f64),
    terms: usize,
    /// The coefficients' bits after the point.
    format: u32,
}

const FITS: [Fit; 5] = [
    Fit {
        word: "sine-series",
        meaning: "sin(2π f) / 8f, where u = 8 f² - 1/4",
        function: |u| {
            let square = times(&times(&pi(), &pi()), &(u + fraction(1, 4))) / 2;
            times(&pi(), &series(&square, |n| (-1, 2 * n * (2 * n + 1)))) / 4
        },
        range: (-0.25, 0.25),
        terms: 6,
        format: 31,
    },
    Fit {
        word: "arctangent-series",
        meaning: "atan(t) / t, where u = t² / 2 - 1/4",
        function: |u| arctangent_ratio(&(u * 2 + fraction(1, 2))),
        range: (-0.25, 0.25),
        terms: 11,
        format: 30,
    },
    Fit {
        word: "arcsine-series",
        meaning: "asin(t) / t, where u = t²",
        function: |u| series(u, |n| ((2 * n - 1) * (2 * n - 1), 2 * n * (2 * n + 1))),
        range: (0.0, 0.25),
        terms: 7,
        format: 30,
    },
    Fit {
        word: "exponential-series",
        meaning: "e^u",
        function: |u| series(u, |n| (1, n)),
        range: (-0.347, 0.347),
        terms: 7,
        format: 30,
    },
    Fit {
        word: "logarithm-series",
        meaning: "(ln(1 + u) - u) / u²",
        function: |u| series(u, |n| (-(n + 1), n + 2)) / -2,
        range: (-1.0 / 22.0, 1.0 / 22.0),
        terms: 6,
        format: 31,
    },
];

impl Fit {
    /// Chebyshev's nodes, to 16 bits: so coarsely that every host's cosine gives the same.
    fn nodes(&self) -> Vec<Fixed> {
        let (low, high) = self.range;
        let node = |k| {
            let angle = std::f64::consts::PI * (k as f64 + 0.5) / self.terms as f64;
            let u = (low + high) / 2.0 + (high - low) / 2.0 * angle.cos();
            fraction((u * 65536.0).round() as i64, 65536)
        };
        (0..self.terms).map(node).collect()
    }

    /// The interpolating polynomial, lowest power first: Newton's divided differences, multiplied out.
    fn interpolate(&self) -> Vec<Fixed> {
        let nodes = self.nodes();
        let mut c: Vec<Fixed> = nodes.iter().map(self.function).collect();
        for order in 1..self.terms {
            for k in (order..self.terms).rev() {
                c[k] = over(&(&c[k] - &c[k - 1]), &(&nodes[k] - &nodes[k - order]));
            }
        }
        for order in (0..self.terms - 1).rev() {
            for k in order..self.terms - 1 {
                c[k] = &c[k] - times(&c[k + 1], &nodes[order]);
            }
        }
        c
    }

    /// Highest power first. Horner's products are rounded down, so each gets half a unit back.
    fn coefficients(&self) -> Vec<i32> {
        let half = one() >> (self.format + 1);
        let cell = |c: &Fixed| nearest(&(c + &half), self.format);
        self.interpolate().iter().rev().map(cell).collect()
    }
}

/// Cells as the indented lines of a table.
fn rows(cells: impl IntoIterator<Item = i32>) -> String {
    let cells: Vec<String> = cells
        .into_iter()
        .map(|cell| format!("{cell:#010X}"))
        .collect();
    let lines: Vec<String> = cells
        .chunks(8)
        .map(|row| format!("  {}\n", row.join(" ")))
        .collect();
    lines.concat()
}

fn polynomials() -> String {
    let mut table = String::from("table coefficients\n");
    let mut words = String::new();
    let mut start = 0;
    for fit in &FITS {
        let Fit {
            word,
            meaning,
            format,
            ..
        } = fit;
        let limit = start + fit.terms;
        table += &format!("  # {word}\n{}", rows(fit.coefficients()));
        words += &format!("\n# {meaning}, as Q{format}.\n");
        words += &format!(": {word} ( u -- p )  {limit} {start} polynomial ;\n");
        start = limit;
    }
    format!("{table};\n{words}")
}

fn inverse_two_pi() -> String {
    let inverse = over(&one(), &(pi() * 2));
    let window = |byte: u32| {
        let bits = floor(&inverse, 8 * byte) >> 6 & BigInt::from(u32::MAX);
        u32::try_from(bits).expect("32 bits were kept") as i32
    };
    format!(
        "# Cell k is the low 32 bits of the whole part of 2^(8k - 6) / 2π.\n\
         table inverse-two-pi\n{};\n",
        rows((0..26).map(window))
    )
}

fn sixteenths() -> String {
    let (high, low): (Vec<i32>, Vec<i32>) = (11..=21).map(|j| split(&ln(16, j))).unzip();
    format!(
        "# For j from 11 to 21, cell j is ln(16 / j) as Q24, and cell j - 11 is the rest as Q48.\n\
         table sixteenths\n{}{};\n",
        rows(low),
        rows(high)
    )
}

fn constants() -> String {
    let (ln2_high, ln2_low) = split(&ln(2, 1));
    let log2_e = f64::from(nearest(&over(&one(), &ln(2, 1)), 23)) / f64::from(1 << 23);
    let log2_e_q30 = nearest(&over(&one(), &ln(2, 1)), 30);
    let twice_log10_e = nearest(&over(&fraction(2, 1), &ln(10, 1)), 31);
    let half_pi = nearest(&(pi() / 2), 29);
    format!(
        "{ln2_high} constant ln2-high  # Q24\n\
         {ln2_low} constant ln2-low  # the rest, as Q48\n\
         {} constant log2-e\n\
         {log2_e_q30} constant log2-e-q30\n\
         {twice_log10_e} constant twice-log10-e  # Q31\n\
         {half_pi} constant half-pi  # Q29\n",
        log2_e as f32
    )
}

/// The whole of `rpn/library/maths_tables.rpn`.
pub fn text() -> String {
    let header = "# Generated, and checked by a test. To change it, edit testbench/src/reals/tables.rs and run\n\
                  # `cargo run -p hamblin-testbench --example maths_tables`.\n";
    [
        header.to_owned(),
        constants(),
        polynomials(),
        inverse_two_pi(),
        sixteenths(),
    ]
    .join("\n")
}
