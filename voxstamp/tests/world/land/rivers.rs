//! "A river runs uphill, ends in a field or hangs over a cave."

use voxstamp::{DenseMap, IVec3, Region, Terrain, World};

use super::{CONTINENT, around, load};
use crate::kit::{generate, whole};

/// The middles of some rivers that start at different places.
pub(super) fn some(world: &World, count: usize) -> Vec<Vec<[i32; 2]>> {
    let cells =
        (0..).map(|index: i32| [index / 30 * 160, index % 30 * 160]).take(100 * count.max(9));
    let rivers = cells.map(|[x, z]| world.formula_terrain().unwrap().river_from(x, z));
    let rivers: Vec<_> = rivers.filter(|river| !river.is_empty()).take(count).collect();
    assert_eq!(rivers.len(), count);
    rivers
}

/// Every column along a line of corners.
fn columns(corners: &[[i32; 2]]) -> impl Iterator<Item = [i32; 2]> {
    corners.windows(2).flat_map(|pair| {
        let way = [0, 1].map(|axis| pair[1][axis] - pair[0][axis]);
        let steps = way[0].abs().max(way[1].abs());
        (1..=steps).map(move |step| {
            [0, 1].map(|axis| pair[0][axis] + (2 * way[axis] * step + steps).div_euclid(2 * steps))
        })
    })
}

/// Fails if water lies over air, or beside air that is not itself over water. It counts the water.
fn assert_no_spill(world: &World, map: &DenseMap) -> usize {
    let iso = world.iso();
    let is_air = |at| map.get(at).is_some_and(|word| word.density() < iso.level());
    let water = || map.iter().filter(|(_, word)| word.is_liquid(iso)).map(|(at, _)| at);
    for at in water() {
        assert!(!is_air(at + IVec3::NEG_Y), "water hangs at {at}");
        for side in [IVec3::X, IVec3::NEG_X, IVec3::Z, IVec3::NEG_Z].map(|side| at + side) {
            let landing =
                (0..).map(|down| side + IVec3::NEG_Y * down).find(|&at| !is_air(at)).unwrap();
            let falls_into_water = map.get(landing).is_none_or(|word| word.is_liquid(iso));
            assert!(landing == side || falls_into_water, "water spills at {at}");
        }
    }
    water().count()
}

#[test]
fn a_hundred_rivers_descend_to_the_sea_or_a_lake_between_their_banks() {
    let world = load(CONTINENT);
    let land = world.formula_terrain().unwrap();
    let (mut seas, mut lakes, mut walked) = (0, 0, 0);
    for river in some(&world, 100) {
        let mut level = i32::MAX;
        let middle: Vec<_> = columns(&river).collect();
        for (at, (column, _)) in middle.iter().zip(land.scattered(&middle).unwrap()) {
            assert!(column.water() > column.soil(), "the river is dry at {at:?}");
            assert!(column.water() <= level, "the river rises at {at:?}");
            level = column.water();
        }
        let [x, z] = river[river.len() - 1];
        let is_level = |[dx, dz]: [i32; 2]| land.column(x + dx, z + dz).water() == level;
        let is_lake = [[7, 0], [-7, 0], [0, 7], [0, -7]].into_iter().all(is_level);
        assert!(level == 0 || is_lake, "the river ends in a field at {x},{z}");
        *if level == 0 { &mut seas } else { &mut lakes } += 1;
        for &at in middle.iter().step_by(test_kit::effort(150, 20)) {
            let mut map = DenseMap::new(whole(around(&world, at, [28, 24, 28]))).unwrap();
            land.fill(&mut map);
            assert!(assert_no_spill(&world, &map) > 0);
        }
        walked += middle.len();
    }
    assert!(seas >= 5 && lakes >= 5 && walked > 20_000, "{seas} and {lakes} in {walked}");
}

#[test]
fn caves_and_levelled_ground_let_no_water_out() {
    // Half of the ground is hollow, up to the surface, and pits are dug all over it.
    let world = load(
        "version = 3
        structures.pit = { generator = 'boulder', width = 7, ground = { kind = 'level', blend = 4, max_change = 30 } }
        layers = [{ name = 'pits', kind = 'grid', cell = 16, entries = [{ structure = 'pit', sink = 3 }] }]
        [terrain]
        kind = 'formula'
        height = '60 + 50 * noise(900, 3)'
        hollow = 'noise3(30) > 0'
        rivers = {}",
    );
    let (bare, mut water, mut dug) = (world.without_structures(), 0, 0);
    for (nth, river) in some(&world, 6).into_iter().enumerate() {
        for at in [river[river.len() / 2], river[river.len() - 1]] {
            let region: Region = whole(around(&world, at, [48, 32, 48]));
            let map =
                if nth == 0 { generate(&world, region) } else { world.generate(region).unwrap() };
            let base = bare.generate(region).unwrap();
            water += assert_no_spill(&world, &map).min(assert_no_spill(&world, &base));
            let is_dug =
                |(new, old): &(&voxstamp::Word, &voxstamp::Word)| new.solid() < old.solid();
            dug += map.words().iter().zip(base.words()).filter(is_dug).count();
        }
    }
    assert!(water > 2000 && dug > 2000, "{water} voxels of water, and {dug} dug");
}
