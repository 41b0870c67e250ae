//! Finds the comments of the description, which rust-hdl's tree does not have.
//!
//! The tree does not name a block's type either, so a struct is known by the names of its fields.

/// What the source says of one struct.
#[derive(Debug, Default)]
pub struct Struct {
    /// The comment at the top of its file.
    pub about: String,
    /// Its fields, each with its doc comment.
    fields: Vec<(String, String)>,
    /// The comments in its code, each with the field that is next assigned.
    remarks: Vec<(String, String)>,
}

/// All the structs of the description.
pub struct Comments {
    structs: Vec<Struct>,
    none: Struct,
}

impl Struct {
    /// The doc comment of a field.
    pub fn field(&self, name: &str) -> String {
        among(&self.fields, name)
    }

    /// The comments on the code that drives a field.
    pub fn code(&self, name: &str) -> String {
        among(&self.remarks, name)
    }
}

/// The comments for `name`, of which an array's first element is the only one that has any.
fn among(comments: &[(String, String)], name: &str) -> String {
    let name = name.strip_suffix("$0").unwrap_or(name);
    comments
        .iter()
        .filter(|it| it.0 == name)
        .map(|it| it.1.as_str())
        .collect()
}

impl Comments {
    /// Reads the text of each file, as `rustfmt` lays it out.
    pub fn of(sources: &[&str]) -> Self {
        let structs = sources.iter().flat_map(|it| structs(it)).collect();
        Self {
            structs,
            none: Struct::default(),
        }
    }

    /// The smallest struct that has all these fields.
    pub fn with_fields(&self, names: &[&str]) -> &Struct {
        let has = |it: &Struct, name: &&str| {
            it.fields
                .iter()
                .any(|field| name.split('$').next() == Some(&field.0))
        };
        let fitting = self
            .structs
            .iter()
            .filter(|it| names.iter().all(|name| has(it, name)));
        fitting
            .min_by_key(|it| it.fields.len())
            .unwrap_or(&self.none)
    }
}

fn structs(source: &str) -> Vec<Struct> {
    let (mut all, mut about, mut pending) = (Vec::<Struct>::new(), String::new(), String::new());
    let mut in_struct = false;
    let name = |text: &str| {
        text.split(|it: char| !it.is_alphanumeric() && it != '_')
            .next()
            .unwrap_or_default()
            .to_owned()
    };
    for line in source.lines() {
        let code = line.trim_start().trim_start_matches("pub ");
        if let Some(text) = code.strip_prefix("//!") {
            about += &prose(text);
        } else if let Some(text) = code.strip_prefix("//") {
            pending += &prose(text.trim_start_matches('/'));
        } else if code.starts_with("struct ") && code.ends_with('{') {
            in_struct = true;
            pending.clear();
            all.push(Struct {
                about: about.clone(),
                ..Struct::default()
            });
        } else if line == "}" || code.starts_with("fn ") {
            in_struct = false;
            pending.clear();
        } else if let Some(last) = all.last_mut() {
            if in_struct && code[name(code).len()..].starts_with(": ") {
                last.fields.push((name(code), std::mem::take(&mut pending)));
            } else if let Some(target) =
                code.strip_prefix("self.").filter(|it| it.contains(".next"))
            {
                last.remarks
                    .push((name(target), std::mem::take(&mut pending)));
            }
        }
    }
    all
}

/// A line of a Rust comment, without the markup of links.
fn prose(text: &str) -> String {
    let text = text.strip_prefix(' ').unwrap_or(text);
    text.replace("[`", "`")
        .replace("`]", "`")
        .replace("crate::", "")
        + "\n"
}
