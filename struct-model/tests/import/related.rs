//! A format that is not read is named for what it is, and never called damaged.

use crate::{assert_refused, files::*};

#[test]
fn a_bedrock_structure_is_known_whichever_key_comes_first() {
    let version = &b"\x03\x0e\0format_version\x01\0\0\0"[..];
    let size = &[&b"\x09\x04\0size\x03"[..], &ints(&[3, 1, 1, 1])].concat()[..];
    let structure = &b"\x0a\x09\0structure\0"[..];
    let origin = &[&b"\x09\x16\0structure_world_origin\x03"[..], &ints(&[3, 0, 0, 0])].concat()[..];
    let mut keys = [version, size, structure, origin];
    for _ in 0..keys.len() {
        keys.rotate_left(1);
        let file = [b"\x0a\0\0", &keys.concat()[..], b"\0"].concat();
        assert_refused(&file, ".mcstructure");
        assert_refused(&gzip(&file), ".mcstructure");
    }
}

#[test]
fn every_version_of_a_world_edit_file_is_known() {
    let files = [
        "5:return {{[\"x\"]=0}}",
        "5:local _={}",
        "return { { x = 0 } }",
        "0 -1 2 default:stone 0 0\n",
    ];
    files.iter().for_each(|file| assert_refused(file.as_bytes(), ".we file"));
}

#[test]
fn a_qubicle_file_is_known_however_it_spells_its_version() {
    for version in [0x0101, 0x0101_0000, 0] {
        assert_refused(&ints(&[version, 0, 1, 1, 0, 2, 77]), ".qb file");
    }
}
