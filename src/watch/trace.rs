//! `--trace`: a row for each word that runs.

use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;

use hamblin_rpn::Value;
use hamblin_sim::{Engine, Retirement, Status};
use serde_json::json;

use super::code::{self, Code, clip};
use crate::error::Result;
use crate::json::{self, Object, Spool};
use crate::output;
use crate::report::stack_text;

const HEADINGS: [&str; 4] = ["cycle", "word", "stack", "operation"];
/// The widths to which the first three columns grow. Only a word is cut to fit.
const WIDEST: [usize; 3] = [20, 24, 48];
/// Rows are passed on when there are this many, which bounds the memory that they take.
const PAGE_ROWS: usize = 4096;
/// A row lists at most this many instructions.
const MOST_OPERATIONS: usize = 8;

/// One run of one word, with all that it does in the library.
struct Row {
    pc: u32,
    cycles: Range<u64>,
    operations: Vec<String>,
    status: Status,
    stack: Vec<Value>,
}

impl Row {
    fn operation(&self) -> String {
        let operations = self.operations.join("; ");
        match self.status {
            Status::Trapped(trap) => format!("{operations} (trap: {})", trap.name()),
            _ => operations,
        }
    }
}

/// Gathers instructions into rows, and prints them as a table or keeps them as JSON.
pub struct Trace<'a> {
    code: Rc<Code<'a>>,
    window: Range<u64>,
    /// The instruction that is about to run, unless it is the library's.
    next: Option<String>,
    open: Option<Row>,
    /// The rows that wait to be passed on. They are laid out together, so that columns line up.
    rows: Vec<Row>,
    json: Option<Spool>,
    widths: [usize; 3],
    has_rows: bool,
}

impl<'a> Trace<'a> {
    /// A trace of the words that begin in `window`.
    pub fn new(code: Rc<Code<'a>>, window: Range<u64>, json: bool) -> Self {
        Self {
            code,
            window,
            next: None,
            open: None,
            rows: Vec::new(),
            json: json.then(Spool::new),
            widths: [0; 3],
            has_rows: false,
        }
    }

    /// The cycle from which it must see each instruction, when the count is `cycles`.
    pub fn wanted_from(&self, cycles: u64) -> u64 {
        let is_over = cycles >= self.window.end && self.open.is_none();
        if is_over { u64::MAX } else { self.window.start }
    }

    /// Notes the instruction that `engine` is about to run, which may overwrite itself.
    pub fn look_ahead(&mut self, engine: &dyn Engine) {
        let pc = engine.pc();
        let in_library = self.code.user_site(pc).is_none() && self.code.site(pc).is_some();
        self.next = (!in_library).then(|| code::operation(engine, pc));
    }

    /// Adds the instruction that `engine` has just retired.
    pub fn retire(&mut self, retired: &Retirement, engine: &dyn Engine) {
        let (pc, start) = (retired.pc, retired.cycle - retired.cycles);
        if self.code.starts_word(pc) && self.window.contains(&start) {
            let (operations, stack) = Default::default();
            self.open = Some(Row {
                pc,
                cycles: start..start,
                operations,
                status: retired.status,
                stack,
            });
        }
        let Some(row) = &mut self.open else { return };
        (row.cycles.end, row.status) = (retired.cycle, retired.status);
        match (self.next.take(), row.operations.len()) {
            (Some(operation), ..MOST_OPERATIONS) => row.operations.push(operation),
            (Some(_), MOST_OPERATIONS) => row.operations.push("…".into()),
            _ => {}
        }
        if retired.status != Status::Running || self.code.starts_word(engine.pc()) {
            self.close(engine);
        }
    }

    /// The compiler's set-up and its closing `halt` are no words, and get no row unless they trap.
    fn close(&mut self, engine: &dyn Engine) {
        let Some(mut row) = self.open.take() else {
            return;
        };
        let has_source = self.code.image.map.instructions().next().is_some();
        if !has_source
            || !self.code.word(row.pc).is_empty()
            || matches!(row.status, Status::Trapped(_))
        {
            row.stack = self.code.stack(engine);
            self.rows.push(row);
        }
    }

    /// Whether it is time to [`flush`](Self::flush).
    pub fn is_full(&self) -> bool {
        self.rows.len() >= PAGE_ROWS
    }

    /// Passes on the rows that are complete. A line of the program's output is ended first.
    pub fn flush(&mut self, line_is_open: &mut bool) -> Result {
        let rows = std::mem::take(&mut self.rows);
        if rows.is_empty() {
            return Ok(());
        }
        let is_first = !std::mem::replace(&mut self.has_rows, true);
        let Some(spool) = &mut self.json else {
            let line_end = if std::mem::take(line_is_open) {
                "\n"
            } else {
                ""
            };
            return output::print(format_args!("{line_end}{}", self.table(&rows, is_first)));
        };
        rows.iter().enumerate().try_for_each(|(index, row)| {
            let before = if is_first && index == 0 { '[' } else { ',' };
            spool.push(&format!("{before}{}", as_json(row, &self.code)))
        })
    }

    /// Ends the trace. With `--json` it becomes one of `members`.
    pub fn finish(mut self, engine: &dyn Engine, members: &mut Object) -> Result {
        self.close(engine);
        self.flush(&mut false)?;
        if let Some(mut spool) = self.json {
            spool.push(if self.has_rows { "]" } else { "[]" })?;
            members.add_spool("trace", spool);
        }
        Ok(())
    }

    fn table(&mut self, rows: &[Row], has_headings: bool) -> String {
        let cells = |row: &Row| {
            let word = clip(self.code.word(row.pc), WIDEST[1]);
            [
                row.cycles.start.to_string(),
                word,
                stack_text(&row.stack),
                row.operation(),
            ]
        };
        let headings = has_headings.then(|| HEADINGS.map(str::to_owned));
        let lines: Vec<_> = headings.into_iter().chain(rows.iter().map(cells)).collect();
        for (column, width) in self.widths.iter_mut().enumerate() {
            let widths = lines.iter().map(|cells| cells[column].chars().count());
            *width = widths.fold(*width, usize::max).min(WIDEST[column]);
        }
        let [a, b, c] = self.widths;
        lines.iter().fold(
            String::new(),
            |mut table, [cycle, word, stack, operation]| {
                let _ = writeln!(table, "{cycle:>a$}  {word:b$}  {stack:c$}  {operation}");
                table
            },
        )
    }
}

fn as_json(row: &Row, code: &Code) -> serde_json::Value {
    let position = code.user_site(row.pc).map(|site| code.position(site));
    json!({
        "cycle": row.cycles.start,
        "word": code.word(row.pc),
        "stack": row.stack.iter().copied().map(json::cell).collect::<Vec<_>>(),
        "operation": row.operation(),
        "cycles": row.cycles.end - row.cycles.start,
        "pc": row.pc,
        "line": position.map(|position| position.line),
        "column": position.map(|position| position.column),
    })
}
