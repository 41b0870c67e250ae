//! What a module can ask of this compiler, each by an empty custom section.

/// A way in which a module wants to be compiled.
#[derive(Clone, Copy, Debug)]
pub enum Wish {
    /// A memory that is quick, and ends where the machine's does.
    Direct,
    /// Code that is small, and not fast.
    Small,
    /// Each call of one of its functions stays a call.
    NoInlining,
}

impl Wish {
    /// The name of its section.
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "hamblin.direct",
            Self::Small => "hamblin.small",
            Self::NoInlining => "hamblin.no-inlining",
        }
    }

    /// The bytes to append to a module.
    pub fn section(self) -> Vec<u8> {
        let length = self.name().len() as u8;
        [&[0, 1 + length, length], self.name().as_bytes()].concat()
    }
}
