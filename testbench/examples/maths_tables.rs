//! Derives the maths library's coefficients, and writes `rpn/library/maths_tables.rpn`.
//!
//! `cargo run -p hamblin-testbench --example maths_tables`

use std::io::{self, Write};
use std::path::Path;

use hamblin_testbench::reals::tables;

fn main() -> io::Result<()> {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../rpn/library");
    let target = library.join("maths_tables.rpn");
    let mut file = tempfile::NamedTempFile::new_in(library)?;
    file.write_all(tables::text().as_bytes())?;
    file.as_file()
        .set_permissions(target.metadata()?.permissions())?;
    file.persist(target)?;
    Ok(())
}
