//! What users of other generators report. `generate` and `instances` run every backend.

use std::{collections::BTreeSet, num::NonZeroU32};

use voxstamp::{
    DenseMap, Entry, Flat, Form, Grid, GridBox, Hash, IVec3, Instance, Layer, Lod, Region, Rotate,
    Scatter, Stamp, Structure, Voxel, World,
    struct_model::generate::{Broadleaf, Generator},
};

use crate::kit::{
    area, assert_same, backends, block, flat, generate, instances, is, only, region, whole,
    with_rules,
};

fn tree() -> Stamp {
    Broadleaf::new().variant(Hash::new(1)).unwrap()
}

fn count(world: &World, map: &DenseMap, material: &str) -> usize {
    map.iter().filter(|&(at, _)| is(world, map, at, material)).count()
}

/// A hollow box with forced walls and forced air.
fn house(inside: Voxel) -> Structure {
    let mut stamp = Stamp::builder();
    let wall = Voxel::forced(voxstamp::Word::dry(255, stamp.material("wall", [0; 3]).unwrap()));
    stamp.cuboid([0; 3], [11, 8, 9], wall, Form::Blocky).unwrap();
    stamp.cuboid([1; 3], [9, 6, 7], inside, Form::Blocky).unwrap().build().unwrap().into()
}

fn room(house: &Instance) -> GridBox {
    house.bounds().grown(IVec3::NEG_ONE, IVec3::NEG_ONE)
}

#[test]
fn leaves_cross_chunk_edges() {
    let world = only(flat(1), tree(), Grid::new(40).with_overlap(false));
    let leaves = tree().materials().id("leaves").unwrap();
    let is_leaf = |word: voxstamp::Word| word.material() == leaves && word.is_solid(world.iso());
    let each = tree().voxels().filter(|(_, voxel)| is_leaf(voxel.word())).count();
    assert_eq!(
        count(&world, &generate(&world, region([-80, 0, -80], [160, 32, 160])), "leaves"),
        16 * each
    );
}

#[test]
fn a_building_far_larger_than_a_chunk_is_whole() {
    let world = only(flat(1), block("wall", [200, 20, 70]), Grid::new(256).with_overlap(false));
    assert_eq!(
        count(&world, &generate(&world, region([-256, 0, 0], [256, 24, 256])), "wall"),
        200 * 20 * 70
    );
}

#[test]
fn asking_in_another_order_or_on_more_threads_changes_nothing() {
    let (world, all) =
        (only(World::builder(1), tree(), Grid::new(9)), region([100, -8, -48], [96, 48, 96]));
    let expected = generate(&world, all);
    assert!(count(&world, &expected, "leaves") > 0);
    let chunks: Vec<_> = all.chunks(NonZeroU32::new(32).unwrap()).collect();
    std::thread::scope(|scope| {
        for mut pipeline in [backends(&world), backends(&world)].into_iter().flatten() {
            let (chunks, expected) = (&chunks, &expected);
            scope.spawn(move || {
                let mut map = DenseMap::new(all).unwrap();
                chunks
                    .iter()
                    .rev()
                    .for_each(|&chunk| map.copy_from(&pipeline.generate(chunk).unwrap()));
                assert_same(&map, expected);
            });
        }
    });
}

#[test]
fn a_long_even_stamp_turns_about_its_anchor_and_stays_on_the_ground() {
    let mut stamp = block("beam", [14, 2, 4]).variants()[0].to_builder();
    let foot = Voxel::solid(stamp.material("foot", [0; 3]).unwrap());
    let structure = Structure::new(stamp.set([2, 0, 1], foot).anchor([2, 0, 1]).build().unwrap());
    let world = only(
        flat(1),
        structure.with_rotate(Rotate::Yaw).with_mirror(true),
        Grid::new(16).with_overlap(false),
    );
    let map = generate(&world, region([-64, 0, -64], [128, 4, 128]));
    let all = instances(&world, map.region().bounds());
    assert_eq!(all.iter().map(Instance::orientation).collect::<BTreeSet<_>>().len(), 8);
    for beam in &all {
        assert!(beam.bounds().min().y == 1 && is(&world, &map, beam.anchor(), "foot"));
        assert!(beam.bounds().positions().all(|at| map.get(at).unwrap().is_solid(world.iso())));
    }
    assert_eq!(count(&world, &map, "beam") + 64, 64 * 14 * 2 * 4);
}

#[test]
fn negative_and_distant_cells_neither_lose_nor_repeat_structures() {
    let world = only(flat(1), block("post", [2, 3, 2]), Grid::new(10).with_overlap(false));
    for at in [-50, -1_000_000_050, 1_000_000_000] {
        assert_eq!(
            count(&world, &generate(&world, region([at, 0, at], [100, 5, 100])), "post"),
            100 * 12
        );
    }
}

#[test]
fn a_house_hangs_over_no_slope_and_no_river() {
    let house = house(Voxel::AIR).with_rotate(Rotate::Yaw).with_foundation("stone", 6);
    let world = only(World::builder(4), house, Grid::new(16).with_overlap(false));
    let (length, least) = test_kit::effort((64, 5), (256, 30));
    let map = generate(&world, region([-128, -16, -128], [256, 112, length]));
    let all = instances(&world, map.region().bounds());
    assert!(all.iter().filter(|house| house.reach() != house.bounds()).count() > least);
    for house in &all {
        let (min, end) = (house.reach().min(), house.bounds().end());
        let below = GridBox::from_corners(min, [end.x, house.bounds().min().y, end.z]);
        assert!(below.positions().all(|at| map.get(at).unwrap().is_solid(world.iso())));
        // Each column of the foundation meets the terrain.
        for at in GridBox::from_corners(min, [end.x, min.y + 1, end.z]).positions() {
            let mut column = (min.y - 1..house.bounds().min().y).map(|y| [at.x, y, at.z].into());
            assert!(column.any(|at| world.terrain().unwrap().word(at).is_solid(world.iso())));
        }
    }
}

#[test]
fn a_sunken_structure_has_no_air_around_it() {
    let sea = || World::builder(1).with_flat_terrain(Flat::builder().with_sea_level(30));
    let entry = || Entry::new("thing").with_water_depth(0..=99).with_sink(3);
    for structure in [tree().into(), house(Voxel::CARVE).with_clearance(3)] {
        let world = with_rules(sea(), structure, Grid::new(24), entry());
        let map = generate(&world, region([-32, -8, -32], [64, 39, 64]));
        assert_eq!(crate::kit::placed(&world, &map), 1);
        assert!(map.words().iter().all(|word| word.density() == 255));
    }
    let world = with_rules(sea(), house(Voxel::AIR), Grid::new(24).with_overlap(false), entry());
    let map = generate(&world, region([0, -8, 0], [24, 39, 24]));
    assert_eq!(
        map.words().iter().filter(|word| word.density() < 255).count(),
        9 * 6 * 7,
        "a vault keeps its air"
    );
}

#[test]
fn no_tree_grows_through_a_hollow_building() {
    let layer = |name, cell| {
        Layer::new(name, Grid::new(cell).with_overlap(name == "tree")).with_entry(Entry::new(name))
    };
    let world = flat(1).with_structure("house", house(Voxel::AIR)).with_structure("tree", tree());
    let world = world.with_layer(layer("house", 32));
    let crowded = world.clone().with_layer(layer("tree", 6)).build().unwrap();
    let map = generate(&crowded, region([0, 0, 0], [96, 24, 96]));
    let all = instances(&crowded, map.region().bounds());
    let (houses, trees): (Vec<_>, Vec<_>) = all.iter().partition(|i| i.layer() == "house");
    for house in houses {
        assert!(trees.iter().any(|tree| tree.bounds().meets(room(house))));
        assert!(room(house).positions().all(|at| map.get(at).unwrap().density() == 0));
    }
    let tidy = world.with_layer(layer("tree", 6).with_avoid("house")).build().unwrap();
    let all = instances(&tidy, map.region().bounds());
    let (houses, trees): (Vec<_>, Vec<_>) = all.iter().partition(|i| i.layer() == "house");
    assert!(
        trees.len() > 20
            && trees.iter().all(|tree| houses.iter().all(|h| !h.reach().meets(tree.reach())))
    );
}

#[test]
fn a_tree_seen_from_afar_is_there_up_close() {
    let world = only(flat(1), tree(), Grid::new(9).with_cluster(50, 0.5));
    let afar = generate(
        &world,
        Region::new(area([-256, 0, -256], [512, 32, 512]), Lod::new(2).unwrap()).unwrap(),
    );
    let seen: Vec<_> = afar.iter().filter(|&(at, _)| is(&world, &afar, at, "leaves")).collect();
    assert!(seen.len() > 50);
    for mut pipeline in backends(&world) {
        for &(at, word) in &seen[..40] {
            assert_eq!(pipeline.generate(region(at.to_array(), [1; 3])).unwrap().words(), [word]);
        }
    }
}

#[test]
fn locate_points_at_a_real_structure_and_ends_on_an_impossible_one() {
    let entry =
        Entry::new("thing").with_frequency(0.05).with_biomes(["forest"]).with_max_slope(0.2);
    let world = with_rules(World::builder(1), house(Voxel::AIR), Grid::new(64), entry);
    for near in [[0, 0, 0], [-9000, 40, 77_000]] {
        let found = world.locate("thing", near, 8000).unwrap().unwrap();
        assert!(is(&world, &generate(&world, whole(found.bounds())), found.anchor(), "wall"));
    }
    let never =
        block("wall", [2; 3]).with_check(voxstamp::Check::solid([0, 0, 0]).with_solid(0..=9));
    let world = only(flat(1), never, Scatter::new(64));
    assert_eq!(
        world.locate("thing", [0; 3], world.default_radius("thing", [0; 3]).unwrap()).unwrap(),
        None
    );
    assert_eq!(instances(&world, area([-200; 3], [400; 3])), []);
}
