use struct_model::{
    VoxelKind,
    import::{Format, ImportError, ImportOptions, Limit, Model},
};

use crate::{assert_over, assert_refused, error, files::*, named, stamp, stamp_with, table};

/// Indices 1 to 4 of the default palette.
const NAMES: [&str; 4] = ["#ffffff", "#ffffcc", "#ffff99", "#ffff66"];

fn dot(index: u8) -> Vec<u8> {
    model([1, 1, 1], &[[0, 0, 0, index]])
}

#[test]
fn z_up_becomes_y_up() {
    let voxels = [[0, 0, 0, 1], [1, 0, 0, 2], [0, 2, 0, 3], [0, 0, 3, 4], [4, 4, 4, 0]];
    let file = vox(&[chunk("NOTE", b"unknown"), model([5, 6, 7], &voxels)]);
    let read = Model::read(&file).unwrap();
    assert_eq!((read.format(), read.version()), (Format::Vox, Some(200)));
    let stamp = stamp(&file);
    let [a, b, c, d] = NAMES;
    assert_eq!(named(&stamp), [([0, 0, 0], c), ([0, 0, 2], a), ([0, 3, 2], d), ([1, 0, 2], b)]);
    assert_eq!(stamp.anchor().to_array(), [1, 0, 1]);
    assert!(stamp.voxels().all(|(_, voxel)| matches!(voxel.kind(), VoxelKind::Blended(255, _))));
    assert_eq!(stamp_with(&file, &ImportOptions::new().with_trim(false)).size(), [5, 7, 6].into());
}

#[test]
fn the_default_palette_agrees_with_dot_vox() {
    let voxels: Vec<_> = (0..255).map(|x| [x, 0, 0, x + 1]).collect();
    let stamp = stamp(&vox(&[model([255, 1, 1], &voxels)]));
    assert_eq!(stamp.voxel_count(), 255);
    for ((_, voxel), color) in stamp.voxels().zip(dot_vox::DEFAULT_PALETTE.iter()) {
        let row = stamp.materials().get(voxel.word().material()).unwrap();
        assert_eq!(row.color(), [color.r, color.g, color.b]);
    }
}

#[test]
fn indices_of_one_colour_stay_apart() {
    let colors = chunk("RGBA", &[0x12, 0x34, 0x56, 0xff].repeat(256));
    let file = vox(&[model([2, 1, 1], &[[0, 0, 0, 9], [1, 0, 0, 4]]), colors]);
    assert_eq!(named(&stamp(&file)), [([0, 0, 0], "#123456-9"), ([1, 0, 0], "#123456")]);
    assert_eq!(Model::read(&file).unwrap().palette_indices(), [(4, "#123456"), (9, "#123456-9")]);
}

#[test]
fn every_pair_of_rotations_follows_the_formula() {
    let (size, voxels) = ([2, 3, 4], [[0, 0, 0, 2], [1, 2, 0, 3], [0, 1, 3, 4]]);
    let turn = |code: usize, v: [f64; 3]| {
        let columns = [code & 3, code >> 2 & 3, 3 - (code & 3) - (code >> 2 & 3)];
        [0, 1, 2].map(|row| v[columns[row]] * if code >> (4 + row) & 1 == 1 { -1.0 } else { 1.0 })
    };
    let plus = |a: [f64; 3], b: [f64; 3]| [0, 1, 2].map(|i| a[i] + b[i]);
    let codes = || (0..8).flat_map(|signs| [1, 2, 4, 6, 8, 9].map(|columns| signs << 4 | columns));
    for (outer, inner) in codes().flat_map(|outer| codes().map(move |inner| (outer, inner))) {
        let stamp = stamp(&vox(&[
            dot(1),
            model(size, &voxels),
            shape(4, &[(1, &[])]),
            group(0, &[1, 2]),
            shape(1, &[(0, &[])]),
            transform(2, &[], 3, -1, &[&[("_r", &outer.to_string()), ("_t", "40 -50 60")]]),
            transform(3, &[], 4, -1, &[&[("_r", &inner.to_string()), ("_t", "1 -3 7")]]),
        ]));
        let found = named(&stamp);
        let at = |name| glam::IVec3::from(found.iter().find(|voxel| voxel.1 == name).unwrap().0);
        for voxel in voxels {
            let centred = [0, 1, 2].map(|i| f64::from(voxel[i]) + 0.5 - f64::from(size[i] / 2));
            let moved = turn(outer, plus(turn(inner, centred), [1.0, -3.0, 7.0]));
            let [x, y, z] = plus(moved, [40.0, -50.0, 60.0]).map(|c| c.floor() as i32);
            let offset = at(NAMES[usize::from(voxel[3]) - 1]) - at(NAMES[0]);
            assert_eq!(offset.to_array(), [x, z, -y], "rotations {outer} and {inner}");
        }
    }
}

#[test]
fn hidden_parts_and_later_frames_are_left_out() {
    let stamp = stamp(&vox(&[
        [dot(1), dot(2)].concat(),
        group(0, &[1, 2, 3, 4]),
        transform(1, &[], 9, -1, &[&[]]),
        transform(2, &[("_hidden", "1")], 9, 0, &[&[("_t", "1 0 0")]]),
        transform(3, &[], 9, 7, &[&[("_t", "2 0 0")]]),
        transform(
            4,
            &[],
            9,
            0,
            &[&[("_f", "8"), ("_t", "3 0 0")], &[("_f", "5"), ("_t", "900 0 0")]],
        ),
        shape(9, &[(0, &[("_f", "3")]), (1, &[("_f", "2")])]),
        layer(7, &[("_hidden", "1")]),
        layer(0, &[("_hidden", "0")]),
    ]));
    assert_eq!(named(&stamp), [([0, 0, 0], NAMES[1]), ([900, 0, 0], NAMES[1])]);
    let frames = vox(&[chunk("PACK", &ints(&[2])), dot(1), dot(2)]);
    assert_eq!(table(&crate::stamp(&frames)), [NAMES[0]]);
}

#[test]
fn a_covered_colour_is_not_a_material() {
    let nodes = [group(0, &[1, 2]), shape(1, &[(0, &[])]), shape(2, &[(1, &[])])];
    assert_eq!(table(&stamp(&vox(&[dot(1), dot(2), nodes.concat()]))), [NAMES[1]]);
}

#[test]
fn empty_files_give_an_empty_stamp() {
    for file in [vox(&[]), vox(&[model([4, 4, 4], &[])]), vox(&[group(0, &[])])] {
        assert_eq!(stamp(&file).size(), [0; 3].into());
    }
}

#[test]
fn faults_are_named() {
    let moved = |key, value| vox(&[transform(0, &[], 1, 0, &[&[(key, value)]]), group(1, &[])]);
    assert!(matches!(error(&vox(&[group(0, &[1]), group(1, &[0])])), ImportError::Cycle(0)));
    assert_refused(&vox(&[group(0, &[5])]), "node 5");
    assert_refused(&vox(&[shape(0, &[(3, &[])])]), "model 3");
    assert_refused(&vox(&[group(0, &[]), group(0, &[])]), "two scene nodes");
    assert_refused(&moved("_r", "0"), "`_r` = `0`");
    assert_refused(&moved("_t", "1 2"), "`_t` = `1 2`");
    assert_refused(&moved("_t", "-2147483648 0 0"), "a node lies over");
    assert_refused(&vox(&[model([1, 1, 1], &[[0, 1, 0, 1]])]), "outside its model");
    assert_refused(&vox(&[chunk("SIZE", &ints(&[1, 1, 1]))]), "pairs");
    assert_refused(&vox(&[chunk("SIZE", &ints(&[1, 1, 1])), chunk("TDCZ", &[])]), "Teardown");
    assert_refused(&[ints(&[2, 2, 2]), vec![0; 8 + 768]].concat(), "Slab6");
    assert_refused(&[b"VOX ", &ints(&[300])[..]].concat(), "version 300");
}

#[test]
fn small_files_with_huge_claims_are_refused() {
    assert_refused(&vox(&[model([i32::MAX; 3], &[])]), "limit of 4096");
    let claim = [chunk("SIZE", &ints(&[1, 1, 1])), chunk("XYZI", &ints(&[i32::MAX]))];
    assert_refused(&vox(&claim), "truncated");

    let doubling =
        |leaf: Vec<u8>| vox(&[(0..60).flat_map(|id| group(id, &[id + 1, id + 1])).collect(), leaf]);
    let leaf = shape(60, &[(0, &[])]);
    assert_over(&doubling(group(60, &[])), Limit::SceneNodes);
    assert_over(&doubling([dot(1), leaf.clone()].concat()), Limit::Instances);
    assert_over(&doubling([model([1; 3], &[[0, 0, 0, 1]; 1000]), leaf].concat()), Limit::Voxels);
    assert_over(&vox(&(0..600).map(|id| group(id, &[id + 1])).collect::<Vec<_>>()), Limit::Nesting);

    let far = transform(2, &[], 1, 0, &[&[("_t", "0 5000 0")]]);
    assert_refused(
        &vox(&[dot(1), group(0, &[1, 2]), shape(1, &[(0, &[])]), far]),
        "5001 voxels long",
    );
}
