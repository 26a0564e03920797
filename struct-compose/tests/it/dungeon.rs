//! The built-in dungeon, voxel by voxel.

use map_format::{IVec3, Lod, Word};
use struct_assemble::generate::{Dungeon, PieceGenerator};
use terrain_field::Flat;

use super::*;

const FLAT: [IVec3; 4] = [IVec3::X, IVec3::NEG_X, IVec3::Z, IVec3::NEG_Z];

/// Every position that `steps` reaches from `start`, which must not leave the map.
fn flood(
    map: &DenseMap,
    start: GridPos,
    steps: impl Fn(GridPos, &mut Vec<GridPos>),
) -> Vec<GridPos> {
    let (region, mut found, mut next) = (map.region(), Vec::new(), vec![start]);
    let mut seen = vec![false; map.words().len()];
    while let Some(at) = next.pop() {
        let index = region.index(region.map_pos(at).expect("the flood stays in the map"));
        if !std::mem::replace(&mut seen[index], true) {
            found.push(at);
            steps(at, &mut next);
        }
    }
    found
}

#[test]
fn dungeons_are_sealed_and_can_be_walked_from_the_door_to_every_piece() {
    for seed in 0..test_kit::effort(8, 1000) {
        let assembly = Dungeon::new().assembly(Hash::new((seed / 8).into())).unwrap();
        let scene = Scene::new(Flat::builder().build().unwrap(), &assembly);
        assert_eq!(scene.assembler.absences().count(), 0);
        let layout = scene.layout(seed, [0, 1, 0]);
        let rooms = || layout.pieces().iter().filter(|piece| !piece.is_cap());
        let count = |name| rooms().filter(|piece| piece.name() == name).count();
        assert!((30..=70).contains(&rooms().count()));
        assert!(count("throne-room") == 1 && (1..=3).contains(&count("treasury")));

        // With no terrain around it, only its own walls can hold its air and water.
        let region = Region::new(layout.reach().grown(IVec3::ONE, IVec3::ONE), Lod::FULL).unwrap();
        let mut map = DenseMap::new(region).unwrap();
        let tile = scene.composer.compose(&layout, &scene.terrain, region).unwrap();
        Placer::new(Rules::new()).place(&mut map, [tile.placement()]);
        let markers = scene.composer.markers(&layout, &scene.terrain, layout.reach());
        let door = markers.iter().find(|marker| marker.name() == "door").unwrap();
        let (door, out) = (door.at(), door.facing().to_vec());
        let indoors = |at: GridPos| at.y < 1 || (at.to_vec() - door.to_vec()).dot(out) <= 0;
        let solid = |at: GridPos| map.get(at).is_some_and(|word| word.is_solid(Iso::DEFAULT));
        let hollow = flood(&map, door, |at, next| {
            let around = FLAT.into_iter().chain([IVec3::Y, IVec3::NEG_Y]).map(|step| at + step);
            next.extend(around.filter(|&to| !solid(to) && indoors(to)));
        });
        assert!(hollow.len() > 5000);

        // A step needs room for the head on both sides, so every step can be taken back.
        let free = |at: GridPos, height| {
            (0..height).all(|y| map.get(at + IVec3::Y * y) == Some(Word::AIR))
        };
        let stands = flood(&map, door, |at, next| {
            for (side, rise) in
                FLAT.into_iter().flat_map(|side| [-1, 0, 1].map(|rise| (side, rise)))
            {
                let to = at + side.with_y(rise);
                let room = free(to, 2 + i32::from(rise < 0)) && free(at, 2 + i32::from(rise > 0));
                next.extend((room && indoors(to) && solid(to + IVec3::NEG_Y)).then_some(to));
            }
        });
        for room in rooms() {
            assert!(stands.iter().any(|&at| room.bounds().contains(at)), "{seed}: {}", room.name());
        }
        assert_eq!(markers.iter().filter(|marker| marker.name() == "boss").count(), 1);
    }
}
