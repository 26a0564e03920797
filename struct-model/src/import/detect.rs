//! Tells a file's format from its content, and hands it to its reader.

use super::{content::Content, error::ImportError, related};

const GZIP: &[u8] = b"\x1f\x8b";
/// A compound tag, and the high byte of the length of its name.
const NBT: &[u8] = b"\x0a\x00";

/// Calls a reader, or fails if its feature is off.
macro_rules! read_with {
    ($reader:ident, $feature:literal, $input:expr) => {{
        #[cfg(feature = $feature)]
        let content = super::$reader::read($input);
        #[cfg(not(feature = $feature))]
        let content = Err(ImportError::FeatureOff(concat!("`", $feature, "`")));
        content
    }};
}

pub(super) fn read(bytes: &[u8]) -> Result<Content, ImportError> {
    if bytes.is_empty() {
        Err(ImportError::EmptyFile)
    } else if bytes.starts_with(b"VOX ") {
        read_with!(vox, "vox", bytes)
    } else if bytes.starts_with(b"MTSM") {
        read_with!(mts, "mts", bytes)
    } else {
        related::refuse(bytes)?;
        let is_tagged = bytes.starts_with(GZIP) || bytes.starts_with(NBT);
        if is_tagged { read_tagged(bytes) } else { Err(ImportError::UnknownFormat) }
    }
}

#[cfg(not(any(feature = "schem", feature = "nbt", feature = "litematic")))]
fn read_tagged(_: &[u8]) -> Result<Content, ImportError> {
    Err(ImportError::FeatureOff("`schem`, `nbt` or `litematic`"))
}

/// Reads NBT, gzipped or not, in whichever format its tags show.
#[cfg(any(feature = "schem", feature = "nbt", feature = "litematic"))]
fn read_tagged(bytes: &[u8]) -> Result<Content, ImportError> {
    let inflated = bytes.starts_with(GZIP).then(|| super::inflate::gzip(bytes)).transpose()?;
    let bytes = inflated.as_deref().unwrap_or(bytes);
    related::refuse(bytes)?;
    if !bytes.starts_with(NBT) {
        return Err(ImportError::UnknownFormat);
    }
    let mut root = super::tag::Tag::root(bytes)?.compound()?;
    if let Some(wrapped) = root.get("Schematic").filter(|tag| tag.is_compound()) {
        root = wrapped.compound()?;
    }

    let other = |what, cure| Err(ImportError::RelatedFormat { what, cure });
    if root.has("Regions") {
        read_with!(litematic, "litematic", &root)
    } else if root.has("Width") && root.get("Blocks").is_some_and(|tag| tag.bytes().is_ok()) {
        other("an old MCEdit .schematic file", related::AS_SCHEM)
    } else if root.has("Width") {
        read_with!(schem, "schem", &root)
    } else if root.has("size_x") {
        other("a Structurize .blueprint file", related::AS_SCHEM)
    } else if root.has("size") || root.has("blocks") {
        read_with!(nbt, "nbt", &root)
    } else {
        other("NBT data without a structure, such as level.dat", "use a .schem or structure .nbt")
    }
}
