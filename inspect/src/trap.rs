//! The report of a trap: its cause, its word, the stack and the calls that led there.

use hamblin_asm::{Diagnostic, Image, Lines, Position, Site, Span, WASM_RUNTIME, instruction_text};
use hamblin_isa::Op;
use hamblin_rpn::Value;
use hamblin_sim::{Status, Trap};
use serde_json::json;

use crate::causes::{self, LIBRARY_HINTS};
use crate::outcome::Outcome;
use crate::snippet;
use crate::text::{grouped, stack_or_empty, with_file};

/// Of more calls than twice this, only so many are listed at each end.
const CALLS_AT_EACH_END: usize = 8;

/// A run that ended in a trap or at the cycle limit.
pub struct TrapReport<'a> {
    /// `None` for the cycle limit.
    trap: Option<Trap>,
    outcome: &'a Outcome,
    image: &'a Image,
    /// The word at fault, then the calls that led to it.
    calls: Vec<&'a Site>,
}

impl<'a> TrapReport<'a> {
    /// The report of `outcome`, unless the program halted.
    pub fn new(outcome: &'a Outcome, image: &'a Image) -> Option<Self> {
        let trap = match outcome.status {
            Status::Halted => return None,
            Status::Running => None,
            Status::Trapped(trap) => Some(trap),
        };
        let calls = image.backtrace(outcome.pc, &outcome.return_stack);
        Some(Self {
            trap,
            outcome,
            image,
            calls,
        })
    }

    /// The member `trap` of `--json`'s object.
    pub fn to_json(&self) -> serde_json::Value {
        let position = self.user_site().map(|site| self.position(site));
        let object = json!({
            "kind": self.kind(),
            "pc": self.outcome.pc,
            "line": position.map(|position| position.line),
            "column": position.map(|position| position.column),
        });
        with_file(
            object,
            self.user_site()
                .and_then(|site| self.image.map.included_file(site)),
        )
    }

    /// The cause, the word and a hint, given the stack that the instruction found.
    pub fn diagnostic(&self, stack: &[Value]) -> Diagnostic {
        let message = format!("{}: {}", self.kind(), self.cause());
        let mut diagnostic = Diagnostic::unplaced(message);
        diagnostic.span = self.user_site().map(|site| site.span);
        diagnostic.hint = self
            .hint()
            .map(str::to_owned)
            .or_else(|| self.power_hint(stack));
        diagnostic
    }

    /// The report as text, with the stack that the instruction found.
    pub fn render(&self, stack: &[Value]) -> String {
        let (site, diagnostic) = (self.user_site(), self.diagnostic(stack));
        let source = site.map(|site| self.image.map.source_of(site));
        let source = source.map(|source| (source.name.as_str(), source.text.as_str()));
        let mut lines = vec![
            snippet::render("trap", &diagnostic, source),
            format!("stack: {}", stack_or_empty(stack)),
            self.pc_line(),
        ];
        if self.calls.len() > 1 {
            lines.push("calls, from the innermost:".to_owned());
            // A name may hold what a terminal would obey.
            let shown = |line: &String| line.replace(char::is_control, "\u{FFFD}");
            lines.extend(self.call_lines().iter().map(shown));
        }
        lines.join("\n")
    }

    /// The address, and the instruction, which shows the operands that were not on the stack.
    fn pc_line(&self) -> String {
        let pc = self.outcome.pc;

        // Bytes with no source may be ones that the program has overwritten.
        match self
            .image
            .instruction_at(pc as usize)
            .filter(|_| !self.calls.is_empty())
        {
            Some(instruction) => format!("pc: {pc:#06x} ({})", instruction_text(&instruction, pc)),
            None => format!("pc: {pc:#06x}"),
        }
    }

    fn kind(&self) -> &'static str {
        self.trap.map_or("cycle-limit", Trap::name)
    }

    fn cause(&self) -> String {
        let Some(trap) = self.trap else {
            return format!(
                "still running after {} cycles",
                grouped(self.outcome.cycles)
            );
        };
        self.in_webassembly()
            .map_or_else(|| causes::cause(trap), |it| it.0.to_owned())
    }

    fn in_webassembly(&self) -> Option<(&'static str, Option<&'static str>)> {
        let map = &self.image.map;
        let innermost = self
            .calls
            .first()
            .filter(|site| map.source_of(site).name == WASM_RUNTIME);
        let routine = innermost.map(|site| &*map[site.scope].name);
        causes::in_webassembly(
            self.trap.filter(|_| map.is_webassembly())?,
            routine.unwrap_or_default(),
        )
    }

    fn hint(&self) -> Option<&'static str> {
        if let Some((_, hint)) = self.in_webassembly() {
            return hint;
        }
        let is_past_end = self.outcome.pc as usize >= self.image.bytes.len();
        let op = self
            .image
            .instruction_at(self.outcome.pc as usize)
            .map(|it| it.row.op);
        let in_library = self
            .calls
            .iter()
            .take_while(|site| self.image.map.source_of(site).library);
        match self.trap {
            None => Some("--max-cycles N raises the limit, and 0 lifts it"),
            Some(Trap::ReturnOverflow) => {
                Some("calls, locals and loops nest there: does the recursion end?")
            }
            Some(Trap::IllegalInstruction) if is_past_end => {
                Some("the program ran past its end; `halt` ends it")
            }
            Some(Trap::BadAddress) if matches!(op, Some(Op::InDevice | Op::OutDevice)) => {
                Some("this machine has no such pin; `hamblin boards` says how many a board has")
            }
            Some(_) => {
                let is_within = |name| {
                    in_library
                        .clone()
                        .any(|site| self.image.map[site.scope].name == name)
                };
                LIBRARY_HINTS
                    .iter()
                    .find(|it| is_within(it.0))
                    .map(|it| it.1)
            }
        }
    }

    /// For a power of ints that overflows, the way to write it as a real.
    fn power_hint(&self, stack: &[Value]) -> Option<String> {
        let in_power = self.image.map[self.calls.first()?.scope].name == "int-power";
        let site = self
            .user_site()
            .filter(|_| in_power && self.trap == Some(Trap::Overflow))?;
        let real = match *stack {
            [.., Value::Int(10), Value::Int(exponent @ ..=38)] => {
                let text = &self.image.map.source_of(site).text;
                format!("`{}e{exponent}`", mantissa(text, site.span).unwrap_or("1"))
            }
            [.., Value::Int(base), Value::Int(_)] => format!("`{base}.0` as the base"),
            _ => return None,
        };
        Some(format!(
            "a power of ints is an int; for a real, write {real}"
        ))
    }

    /// The innermost of the words that the user wrote.
    fn user_site(&self) -> Option<&'a Site> {
        self.calls
            .iter()
            .copied()
            .find(|site| !self.image.map.source_of(site).library)
    }

    fn position(&self, site: &Site) -> Position {
        Lines::new(&self.image.map.source_of(site).text).position(site.span)
    }

    /// A line for each call. One that recursion repeats is listed once.
    fn call_lines(&self) -> Vec<String> {
        let map = &self.image.map;
        let word = |site: &Site| (map[site.scope].source, site.span);
        let runs: Vec<&[&Site]> = self.calls.chunk_by(|a, b| word(a) == word(b)).collect();
        let line = |run: &&[&Site]| match run.len() {
            1 => format!("  {}", self.call(run[0])),
            times => format!("  {} ({times} times)", self.call(run[0])),
        };
        if runs.len() <= 2 * CALLS_AT_EACH_END + 1 {
            return runs.iter().map(line).collect();
        }
        let (inner, rest) = runs.split_at(CALLS_AT_EACH_END);
        let (hidden, outer) = rest.split_at(rest.len() - CALLS_AT_EACH_END);
        let gap = format!(
            "  ... {} more",
            hidden.iter().map(|run| run.len()).sum::<usize>()
        );
        inner
            .iter()
            .map(line)
            .chain([gap])
            .chain(outer.iter().map(line))
            .collect()
    }

    fn call(&self, site: &Site) -> String {
        let (name, source) = (
            &self.image.map[site.scope].name,
            self.image.map.source_of(site),
        );
        if source.library {
            return format!("in `{name}` of the library");
        }
        let Position { line, column } = self.position(site);
        let within = if name.is_empty() {
            "the top level".to_owned()
        } else {
            format!("`{name}`")
        };
        let is_handler = self.image.map.handlers.contains(&site.scope);
        let within = if is_handler {
            format!("the handler {within}")
        } else {
            within
        };
        format!("in {within}, at {}:{line}:{column}", source.name)
    }
}

/// The `6.02` of `6.02*10^23` or `6.02 10 23 ^ *`, whose power is at `power`.
fn mantissa(text: &str, power: Span) -> Option<&str> {
    const TIMES: [char; 4] = ['*', '×', '·', '⋅'];
    let is_digit = |it: char| it.is_ascii_digit() || it == '.';
    let before = text.get(..power.start as usize)?.trim_end();
    let infix = || before.strip_suffix("10")?.trim_end().strip_suffix(TIMES);
    let postfix = || {
        text.get(power.end as usize..)?
            .trim_start()
            .strip_prefix(TIMES)?;
        before
            .trim_end_matches(is_digit)
            .trim_end()
            .strip_suffix(" 10")
    };
    let before = infix().or_else(postfix)?.trim_end();
    let rest = before.trim_end_matches(is_digit);
    let stands_alone = !rest.ends_with(|it: char| it.is_alphanumeric() || "/^".contains(it));
    Some(&before[rest.len()..]).filter(|it| stands_alone && !it.is_empty())
}
