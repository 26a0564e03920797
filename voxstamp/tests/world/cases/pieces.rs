//! Random structures of pieces: roads that may drape, with huts beside them and caps at their ends.

use proptest::prelude::*;
use voxstamp::{
    Assembly, Choice, Connector, Entry, Facing, Grid, GridBox, Layer, Level, Materials, Member,
    Piece, Pool, Rotate, Scatter, Stamp, Structure, Voxel, Word,
    map_format::Chance,
    struct_assemble::{BlockRule, Blocks, Part, Processor},
};

use super::{Case, Dice, cases, materials::NAMES};

/// Worlds whose first layer has the structure `town`.
pub(crate) fn towns() -> impl Strategy<Value = Case> {
    cases().prop_map(|case| Case { pieces: true, ..case })
}

/// Worlds of which some have towns, and some have stamps that shape the ground.
pub(crate) fn mixed() -> impl Strategy<Value = Case> {
    let worlds = (prop_oneof![2 => cases(), 1 => towns()], prop::bool::weighted(0.3));
    worlds.prop_map(|(case, grounded)| Case { grounded, ..case })
}

pub(crate) fn town(dice: &mut Dice) -> Assembly {
    let (way, door) = (Connector::new("way").with_pool("roads"), Connector::new("door"));
    let length = 4 + dice.roll(7) as i32;
    let road = Piece::from_part("road", part(dice, [3, 2, length], false))
        .with_drape(!dice.one_in(3))
        .with_water_depth(0..=999)
        .with_max_slope(9.0)
        .with_connector([1, 0, 0], Facing::North, way.clone())
        .with_connector([1, 0, length - 1], Facing::South, way.clone())
        .with_connector([0, 0, 1], Facing::West, way.clone())
        .with_connector([2, 0, 2], Facing::East, door.clone().with_pool("huts"));
    let size = [0; 3].map(|_| 3 + dice.roll(6) as i32);
    let hut = Piece::from_part("hut", part(dice, size, true)).with_water_depth(0..=999);
    let hut = Member::new(hut.with_connector([0, 0, 1], Facing::West, door));
    let mut roads = Pool::new().with_member(road);
    if dice.one_in(2) {
        let post = Piece::from_part("post", part(dice, [1, 3, 1], false));
        roads = roads.with_cap(post.with_connector([0; 3], Facing::North, way));
    }
    let huts = Pool::new().with_member(dice.maybe(3, hut, |hut, _| hut.with_count(1..=3)));
    let town = Assembly::new("roads").with_pool("roads", roads).with_pool("huts", huts);
    let town = town.with_depth(2 + dice.roll(4)).with_radius(14 + dice.roll(12));
    let town = town.with_rotate(Rotate::Yaw).with_mirror(dice.one_in(2));
    dice.maybe(3, town, |town, dice| town.with_pieces(2..=3 + dice.roll(12)))
}

fn part(dice: &mut Dice, size: [i32; 3], is_hut: bool) -> Part {
    let mut stamp = Stamp::builder();
    let ids = NAMES.map(|name| stamp.material(name, [9; 3]).unwrap());
    stamp.states(dice.one_in(2)).anchor([0; 3]).marker("spot", [0, 1, 0], Facing::East);
    for at in GridBox::from_corners([0; 3], size).positions() {
        let (id, amount) = (dice.pick(&ids), 1 + dice.roll(255) as u8);
        let voxels = [
            Voxel::forced(Word::dry(255, id)),
            Voxel::solid(id),
            Voxel::solid(id).with_chance(Chance::ratio(1, 2)),
            Voxel::blended(amount, id),
            Voxel::AIR,
            Voxel::CARVE,
        ];
        stamp.set(at.to_vec(), dice.pick(&voxels));
    }
    let mut structure = Structure::new(stamp.build().unwrap());
    structure = dice.maybe(3, structure, |own, _| own.with_material_set("red", NAMES));
    if is_hut {
        structure = dice.maybe(3, structure, |own, _| own.with_foundation("stone", 24));
        structure = dice.maybe(3, structure, |own, dice| own.with_clearance(dice.roll(5)));
        structure = dice.maybe(2, structure, |own, _| own.with_ground(Level::new()));
    }
    dice.maybe(2, Part::new(structure), |part, dice| part.with_processor(processor(dice)))
}

fn processor(dice: &mut Dice) -> Processor {
    let mut materials = Materials::new();
    let moss = Voxel::solid(materials.intern("moss", [9; 3]).unwrap());
    let rules = [
        BlockRule::replace(Blocks::named(["red"]), moss).with_chance(Chance::ratio(1, 2)),
        BlockRule::skip(Blocks::named(["blue"])).with_existing(Blocks::named(["air", "water"])),
    ];
    dice.maybe(3, Processor::new(materials, rules), |own, _| own.with_limit(1..=4))
}

pub(super) fn layer(dice: &mut Dice, name: String) -> Layer {
    let layer = match dice.one_in(4) {
        true => Layer::new(name, Scatter::new(24).with_falloff(1.2)),
        false => Layer::new(name, Grid::new(24 + dice.roll(24)).with_overlap(true)),
    };
    let layer = layer.with_choice(dice.pick(&[Choice::Fair, Choice::LongestFirst]));
    let layer = layer.with_entry(Entry::new("town").with_frequency(0.8));
    dice.maybe(2, layer, |layer, _| layer.with_entry(Entry::new("b").with_frequency(0.3)))
}
