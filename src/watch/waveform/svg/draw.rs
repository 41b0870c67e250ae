//! Draws a timing diagram as SVG.

use hamblin_sim::wave::Shape;

use super::paint::{ACCENT, ALARM, BUS, FAINT, GRID, INK, PAPER, Paint, WIRE, WORD, dark_rules};
use super::{Chart, Step};
use crate::watch::code::clip;

const MARGIN: usize = 16;
const ROW: usize = 32;
const WAVE: usize = 22;
const SLANT: usize = 4;
const CELL: usize = 26;
const FONT: usize = 14;
/// The width of a character, rounded up, and the space beside a text in a box.
const CHARACTER: usize = 9;
const PADDING: usize = 10;
const NARROWEST_CYCLE: usize = 56;
const WIDEST_CYCLE: usize = 16 * CHARACTER + PADDING;
/// Of a deeper stack, only so many boxes are drawn.
const MOST_CELLS: usize = 8;

/// A value that lasts for some cycles.
type Stretch<'a> = (usize, &'a str);

/// The whole file.
pub fn chart(chart: &Chart) -> String {
    let mut canvas = Canvas::new(chart);
    let depths = chart
        .steps
        .iter()
        .map(|step| step.after.as_ref().map_or(0, Vec::len));
    let cells = depths.max().unwrap_or(0).clamp(1, MOST_CELLS);
    let width = canvas.x(chart.cycles) + MARGIN;
    let height = 2 * MARGIN + (4 + chart.lanes.len()) * ROW + MARGIN / 2 + cells * CELL;
    canvas.shape(
        &PAPER,
        "rect",
        format!(
            r#"x="1" y="1" width="{}" height="{}" rx="8""#,
            width - 2,
            height - 2
        ),
    );
    canvas.cycles(chart);
    canvas.clock(chart.cycles);
    canvas.bus("word", words(&chart.steps), |_| &WORD);
    let operations = chart
        .steps
        .iter()
        .map(|step| (step.cycles, step.operation.as_str()));
    let is_trap = |index: usize| chart.steps[index].trap.is_some();
    canvas.bus("instruction", operations.collect(), |index| {
        if is_trap(index) { &ALARM } else { &ACCENT }
    });
    for lane in &chart.lanes {
        match lane.variable.shape {
            Shape::Bits(1) => canvas.wire(&lane.variable.path, &lane.values),
            _ => canvas.bus(&lane.variable.path, stretches(&lane.values), |_| &BUS),
        }
    }
    canvas.stacks(&chart.steps, cells);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-size=\"{FONT}\" stroke-width=\"1.25\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\">\n\
         <title>{}</title>\n<style>@media (prefers-color-scheme: dark) {{\n{}}}</style>\n{}</svg>\n",
        escape(&title(chart)),
        dark_rules(),
        canvas.text,
    )
}

fn title(chart: &Chart) -> String {
    let words: Vec<_> = words(&chart.steps)
        .into_iter()
        .map(|(_, word)| word)
        .collect();
    format!("Timing diagram: {}", clip(words.join(" ").trim(), 80))
}

fn words(steps: &[Step]) -> Vec<Stretch<'_>> {
    let words = steps.chunk_by(|_, next| next.word.is_none());
    words
        .map(|steps| {
            (
                steps.iter().map(|it| it.cycles).sum(),
                steps[0].word.as_deref().unwrap_or(""),
            )
        })
        .collect()
}

fn stretches(values: &[String]) -> Vec<Stretch<'_>> {
    values
        .chunk_by(PartialEq::eq)
        .map(|run| (run.len(), run[0].as_str()))
        .collect()
}

/// The width of a cycle at which the texts fit, within reason.
fn cycle_width(chart: &Chart) -> usize {
    let need = |(cycles, text): Stretch| {
        (text.chars().count() * CHARACTER + PADDING).div_ceil(cycles.max(1))
    };
    let step = |step: &Step| {
        let cells = step.after.iter().flatten().map(ToString::to_string);
        let texts = cells
            .chain([step.operation.clone()])
            .chain(step.trap.map(str::to_owned));
        texts
            .map(|text| need((step.cycles, &text)))
            .max()
            .unwrap_or(0)
    };
    let last_cycle = (chart.first_cycle + chart.cycles as u64).to_string();
    let lanes = chart.lanes.iter().flat_map(|lane| stretches(&lane.values));
    let others = lanes
        .chain(words(&chart.steps))
        .chain([(1, last_cycle.as_str())]);
    let widest = others
        .map(need)
        .chain(chart.steps.iter().map(step))
        .max()
        .unwrap_or(0);
    widest
        .clamp(NARROWEST_CYCLE, WIDEST_CYCLE)
        .next_multiple_of(2)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// The drawing so far, and where the next row goes.
struct Canvas {
    text: String,
    left: usize,
    cycle_width: usize,
    top: usize,
}

impl Canvas {
    fn new(chart: &Chart) -> Self {
        let names = chart.lanes.iter().map(|lane| lane.variable.path.len());
        let longest = names.fold("instruction".len(), usize::max);
        Self {
            text: String::new(),
            left: MARGIN + longest * CHARACTER + PADDING,
            cycle_width: cycle_width(chart),
            top: MARGIN,
        }
    }

    fn x(&self, cycle: usize) -> usize {
        self.left + cycle * self.cycle_width
    }

    fn open(&mut self, paint: &Paint, tag: &str, attributes: &str) {
        let Paint {
            class,
            light: [fill, stroke],
            ..
        } = paint;
        self.text +=
            &format!(r#"<{tag} class="{class}" fill="{fill}" stroke="{stroke}" {attributes}"#);
    }

    fn shape(&mut self, paint: &Paint, tag: &str, attributes: String) {
        self.open(paint, tag, &attributes);
        self.text += "/>\n";
    }

    fn path(&mut self, paint: &Paint, path: String) {
        self.shape(paint, "path", format!(r#"d="{path}""#));
    }

    /// Writes `text` with its `anchor` at `x`, and its middle at `y`.
    fn write(&mut self, paint: &Paint, (x, y): (usize, usize), anchor: &str, text: &str) {
        self.open(
            paint,
            "text",
            &format!(r#"x="{x}" y="{}" text-anchor="{anchor}""#, y + FONT / 3 + 1),
        );
        self.text += &format!(">{}</text>\n", escape(text));
    }

    /// Writes as much of `text` as fits between `left` and `right`.
    fn fill(&mut self, paint: &Paint, (left, right): (usize, usize), y: usize, text: &str) {
        let text = clip(text, (right - left - PADDING) / CHARACTER);
        self.write(paint, ((left + right) / 2, y), "middle", &text);
    }

    /// Names the next row, and gives its top, its middle and its bottom.
    fn row(&mut self, name: &str) -> (usize, usize, usize) {
        let top = self.top;
        self.top += ROW;
        self.write(&FAINT, (self.left - PADDING, top + WAVE / 2), "end", name);
        (top, top + WAVE / 2, top + WAVE)
    }

    fn cycles(&mut self, chart: &Chart) {
        let (top, middle, _) = self.row("cycle");
        let bottom = self.top + (3 + chart.lanes.len()) * ROW;
        self.path(
            &GRID,
            (0..=chart.cycles)
                .map(|cycle| format!("M{} {top}V{bottom}", self.x(cycle)))
                .collect(),
        );
        for cycle in 0..chart.cycles {
            let number = (chart.first_cycle + cycle as u64).to_string();
            self.fill(&FAINT, (self.x(cycle), self.x(cycle + 1)), middle, &number);
        }
    }

    fn clock(&mut self, cycles: usize) {
        let ((top, _, bottom), half) = (self.row("clk"), self.cycle_width / 2);
        let cycle = format!("V{top}h{half}V{bottom}h{half}");
        self.path(
            &WIRE,
            format!("M{} {bottom}{}", self.left, cycle.repeat(cycles)),
        );
    }

    fn wire(&mut self, name: &str, values: &[String]) {
        let (top, _, bottom) = self.row(name);
        let level = |value: &str| if value == "0" { bottom } else { top };
        let levels = stretches(values).into_iter();
        let path = levels
            .map(|(cycles, value)| format!("V{}h{}", level(value), cycles * self.cycle_width));
        let start = values.first().map_or(bottom, |value| level(value));
        self.path(
            &WIRE,
            format!("M{} {start}{}", self.left, path.collect::<String>()),
        );
    }

    /// A row of values. Where there is none, it is a line through the middle.
    fn bus(
        &mut self,
        name: &str,
        stretches: Vec<Stretch>,
        paint: impl Fn(usize) -> &'static Paint,
    ) {
        let (top, middle, bottom) = self.row(name);
        let mut left = self.left;
        for (index, (cycles, text)) in stretches.into_iter().enumerate() {
            let right = left + cycles * self.cycle_width;
            let (from, to) = (left + SLANT, right - SLANT);
            if text.is_empty() {
                self.path(&BUS, format!("M{left} {middle}H{right}"));
            } else {
                self.path(
                    paint(index),
                    format!(
                        "M{left} {middle}L{from} {top}H{to}L{right} {middle}L{to} {bottom}H{from}Z"
                    ),
                );
                self.fill(&INK, (left, right), middle, text);
            }
            left = right;
        }
    }

    /// The stack after each instruction, standing on a common floor that has room for `cells`.
    fn stacks(&mut self, steps: &[Step], cells: usize) {
        let floor = self.top + MARGIN / 2 + cells * CELL;
        self.write(
            &FAINT,
            (self.left - PADDING, floor - CELL / 2),
            "end",
            "stack after",
        );
        let mut left = self.left;
        for step in steps {
            let right = left + step.cycles * self.cycle_width;
            let boxes = boxes(step);
            let longest = boxes.iter().map(|(_, text)| text.len()).max().unwrap_or(0);
            let width = (longest * CHARACTER + PADDING).clamp(NARROWEST_CYCLE, right - left);
            let start = (left + right - width) / 2;
            for (level, (paint, text)) in boxes.into_iter().enumerate() {
                let top = floor - (level + 1) * CELL;
                let (x, inner) = (start + SLANT, width - 2 * SLANT);
                self.shape(
                    paint,
                    "rect",
                    format!(
                        r#"x="{x}" y="{top}" width="{inner}" height="{}" rx="3""#,
                        CELL - 3
                    ),
                );
                self.fill(&INK, (start, start + width), top + CELL / 2 - 2, &text);
            }
            left = right;
        }
    }
}

/// The boxes under `step`, from the bottom up: its stack, or its trap.
fn boxes(step: &Step) -> Vec<(&'static Paint, String)> {
    if let Some(trap) = step.trap {
        return vec![(&ALARM, trap.to_owned())];
    }
    let stack = step.after.as_deref().unwrap_or_default();
    let hidden = if stack.len() > MOST_CELLS {
        stack.len() - MOST_CELLS + 1
    } else {
        0
    };
    let paint = |index| {
        if index + 1 == stack.len() {
            &ACCENT
        } else {
            &BUS
        }
    };
    let cells = stack
        .iter()
        .enumerate()
        .skip(hidden)
        .map(|(index, cell)| (paint(index), cell.to_string()));
    (hidden > 0)
        .then(|| (&GRID, format!("{hidden} more")))
        .into_iter()
        .chain(cells)
        .collect()
}
