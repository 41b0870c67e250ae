//! Splits the one combinational block that rust-hdl gives each module into independent parts.
//!
//! As one block, modules seem to depend on each other in circles, and an event-driven simulator
//! runs all of it on any change. No expression is touched, and statements whose order matters
//! stay together.

use std::collections::HashSet;

const BLOCK_START: &str = "    always @(*) begin";
const BLOCK_END: &str = "    end";
const STATEMENT_INDENT: usize = 8;

/// The lines of a module, with each part of its block as an `assign` or a block of its own.
pub fn module(lines: &[&str]) -> Vec<String> {
    let Some((start, end)) = block(lines) else {
        return lines.iter().map(|&line| line.to_owned()).collect();
    };
    let mut wires = HashSet::new();
    let mut code = Vec::new();
    for part in parts(&lines[start + 1..end]) {
        if let [line] = part[..]
            && let Some(name) = target(line).filter(|name| line.contains(&format!("{name} = ")))
        {
            wires.insert(name);
            code.push(format!("    assign {}", line.trim_start()));
        } else {
            let part = [&[BLOCK_START], &part[..], &[BLOCK_END]].concat();
            code.extend(part.into_iter().map(String::from));
        }
    }
    let declarations = lines[..start].iter().map(|&line| match names(line).last() {
        Some(name) if line.ends_with(';') && wires.contains(name) => {
            line.replacen(" reg ", " wire ", 1)
        }
        _ => line.to_owned(),
    });
    let rest = lines[end + 1..].iter().map(|&line| line.to_owned());
    declarations.chain(code).chain(rest).collect()
}

fn block(lines: &[&str]) -> Option<(usize, usize)> {
    let start = lines.iter().position(|&line| line == BLOCK_START)?;
    let length = lines[start..].iter().position(|&line| line == BLOCK_END)?;
    Some((start, start + length))
}

/// Gathers the block's statements. One joins an earlier one that writes or reads what it writes.
fn parts<'a>(body: &[&'a str]) -> Vec<Vec<&'a str>> {
    let statements: Vec<_> = body.chunk_by(|_, next| !starts_statement(next)).collect();
    let mentions: Vec<HashSet<_>> = statements
        .iter()
        .map(|lines| lines.iter().flat_map(|line| names(line)).collect())
        .collect();
    let mut part_of: Vec<usize> = (0..statements.len()).collect();
    for (later, lines) in statements.iter().enumerate() {
        let targets: HashSet<_> = lines.iter().filter_map(|line| target(line)).collect();
        for earlier in (0..later).filter(|&earlier| !mentions[earlier].is_disjoint(&targets)) {
            let (a, b) = (part_of[earlier], part_of[later]);
            part_of
                .iter_mut()
                .filter(|part| **part == a.max(b))
                .for_each(|part| *part = a.min(b));
        }
    }
    let mut parts = vec![Vec::new(); statements.len()];
    for (lines, part) in statements.into_iter().zip(part_of) {
        parts[part].extend(lines);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

fn starts_statement(line: &str) -> bool {
    line.len() - line.trim_start().len() == STATEMENT_INDENT
        && !matches!(names(line).next(), Some("end" | "else" | "endcase"))
}

/// The signal that a line assigns to.
fn target(line: &str) -> Option<&str> {
    line.contains(" = ").then(|| names(line).next())?
}

fn names(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$')
        .filter(|name| !name.is_empty())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_is_independent_comes_apart() {
        let before = "    reg  a;
    reg  b;
    always @(*) begin
        a = x;
        b = 0;
        early = b;
        if (a) begin
            b = y;
        end
        else begin
            b = z;
        end
        late = b;
    end
endmodule";
        let after = "    wire  a;
    reg  b;
    assign a = x;
    always @(*) begin
        b = 0;
        early = b;
        if (a) begin
            b = y;
        end
        else begin
            b = z;
        end
    end
    assign late = b;
endmodule";
        let lines: Vec<_> = before.lines().collect();
        assert_eq!(super::module(&lines).join("\n"), after);
    }
}
