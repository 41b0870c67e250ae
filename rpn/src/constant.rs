//! Computes a constant while the program is being parsed.

use hamblin_asm::Diagnostic;
use hamblin_codegen::{Stop, evaluate};

use crate::compiler::Compiler;
use crate::program::DefinitionId;
use crate::{Value, limits, lower};

/// The cells that `words` leave, which take none.
pub(crate) fn compute(
    compiler: &mut Compiler,
    words: DefinitionId,
) -> Result<Vec<Value>, Diagnostic> {
    let function = compiler.instantiate(words, &[])?;
    lower::reachable(compiler, function)?;
    lower::require_numbers(compiler, function, "a constant cannot be an array")?;
    let outcome = evaluate(
        &compiler.program.module,
        function,
        Vec::new(),
        &mut compiler.constant_fuel,
    );
    let cells = outcome.map_err(|(stop, span)| {
        let (message, hint) = match stop {
            Stop::Trap(trap) => (
                format!(
                    "this traps as `{}` while a constant is computed",
                    trap.name()
                ),
                "a constant is computed before the program runs, as the processor would",
            ),
            Stop::OutOfFuel => (
                format!("constants take more than {} steps", limits::CONSTANT_STEPS),
                "if this loop does end, use a `value`, which is computed as the program runs",
            ),
            Stop::Impure => (
                "input and output cannot be done while compiling".to_owned(),
                "use a `value`, which is computed as the program runs",
            ),
        };
        Diagnostic::new(span, message).hint(hint)
    })?;
    Ok(cells.into_iter().map(Value::from).collect())
}
