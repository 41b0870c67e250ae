//! The colours of a timing diagram.
//!
//! It has a background of its own, so it reads on any page. The light colours are attributes,
//! which even a slide program honours, and a style sheet swaps them where the reader prefers dark.

/// A class of shapes, with its fill and its stroke in the light and in the dark.
pub struct Paint {
    pub class: &'static str,
    pub light: [&'static str; 2],
    dark: [&'static str; 2],
}

const fn paint(class: &'static str, light: [&'static str; 2], dark: [&'static str; 2]) -> Paint {
    Paint { class, light, dark }
}

pub const PAPER: Paint = paint("paper", ["#ffffff", "#d0d7de"], ["#11161d", "#3d444d"]);
pub const INK: Paint = paint("ink", ["#1f2328", "none"], ["#e6edf3", "none"]);
pub const FAINT: Paint = paint("faint", ["#59636e", "none"], ["#9ea7b3", "none"]);
pub const GRID: Paint = paint("grid", ["none", "#e3e7ec"], ["none", "#262d36"]);
pub const WIRE: Paint = paint("wire", ["none", "#424a53"], ["none", "#b7c0ca"]);
pub const BUS: Paint = paint("bus", ["#f6f8fa", "#6e7781"], ["#1c232c", "#8b949e"]);
pub const WORD: Paint = paint("word", ["#fff3c4", "#b08800"], ["#3d3209", "#d4a72c"]);
pub const ACCENT: Paint = paint("accent", ["#dbeeff", "#0969da"], ["#12304f", "#58a6ff"]);
pub const ALARM: Paint = paint("alarm", ["#ffe2e0", "#cf222e"], ["#4c1a1a", "#ff7b72"]);
const PAINTS: [Paint; 9] = [PAPER, INK, FAINT, GRID, WIRE, BUS, WORD, ACCENT, ALARM];

/// The rules that give each class its dark colours.
pub fn dark_rules() -> String {
    let rule = |paint: &Paint| {
        let (class, [fill, stroke]) = (paint.class, paint.dark);
        format!("  .{class} {{ fill: {fill}; stroke: {stroke} }}\n")
    };
    PAINTS.iter().map(rule).collect()
}
