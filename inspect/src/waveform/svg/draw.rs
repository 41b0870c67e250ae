//! Draws a timing diagram as SVG.

use std::ops::Range;

use hamblin_sim::wave::Shape;

use super::chart::{Chart, Step};
use super::paint::{ACCENT, ALARM, BUS, FAINT, GRID, INK, PAPER, Paint, WIRE, WORD, dark_rules};
use crate::text::clip;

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

/// A value that lasts for some columns.
type Stretch<'a> = (usize, &'a str);

/// The whole file.
pub fn chart(chart: &Chart) -> String {
    let mut canvas = Canvas::new(chart);
    let depths = chart
        .steps
        .iter()
        .map(|step| step.after.as_ref().map_or(0, Vec::len));
    let cells = depths.max().unwrap_or(0).clamp(1, MOST_CELLS);
    let width = canvas.x(chart.columns.len()) + MARGIN;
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
    canvas.clock(&chart.columns);
    canvas.bus("word", words(&chart.steps), |_| &WORD);
    let operations = chart
        .steps
        .iter()
        .map(|step| (step.columns, step.operation.as_str()));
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
                steps.iter().map(|it| it.columns).sum(),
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

/// What heads the column of these cycles.
fn heading(cycles: &Range<u64>) -> String {
    match cycles.end - cycles.start {
        1 => cycles.start.to_string(),
        _ => format!("{}–{}", cycles.start, cycles.end - 1),
    }
}

/// The width of each column at which the texts fit, within reason.
fn widths(chart: &Chart) -> Vec<usize> {
    let mut widths = vec![NARROWEST_CYCLE; chart.columns.len()];
    let mut fit = |row: Vec<Stretch>| {
        let mut rest = &mut widths[..];
        for (columns, text) in row {
            let own = rest.split_off_mut(..columns).unwrap_or_default();
            let lacking =
                (text.chars().count() * CHARACTER + PADDING).saturating_sub(own.iter().sum());
            own.iter_mut().for_each(|it| {
                *it = (*it + lacking.div_ceil(columns))
                    .min(WIDEST_CYCLE)
                    .next_multiple_of(2)
            });
        }
    };
    let longest = |step: &Step| {
        let texts = boxes(step)
            .into_iter()
            .map(|it| it.1)
            .chain([step.operation.clone()]);
        texts
            .max_by_key(|text| text.chars().count())
            .unwrap_or_default()
    };
    let (headings, texts) = (
        Vec::from_iter(chart.columns.iter().map(heading)),
        Vec::from_iter(chart.steps.iter().map(longest)),
    );
    fit(headings.iter().map(|it| (1, it.as_str())).collect());
    fit(chart
        .steps
        .iter()
        .zip(&texts)
        .map(|(step, text)| (step.columns, text.as_str()))
        .collect());
    fit(words(&chart.steps));
    chart
        .lanes
        .iter()
        .for_each(|lane| fit(stretches(&lane.values)));
    widths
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
    /// Where each column begins, and where the last one ends.
    edges: Vec<usize>,
    top: usize,
}

impl Canvas {
    fn new(chart: &Chart) -> Self {
        let names = chart.lanes.iter().map(|lane| lane.variable.path.len());
        let longest = names.fold("instruction".len(), usize::max);
        let left = MARGIN + longest * CHARACTER + PADDING;
        let mut edges = vec![left];
        widths(chart)
            .into_iter()
            .for_each(|width| edges.push(edges[edges.len() - 1] + width));
        Self {
            text: String::new(),
            left,
            edges,
            top: MARGIN,
        }
    }

    fn x(&self, column: usize) -> usize {
        self.edges[column]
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
            (0..=chart.columns.len())
                .map(|cycle| format!("M{} {top}V{bottom}", self.x(cycle)))
                .collect(),
        );
        for (column, cycles) in chart.columns.iter().enumerate() {
            self.fill(
                &FAINT,
                (self.x(column), self.x(column + 1)),
                middle,
                &heading(cycles),
            );
        }
    }

    /// A column of several cycles has three short ones.
    fn clock(&mut self, columns: &[Range<u64>]) {
        let (top, _, bottom) = self.row("clk");
        let pulses = |(cycles, edges): (&Range<u64>, &[usize])| {
            let count = (cycles.end - cycles.start).min(3) as usize;
            let at = |half: usize| edges[0] + (edges[1] - edges[0]) * half / (2 * count);
            String::from_iter(
                (0..count).map(|n| format!("V{top}H{}V{bottom}H{}", at(2 * n + 1), at(2 * n + 2))),
            )
        };
        let path = String::from_iter(columns.iter().zip(self.edges.windows(2)).map(pulses));
        self.path(&WIRE, format!("M{} {bottom}{path}", self.left));
    }

    fn wire(&mut self, name: &str, values: &[String]) {
        let (top, _, bottom) = self.row(name);
        let level = |value: &str| if value == "0" { bottom } else { top };
        let path = self
            .placed(stretches(values))
            .into_iter()
            .map(|(_, right, value)| format!("V{}H{right}", level(value)));
        let start = values.first().map_or(bottom, |value| level(value));
        self.path(
            &WIRE,
            format!("M{} {start}{}", self.left, path.collect::<String>()),
        );
    }

    /// The left and the right edge of each of `items`, which take so many columns in turn.
    fn placed<T>(&self, items: impl IntoIterator<Item = (usize, T)>) -> Vec<(usize, usize, T)> {
        let place = |column: &mut usize, (columns, item)| {
            *column += columns;
            Some((self.x(*column - columns), self.x(*column), item))
        };
        items.into_iter().scan(0, place).collect()
    }

    /// A row of values. Where there is none, it is a line through the middle.
    fn bus(
        &mut self,
        name: &str,
        stretches: Vec<Stretch>,
        paint: impl Fn(usize) -> &'static Paint,
    ) {
        let (top, middle, bottom) = self.row(name);
        for (index, (left, right, text)) in self.placed(stretches).into_iter().enumerate() {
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
        for (left, right, step) in self.placed(steps.iter().map(|step| (step.columns, step))) {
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
