//! A trace: a row for each word that runs.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;
use std::rc::Rc;

use hamblin_isa::Op;
use hamblin_rpn::Value;
use hamblin_sim::{Engine, Entry, Retirement, Status};
use serde_json::json;

use crate::code::{self, Code};
use crate::text::{clip, json_cell, stack_text, with_file};

/// How a trace is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceFormat {
    Table,
    /// One array, with an object for each row.
    Json,
}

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
    /// It is no word, but the way into a handler.
    entry: Option<Entry>,
    cycles: Range<u64>,
    operations: Vec<String>,
    status: Status,
    stack: Vec<Value>,
}

impl Row {
    fn new(pc: u32, start: u64) -> Self {
        let (entry, operations, stack) = Default::default();
        Self {
            pc,
            entry,
            cycles: start..start,
            operations,
            status: Status::Running,
            stack,
        }
    }

    fn word(&self, code: &Code) -> String {
        match self.entry {
            None => code.word(self.pc).to_owned(),
            Some(Entry::Rescue(trap)) => format!("(trap: {})", trap.name()),
            Some(_) => "(interrupt)".to_owned(),
        }
    }

    fn operation(&self) -> String {
        let operations = self.operations.join("; ");
        match self.status {
            Status::Trapped(trap) => format!("{operations} (trap: {})", trap.name()),
            _ => operations,
        }
    }
}

/// Gathers instructions into rows, and writes them as a table or as JSON.
pub struct Trace<'a> {
    code: Rc<Code<'a>>,
    window: Range<u64>,
    /// The instruction that is about to run, unless it is the library's.
    next: Option<String>,
    open: Option<Row>,
    /// The word that an interrupt has cut short, which gets another row for its rest.
    interrupted: Option<u32>,
    resumes: bool,
    /// The rows that wait to be passed on. They are laid out together, so that columns line up.
    rows: Vec<Row>,
    format: TraceFormat,
    widths: [usize; 3],
    has_rows: bool,
}

impl<'a> Trace<'a> {
    /// A trace of the words that begin in `window`.
    pub fn new(code: Rc<Code<'a>>, window: Range<u64>, format: TraceFormat) -> Self {
        Self {
            code,
            window,
            next: None,
            open: None,
            rows: Vec::new(),
            format,
            interrupted: None,
            resumes: false,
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
        self.resumes = code::fetch(engine, pc).is_some_and(|it| it.row.op == Op::Resume);
        self.next = (!in_library).then(|| code::operation(engine, pc));
    }

    /// Adds the instruction that `engine` has just retired.
    pub fn retire(&mut self, retired: &Retirement, engine: &dyn Engine) {
        let (pc, start) = (retired.pc, retired.cycle - retired.cycles);
        if retired.entry.is_some() {
            return self.enter(retired, engine);
        }
        if self.code.starts_word(pc) && self.window.contains(&start) {
            self.open = Some(Row::new(pc, start));
        }
        let Some(row) = &mut self.open else { return };
        (row.cycles.end, row.status) = (retired.cycle, retired.status);
        match (self.next.take(), row.operations.len()) {
            (Some(operation), ..MOST_OPERATIONS) => row.operations.push(operation),
            (Some(_), MOST_OPERATIONS) => row.operations.push("…".into()),
            _ => {}
        }
        if retired.status != Status::Running || self.resumes || self.code.starts_word(engine.pc()) {
            self.close(engine);
        }
        if self.resumes {
            self.open = self
                .interrupted
                .take()
                .map(|pc| Row::new(pc, retired.cycle));
        }
    }

    /// Adds the row of the way into a handler.
    fn enter(&mut self, retired: &Retirement, engine: &dyn Engine) {
        let start = retired.cycle - retired.cycles;
        self.interrupted = self
            .open
            .as_ref()
            .map(|row| row.pc)
            .filter(|_| retired.entry == Some(Entry::Interrupt));
        self.open.take_if(|row| row.cycles.is_empty());
        self.close(engine);
        if self.window.contains(&start) {
            let operations = vec![format!("enter {}", self.code.function(engine.pc()))];
            self.open = Some(Row {
                entry: retired.entry,
                cycles: start..retired.cycle,
                operations,
                ..Row::new(retired.pc, start)
            });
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
            || !row.word(&self.code).is_empty()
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

    /// Passes on the rows that are complete. If `out` is in the middle of a line, that is ended first.
    pub fn flush(&mut self, out: &mut dyn Write, line_is_open: &mut bool) -> io::Result<()> {
        let rows = std::mem::take(&mut self.rows);
        if rows.is_empty() {
            return Ok(());
        }
        let is_first = !std::mem::replace(&mut self.has_rows, true);
        let text = match self.format {
            TraceFormat::Table if std::mem::take(line_is_open) => {
                format!("\n{}", self.table(&rows, is_first))
            }
            TraceFormat::Table => self.table(&rows, is_first),
            TraceFormat::Json => {
                let rows =
                    Vec::from_iter(rows.iter().map(|row| as_json(row, &self.code).to_string()));
                format!("{}{}", if is_first { '[' } else { ',' }, rows.join(","))
            }
        };
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    }

    /// Ends the trace.
    pub fn finish(mut self, engine: &dyn Engine, out: &mut dyn Write) -> io::Result<()> {
        self.close(engine);
        self.flush(out, &mut false)?;
        match self.format {
            TraceFormat::Table => Ok(()),
            TraceFormat::Json => out.write_all(if self.has_rows { b"]" } else { b"[]" }),
        }
    }

    fn table(&mut self, rows: &[Row], has_headings: bool) -> String {
        let cells = |row: &Row| {
            let word = clip(&row.word(&self.code), WIDEST[1]);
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
    let object = json!({
        "cycle": row.cycles.start,
        "word": row.word(code),
        "stack": row.stack.iter().copied().map(json_cell).collect::<Vec<_>>(),
        "operation": row.operation(),
        "cycles": row.cycles.end - row.cycles.start,
        "pc": row.pc,
        "line": position.map(|position| position.line),
        "column": position.map(|position| position.column),
    });
    with_file(
        object,
        code.user_site(row.pc)
            .and_then(|site| code.image.map.included_file(site)),
    )
}
