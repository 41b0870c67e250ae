//! What marks a file as an image, and why one may not be.

/// The first bytes of an image file. The high bit keeps it from being taken for text.
pub(super) const MAGIC: &[u8; 8] = b"\x89HAMBLIN";

/// The version of the image format, and of the instruction set, that this crate reads and writes.
pub const VERSION: u32 = 1;

/// Why a file is not an image that can be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// It does not begin as an image does.
    #[error("it is not a Hamblin image: its first {} bytes are not the signature", MAGIC.len())]
    Signature,
    /// It is in the format of another release.
    #[error("it is an image of format version {0}, and this release reads version {VERSION}")]
    Version(u32),
    /// Its end is missing.
    #[error("the image is truncated: it ends at byte {found} of at least {expected}")]
    Truncated {
        /// The bytes that it has.
        found: usize,
        /// The bytes that it must have.
        expected: usize,
    },
    /// Its bytes have changed since it was written.
    #[error(
        "the image is corrupt: its checksum is {stored:08x}, but its bytes give {computed:08x}"
    )]
    Checksum {
        /// The checksum in the file.
        stored: u32,
        /// The checksum of the bytes before it.
        computed: u32,
    },
    /// A field holds what no image can.
    #[error("the image is corrupt: {what} at byte {offset}")]
    Malformed {
        /// What was found.
        what: &'static str,
        /// Where, from the start of the file.
        offset: usize,
    },
}
