//! An assembled program, and the files that hold one.

mod format;
mod hex;
mod map_codec;

use crate::SourceMap;
use format::MAGIC;
pub use format::{ImageError, VERSION};

/// The magic bytes and five words: version, length, flags, zeroed bytes and program bytes.
const HEADER_BYTES: usize = 28;
const CHECKSUM_BYTES: usize = 4;
const FLAG_NEEDS_FPU: u32 = 1;

/// An assembled program: the start of memory, and what is known about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// Instructions and constants, from the address where a run starts.
    pub bytes: Vec<u8>,
    /// How many bytes after them must be zero when the program starts.
    pub zeroed: u32,
    /// Whether any instruction needs the floating-point unit.
    pub needs_fpu: bool,
    /// What the bytes were made from; empty for raw bytes.
    #[doc(hidden)]
    pub map: SourceMap,
}

impl Image {
    /// A program of which only the bytes are known.
    pub fn raw(bytes: Vec<u8>) -> Self {
        Self {
            bytes,
            ..Self::default()
        }
    }

    /// The bytes of memory that the program needs.
    pub fn memory_bytes(&self) -> u64 {
        self.bytes.len() as u64 + u64::from(self.zeroed)
    }

    /// Whether `file` begins with an image's signature.
    #[doc(hidden)]
    pub fn is_image(file: &[u8]) -> bool {
        file.starts_with(MAGIC)
    }

    /// The image as a file.
    pub fn encode(&self) -> Vec<u8> {
        let map = map_codec::encode(&self.map);
        let length = HEADER_BYTES + self.bytes.len() + map.len() + CHECKSUM_BYTES;
        let flags = if self.needs_fpu { FLAG_NEEDS_FPU } else { 0 };
        let header = [
            VERSION,
            length as u32,
            flags,
            self.zeroed,
            self.bytes.len() as u32,
        ];
        let mut file = MAGIC.to_vec();
        file.extend(header.into_iter().flat_map(u32::to_le_bytes));
        file.extend(&self.bytes);
        file.extend(map);
        file.extend(crc32fast::hash(&file).to_le_bytes());
        file
    }

    /// Reads a file that [`encode`](Self::encode) wrote.
    pub fn decode(file: &[u8]) -> Result<Self, ImageError> {
        let contents = checked(file)?;
        let malformed = |what, offset| ImageError::Malformed { what, offset };
        let [flags, zeroed, length] = [16, 20, 24].map(|offset| word(contents, offset));
        if flags & !FLAG_NEEDS_FPU != 0 {
            return Err(malformed("an unknown flag", 16));
        }
        let bytes = contents[HEADER_BYTES..].get(..length as usize);
        let bytes = bytes
            .ok_or(malformed("a program longer than the file", 24))?
            .to_vec();
        let map = map_codec::decode(contents, HEADER_BYTES + bytes.len())?;
        Ok(Self {
            bytes,
            zeroed,
            needs_fpu: flags & FLAG_NEEDS_FPU != 0,
            map,
        })
    }
}

/// `file` without its checksum, once its signature, version, length and checksum are right.
fn checked(file: &[u8]) -> Result<&[u8], ImageError> {
    let require = |expected: usize| match file.len() {
        found if found < expected => Err(ImageError::Truncated { found, expected }),
        _ => Ok(()),
    };
    if !Image::is_image(file) && !MAGIC.starts_with(file) {
        return Err(ImageError::Signature);
    }
    require(HEADER_BYTES + CHECKSUM_BYTES)?;
    let (version, length) = (word(file, 8), word(file, 12) as usize);
    if version != VERSION {
        return Err(ImageError::Version(version));
    }
    require(length)?;
    if file.len() > length {
        return Err(ImageError::Malformed {
            what: "more bytes after its end",
            offset: length,
        });
    }
    let contents = &file[..length - CHECKSUM_BYTES];
    let (stored, computed) = (word(file, contents.len()), crc32fast::hash(contents));
    if stored != computed {
        return Err(ImageError::Checksum { stored, computed });
    }
    Ok(contents)
}

fn word(file: &[u8], offset: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|byte| file[offset + byte]))
}
