//! Tells a file's format from its content.

use super::{ImportError, Model};

pub(super) const GZIP: &[u8] = b"\x1f\x8b";
/// A compound tag, and the high byte of the length of its name.
pub(super) const NBT: &[u8] = b"\x0a\x00";

const AS_VOX: &str = "convert it to MagicaVoxel .vox";
pub(super) const AS_SCHEM: &str = "load it in its editor and save it as Sponge .schem";

/// Leading bytes, the format that they mean, and what to do about it.
const RELATED: &[(&[u8], &str, &str)] = &[
    (b"\x0a\x00\x00\x03\x0e\x00format_version", "a Bedrock .mcstructure", AS_SCHEM),
    (b"\x0a\xe5\xbb\x36", "an Axiom .bp blueprint", AS_SCHEM),
    (b"5:return", "a Luanti WorldEdit .we file", "save it as .mts with //mtschemcreate"),
    (b"Kvxl", "a Slab6 .kv6 file", AS_VOX),
    (b"\x01\x01\x00\x00", "a Qubicle .qb file", AS_VOX),
    (b"QB 2", "a Qubicle .qbt file", AS_VOX),
    (b"QBCL", "a Qubicle .qbcl file", AS_VOX),
    (b"GOX ", "a Goxel .gox file", AS_VOX),
    (b"#binvox", "a .binvox file", AS_VOX),
    (b"glTF", "a .glb mesh", "turn it into voxels and save those as .vox"),
    (b"\x93NUMPY", "a NumPy .npy array", AS_VOX),
    (b"PK\x03\x04", "a zip archive", "unpack it and use a structure file from inside"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"),
];

pub(super) fn read(bytes: &[u8]) -> Result<Model, ImportError> {
    if bytes.is_empty() {
        return Err(ImportError::EmptyFile);
    }
    if bytes.starts_with(b"VOX ") {
        #[cfg(feature = "vox")]
        return super::vox::read(bytes);
        #[cfg(not(feature = "vox"))]
        return Err(ImportError::FeatureOff("`vox`"));
    }
    if bytes.starts_with(b"MTSM") {
        #[cfg(feature = "mts")]
        return super::mts::read(bytes);
        #[cfg(not(feature = "mts"))]
        return Err(ImportError::FeatureOff("`mts`"));
    }
    if is_slab6(bytes) {
        return Err(ImportError::RelatedFormat { what: "a Slab6 .vox file", cure: AS_VOX });
    }
    refuse_related(bytes)?;
    if bytes.starts_with(GZIP) || bytes.starts_with(NBT) {
        #[cfg(any(feature = "schem", feature = "nbt"))]
        return super::minecraft::read(bytes);
        #[cfg(not(any(feature = "schem", feature = "nbt")))]
        return Err(ImportError::FeatureOff("`schem` or `nbt`"));
    }
    Err(ImportError::UnknownFormat)
}

pub(super) fn refuse_related(bytes: &[u8]) -> Result<(), ImportError> {
    match RELATED.iter().find(|(magic, ..)| bytes.starts_with(magic)) {
        Some(&(_, what, cure)) => Err(ImportError::RelatedFormat { what, cure }),
        None => Ok(()),
    }
}

/// Slab6 has no signature: three sizes, a byte for each cell, and 256 colours.
fn is_slab6(bytes: &[u8]) -> bool {
    let Some(sizes) = bytes.as_chunks::<4>().0.get(..3) else {
        return false;
    };
    let cells: u128 = sizes.iter().map(|&size| u128::from(u32::from_le_bytes(size))).product();
    cells > 0 && 12 + cells + 3 * 256 == bytes.len() as u128
}
