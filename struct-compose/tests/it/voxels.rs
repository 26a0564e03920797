use map_format::{Chance, GridBox, IVec3, Lod, Word};
use struct_assemble::{BlockRule, Blocks, Connector, Part, Piece, Pool, Processor};
use struct_model::{Facing, Rotate, Stamp, StampBuilder, Structure, Voxel};
use terrain_field::{Flat, Noise};

use super::*;

fn forced(materials: &mut Materials, name: &str) -> Voxel {
    Voxel::forced(Word::dry(255, materials.intern(name, [9; 3]).unwrap()))
}

/// A full box of one material, whose anchor is its lowest corner.
fn block(name: &str, size: [i32; 3]) -> StampBuilder {
    let mut stamp = Stamp::builder();
    let voxel = if name == "air" { Voxel::AIR } else { forced(stamp.materials_mut(), name) };
    for at in GridBox::from_corners([0; 3], size).positions() {
        stamp.set(at.to_vec(), voxel);
    }
    stamp.anchor([0; 3]);
    stamp
}

fn swap(from: &str, to: &str, edit: impl Fn(BlockRule) -> BlockRule) -> Processor {
    let mut materials = Materials::new();
    let rule = edit(BlockRule::replace(Blocks::named([from]), forced(&mut materials, to)));
    Processor::new(materials, [rule])
}

fn alone(piece: Piece) -> Assembly {
    Assembly::new("start").with_pool("start", Pool::new().with_member(piece))
}

fn flat() -> Flat {
    Flat::builder().build().unwrap()
}

fn whole(layout: &PieceLayout) -> Region {
    Region::new(layout.reach(), Lod::FULL).unwrap()
}

impl<T: Terrain> Scene<T> {
    fn count(&self, map: &DenseMap, name: &str) -> usize {
        map.iter().filter(|&(at, _)| self.name(map, at) == name).count()
    }
}

#[test]
fn a_later_piece_replaces_an_earlier_one_air_included() {
    let door = Connector::new("door");
    let hole = Piece::new("hole", block("air", [1, 2, 1]).build().unwrap());
    let hole = hole.with_connector([0; 3], Facing::Down, door.clone());
    let lid = Part::new(block("a", [1, 1, 1]).build().unwrap());
    let rock = Piece::new("rock", block("z", [3; 3]).build().unwrap()).with_overlay(lid);
    let rock = rock.with_connector([1, 0, 1], Facing::Up, door.with_pool("holes"));
    let scene = Scene::new(flat(), &alone(rock).with_pool("holes", Pool::new().with_member(hole)));
    let layout = scene.layout(0, [0, -9, 0]);
    let map = scene.map(&layout, whole(&layout));
    assert_eq!(["z", "air", "a"].map(|name| scene.count(&map, name)), [24, 2, 1]);
    assert_eq!(scene.name(&map, [1, -7, 1]), "air");
}

#[test]
fn rules_pass_by_chance_in_turn_and_a_limit_is_exact() {
    let sometimes = |rule: BlockRule| rule.with_chance(Chance::ratio(3, 10));
    let part = Part::new(block("brick", [20; 3]).build().unwrap())
        .with_processor(swap("brick", "moss", sometimes))
        .with_processor(swap("brick", "crack", sometimes))
        .with_processor(swap("moss", "gem", |rule| rule).with_limit(7..=7));
    let scene = Scene::new(flat(), &alone(Piece::from_part("wall", part)));
    let layout = scene.layout(0, [-5, 9, -5]);
    let map = scene.map(&layout, whole(&layout));
    let [moss, crack, gems] = ["moss", "crack", "gem"].map(|name| scene.count(&map, name));
    assert!(moss.abs_diff(2400) < 150 && crack.abs_diff(1680) < 150, "{moss} {crack}");
    assert_eq!(gems, 7);
}

/// Roads that drape, turn to planks over water, age, carry a marker and hold huts on foundations.
fn roads() -> Assembly {
    let mut road = block("path", [5, 1, 9]);
    road.anchor([0, 1, 0]).marker("lamp", [4, 1, 8], Facing::East);
    let part = Part::new(road.build().unwrap())
        .with_processor(swap("path", "planks", |rule| rule.with_existing(Blocks::named(["water"]))))
        .with_processor(swap("path", "pebble", |rule| rule).with_limit(3..=9));
    let road = Piece::from_part("road", part).with_drape(true).with_water_depth(0..=99);
    let road = road
        .with_max_slope(4.0)
        .with_connector([2, 0, 0], Facing::North, Connector::new("road").with_pool("start"))
        .with_connector([2, 0, 8], Facing::South, Connector::new("road").with_pool("start"))
        .with_connector([4, 0, 4], Facing::East, Connector::new("door").with_pool("huts"));
    let mut hut = block("brick", [5; 3]);
    let ivy =
        Voxel::solid(hut.material("ivy", [0, 99, 0]).unwrap()).with_chance(Chance::ratio(1, 2));
    (0..5).for_each(|y| _ = hut.set([4, y, 4], ivy));
    let hut = Structure::new(hut.build().unwrap())
        .with_foundation("stone", 30)
        .with_clearance(3)
        .with_material_set("brick", ["brick", "sand"]);
    let hut =
        Piece::new("hut", hut).with_connector([0, 0, 2], Facing::West, Connector::new("door"));
    alone(road).with_pool("huts", Pool::new().with_member(hut)).with_rotate(Rotate::Yaw)
}

#[test]
fn roads_follow_the_ground_and_become_planks_over_water() {
    let scene = Scene::new(Noise::builder().with_seed(3).build().unwrap(), &roads());
    let (mut wet, mut dry) = (0, 0);
    for seed in 0..12 {
        let x = seed as i32 * 400;
        let layout = scene.layout(seed, [x, scene.terrain.column(x, 0).water() + 1, 0]);
        let map = scene.map(&layout, whole(&layout));
        let roads = || layout.pieces().iter().filter(|piece| piece.name() == "road");
        for bounds in roads().map(|road| road.bounds()) {
            for at in bounds.positions().filter(|at| at.y == bounds.min().y) {
                let column = scene.terrain.column(at.x, at.z);
                let name = scene.name(&map, [at.x, column.water(), at.z]);
                let is_wet = column.water() > column.soil();
                assert!(if is_wet { name == "planks" } else { name == "path" || name == "pebble" });
                *if is_wet { &mut wet } else { &mut dry } += 1;
            }
        }
        let lamps = scene.composer.markers(&layout, &scene.terrain, layout.reach());
        assert_eq!(lamps.len(), roads().count());
        for at in lamps.iter().map(|lamp| lamp.at()) {
            assert_eq!(at.y, scene.terrain.column(at.x, at.z).water() + 1);
        }
    }
    assert!(wet > 100 && dry > 100, "{wet} {dry}");
}

#[test]
fn any_box_at_any_level_is_a_cut_of_the_whole() {
    let scene = Scene::new(Noise::builder().with_seed(3).build().unwrap(), &roads());
    let (mut changed, mut founded) = (0, 0);
    for seed in 0..test_kit::effort(6, 40) {
        let x = -(seed as i32) * 333;
        let layout = scene.layout(seed, [x, scene.terrain.column(x, -9).water() + 1, -9]);
        let (all, bare) = (scene.map(&layout, whole(&layout)), scene.map_of(&[], whole(&layout)));
        let tiles = scene.composer.compose_all(&layout, &scene.terrain);
        assert!(scene.map_of(&tiles, whole(&layout)).words() == all.words());
        founded += layout.pieces().iter().filter(|piece| piece.foundation() > 0).count();
        for level in 0..3 {
            let Ok(region) = Region::new(layout.reach(), Lod::new(level).unwrap()) else {
                continue;
            };
            for chunk in region.chunks(11.try_into().unwrap()) {
                for (at, word) in scene.map(&layout, chunk).iter() {
                    assert_eq!(Some(word), all.get(at), "at {at}, level {level}");
                    changed += usize::from(level == 2 && Some(word) != bare.get(at));
                }
            }
        }
    }
    assert!(changed > 20 && founded > 0, "{changed} {founded}");
}

#[test]
fn states_turn_after_the_rules() {
    let mut stair = block("minecraft:oak_stairs[facing=north]", [1; 3]);
    let rule = swap("minecraft:oak_stairs", "minecraft:stone_stairs[facing=east]", |rule| rule);
    let part = Part::new(stair.states(true).build().unwrap()).with_processor(rule);
    let turning = alone(Piece::from_part("stair", part)).with_rotate(Rotate::Yaw).with_mirror(true);
    let scene = Scene::new(flat(), &turning);
    for seed in 0..8 {
        let layout = scene.layout(seed, [0, 5, 0]);
        let facing = layout.pieces()[0].orientation().turn_facing(Facing::East).name();
        let map = scene.map(&layout, whole(&layout));
        assert_eq!(scene.name(&map, [0, 5, 0]), format!("minecraft:stone_stairs[facing={facing}]"));
    }
}

#[test]
fn a_piece_may_replace_only_some_terrain_or_carve_under_water() {
    let ore = Structure::new(block("ore", [1, 9, 1]).build().unwrap()).with_replace(["dirt"]);
    let scene = Scene::new(flat(), &alone(Piece::new("ore", ore)));
    let layout = scene.layout(0, [0, -5, 0]);
    assert_eq!(scene.count(&scene.map(&layout, whole(&layout)), "ore"), 2);

    let pit = block("air", [1, 9, 1]).build().unwrap().carving().unwrap();
    let sea = Flat::builder().with_sea_level(1).build().unwrap();
    let scene = Scene::new(sea, &alone(Piece::new("pit", pit)));
    let layout = scene.layout(0, (IVec3::Y * -5).to_array());
    assert_eq!(scene.count(&scene.map(&layout, whole(&layout)), "water"), 7);
}
