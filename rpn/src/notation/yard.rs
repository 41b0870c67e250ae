//! Dijkstra's shunting yard, which turns infix into postfix, and can show its work.

use hamblin_asm::{Diagnostic, Span};

use super::operator::{self, Binding};
use super::scan::{self, Kind, Lexeme};
use super::{Names, Term, write};
use crate::number::Literal;
use crate::wording::{counted, nearest};
use crate::{Value, builtin, foreign, limits, number};

/// The most lexemes whose steps are shown. Each row repeats the output, so a table is quadratic.
const MAX_SHOWN: usize = 1000;

/// One row of the shunting yard's table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// What is being read, or `end`.
    pub token: String,
    /// What is done.
    pub action: String,
    /// The RPN so far.
    pub output: String,
    /// The operator stack, from the bottom.
    pub stack: String,
}

/// The steps in which the shunting yard turns an infix expression into RPN.
pub fn shunting_yard(source: &str, names: Names) -> Result<Vec<Step>, Diagnostic> {
    let lexemes = scan::lexemes(source)?;
    if let Some(beyond) = lexemes.get(MAX_SHOWN) {
        let message = format!("the steps are shown for at most {MAX_SHOWN} tokens");
        return Err(Diagnostic::new(beyond.span, message));
    }
    let mut steps = Vec::new();
    Yard::new(source, names, Some(&mut steps)).run(&lexemes)?;
    Ok(steps)
}

/// The terms of the infix expression at the offset `start`, in postfix order.
pub(super) fn read(source: &str, start: usize, names: Names) -> Result<Vec<Term>, Diagnostic> {
    Yard::new(source, names, None).run(&scan::lexemes_from(source, start)?)
}

type Outcome<T = ()> = Result<T, Diagnostic>;

/// What waits on the operator stack.
enum Waiting {
    Operator(Term, Binding),
    /// An opening bracket, the function whose arguments it holds, and the commas met in it.
    Bracket(Span, Option<Term>, usize),
}

struct Yard<'a> {
    source: &'a str,
    names: Names<'a>,
    output: Vec<Term>,
    stack: Vec<Waiting>,
    /// How many brackets are on the stack.
    brackets: usize,
    /// Whether an operand is due next, or an operator.
    wants_operand: bool,
    /// What is being read.
    token: Span,
    steps: Option<&'a mut Vec<Step>>,
}

impl<'a> Yard<'a> {
    fn new(source: &'a str, names: Names<'a>, steps: Option<&'a mut Vec<Step>>) -> Self {
        Self {
            source,
            names,
            output: Vec::new(),
            stack: Vec::new(),
            brackets: 0,
            wants_operand: true,
            token: Span::default(),
            steps,
        }
    }

    fn run(mut self, mut lexemes: &[Lexeme]) -> Outcome<Vec<Term>> {
        while let [next, rest @ ..] = lexemes {
            self.token = next.span;
            let taken_ahead = if self.wants_operand {
                self.operand(&next.kind, rest)?
            } else {
                self.operator(&next.kind).map(|()| 0)?
            };
            lexemes = &rest[taken_ahead..];
        }
        self.finish()?;
        Ok(self.output)
    }

    /// Reads what begins an operand, and tells how many lexemes of `ahead` went with it.
    fn operand(&mut self, kind: &Kind, ahead: &[Lexeme]) -> Outcome<usize> {
        let is_call = matches!(kind_at(ahead, 0), Some(Kind::Open));
        match kind {
            Kind::Number(literal) => {
                if let Some(Err(too_large)) = number::literal(self.text()) {
                    return Err(too_large.at(self.token));
                }
                self.emit(Term::number(*literal, self.text(), self.token));
            }
            Kind::Name | Kind::Sign("sqrt") if is_call => return self.call(ahead),
            Kind::Name => self.name()?,
            Kind::Sign("sqrt") => self.push_operator("sqrt", Binding::Unary)?,
            Kind::Sign("-") => return self.minus(ahead),
            Kind::Sign("+") => self.record("skip"),
            Kind::Open => self.open(self.token, None)?,
            Kind::Close if self.brackets == 0 => return Err(self.unopened()),
            _ => return Err(self.missing_operand()),
        }
        Ok(0)
    }

    fn name(&mut self) -> Outcome {
        let term = Term::named(self.text(), self.token, self.names)?;
        if term.operands() > 0 {
            let arguments = ["a", "b", "c"].into_iter().take(term.operands());
            let arguments = Vec::from_iter(arguments).join(", ");
            let hint = format!("write `{}({arguments})`", term.text);
            return Err(self.error("is a function, and has no arguments").hint(hint));
        }
        self.emit(term);
        Ok(())
    }

    /// Reads a function's name and its opening bracket, which is the first of `ahead`.
    fn call(&mut self, ahead: &[Lexeme]) -> Outcome<usize> {
        let name = crate::spelling::canonical(self.text());
        let function = match foreign::function(&name).filter(|_| !(self.names)(&name)) {
            Some((word, operands)) => self.word(word, operands)?,
            None => Term::named(self.text(), self.token, self.names)?,
        };
        if function.word_name().is_none() {
            return Err(self.not_a_function(ahead));
        }
        if matches!(kind_at(ahead, 1), Some(Kind::Close)) {
            check_arguments(&function, 0)?;
            self.emit(function);
            return Ok(2);
        }
        self.token = self.token.to(ahead[0].span);
        self.open(ahead[0].span, Some(function)).map(|()| 1)
    }

    fn open(&mut self, bracket: Span, function: Option<Term>) -> Outcome {
        if self.brackets == limits::NESTING {
            return Err(limits::too_deep(bracket).hint("write it in RPN, which needs no brackets"));
        }
        self.brackets += 1;
        self.push(Waiting::Bracket(bracket, function, 0));
        Ok(())
    }

    /// Reads a unary minus: a part of the number after it, unless that is the base of a power.
    fn minus(&mut self, ahead: &[Lexeme]) -> Outcome<usize> {
        if let Some(Kind::Number(_)) = kind_at(ahead, 0)
            && !matches!(
                kind_at(ahead, 1),
                Some(Kind::Sign("^") | Kind::Superscript(_))
            )
            && let text = format!("-{}", ahead[0].span.of(self.source))
            && let Some(Ok(literal)) = number::literal(&text)
        {
            self.token = self.token.to(ahead[0].span);
            self.emit(Term::number(literal, &text, self.token));
            return Ok(1);
        }
        self.push_operator("neg", Binding::Unary).map(|()| 0)
    }

    /// Reads what follows an operand.
    fn operator(&mut self, kind: &Kind) -> Outcome {
        let word = match kind {
            Kind::Close => return self.close(),
            Kind::Comma => return self.comma(),
            Kind::Superscript(exponent) => return self.superscript(*exponent),
            Kind::Sign(word) => (*word).to_owned(),
            _ => crate::spelling::canonical(self.text()),
        };
        let binding = operator::binary(&word).ok_or_else(|| self.missing_operator(kind))?;
        while let Some(Waiting::Operator(earlier, other)) = self.stack.last() {
            if binding == Binding::Comparison && *other == binding {
                return Err(Diagnostic::new(self.token, "comparisons do not chain")
                    .note(earlier.span, "the first comparison")
                    .hint("for `a < b < c` write `and(a < b, b < c)`"));
            }
            if *other < binding || binding == Binding::Power {
                break;
            }
            self.pop_operator();
        }
        self.wants_operand = true;
        self.push_operator(&word, binding)
    }

    /// Raises the operand that has just ended, since nothing binds more tightly.
    fn superscript(&mut self, exponent: i32) -> Outcome {
        let (value, decimal) = (Value::Int(exponent), true);
        let number = Term::number(Literal { value, decimal }, &value.to_string(), self.token);
        self.output.extend([number, self.word("^", 2)?]);
        self.record("output");
        Ok(())
    }

    fn comma(&mut self) -> Outcome {
        while self.pop_operator() {}
        let Some(Waiting::Bracket(_, Some(_), commas)) = self.stack.last_mut() else {
            let message = "this comma is not between a function's arguments";
            return Err(Diagnostic::new(self.token, message).hint("a fraction has a point: `3.5`"));
        };
        *commas += 1;
        self.wants_operand = true;
        self.record("next argument");
        Ok(())
    }

    fn close(&mut self) -> Outcome {
        while self.pop_operator() {}
        match self.stack.pop() {
            Some(Waiting::Bracket(_, Some(function), commas)) => {
                check_arguments(&function, commas + 1)?;
                self.pop_to_output(function);
            }
            Some(_) => self.record("discard ("),
            None => return Err(self.unopened()),
        }
        self.brackets -= 1;
        Ok(())
    }

    fn finish(&mut self) -> Outcome {
        let opened_last = matches!(self.stack.last(), Some(Waiting::Bracket(..)));
        if self.wants_operand && !opened_last && !self.text().is_empty() {
            let error = self.error("has no operand after it");
            return Err(error.hint("the formula ends too soon"));
        }
        self.token = Span::default();
        while self.pop_operator() {}
        match self.stack.last() {
            Some(Waiting::Bracket(span, ..)) => {
                Err(Diagnostic::new(*span, "this `(` is never closed").hint("add a `)`"))
            }
            _ => Ok(()),
        }
    }

    fn emit(&mut self, operand: Term) {
        self.output.push(operand);
        self.wants_operand = false;
        self.record("output");
    }

    fn push(&mut self, waiting: Waiting) {
        self.stack.push(waiting);
        self.record("push");
    }

    /// The built-in `word`, which the token stands for.
    fn word(&self, word: &str, operands: usize) -> Outcome<Term> {
        if (self.names)(word) {
            let error = self.error(&format!("needs the word `{word}`, which a value hides"));
            return Err(error.hint("give the value another name"));
        }
        Ok(Term::word(word, operands, self.token))
    }

    fn push_operator(&mut self, word: &str, binding: Binding) -> Outcome {
        let operator = self.word(word, if binding == Binding::Unary { 1 } else { 2 })?;
        self.push(Waiting::Operator(operator, binding));
        Ok(())
    }

    /// Moves the top of the stack to the output, and tells so, if it is an operator.
    fn pop_operator(&mut self) -> bool {
        let top = self.stack.pop_if(|it| matches!(it, Waiting::Operator(..)));
        let Some(Waiting::Operator(operator, _)) = top else {
            return false;
        };
        self.pop_to_output(operator);
        true
    }

    fn pop_to_output(&mut self, term: Term) {
        let action = format!("pop {}", term.text);
        self.output.push(term);
        self.record(&action);
    }

    fn record(&mut self, action: &str) {
        let token = Some(self.text()).filter(|text| !text.is_empty());
        if let Some(steps) = &mut self.steps {
            let stack: Vec<String> = self.stack.iter().map(Waiting::text).collect();
            steps.push(Step {
                token: token.unwrap_or("end").replace(char::is_control, " "),
                action: action.to_owned(),
                output: write::postfix(&self.output),
                stack: stack.join(" "),
            });
        }
    }

    fn text(&self) -> &'a str {
        self.token.of(self.source)
    }

    /// An error at the token, of which `complaint` is said.
    fn error(&self, complaint: &str) -> Diagnostic {
        Diagnostic::new(self.token, format!("`{}` {complaint}", self.text()))
    }

    fn unopened(&self) -> Diagnostic {
        Diagnostic::new(self.token, "this `)` closes nothing").hint("remove it, or add a `(`")
    }

    /// The error for the name before the bracket that `ahead` starts with.
    fn not_a_function(&self, ahead: &[Lexeme]) -> Diagnostic {
        let name = crate::spelling::canonical(self.text());
        let functions = || builtin::names().filter(|name| builtin::is_function(name));
        let mut inside = ahead[1..]
            .iter()
            .take_while(|it| !matches!(it.kind, Kind::Open | Kind::Close));
        let has_comma = inside.any(|it| matches!(it.kind, Kind::Comma));
        let hint = if !has_comma && ((self.names)(&name) || name.chars().count() == 1) {
            format!("a product needs its sign: `{}*(...)`", self.text())
        } else if let Some(hint) = foreign::in_formulas(&name) {
            hint.to_owned()
        } else if let Some(near) = nearest(&name, functions()) {
            format!("did you mean `{near}`?")
        } else {
            "the functions are the built-in words with one result, such as `sqrt`, `ln` and `max`"
                .to_owned()
        };
        self.error("is not a function").hint(hint)
    }

    fn missing_operand(&self) -> Diagnostic {
        let hint = match self.text() {
            "<" | ">" => {
                "the comparisons are `= <> < > <= >=`, and the shifts `lshift(a, n)` and `rshift(a, n)`"
            }
            "=" => "the comparisons are `= <> < > <= >=`",
            _ => "a number, a name or a `(` is due here",
        };
        self.error("has no operand before it").hint(hint)
    }

    fn missing_operator(&self, kind: &Kind) -> Diagnostic {
        self.error("has no operator before it").hint(match kind {
            Kind::Open | Kind::Sign(_) => "a product needs its sign, as in `2*(3 + 4)`",
            _ => "this is read as infix, as in `3 + 4`, and not as RPN",
        })
    }
}

impl Waiting {
    fn text(&self) -> String {
        match self {
            Self::Operator(operator, _) => operator.text.clone(),
            Self::Bracket(_, Some(function), _) => format!("{}(", function.text),
            Self::Bracket(..) => "(".to_owned(),
        }
    }
}

fn kind_at(lexemes: &[Lexeme], index: usize) -> Option<&Kind> {
    lexemes.get(index).map(|lexeme| &lexeme.kind)
}

fn check_arguments(function: &Term, given: usize) -> Outcome {
    if given == function.operands() {
        return Ok(());
    }
    let wanted = counted(function.operands(), "argument");
    let message = format!("`{}` takes {wanted}, and has {given}", function.text);
    Err(Diagnostic::new(function.span, message))
}
