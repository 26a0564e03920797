use map_format::{Chance, Iso, Material, Word};
use struct_model::{
    Stamp, Voxel, VoxelKind,
    import::{ImportOptions, MaterialRule, Model, Overwrite, Selector},
};

use crate::{files::*, named, stamp, stamp_with, table};

/// A row of: forced air, blended log, air, forced air, water, forced leaves, air.
fn row() -> Vec<u8> {
    let names = ["air", "a:oak_log", "a:water_source", "a:leaves"];
    let nodes = [(0, 255), (1, 127), (0, 127), (0, 255), (2, 127), (3, 255), (0, 127)];
    mts(4, [7, 1, 1], &[127], &names, &nodes)
}

/// The stamp's first row, a letter for each kind of voxel.
fn kinds(stamp: &Stamp) -> String {
    let letter = |x| match stamp.get([x, 0, 0]).map(Voxel::kind) {
        None => '.',
        Some(VoxelKind::Carve) => 'c',
        Some(VoxelKind::Forced(word)) if word.density() == 0 => 'a',
        Some(VoxelKind::Forced(word)) if word.liquid() > 0 => 'w',
        Some(VoxelKind::Forced(_)) => 'F',
        Some(_) => 'b',
    };
    (0..stamp.size().x as i32).map(letter).collect()
}

fn name(text: &str) -> Selector {
    Selector::Name(text.into())
}

fn pattern(text: &str) -> Selector {
    Selector::Pattern(text.into())
}

#[test]
fn overwrite_chooses_what_is_forced() {
    use Overwrite::*;
    for (overwrite, row_kinds) in
        [(File, "b.awF"), (None, "b..wb"), (Solid, "F..wF"), (All, "FaawF")]
    {
        let options = ImportOptions::new().with_overwrite(overwrite);
        assert_eq!(kinds(&stamp_with(&row(), &options)), row_kinds);
        assert_eq!(
            kinds(&stamp_with(&row(), &options.with_carve(true))),
            row_kinds.replace('a', "c")
        );
    }
}

#[test]
fn any_stamp_can_be_forced_and_made_to_carve() {
    use Overwrite::*;
    let (rock, half) = (Material::from_bits(5), Chance::ratio(1, 2));
    let [shell, core] = [100, 200].map(|solid| Voxel::blended(solid, rock));
    let row = [shell, core, Voxel::AIR, Voxel::liquid(rock), Voxel::forced(Word::dry(255, rock))];
    let mut builder = Stamp::builder();
    for (x, voxel) in (0..).zip(row) {
        builder.set([x, 0, 0], voxel.with_chance(half));
    }
    let stamp = builder.build().unwrap();
    for (overwrite, expected) in
        [(File, "bbawF"), (None, "bb.wb"), (Solid, "bF.wF"), (All, "bFawF")]
    {
        let changed = stamp.with_overwrite(overwrite, Iso::DEFAULT).unwrap();
        assert_eq!(kinds(&changed), expected);
        assert_eq!(changed.get([1, 0, 0]).unwrap().word().solid(), 200);
        assert!(changed.voxels().all(|(_, voxel)| voxel.chance() == half));
    }
    assert_eq!(kinds(&stamp.carving().unwrap()), "bbcwF");
}

#[test]
fn the_box_and_anchor_can_be_chosen() {
    let whole = stamp_with(&row(), &ImportOptions::new().with_trim(false));
    assert_eq!((kinds(&whole).as_str(), whole.anchor()), ("ab.awF.", [3, 0, 0].into()));
    assert_eq!(stamp(&row()).anchor(), [2, 0, 0].into());
    let anchored = stamp_with(&row(), &ImportOptions::new().with_anchor([1, -2, 3]));
    assert_eq!(anchored.anchor(), [1, -2, 3].into());
}

#[test]
fn the_first_matching_rule_decides() {
    let options = ImportOptions::new()
        .with_rule(MaterialRule::skip(pattern("*_lo?")))
        .with_rule(MaterialRule::skip(name("a:laeves")))
        .with_rule(MaterialRule::new(name("a:water_source")).with_liquid(false))
        .with_rule(MaterialRule::new(pattern("*")).with_name("slime").with_liquid(true))
        .with_rule(MaterialRule::skip(name("a:leaves")));
    let stamp = stamp_with(&row(), &options);
    assert_eq!(named(&stamp), [([0, 0, 0], "a:water_source"), ([1, 0, 0], "slime")]);
    assert_eq!((kinds(&stamp).as_str(), table(&stamp).len()), ("bw", 2));
    assert_eq!(Model::read(&row()).unwrap().unmatched_rules(&options), [1, 4]);
}

#[test]
fn palette_indices_merge_and_become_air() {
    let file = vox(&[model([3, 1, 1], &[[0, 0, 0, 7], [1, 0, 0, 200], [2, 0, 0, 8]])]);
    let options = ImportOptions::new()
        .with_rule(MaterialRule::new(Selector::Indices(7..=8)).with_name("wall"))
        .with_rule(MaterialRule::new(Selector::Indices(200..=200)).with_name("air"));
    let stamp = stamp_with(&file, &options);
    assert_eq!((kinds(&stamp).as_str(), table(&stamp)), ("bab", vec!["wall"]));
}

#[test]
fn a_skipped_block_keeps_its_marker_and_does_not_lift_the_anchor() {
    let file = packed(&structure([1, 3, 1], &["jigsaw", "stone"], &[([0; 3], 0), ([0, 2, 0], 1)]));
    let skip = ImportOptions::new().with_rule(MaterialRule::skip(name("jigsaw")));
    let stamp = stamp_with(&file, &skip);
    assert_eq!(named(&stamp), [(stamp.anchor().to_array(), "stone")]);
    assert_eq!(stamp.markers()[0].at() - stamp.anchor(), [0, -2, 0].into());
}

#[test]
fn materials_are_sorted_and_look_like_their_names() {
    let stamp = stamp(&row());
    assert_eq!(table(&stamp), ["a:leaves", "a:oak_log", "a:water_source"]);
    let strongest = |color: [u8; 3]| (0..3).max_by_key(|&channel| color[channel]).unwrap();
    let channels: Vec<_> = stamp.materials().iter().skip(1).map(|m| strongest(m.color())).collect();
    assert_eq!(channels, [1, 0, 2]);
}
