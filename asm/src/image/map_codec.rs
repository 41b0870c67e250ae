//! The source map in an image file: its tables in turn, with every number in LEB128.
//!
//! Reading checks that each id names an entry and that no chain of ids is a loop, so a map that
//! came from a file is as safe to walk as one that the compiler made.

use hamblin_isa::VARIABLES;

use super::format::ImageError;
use crate::{
    Home, Local, Scope, ScopeId, Site, SiteId, Source, SourceId, SourceMap, Span, Storage, Type,
    Types, Variable,
};

/// A value that an image file can hold.
trait Field: Sized {
    fn write(&self, out: &mut Vec<u8>);

    /// Takes the value from the front of `input`, unless what is there is not one.
    fn read(input: &mut &[u8]) -> Option<Self>;
}

pub(super) fn encode(map: &SourceMap) -> Vec<u8> {
    let mut out = Vec::new();
    map.write(&mut out);
    out
}

/// Reads the map that fills `file` from byte `start`.
pub(super) fn decode(file: &[u8], start: usize) -> Result<SourceMap, ImageError> {
    let mut input = &file[start..];
    let (what, offset) = match SourceMap::read(&mut input).filter(|_| input.is_empty()) {
        Some(map) if is_consistent(&map) => return Ok(map),
        Some(_) => ("a source map that contradicts itself", start),
        None => (
            "an unreadable field of the source map",
            file.len() - input.len(),
        ),
    };
    Err(ImageError::Malformed { what, offset })
}

fn is_consistent(map: &SourceMap) -> bool {
    let site = |id: SiteId| map.sites.get(id.0 as usize);
    let scope_is_sound = |(id, scope): (u32, &Scope)| {
        let is_earlier = |call| site(call).is_some_and(|call| call.scope.0 < id);
        (scope.source.0 as usize) < map.sources.len() && scope.inlined_at.is_none_or(is_earlier)
    };
    let site_is_sound = |site: &Site| {
        (site.scope.0 as usize) < map.scopes.len() && site.stack.0 as usize <= map.types.len()
    };
    (0..).zip(&map.scopes).all(scope_is_sound)
        && map.sites.iter().all(site_is_sound)
        && (0..)
            .zip(&map.types)
            .all(|(node, (below, _))| below.0 <= node)
        && map.addresses.iter().all(|&(_, id)| site(id).is_some())
        && map.addresses.is_sorted_by(|a, b| a.0 < b.0)
}

impl Field for u32 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        let mut value = 0;
        for shift in (0..32).step_by(7) {
            let byte = *input.split_off_first()?;
            value |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return value.try_into().ok();
            }
        }
        None
    }
}

impl Field for String {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u32).write(out);
        out.extend(self.as_bytes());
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        let length = u32::read(input)? as usize;
        String::from_utf8(input.split_off(..length)?.to_vec()).ok()
    }
}

impl<T: Field> Field for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u32).write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        (0..u32::read(input)?).map(|_| T::read(input)).collect()
    }
}

impl<T: Field> Field for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        if bool::read(input)? {
            T::read(input).map(Some)
        } else {
            Some(None)
        }
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        Some((A::read(input)?, B::read(input)?))
    }
}

impl Field for Home {
    fn write(&self, out: &mut Vec<u8>) {
        match *self {
            Self::Global(number) => (false, u32::from(number)).write(out),
            Self::Memory(address) => (true, address).write(out),
        }
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        match <(bool, u32)>::read(input)? {
            (false, number) => {
                ((number as usize) < VARIABLES).then_some(Self::Global(number as u8))
            }
            (true, address) => Some(Self::Memory(address)),
        }
    }
}

/// Stores each type as the place of its value in the list.
macro_rules! choices {
    ($($name:ty: $values:expr;)*) => {$(
        impl Field for $name {
            fn write(&self, out: &mut Vec<u8>) {
                out.push($values.iter().take_while(|&value| value != self).count() as u8);
            }

            fn read(input: &mut &[u8]) -> Option<Self> {
                $values.get(usize::from(*input.split_off_first()?)).copied()
            }
        }
    )*};
}

/// Stores each struct as its fields, in the order listed.
macro_rules! records {
    ($($name:ident { $($field:tt),* })*) => {$(
        impl Field for $name {
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }

            fn read(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Field::read(input)?),* })
            }
        }
    )*};
}

choices! {
    bool: [false, true];
    Type: [Type::Int, Type::Real, Type::Array, Type::I64, Type::F64];
    Storage: [Storage::Bytes, Storage::Cells(Type::Int), Storage::Cells(Type::Real)];
}

records! {
    SourceId { 0 }
    ScopeId { 0 }
    SiteId { 0 }
    Types { 0 }
    Span { start, end }
    Source { name, text, library }
    Local { name, ty, slot }
    Scope { name, source, inlined_at, locals }
    Site { scope, span, stack, held, passes }
    Variable { name, home, storage, length }
}

/// The handlers come last, and only if there are any, so a map without them is as it always was.
impl Field for SourceMap {
    fn write(&self, out: &mut Vec<u8>) {
        self.sources.write(out);
        self.scopes.write(out);
        self.sites.write(out);
        self.types.write(out);
        self.addresses.write(out);
        self.variables.write(out);
        self.result.write(out);
        if !self.handlers.is_empty() {
            self.handlers.write(out);
        }
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        Some(Self {
            sources: Field::read(input)?,
            scopes: Field::read(input)?,
            sites: Field::read(input)?,
            types: Field::read(input)?,
            addresses: Field::read(input)?,
            variables: Field::read(input)?,
            result: Field::read(input)?,
            handlers: if input.is_empty() {
                Vec::new()
            } else {
                Some(Vec::read(input)?).filter(|it| !it.is_empty())?
            },
        })
    }
}
