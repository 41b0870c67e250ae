//! The debugger's two marks, which do not rest on colour, and so show on any terminal.

use ratatui::style::{Modifier, Style};

pub const PRESENT: Style = Style::new().add_modifier(Modifier::REVERSED);
pub const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
