//! A definition or the top level while it is being read, with the depth of its stack.

use std::collections::HashMap;

use hamblin_asm::{Diagnostic, Span};

use super::open::{Counted, Depth, Open};
use crate::limits;
use crate::program::{Action, Definition, Program, Word};
use crate::wording::cells;
use hamblin_codegen::LibraryFile;
use hamblin_codegen::Role;
use hamblin_codegen::ir::{Label, LocalId};

/// What a word does to the stack.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effect {
    pub takes: usize,
    /// `None` if the next word does not follow it.
    pub leaves: Option<usize>,
    pub pure: bool,
}

/// A stack comment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Comment {
    pub takes: usize,
    pub leaves: usize,
    pub span: Span,
}

/// A word of the top level, or a whole branch or loop there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Statement {
    /// How many words stand before it.
    pub words: u32,
    /// The depth before it, and the least that it reaches.
    pub depth: i32,
    pub lowest: i32,
    /// Its first word that uses a variable, an array, input or output.
    pub impure: Option<Span>,
}

/// The words read so far.
#[derive(Debug, Default)]
pub(super) struct Body {
    pub definition: Definition,
    /// The name of a definition.
    pub span: Span,
    pub comment: Option<Comment>,
    pub depth: Depth,
    /// The least depth so far, which tells how many cells it takes.
    lowest: isize,
    /// Whether the depth counts from the bottom of what the words may touch.
    bounded: bool,
    /// The depth at the first return, and its place.
    returns: Option<(isize, Span)>,
    pub locals: HashMap<String, LocalId>,
    /// The branches and loops that are not closed yet.
    pub open: Vec<Open>,
    /// The counted loops among them.
    pub loops: Vec<Counted>,
    /// `None` in a definition.
    pub statements: Option<Vec<Statement>>,
}

impl Body {
    /// An empty definition.
    pub fn named(name: String, span: Span, file: Option<&'static LibraryFile>) -> Self {
        Self {
            definition: Definition {
                name,
                file,
                pure: true,
                ..Definition::default()
            },
            span,
            depth: Some(0),
            ..Self::default()
        }
    }

    /// An empty top level.
    pub fn top_level(file: Option<&'static LibraryFile>) -> Self {
        Self {
            statements: Some(Vec::new()),
            ..Self::named(String::new(), Span::default(), file)
        }
    }

    /// Says how many cells it starts with. No word may reach below them.
    pub fn declare_arguments(&mut self, count: usize) {
        self.definition.takes = count;
        self.depth = Some(count as isize);
        self.bounded = true;
    }

    /// The depth, if a word here that takes `takes` cells would not find them.
    pub fn lacks(&self, takes: usize) -> Option<usize> {
        let depth = self.depth.filter(|_| self.bounded)? as usize;
        (depth < takes).then_some(depth)
    }

    /// What `action` would do to the stack here.
    pub fn effect(&self, action: Action, program: &Program) -> Effect {
        let (takes, leaves, pure) = match action {
            Action::Push(_) | Action::Get(_) | Action::Array(_) => (0, Some(1), true),
            Action::Shuffle(op) => (op.effect().0, Some(op.effect().1), true),
            Action::Builtin(word) => (word.takes, Some(word.leaves()), word.is_pure()),
            Action::Device(access, _) => (access.effect().0, Some(access.effect().1), false),
            Action::Signature(word) => (word.takes.len(), Some(word.leaves()), word.pure),
            Action::Scratch(_) => (0, Some(0), true),
            Action::Print(_) => (0, Some(0), false),
            Action::Call(callee) => {
                let callee = &program.definitions[callee];
                (callee.takes, callee.leaves, callee.pure)
            }
            Action::Recurse => (self.definition.takes, self.comment.map(|c| c.leaves), true),
            Action::Bind(_) | Action::Set(..) | Action::BranchUnless(_) => (1, Some(0), true),
            Action::Initialise(_) | Action::Store(..) => (1, Some(0), false),
            Action::Load(_) => (0, Some(1), false),
            Action::Fetch(array) => {
                let array = &program.module.variables[array];
                (1, Some(1), array.library && array.role == Role::Table)
            }
            Action::Put(_) => (2, Some(0), false),
            Action::Do { .. } => (2, Some(0), true),
            Action::Loop { step, .. } => (step.takes(), Some(0), true),
            Action::Label(_) | Action::Unloop(_) | Action::Jump(_) | Action::Return => {
                unreachable!("`step` adds those")
            }
        };
        Effect {
            takes,
            leaves,
            pure,
        }
    }

    /// Adds a word, unless no path leads to it.
    pub fn add(&mut self, action: Action, effect: Effect, span: Span) {
        let Some(depth) = self.depth else { return };
        if self.open.is_empty() {
            self.begin_statement();
        }
        let lowest = depth - effect.takes as isize;
        self.lowest = self.lowest.min(lowest);
        self.definition.pure &= effect.pure;
        if let Some(statement) = self.statements.as_mut().and_then(|all| all.last_mut()) {
            statement.lowest = statement.lowest.min(lowest as i32);
            statement.impure = statement.impure.or((!effect.pure).then_some(span));
        }
        self.definition.words.push(Word { action, span });
        self.depth = effect.leaves.map(|leaves| lowest + leaves as isize);
        self.revive(lowest);
    }

    /// After an endless loop at the top level, goes on checking as if it had ended at `depth`.
    pub fn revive(&mut self, depth: isize) {
        if self.statements.is_some() && self.open.is_empty() {
            self.depth.get_or_insert(depth);
        }
    }

    /// Notes that a statement of the top level starts here.
    pub fn begin_statement(&mut self) {
        if let (Some(statements), Some(depth)) = (&mut self.statements, self.depth) {
            statements.push(Statement {
                words: self.definition.words.len() as u32,
                depth: depth as i32,
                lowest: depth as i32,
                impure: None,
            });
        }
    }

    /// Whether a path leads here from the last word, which [`take_back_literal`](Self::take_back_literal)
    /// could then remove. After an endless loop it does not.
    pub fn ends_with_own_number(&self) -> bool {
        self.depth.is_some()
            && matches!(
                self.definition.words.last(),
                Some(Word {
                    action: Action::Push(_),
                    ..
                })
            )
    }

    /// Removes the last word, which is a number, and gives its place, if it was added.
    pub fn take_back_literal(&mut self) -> Option<Span> {
        *self.depth.as_mut()? -= 1;
        if let Some(statements) = self.statements.as_mut().filter(|_| self.open.is_empty()) {
            statements.pop();
        }
        Some(self.definition.words.pop()?.span)
    }

    /// A label that stands nowhere yet.
    pub fn new_label(&mut self) -> Label {
        self.definition.labels.push(0)
    }

    /// Puts `label` here.
    pub fn place(&mut self, label: Label, span: Span) {
        self.definition.labels[label] = self.definition.words.len();
        self.step(Action::Label(label), span);
    }

    /// Adds a step that takes nothing from the stack, and leaves nothing.
    pub fn step(&mut self, action: Action, span: Span) {
        if self.depth.is_some() {
            self.definition.words.push(Word { action, span });
        }
        if matches!(action, Action::Jump(_) | Action::Return) {
            self.depth = None;
        }
    }

    /// Returns from here, after ending every loop.
    pub fn exit(&mut self, span: Span) -> Result<(), Diagnostic> {
        let Some(depth) = self.depth else {
            return Ok(());
        };
        self.check_return(depth, span)?;
        if let Some(&outermost) = self.loops.first() {
            self.step(Action::Unloop(outermost.index), span);
        }
        self.step(Action::Return, span);
        Ok(())
    }

    fn check_return(&mut self, depth: isize, span: Span) -> Result<(), Diagnostic> {
        let name = &self.definition.name;
        if let Some(comment) = self.comment.filter(|c| c.leaves as isize != depth) {
            let (found, promised) = (cells(depth as usize), comment.leaves);
            let message = format!("`{name}` leaves {found}, but its comment says {promised}");
            return Err(Diagnostic::new(span, message)
                .note(comment.span, "the comment")
                .hint("the names after `--` are counted: one for each cell that it leaves"));
        }
        let (first, place) = *self.returns.get_or_insert((depth, span));
        if first == depth {
            return Ok(());
        }
        let (here, there) = (self.shown(depth), self.shown(first));
        let message = format!("`{name}` returns with {here} here, but with {there} earlier");
        Err(Diagnostic::new(span, message)
            .note(place, format!("this returns with {there}"))
            .hint("every path through a definition must leave the same number of cells"))
    }

    /// A depth as a message gives it: counted from the deepest cell that has been touched.
    pub fn shown(&self, depth: isize) -> String {
        cells(depth.abs_diff(self.lowest))
    }

    /// The definition, once its last word, at `span`, has been read.
    pub fn finish(self, span: Span) -> Result<Definition, Diagnostic> {
        let found = self
            .returns
            .map(|(depth, _)| (depth - self.lowest) as usize);
        let definition = Definition {
            takes: self.definition.takes + self.lowest.unsigned_abs(),
            leaves: self.comment.map(|comment| comment.leaves).or(found),
            ..self.definition
        };
        let most = definition.takes.max(definition.leaves.unwrap_or(0));
        if most > limits::EFFECT && self.statements.is_none() {
            let message = format!(
                "`{}` takes or leaves {most} cells; the limit is {}",
                definition.name,
                limits::EFFECT
            );
            return Err(Diagnostic::new(span, message).hint("keep that much data in an array"));
        }
        Ok(definition)
    }
}
