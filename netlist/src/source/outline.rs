//! Numbers the statements of a kernel in the same way in its source and in its tree.

use rust_hdl::prelude::ast::{VerilogBlockOrConditional, VerilogExpression, VerilogStatement};
use syn::{Block, Expr, Stmt};

use super::lines::squeeze;

/// A word for each statement, with its text. The word is an assignment's target, or else its kind.
pub fn of_source(block: &Block) -> Vec<(String, String)> {
    let mut outline = Vec::new();
    source_block(block, &mut outline);
    outline
}

fn source_block(block: &Block, outline: &mut Vec<(String, String)>) {
    for statement in &block.stmts {
        match statement {
            Stmt::Expr(expression) | Stmt::Semi(expression, _) => {
                source_statement(expression, outline)
            }
            other => outline.push((String::new(), squeeze(other))),
        }
    }
}

fn source_statement(statement: &Expr, outline: &mut Vec<(String, String)>) {
    let mut add = |word: &str| outline.push((word.to_owned(), squeeze(statement)));
    match statement {
        Expr::Block(inner) => source_block(&inner.block, outline),
        Expr::Assign(assignment) => {
            let target = squeeze(&assignment.left)
                .replace("self.", "")
                .replace('.', "$");
            add(if target.ends_with("$next") {
                &target
            } else {
                ""
            });
        }
        Expr::If(conditional) => {
            add("if");
            source_block(&conditional.then_branch, outline);
            if let Some((_, otherwise)) = &conditional.else_branch {
                source_statement(otherwise, outline);
            }
        }
        Expr::Match(choice) => {
            add("match");
            for arm in &choice.arms {
                source_statement(&arm.body, outline);
            }
        }
        Expr::ForLoop(repeat) => {
            add("for");
            source_block(&repeat.body, outline);
        }
        _ => add(""),
    }
}

/// The words that [`of_source`] gives for the source of `block`.
pub fn of_tree(block: &[VerilogStatement]) -> Vec<String> {
    let mut outline = Vec::new();
    tree_block(block, &mut outline);
    outline
}

/// How many numbers the statements of `block` take.
pub fn statement_count(block: &[VerilogStatement]) -> usize {
    of_tree(block).len()
}

fn tree_block(block: &[VerilogStatement], outline: &mut Vec<String>) {
    for statement in block {
        match statement {
            VerilogStatement::Assignment(VerilogExpression::Signal(target), _) => {
                outline.push(target.replace('\n', ""));
            }
            VerilogStatement::If(conditional) => {
                outline.push("if".into());
                tree_block(&conditional.then, outline);
                match &conditional.otherwise {
                    VerilogBlockOrConditional::Block(block) => tree_block(block, outline),
                    VerilogBlockOrConditional::Conditional(inner) => {
                        tree_block(std::slice::from_ref(inner), outline);
                    }
                    VerilogBlockOrConditional::None => {}
                }
            }
            VerilogStatement::Match(choice) => {
                outline.push("match".into());
                for case in &choice.cases {
                    tree_block(&case.block, outline);
                }
            }
            VerilogStatement::Loop(repeat) => {
                outline.push("for".into());
                tree_block(&repeat.block, outline);
            }
            _ => outline.push(String::new()),
        }
    }
}
