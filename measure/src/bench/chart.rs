//! The mix of instructions and the traffic of small nests, as SVG.

use hamblin_inspect::text::clip;

use super::class::Class;
use super::measured::Measured;
use super::nest::NEST_SIZES;

const WIDTH: f64 = 940.0;
const TOP: f64 = 88.0;
const ROW: f64 = 54.0;
/// Where each panel starts, and its width.
const MIX: (f64, f64) = (190.0, 390.0);
const NESTS: (f64, f64) = (680.0, 215.0);
const NEST_BAR: f64 = 11.0;
/// The most characters of a name. The end of a path says most, so that is kept.
const NAME_WIDTH: usize = 22;

/// The classes that only move cells are warm, and the rest cool.
const CLASS_COLOURS: [&str; Class::ALL.len()] = [
    "#f2cc60", "#f0a04b", "#ee8073", "#79b8ff", "#7fd1b9", "#c3a6f5", "#b6dff5", "#c4cad1",
];
const NEST_COLOURS: [&str; NEST_SIZES.len()] = ["#0a3069", "#0969da", "#54aeff", "#b6dff5"];

/// A chart with a row for each program, which ran as `code`, such as "pure code".
pub fn to_svg(programs: &[Measured], code: &str) -> String {
    let height = TOP + ROW * programs.len() as f64 + 6.0;
    let mut svg = Drawing(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {WIDTH} {height}\" font-family=\"sans-serif\" fill=\"#1f2328\">\n"
    ));
    svg.bar([0.0, 0.0, WIDTH, height], "#ffffff");
    svg.legends(code);
    let traffic = |it: &Measured| {
        it.work
            .nests
            .map(|nest| 100.0 * it.work.share(nest.traffic()))
    };
    let most = programs.iter().flat_map(traffic).fold(1.0, f64::max);
    for (row, program) in programs.iter().enumerate() {
        let top = TOP + ROW * row as f64;
        svg.name(program, top);
        svg.mix(program, top);
        for (place, (count, colour)) in traffic(program).into_iter().zip(NEST_COLOURS).enumerate() {
            let (y, length) = (top + NEST_BAR * place as f64, NESTS.1 * count / most);
            let label = match count {
                0.0 => "0".to_owned(),
                ..0.05 => "< 0.1".to_owned(),
                _ => format!("{count:.1}"),
            };
            svg.bar([NESTS.0, y, length.max(1.0), NEST_BAR - 1.0], colour);
            svg.text([NESTS.0 + length + 5.0, y + 9.0], "start", 10, &label);
        }
    }
    svg.0 + "</svg>\n"
}

struct Drawing(String);

impl Drawing {
    fn legends(&mut self, code: &str) {
        let title = format!("The instructions that {code} runs, per cent");
        self.text([MIX.0, 24.0], "start", 14, &title);
        for (place, (class, colour)) in Class::ALL.into_iter().zip(CLASS_COLOURS).enumerate() {
            let (column, line) = ((place % 4) as f64, (place / 4) as f64);
            self.key(
                [MIX.0 + 98.0 * column, 38.0 + 19.0 * line],
                colour,
                class.name(),
            );
        }
        for (y, words) in [(49.0, "only move"), (64.0, "cells")] {
            self.text([MIX.0 + MIX.1 + 42.0, y], "middle", 12, words);
        }
        self.text(
            [NESTS.0, 24.0],
            "start",
            14,
            "Spills and fills in 100 instructions",
        );
        for (place, (cells, colour)) in NEST_SIZES.into_iter().zip(NEST_COLOURS).enumerate() {
            let (column, line) = ((place % 2) as f64, (place / 2) as f64);
            let at = [NESTS.0 + 110.0 * column, 38.0 + 19.0 * line];
            self.key(at, colour, &format!("nest of {cells}"));
        }
    }

    fn key(&mut self, [x, y]: [f64; 2], colour: &str, words: &str) {
        self.bar([x, y, 12.0, 12.0], colour);
        self.text([x + 17.0, y + 11.0], "start", 12, words);
    }

    fn name(&mut self, program: &Measured, top: f64) {
        let backwards = |text: &str| String::from_iter(text.chars().rev());
        let name = backwards(&clip(&backwards(&program.name), NAME_WIDTH));
        let cycles = format!("{} cycles", program.work.cycles);
        self.text([MIX.0 - 10.0, top + 19.0], "end", 13, &name);
        self.text([MIX.0 - 10.0, top + 34.0], "end", 10, &cycles);
    }

    fn mix(&mut self, Measured { work, .. }: &Measured, top: f64) {
        let mut x = MIX.0;
        for (count, colour) in work.mix.into_iter().zip(CLASS_COLOURS) {
            let (share, length) = (100.0 * work.share(count), MIX.1 * work.share(count));
            self.bar([x, top + 7.0, length, 30.0], colour);
            if share >= 5.0 {
                self.text(
                    [x + length / 2.0, top + 26.0],
                    "middle",
                    11,
                    &format!("{share:.0}"),
                );
            }
            x += length;
        }
        let moves = format!("{:.0} %", 100.0 * work.share(work.moves()));
        self.text([MIX.0 + MIX.1 + 42.0, top + 26.0], "middle", 13, &moves);
    }

    fn bar(&mut self, [x, y, width, height]: [f64; 4], colour: &str) {
        self.0 += &format!(
            "<rect x=\"{x:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height}\" fill=\"{colour}\"/>\n"
        );
    }

    fn text(&mut self, [x, y]: [f64; 2], anchor: &str, size: u8, words: &str) {
        let words = words
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y}\" text-anchor=\"{anchor}\" font-size=\"{size}\">{words}</text>\n"
        );
    }
}
