//! The values that `--set` gives.

use std::collections::{HashMap, HashSet};

use hamblin_asm::{Diagnostic, MAX_WARNINGS};

use crate::lex::{Token, TokenKind};
use crate::program::{Action, Global, Item, Program};
use crate::spelling::canonical;
use crate::wording::nearest;
use crate::{Value, builtin};
use hamblin_codegen::Variable;

/// The variable of a value that `--set` names.
pub(crate) fn preset_variable(name: &str, value: Value) -> Variable {
    Variable {
        name: name.to_owned(),
        library: false,
        ..Variable::hidden(value.into())
    }
}

impl Program {
    /// Defines a value or a constant as `--set` does. A later one replaces an earlier one.
    pub fn set(
        &mut self,
        spelling: &str,
        value: Value,
        is_constant: bool,
    ) -> Result<(), Diagnostic> {
        let name = canonical(spelling);
        let is_one_word = matches!(
            crate::lex::tokens(spelling).as_deref(),
            Ok([Token { kind: TokenKind::Word(word), .. }]) if *word == name
        );
        if !is_one_word || builtin::is_reserved(&name) {
            return Err(
                Diagnostic::unplaced(format!("`--set` cannot define `{spelling}`"))
                    .hint("a name is one word that is neither a number nor a word of control"),
            );
        }
        let mut item = Item::Constant(value);
        if !is_constant {
            let variable = self.module.variables.push(preset_variable(&name, value));
            self.presets.insert(variable, value);
            item = Item::Variable(variable);
        }
        self.names.insert(name, Global { item, span: None });
        Ok(())
    }

    /// A warning for each of `settings` that has no effect on the program, which has been parsed.
    pub fn idle_settings(&self, settings: &[(String, Value)]) -> Vec<Diagnostic> {
        if settings.is_empty() {
            return Vec::new();
        }
        let words = self.definitions.iter().flat_map(|(_, it)| &it.words);
        let used: HashSet<&str> = words
            .filter_map(|word| match word.action {
                Action::Load(id) | Action::Initialise(id) => Some(&self.module.variables[id]),
                _ => None,
            })
            .filter(|variable| !variable.library)
            .map(|variable| variable.name.as_str())
            .collect();
        let mut spellings = HashMap::new();
        let warning = |(spelling, _): &(String, Value)| {
            let name = canonical(spelling);
            match spellings.insert(name.clone(), spelling.clone()) {
                Some(other) if other != *spelling => {
                    let message = format!("`--set {spelling}` replaces `--set {other}`");
                    let hint = "upper and lower case are the same; give one of them another name";
                    Some(Diagnostic::new(Default::default(), message).hint(hint))
                }
                _ => (!used.contains(name.as_str())).then(|| self.unused(spelling, &name)),
            }
        };
        settings
            .iter()
            .filter_map(warning)
            .take(MAX_WARNINGS)
            .collect()
    }

    /// The warning that nothing reads `name`, placed at the value that may have been meant.
    fn unused(&self, spelling: &str, name: &str) -> Diagnostic {
        let variables = self.module.variables.iter().map(|(_, variable)| variable);
        let values: Vec<_> = variables
            .filter(|it| it.span.is_some() && it.length.is_none())
            .collect();
        let near = nearest(name, values.iter().map(|it| it.name.as_str()));
        let meant = values
            .iter()
            .find(|it| near.is_none_or(|near| it.name == near));
        let message = format!("`--set {spelling}` has no effect: the program has no such value");
        let warning = Diagnostic::new(meant.and_then(|it| it.span).unwrap_or_default(), message);
        warning.hint(match (near, meant) {
            (Some(near), _) => format!("did you mean `{near}`?"),
            (None, Some(first)) => format!(
                "`--set` takes the name of a `value`, such as `{}`",
                first.name
            ),
            (None, None) => format!("use `{spelling}` in the program, or leave the flag out"),
        })
    }
}
