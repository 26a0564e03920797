use map_format::{Chance, Word};
use struct_model::{Voxel, import::Limit};

use crate::{assert_over, assert_refused, files::*, named, stamp};

#[test]
fn x_varies_fastest_and_z_is_negated() {
    let mut nodes = [(0, 0); 2 * 3 * 4];
    (nodes[0], nodes[1], nodes[4], nodes[18]) = ((1, 127), (2, 127), (3, 127), (4, 127));
    let stamp = stamp(&mts(4, [2, 3, 4], &[127; 3], &["air", "o", "x", "y", "z"], &nodes));
    let expected = [([0, 0, 0], "z"), ([0, 0, 3], "o"), ([0, 2, 3], "y"), ([1, 0, 3], "x")];
    assert_eq!(named(&stamp), expected);
}

#[test]
fn each_version_has_its_own_chances() {
    // The version, the parameter, and the chance out of 256.
    let rows = [(1, 0, 256), (1, 51, 51), (2, 0, 0), (2, 255, 256), (3, 127, 127), (4, 127, 256)];
    for (version, param, odds) in rows.into_iter().chain([(4, 32, 65), (4, 0, 0), (4, 128, 0)]) {
        let slices: &[u8] = if version >= 3 { &[255] } else { &[] };
        let stamp = stamp(&mts(version, [1; 3], slices, &["a:b"], &[(0, param)]));
        let found = stamp.get([0; 3]).map(|voxel| (voxel.chance(), voxel.word().flag()));
        let expected = (odds > 0).then_some((Chance::ratio(odds, 256), false));
        assert_eq!(found, expected, "version {version}, parameter {param}");
    }
}

#[test]
fn the_force_bit_forces_and_carves() {
    let names = ["air", "ignore", "a:log", "default:river_water_source"];
    let nodes = [(2, 127), (0, 0), (0, 127), (0, 255), (1, 255), (3, 127), (2, 128 + 32)];
    let stamp = stamp(&mts(4, [7, 1, 1], &[127], &names, &nodes));
    let [log, water] = [names[2], names[3]].map(|name| stamp.materials().id(name).unwrap());
    let expected = [
        (0, Voxel::solid(log)),
        (3, Voxel::AIR),
        (5, Voxel::liquid(water)),
        (6, Voxel::forced(Word::dry(255, log)).with_chance(Chance::ratio(32, 127))),
    ];
    assert_eq!(stamp.voxels().map(|(at, voxel)| (at.x, voxel)).collect::<Vec<_>>(), expected);
}

#[test]
fn slice_chances_follow_the_trim() {
    for (version, always) in [(3, 255), (4, 127)] {
        let nodes = [(0, 0), (1, always), (1, always)];
        let stamp = stamp(&mts(version, [1, 3, 1], &[10, always, 63], &["air", "a"], &nodes));
        assert_eq!(stamp.slice_chances(), [(1, Chance::ratio(63, always.into()))]);
    }
}

#[test]
fn faults_are_named() {
    assert_refused(&mts(5, [1; 3], &[127], &["a"], &[(0, 127)]), "version 5");
    assert_refused(&mts(2, [1; 3], &[], &["a"], &[(1, 127)]), "name 1 of only 1");
    assert_refused(&mts(2, [2, 1, 1], &[], &["a"], &[(0, 127)]), "truncated");
    assert_refused(&mts(2, [1; 3], &[], &["a"], &[(0, 127); 2]), "more nodes");
    assert_over(&mts(2, [u16::MAX; 3], &[], &["a"], &[]), Limit::Cells);
    assert_over(&mts(2, [400; 3], &[], &["a"], &[]), Limit::DecompressedBytes);
}
