//! Villages on hills: every house is whole and stands on the ground, and every street follows the land.
//!
//! `VOXSTAMP_VILLAGE` may name one more world file to check, whose structure is called `village`.

use std::collections::BTreeMap;

use voxstamp::{DenseMap, GridBox, GridPos, IVec3, Instance, PlacedPiece, Voxel, World};

use crate::kit::{area, generate, load_case, whole};

fn on_hills(keys: &str) -> World {
    load_case(&format!(
        "version = 2\nseed = 11
        structures = {{ village = {{ {keys} }}, oak = {{ generator = 'broadleaf', variants = 2 }} }}
        layers = [
          {{ name = 'villages', kind = 'grid', cell = 256, spacing = 16, entries = [{{ structure = 'village' }}] }},
          {{ name = 'woods', kind = 'grid', cell = 14, avoid = ['villages'], entries = [{{ structure = 'oak' }}] }},
        ]"
    ))
}

/// A piece's own voxels, each at its place before any drape.
fn voxels(piece: &PlacedPiece) -> impl Iterator<Item = (GridPos, Voxel)> {
    let stamp = &piece.piece().parts()[0].structure().variants()[piece.variant()];
    let place = move |at| piece.anchor() + piece.orientation().turn_offset(at - stamp.anchor());
    stamp.voxels().map(move |(at, voxel)| (place(at), voxel))
}

/// Checks a rigid piece, but for the voxels that lie in the `later` pieces inside it.
fn assert_whole_and_grounded(
    world: &World,
    map: &DenseMap,
    house: &PlacedPiece,
    later: &[GridBox],
) {
    let (name, bounds) = (house.name(), house.bounds());
    let is_solid = |at| map.get(at).unwrap().is_solid(world.iso());
    for (at, voxel) in
        voxels(house).filter(|(at, _)| !later.iter().any(|inner| inner.contains(*at)))
    {
        // A legacy element writes no air, so this also finds a hill or a tree that reaches into a room.
        let is_room = voxel == Voxel::AIR && house.ground().is_some_and(|(_, top)| at.y > top);
        if voxel.word().is_solid(world.iso()) || is_room {
            assert_eq!(is_solid(at), !is_room, "{name} in {bounds} is not whole at {at}");
        }
    }
    let Some((_, top)) = house.ground() else { return };
    let under = IVec3::new(bounds.min().x, top.min(bounds.min().y) - 1, bounds.min().z);
    for at in GridBox::new(under, bounds.size().with_y(1)).unwrap().positions() {
        assert!(is_solid(at), "{name} in {bounds} floats over {at}");
    }
}

/// Each column of a street's lowest layer lies on the ground, and no ground covers it.
fn assert_follows_the_land(
    world: &World,
    map: &DenseMap,
    street: &PlacedPiece,
    houses: &[GridBox],
) {
    let terrain = world.terrain().unwrap();
    let natural = terrain.materials();
    let paved = voxels(street)
        .filter(|(at, voxel)| at.y == street.anchor().y - 1 && voxel.word().is_solid(world.iso()));
    for (at, _) in paved {
        let column = GridBox::new(
            [at.x, map.region().bounds().min().y, at.z],
            [1, map.region().shape().y, 1],
        )
        .unwrap();
        // Where a cave leaves only a crust, the street takes the crust's place and has nothing under it.
        let top = terrain.column(at.x, at.z).soil();
        let is_hollow =
            |depth: i32| !terrain.word([at.x, top - depth, at.z].into()).is_solid(world.iso());
        let is_crust = (1..=3).any(is_hollow);
        if is_crust || houses.iter().any(|house| house.meets(column)) {
            continue;
        }
        let words: Vec<_> = column.positions().map(|at| map.get(at).unwrap()).collect();
        let is_land = |word: &voxstamp::Word| {
            word.is_solid(world.iso()) && natural.get(word.material()).is_some()
        };
        let land = words.iter().rposition(is_land).unwrap();
        assert!(
            words[land + 1].is_solid(world.iso()),
            "{} is buried or floats at {at}",
            street.name()
        );
    }
}

fn assert_sound(
    world: &World,
    village: &Instance,
    map: &DenseMap,
    seen: &mut BTreeMap<&str, usize>,
) {
    let pieces = village.pieces();
    let rigid = |pieces: &[PlacedPiece]| -> Vec<_> {
        pieces.iter().filter(|piece| !piece.piece().drapes()).map(PlacedPiece::bounds).collect()
    };
    for (index, piece) in pieces.iter().enumerate() {
        if piece.piece().drapes() {
            assert_follows_the_land(world, map, piece, &rigid(pieces));
        } else {
            let mut later = rigid(&pieces[index + 1..]);
            later.retain(|inner| inner.meets(piece.bounds()));
            assert_whole_and_grounded(world, map, piece, &later);
        }
        *seen
            .entry(if piece.piece().drapes() { "draped pieces" } else { "rigid pieces" })
            .or_default() += 1;
    }
    let jigsaws = world.materials().iter().filter(|row| row.name().contains("jigsaw"));
    for jigsaw in jigsaws {
        assert!(map.words().iter().all(|word| word.material() != jigsaw.id()));
    }
}

/// Checks the first `count` villages. In a thorough run, the first must also be the same on every backend.
fn assert_villages(world: &World, count: usize) {
    let side = 640 * (count as u32).isqrt() + 640;
    let mut villages = world.instances(area([0, -64, 0], [side, 256, side])).unwrap();
    villages.retain(|instance| instance.structure() == "village");
    assert!(villages.len() >= count, "{} villages", villages.len());
    let mut seen = BTreeMap::new();
    for (index, village) in villages[..count].iter().enumerate() {
        let region = whole(village.bounds().grown(IVec3::Y * 20, IVec3::Y * 20));
        let map = if index == 0 && test_kit::thorough() {
            generate(world, region)
        } else {
            world.generate(region).unwrap()
        };
        assert_sound(world, village, &map, &mut seen);
    }
    println!("{count} villages: {seen:?}");
    assert!(seen.len() == 2 && seen.values().all(|&pieces| pieces > 2 * count), "{seen:?}");
}

fn count() -> usize {
    test_kit::effort(3, 24)
}

#[test]
fn the_built_in_village_is_whole_and_grounded() {
    assert_villages(&on_hills("generator = 'village', houses = [4, 8]"), count());
}

#[test]
fn the_village_of_a_pack_is_whole_and_grounded() {
    assert_villages(&on_hills("pack = '../hamlet', id = 't:hamlet'"), count());
    if let Some(path) = std::env::var_os("VOXSTAMP_VILLAGE") {
        assert_villages(&World::open(path).unwrap(), count());
    }
}
