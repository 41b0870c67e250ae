//! From a laid-out program to its bytes.

use hamblin_isa::{ImmField, LastField, MAX_MEMORY, Op, Row, VarField};

use crate::assembly::Item;
use crate::form::Form;
use crate::layout::Layout;
use crate::{Assembly, Diagnostic, Home, Image, Label, SiteId, Statement};

impl Assembly {
    /// Encodes each statement in its shortest form.
    ///
    /// Whether the image fits a machine is for the caller to check: see [`Image::memory_bytes`].
    pub fn assemble(&self) -> Result<Image, Diagnostic> {
        let layout = Layout::new(self);
        let needed = layout.zeroed_end;
        if u32::try_from(needed).is_err() {
            return Err(Diagnostic::unplaced(format!(
                "the program needs {needed} bytes of memory, and no machine has over {MAX_MEMORY}"
            )));
        }
        let zeroed = (needed - layout.end) as u32;
        let mut image = Image {
            zeroed,
            map: self.map.clone(),
            ..Image::default()
        };
        for (index, (item, site)) in self.items.iter().enumerate() {
            self.emit(&mut image, &layout, index)
                .map_err(|error| match site {
                    Some(site) => self.map.place(error, &self.map[*site]),
                    None => error,
                })?;
            debug_assert_eq!(
                image.bytes.len() as u64,
                layout.addresses[index] + u64::from(layout.sizes[index]),
                "{item:?}"
            );
        }
        for &(variable, label) in &self.homes {
            self.require_placed(&layout, label)?;
            image.map.variables[variable].home = Home::Memory(layout.address(label) as u32);
        }
        Ok(image)
    }

    /// Appends the item at `index` to `image`.
    fn emit(&self, image: &mut Image, layout: &Layout, index: usize) -> Result<(), Diagnostic> {
        let (item, site) = &self.items[index];
        labels_in(item).try_for_each(|label| self.require_placed(layout, label))?;
        match item {
            Item::Label(_) => {}
            Item::Align => image.bytes.resize(image.bytes.len().next_multiple_of(4), 0),
            Item::Bytes(bytes) => image.bytes.extend(bytes),
            Item::Words(_) if !image.bytes.len().is_multiple_of(4) => {
                let message = "words must lie at a multiple of 4 bytes, or they cannot be loaded";
                return Err(Diagnostic::unplaced(message).hint("put `.align` before their label"));
            }
            Item::Words(words) => {
                for word in words {
                    image.bytes.extend(layout.value(word).to_le_bytes());
                }
            }
            Item::Statement(statement) => {
                let form = layout.forms(index, statement).next();
                let form = form.ok_or_else(|| no_form(statement, layout))?;
                emit_form(image, &form, *site);
            }
        }
        Ok(())
    }

    fn require_placed(&self, layout: &Layout, label: Label) -> Result<(), Diagnostic> {
        if layout.is_placed(label) {
            return Ok(());
        }
        Err(Diagnostic::unplaced(format!(
            "undefined label `{}`",
            self.names[label.0]
        )))
    }
}

fn labels_in(item: &Item) -> impl Iterator<Item = Label> {
    let (numbers, target) = match item {
        Item::Statement(statement) => (statement.imm.as_slice(), statement.target),
        Item::Words(words) => (words.as_slice(), None),
        _ => (&[][..], None),
    };
    numbers
        .iter()
        .flat_map(|number| &number.terms)
        .map(|&(label, _)| label)
        .chain(target)
}

fn emit_form(image: &mut Image, form: &Form, mut site: Option<SiteId>) {
    let mut before: Option<&Row> = None;
    for instruction in form.instructions() {
        if let (Some(row), Some(site)) = (before, &mut site) {
            // The jumps of a far branch find what the branch has left.
            let mut after = image.map[*site];
            for _ in row.effect().leaves..row.effect().takes {
                after.stack = image.map.pop_type(after.stack).unwrap_or_default().0;
            }
            after.held += u32::from(row.op.return_growth());
            *site = image.map.add_site(after);
        }
        image
            .map
            .addresses
            .extend(site.map(|site| (image.bytes.len() as u32, site)));
        image.needs_fpu |= matches!(instruction.row.op, Op::Real(_));
        instruction.encode(&mut image.bytes);
        before = Some(instruction.row);
    }
}

/// The error for a statement that no row of the table can encode.
fn no_form(statement: &Statement, layout: &Layout) -> Diagnostic {
    let name = statement.op.mnemonic();
    let rows = statement.op.rows();
    let has_same_fields = |row: &&Row| {
        row.var.is_some() == statement.var.is_some()
            && row.imm.is_some() == statement.imm.is_some()
            && matches!(row.last, Some(LastField::Array)) == statement.array.is_some()
            && matches!(row.last, Some(LastField::Offset(_))) == statement.target.is_some()
    };
    let message = match &statement.imm {
        Some(imm) if rows.iter().any(has_same_fields) => {
            format!("{} does not fit this form of `{name}`", layout.value(imm))
        }
        _ => format!("`{name}` has no form with these operands"),
    };
    let mut forms: Vec<String> = rows.iter().filter_map(|row| pattern(row, rows)).collect();
    forms.dedup();
    Diagnostic::unplaced(message).hint(format!("it has {}", forms.join(", ")))
}

/// How `row` is written, unless one of `rows` has the same fields with a wider range.
fn pattern(row: &Row, rows: &[&Row]) -> Option<String> {
    let fields = |row: &Row| (row.var.is_some(), row.imm.is_some());
    if rows
        .iter()
        .any(|other| fields(other) == fields(row) && other.length() > row.length())
    {
        return None;
    }
    let var = row.var.map(|field| match field {
        VarField::Implied(var) => var.to_string(),
        VarField::Byte => "VAR".to_owned(),
    });
    let imm = row.imm.map(|field| match field {
        ImmField::Implied(value) => value.to_string(),
        ImmField::Bytes(bytes) => format!("INT{}", 8 * bytes),
    });
    let last = row.last.map(|field| match field {
        LastField::Array => "ARRAY".to_owned(),
        LastField::Offset(_) => "LABEL".to_owned(),
    });
    Some(format!(
        "`{}`",
        crate::print::line(row.op, [var, imm, last])
    ))
}
