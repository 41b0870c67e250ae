//! The prompt of `eval`, which keeps the stack and the definitions from line to line.

use std::collections::VecDeque;
use std::fs;
use std::path::PathBuf;

use hamblin_asm::text;
use hamblin_inspect::Setup;
use hamblin_inspect::text::stack_or_empty;
use hamblin_rpn::Session;
use hamblin_sim::Engine;
use rustyline::error::ReadlineError;
use rustyline::{Config, DefaultEditor};

use super::commands;
use super::execute::Flags;
use crate::error::{Error, Exit, Result};
use crate::output;
use crate::program::{CompileArgs, Program};
use crate::warnings::WarningArgs;

const NAME: &str = "<prompt>";
const HISTORY_LINES: usize = 1000;

/// Reads and runs lines until the input ends.
pub(super) fn run(compile: &CompileArgs, flags: &Flags) -> Result<Exit> {
    let setup = flags.setup(compile)?;
    let mut prompt = Prompt {
        session: Session::new(compile.options(&setup.settings)),
        warnings: compile.warnings,
        flags,
        setup,
    };
    let mut editor = Editor::open().map_err(terminal_error)?;
    output::aside(if compile.infix {
        "Try `(1 + 2) * 4`. Ctrl-D ends."
    } else {
        "Try `1 2 + 4 *`, `words` or `help`. Ctrl-D ends."
    });
    loop {
        let line = match prompt.read(&mut editor) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Exit::Done),
            Err(cause) => return Err(terminal_error(cause)),
        };
        if prompt.is_farewell(&line) {
            return Ok(Exit::Done);
        }
        prompt.answer(&line)?;
    }
}

struct Prompt<'a> {
    session: Session,
    warnings: WarningArgs,
    flags: &'a Flags,
    setup: Setup,
}

impl Prompt<'_> {
    /// Reads a line, and more while a definition, a branch or a loop is open. An empty one gives up.
    fn read(&self, editor: &mut Editor) -> rustyline::Result<String> {
        let mut lines = editor.line("> ")?;
        while self.session.is_unfinished(&lines) {
            match editor.line(". ")? {
                more if more.trim().is_empty() => break,
                more => lines = format!("{lines}\n{more}"),
            }
        }
        Ok(lines)
    }

    /// Whether `line` asks to leave, with a word that has no other meaning.
    fn is_farewell(&self, line: &str) -> bool {
        let word = line.trim().to_lowercase();
        ["bye", "exit", "quit"].contains(&word.as_str()) && self.session.compile(line).is_err()
    }

    /// Runs `line` and shows the stack. It fails only if standard output has been closed.
    fn answer(&mut self, line: &str) -> Result {
        if line.trim().is_empty() {
            output::aside(format_args!("stack: {}", self.stack()));
            return Ok(());
        }
        let outcome = match commands::answer(line, &mut self.session) {
            Some(answer) => answer.and_then(output::line).map(|()| Exit::Done),
            None => self.evaluate(line),
        };
        match outcome {
            Ok(Exit::Done) => return Ok(()),
            Ok(_) => {}
            Err(error) => match output::report(&error.json(self.flags.json)) {
                Exit::Done => return Err(Error::quiet(Exit::Done)),
                Exit::Interrupted => output::note(""),
                _ => {}
            },
        }
        output::aside(format_args!("the stack is still: {}", self.stack()));
        Ok(())
    }

    fn stack(&self) -> String {
        stack_or_empty(self.session.stack())
    }

    fn evaluate(&mut self, text: &str) -> Result<Exit> {
        let source = self.session.source_with(text);
        let in_source = |error| Error::in_source(error, NAME, &source);
        let line = self.session.compile(text).map_err(in_source)?;
        let warnings = self
            .warnings
            .report(&line.compiled.warnings, NAME, &source)?;
        let mut image = line.compiled.assembly.assemble().map_err(in_source)?;
        image.map.name_program(NAME);
        let program = Program::new(NAME.to_owned(), image, warnings, &self.setup.settings)?;
        self.flags
            .execute(&self.setup, &program, |engine: &dyn Engine| {
                let (global, byte) = (
                    |number| engine.global(number),
                    |at| engine.byte(at).unwrap_or(0),
                );
                self.session
                    .accept(line, &program.image, &engine.stack(), global, byte);
            })
    }
}

/// The line editor. It works without a history file, so failures to use that pass in silence.
struct Editor {
    editor: DefaultEditor,
    history: Option<PathBuf>,
    /// The later lines of a paste, which the terminal hands over in one piece.
    pasted: VecDeque<String>,
}

impl Editor {
    fn open() -> rustyline::Result<Self> {
        let config = Config::builder()
            .auto_add_history(true)
            .max_history_size(HISTORY_LINES)?;
        let mut editor = DefaultEditor::with_config(config.build())?;
        let history = history_file();
        if let Some(path) = &history {
            let _ = editor.load_history(path);
        }
        Ok(Self {
            editor,
            history,
            pasted: VecDeque::new(),
        })
    }

    fn line(&mut self, prompt: &str) -> rustyline::Result<String> {
        if self.pasted.is_empty() {
            let typed = self.editor.readline(prompt)?;
            if let Some(path) = &self.history {
                let _ = self.editor.append_history(path);
            }
            let typed = text::unify_line_ends(&typed);
            // An empty line would end a definition that goes on after it.
            let lines = typed.lines().filter(|line| !line.trim().is_empty());
            self.pasted.extend(lines.map(str::to_owned));
        }
        Ok(self.pasted.pop_front().unwrap_or_default())
    }
}

/// The file that keeps the lines typed, in a folder that exists.
fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir()
        .or_else(dirs::data_local_dir)?
        .join("hamblin");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

fn terminal_error(cause: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {cause}"))
}
