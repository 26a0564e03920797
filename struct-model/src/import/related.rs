//! Names the formats that people mistake for the ones that are read.

use super::error::ImportError;

const AS_VOX: &str = "convert it to MagicaVoxel .vox";
pub(super) const AS_SCHEM: &str = "load it in its editor and save it as Sponge .schem";

enum Sign {
    Starts(&'static [u8]),
    /// For a format without a signature.
    Passes(fn(&[u8]) -> bool),
}
use Sign::{Passes, Starts};

/// How a format is told, what it is, and what to do about it.
const RELATED: &[(Sign, &str, &str)] = &[
    (Passes(is_slab6), "a Slab6 .vox file", AS_VOX),
    (Passes(is_bedrock), "a Bedrock .mcstructure", AS_SCHEM),
    (Starts(b"\x0a\xe5\xbb\x36"), "an Axiom .bp blueprint", AS_SCHEM),
    (Passes(is_world_edit), "a Luanti WorldEdit .we file", "save it as .mts with //mtschemcreate"),
    (Starts(b"Kvxl"), "a Slab6 .kv6 file", AS_VOX),
    (Passes(is_qubicle), "a Qubicle .qb file", AS_VOX),
    (Starts(b"QB 2"), "a Qubicle .qbt file", AS_VOX),
    (Starts(b"QBCL"), "a Qubicle .qbcl file", AS_VOX),
    (Starts(b"GOX "), "a Goxel .gox file", AS_VOX),
    (Starts(b"#binvox"), "a .binvox file", AS_VOX),
    (Starts(b"glTF"), "a .glb mesh", "turn it into voxels and save those as .vox"),
    (Starts(b"\x93NUMPY"), "a NumPy .npy array", AS_VOX),
    (Starts(b"PK\x03\x04"), "a zip archive", "unpack it and use a structure file from inside"),
    (
        Starts(b"version https://git-lfs"),
        "a Git LFS pointer",
        "fetch the real file with `git lfs pull`",
    ),
];

pub(super) fn refuse(bytes: &[u8]) -> Result<(), ImportError> {
    let shows = |sign: &Sign| match sign {
        Starts(magic) => bytes.starts_with(magic),
        Passes(test) => test(bytes),
    };
    match RELATED.iter().find(|(sign, ..)| shows(sign)) {
        Some(&(_, what, cure)) => Err(ImportError::RelatedFormat { what, cure }),
        None => Ok(()),
    }
}

/// Three sizes, a byte for each cell, and 256 colours.
fn is_slab6(bytes: &[u8]) -> bool {
    let Some(sizes) = bytes.as_chunks::<4>().0.get(..3) else {
        return false;
    };
    let cells: u128 = sizes.iter().map(|&size| u128::from(u32::from_le_bytes(size))).product();
    cells > 0 && 12 + cells + 3 * 256 == bytes.len() as u128
}

/// Little-endian NBT, whose keys come in any order. The length of a name then has its zero byte second.
fn is_bedrock(bytes: &[u8]) -> bool {
    let is_little_endian =
        matches!(bytes, [10, 0, 0, 1..=12, 1..=255, 0, ..] | [10, 1..=255, 0, ..]);
    let keys: [&[u8]; 3] = [b"\x0e\0format_version", b"\x09\0structure", b"\x04\0size"];
    is_little_endian && keys.iter().any(|key| bytes.windows(key.len()).any(|part| part == *key))
}

/// A Lua table, with a header such as `5:` from version 5 on. Before version 4, a line of text for each
/// node: its position, its name and two parameters.
fn is_world_edit(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let start = start.trim_start_matches('\u{feff}');
    let is_number = |word: &str| word.parse::<i32>().is_ok();
    let header =
        start.split_once(':').filter(|(header, _)| header.split(',').take(1).all(is_number));
    let lua = header.map_or(start, |(_, lua)| lua).trim_start();
    let line: Vec<_> = start.lines().take(1).flat_map(str::split_whitespace).collect();
    let is_node = line.len() == 6 && (0..6).all(|i| is_number(line[i]) == (i != 3));
    is_node || ["return {", "return{", "local _"].iter().any(|opening| lua.starts_with(opening))
}

/// The version, which writers spell in either byte order or leave at zero, then four switches and the
/// number of models.
fn is_qubicle(bytes: &[u8]) -> bool {
    let has_header = bytes.as_chunks::<4>().0.get(..6).is_some_and(|header| {
        header[0].iter().all(|&part| part <= 1)
            && header[1..5].iter().all(|&switch| u32::from_le_bytes(switch) <= 1)
            && (1..1 << 16).contains(&u32::from_le_bytes(header[5]))
    });
    has_header || bytes.starts_with(b"\x01\x01\0\0")
}
