use fearless_simd::Level;
use map_format::{
    Chance, DenseMap, GridBox, Hash, Iso, Lod, Material, Materials, Region, WORLD_LIMIT, Word,
};
use struct_model::{Orientation, Rotate, Stamp, Structure, Voxel};
use test_kit::Dice;

use super::shuffled;
use crate::{Blend, Placement, Placer, Prefab, Rules};

const NAMES: [&str; 3] = ["a", "b", "m:oak_log[axis=x]"];

/// With `kinds` above 2, it may be neither dry nor flooded.
fn word(dice: &mut Dice, ids: &[Material], kinds: u32) -> Word {
    let (amount, material) =
        ([0, 255, dice.roll(256) as u8][dice.roll(3) as usize], dice.pick(ids));
    match dice.roll(kinds) {
        0 => Word::dry(amount, material),
        1 => Word::flooded(amount, material),
        _ => Word::new(dice.roll(256) as u8, amount, material).with_flag(dice.one_in(2)),
    }
}

fn voxel(dice: &mut Dice, ids: &[Material], kinds: u32, word_kinds: u32) -> Voxel {
    match dice.roll(kinds) {
        0 => Voxel::blended(dice.roll(256) as u8, dice.pick(ids)),
        1 => Voxel::solid(dice.pick(ids)).with_chance(Chance::ratio(dice.roll(4), 3)),
        2 => Voxel::forced(word(dice, ids, word_kinds)),
        3 => Voxel::AIR,
        _ => Voxel::CARVE,
    }
}

/// A voxel that is wholly solid.
fn block(dice: &mut Dice, ids: &[Material]) -> Voxel {
    let voxel = match dice.one_in(3) {
        true => Voxel::forced(Word::dry(255, dice.pick(ids))),
        false => Voxel::blended(255, dice.pick(ids)),
    };
    voxel.with_chance(Chance::ratio(1 + dice.roll(4), 3))
}

fn structure(dice: &mut Dice, word_kinds: u32, is_blocky: bool) -> Structure {
    let mut stamp = Stamp::builder();
    let [a, b, log] = NAMES.map(|name| stamp.material(name, [0; 3]).unwrap());
    let (size, kinds) = ([0; 3].map(|_| 1 + dice.roll(24)), 1 + dice.roll(5));
    for _ in 0..dice.roll(1500) {
        let ids = [a, b, log, Material::AIR];
        let voxel =
            if is_blocky { block(dice, &ids) } else { voxel(dice, &ids, kinds, word_kinds) };
        stamp.set(size.map(|side| dice.roll(side) as i32), voxel);
    }
    stamp.set([0; 3], Voxel::solid(a)).states(dice.one_in(2));
    for _ in 0..dice.roll(2) * dice.roll(6) {
        stamp.slice_chance(dice.roll(size[1]) as i32, Chance::ratio(1, 2));
    }
    let structure = Structure::new(stamp.build().unwrap()).with_foundation("b", dice.roll(6));
    let clearance = u32::from(dice.one_in(if is_blocky { 12 } else { 2 })) * dice.roll(5);
    let structure = structure.with_rotate(Rotate::All).with_clearance(clearance);
    let structure = dice.maybe(4, structure, |structure, _| structure.with_replace(["a", "air"]));
    dice.maybe(3, structure, |structure, _| {
        let structure = structure.with_material_set("a", ["b", NAMES[2]]);
        structure.with_material_set("b", ["a", "b"]).with_material_set("air", ["a"])
    })
}

fn region(dice: &mut Dice, centre: i32, depth: Option<u32>) -> Region {
    let min = [0; 3].map(|_| centre - 20 + dice.roll(30) as i32);
    let size = [8 + dice.roll(40), 8 + dice.roll(40), depth.unwrap_or(8 + dice.roll(50))];
    let lod = Lod::new(dice.roll(2) * dice.roll(4)).unwrap();
    Region::new(GridBox::new(min, size).unwrap(), lod).unwrap()
}

fn levels() -> Vec<Level> {
    map_format::simd::levels().into_iter().map(|(_, level)| level).collect()
}

#[test]
fn every_instruction_level_equals_the_reference() {
    let (cases, mut changed) = (test_kit::effort(42, 420), 0);
    for case in 0..cases {
        let dice = &mut Dice::new(case ^ test_kit::seed() << 32);
        let iso = Iso::new(1 + dice.roll(255)).unwrap();
        let blend = [Blend::Strongest, Blend::ChannelMax][usize::from(case % 5 == 0)];
        let rules = Rules::new().with_blend(blend).with_iso(iso).with_water(Material::from_bits(9));
        // No order, one for each coding, and one that does not know the ids in use.
        let (rules, highest) = match case % 7 {
            0 | 1 => (rules, 10),
            2 | 3 => (shuffled(rules, 10, 3, dice), 10),
            4 => (shuffled(rules, 900, 3, dice), 900),
            5 => (shuffled(rules, 9000, 20, dice), 9000),
            _ => (shuffled(rules, 10, 3, dice), 30_000),
        };
        let (mut materials, mut ids) = (Materials::new(), vec![Material::AIR]);
        for name in NAMES {
            ids.push(Material::from_bits(1 + dice.roll(highest - 1)));
            materials.insert(ids[ids.len() - 1], name, [0; 3]).unwrap();
        }
        let (centre, word_kinds) =
            ([0, WORLD_LIMIT - 70, 20 - WORLD_LIMIT][case as usize % 3], 2 + dice.roll(3) / 2);
        let is_blocky = case % 4 < 2 && case % 3 != 0;
        let structures = [0; 3].map(|_| structure(dice, word_kinds, is_blocky));
        let prefabs = structures.map(|own| Prefab::variants(&own, &mut materials, iso).unwrap());
        let place = |_| {
            let anchor = [0; 3].map(|_| centre - 20 + dice.roll(70) as i32);
            Placement::new(&prefabs[dice.roll(3) as usize][0], anchor)
                .with_orientation(Orientation::from_index(dice.roll(48)).unwrap())
                .with_hash(Hash::new(dice.roll(u32::MAX).into()))
                .with_foundation(dice.roll(6))
                .with_flood(dice.one_in(2).then_some(anchor[1] + 3))
        };
        let mut placements = [0; 16].map(place).to_vec();
        let own = region(dice, centre, None);
        let sample = |_| match dice.one_in(9) {
            true => voxel(dice, &ids, 5, word_kinds).word(),
            false => Word::from_bits(0),
        };
        let loose = Prefab::loose(own, own.positions().map(sample).collect()).unwrap();
        placements
            .extend((!is_blocky).then(|| Placement::loose(&loose).with_flood(Some(centre + 5))));
        // Each placer serves maps of several shapes, so keys that it leaves behind would show.
        let mut placers: Vec<_> =
            levels().into_iter().map(|level| Placer::at_level(rules, Some(level))).collect();
        for _ in 0..4 {
            let region = region(dice, centre, (case % 2 == 0).then_some(32));
            let (mut terrain, kinds) = (DenseMap::new(region).unwrap(), 2 + dice.roll(4) / 3);
            terrain.words_mut().fill_with(|| word(dice, &ids, kinds));
            terrain.words_mut().chunks_mut(100).step_by(2).for_each(|words| words.fill(Word::AIR));
            let mut expected = terrain.clone();
            Placer::reference(rules).place(&mut expected, &placements);
            changed += u64::from(expected != terrain);
            for (placer, level) in placers.iter_mut().zip(levels()) {
                let mut map = terrain.clone();
                placer.place(&mut map, placements.iter().rev());
                let wrong = map.iter().zip(expected.iter()).find(|(a, b)| a != b);
                assert_eq!(wrong, None, "case {case} at {level:?}");
            }
        }
    }
    assert!(changed > 3 * cases, "only {changed} maps changed");
}

#[test]
fn maps_at_the_limits_of_16_bit_offsets_equal_the_reference() {
    let dice = &mut Dice::new(test_kit::seed());
    let mut stamp = Stamp::builder();
    let ids = ["a", "b"].map(|name| stamp.material(name, [0; 3]).unwrap());
    // Flat and wide, so that its planes are cut into bands.
    for _ in 0..3000 {
        stamp
            .set([dice.roll(70), dice.roll(4), dice.roll(70)].map(|c| c as i32), block(dice, &ids));
    }
    let prefab = Prefab::new(&stamp.build().unwrap(), &mut Materials::new()).unwrap();
    let long = 1 << 14;
    for size in [[256, 256, 8], [257, 256, 8], [2, 2, long], [2, long, 2], [2, 2, 3 * long]] {
        let region = Region::full([0; 3], size).unwrap();
        let place = |turn: Orientation| {
            let end = dice.roll(2);
            let anchor = size.map(|side| (end * side) as i32 + dice.offset(2));
            Placement::new(&prefab, anchor).with_orientation(turn)
        };
        let placements: Vec<_> = Orientation::all().map(place).collect();
        let placed = |level| {
            let mut map = DenseMap::new(region).unwrap();
            Placer::at_level(Rules::new(), level).place(&mut map, &placements);
            map
        };
        let expected = placed(None);
        assert!(expected.words().iter().rev().take(64).any(|&word| word != Word::AIR));
        for level in levels() {
            assert!(placed(Some(level)) == expected, "{size:?} at {level:?}");
        }
    }
}

#[test]
fn smooth_stamps_that_force_nothing_equal_the_reference() {
    for case in 0..test_kit::effort(12, 120) {
        let dice = &mut Dice::new(case ^ test_kit::seed() << 32);
        let rules = Rules::new().with_iso(Iso::new(1 + dice.roll(255)).unwrap());
        let rules = if case % 2 == 0 { rules } else { shuffled(rules, 10, 3, dice) };
        let mut stamp = Stamp::builder();
        let ids = ["a", "b"].map(|name| stamp.material(name, [0; 3]).unwrap());
        for _ in 0..1500 {
            stamp.set([0; 3].map(|_| dice.roll(14) as i32), voxel(dice, &ids, 2, 2));
        }
        let prefab = Prefab::new(&stamp.build().unwrap(), &mut Materials::new()).unwrap();
        let placements = [0; 8].map(|_| Placement::new(&prefab, [0; 3].map(|_| dice.offset(9))));
        let region = Region::full([-12; 3], [24, 24, dice.pick(&[27, 32])]).unwrap();
        let mut terrain = DenseMap::new(region).unwrap();
        terrain.words_mut().iter_mut().step_by(97).for_each(|own| *own = word(dice, &ids, 3));
        let placed = |level| {
            let mut map = terrain.clone();
            Placer::at_level(rules, level).place(&mut map, placements);
            map
        };
        let expected = placed(None);
        assert!(expected != terrain);
        for level in levels() {
            assert!(placed(Some(level)) == expected, "case {case} at {level:?}");
        }
    }
}
