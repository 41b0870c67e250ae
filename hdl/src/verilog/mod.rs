//! The Verilog text of a block, as one file that can stand beside a user's own.

mod split;

use rust_hdl::prelude::*;

/// What rust-hdl calls the top module. The others have its name, and their path, with `$`s.
const TOP: &str = "top";

/// Self-contained Verilog-2005 for `block`, which is the module `name`. The names of the other
/// modules begin with that too.
///
/// # Panics
///
/// If the description has a signal with no driver, a latch or a loop.
pub fn text(mut block: impl Block, name: &str) -> String {
    block.connect_all();
    let modules = generate_verilog(&block);
    let mut text = format!(
        "// {name}, from Hamblin {version}. Licence: {licence}.\n\
         // Literals are written 32 bits wide, and are meant to be cut to fit.\n\
         /* verilator lint_save */\n\
         /* verilator lint_off WIDTH */\n",
        version = env!("CARGO_PKG_VERSION"),
        licence = env!("CARGO_PKG_LICENSE"),
    );
    let lines: Vec<_> = modules
        .lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty())
        .collect();
    for module in lines.split_inclusive(|line| line.starts_with("endmodule")) {
        text.push('\n');
        for line in split::module(module) {
            text += &renamed(&line, name);
            text.push('\n');
        }
    }
    text + "/* verilator lint_restore */\n"
}

/// Renames the module in a line that declares, ends or instantiates one.
fn renamed(line: &str, name: &str) -> String {
    let code = line.trim_start();
    let is_instance = code.starts_with("top$") && code.ends_with('(');
    let rest = match code
        .strip_prefix("module ")
        .or(code.strip_prefix("endmodule // "))
    {
        Some(rest) => rest,
        None if is_instance => code,
        None => return line.to_owned(),
    };
    let (before, _) = line.split_at(line.len() - rest.len());
    let (module, after) = rest.split_at(rest.find([' ', '(']).unwrap_or(rest.len()));
    let path = module.strip_prefix(TOP).unwrap_or(module).replace('$', "_");
    format!("{before}{name}{path}{after}")
}
