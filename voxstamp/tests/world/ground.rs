//! Buildings sit in the land, and other structures stand on the new ground.

use test_kit::effort;
use voxstamp::{
    Bury, DenseMap, Entry, Fixed, Grid, GridBox, GridPos, IVec3, Instance, Layer, Level, Pipeline,
    Scatter, Snap, World, struct_prune::Rule,
};

use crate::{
    kit::{
        area, assert_same, backends, block, case_text, flat, generate, instances, is, load_case,
        only, region, whole, with_rules,
    },
    own_terrain::Ramps,
};

fn huts_on_hills(seed: u64) -> String {
    case_text("huts-on-hills").replace("seed = 11", &format!("seed = {seed}"))
}

fn land() -> GridBox {
    let side = effort(256, 1024);
    area([0, -200, 0], [side, 500, side])
}

fn named(all: &[Instance], name: &str) -> Vec<Instance> {
    all.iter().filter(|instance| instance.structure() == name).cloned().collect()
}

/// Checks a building whose lowest layer is sunk into level ground, in a map that holds it and a margin of 1.
fn assert_grounded(world: &World, map: &DenseMap, bounds: GridBox) {
    let (natural, floor) = (world.terrain().unwrap().materials(), bounds.min().y);
    for (at, word) in map.iter() {
        if at.y <= floor {
            assert!(word.is_solid(world.iso()), "no ground at {at}, by {bounds:?}");
        } else if at.y < bounds.end().y {
            let is_hill = natural.get(word.material()).is_some() && word.is_solid(world.iso());
            assert!(!is_hill && word.liquid() == 0, "hill or water at {at}, by {bounds:?}");
        }
    }
}

fn with_margin(bounds: GridBox) -> GridBox {
    bounds.grown(IVec3::new(1, 4, 1), IVec3::new(1, 0, 1))
}

#[test]
fn every_hut_has_ground_under_it_and_no_hill_in_or_against_it() {
    for seed in 11..11 + effort(1, 5) {
        let (world, land) = (load_case(&huts_on_hills(seed)), land());
        let huts = named(&instances(&world, land), "hut");
        let (mut reference, mut others) = (Pipeline::reference(&world), backends(&world));
        for hut in &huts {
            let map = reference.generate(whole(with_margin(hut.bounds()))).unwrap();
            assert_grounded(&world, &map, hut.bounds());
            for pipeline in &mut others {
                assert_same(&pipeline.generate(map.region()).unwrap(), &map);
            }
        }
        let plain = load_case(&huts_on_hills(seed).replace("ground = {", "# {"));
        let before = named(&plain.instances(land).unwrap(), "hut");
        let remain = before.iter().filter(|old| huts.iter().any(|hut| hut.id() == old.id()));
        let remain = remain.count();
        assert!(remain > 8 && 5 * remain >= 4 * before.len(), "{remain} of {}", before.len());
    }
}

/// With biomes the rule asks the terrain itself. Without them it reads the columns of the fitting.
#[test]
fn a_levelled_hut_is_whole_by_the_same_columns_with_biomes_or_without() {
    let huts = |rules: &str| {
        let world = load_case(&huts_on_hills(11).replace("whole = true", rules));
        let all = world.instances(area([0, -200, 0], [1024, 500, 1024])).unwrap();
        named(&all, "hut").iter().map(Instance::bounds).collect::<Vec<_>>()
    };
    let biomes = load_case(&huts_on_hills(11)).terrain().unwrap().biomes();
    let whole = huts("whole = true");
    assert_eq!(whole, huts(&format!("whole = true, biomes = {biomes:?}")));
    assert!(whole.len() > 100 && whole != huts("whole = false"));
}

#[test]
fn slopes_keep_their_surface_and_trees_stand_on_them() {
    let world = load_case(&huts_on_hills(11));
    let (terrain, iso) = (world.terrain().unwrap(), world.iso());
    let natural = terrain.materials();
    let trees = named(&world.instances(land()).unwrap(), "tree");
    let mut moved = 0;
    for tree in &trees {
        let at = tree.anchor();
        let map = world.generate(region([at.x, at.y - 1, at.z], [1, 3, 1])).unwrap();
        let [under, foot, over] = map.words().try_into().unwrap();
        let old = GridPos::new(at.x, terrain.column(at.x, at.z).soil(), at.z);
        assert!(under.is_solid(iso), "the tree at {at} floats");
        // On a steep slope, a lower tree may cover the ground.
        let is_covered = natural.get(under.material()).is_none();
        assert!(is_covered || under.material() == terrain.word(old).material(), "at {at}");
        for word in [foot, over].into_iter().filter(|word| word.is_solid(iso)) {
            assert!(natural.get(word.material()).is_none(), "the tree at {at} is buried");
        }
        moved += usize::from(!is_covered && old.y != at.y - 1);
    }
    assert!(moved > 10, "only {moved} of {} trees are on new ground", trees.len());
}

#[test]
fn a_users_terrain_is_levelled_even_in_a_map_that_the_user_filled() {
    let house = block("wall", [9, 4, 7]).with_ground(Level::new().with_blend(4));
    let builder = World::builder(1).with_terrain(Ramps);
    let world = with_rules(builder, house, Grid::new(20), Entry::new("thing").with_sink(1));
    let expected = generate(&world, region([-40, -8, -40], [80, 24, 80]));
    let houses = instances(&world, expected.region().bounds());
    assert!(houses.len() > 8);
    for bounds in houses.iter().map(Instance::bounds) {
        assert_grounded(&world, &world.generate(whole(with_margin(bounds))).unwrap(), bounds);
    }
    for mut pipeline in backends(&world) {
        let mut map = world.without_structures().generate(expected.region()).unwrap();
        pipeline.place(&mut map).unwrap();
        assert_same(&map, &expected);
    }
}

#[test]
fn a_site_that_needs_too_great_a_change_is_dropped_and_explained() {
    let house = block("wall", [12, 4, 12]).with_ground(Level::new().with_max_change(2));
    let (world, land) = (only(World::builder(11), house, Grid::new(32)), land());
    let (terrain, houses) = (world.terrain().unwrap(), instances(&world, land));
    for bounds in houses.iter().map(Instance::bounds) {
        let change = |at: GridPos| terrain.column(at.x, at.z).soil().abs_diff(bounds.min().y - 1);
        assert!(bounds.positions().all(|at| change(at) <= 2));
    }
    let report = world.explain(land).unwrap();
    let entry = &report[0].entries()[0];
    assert!(!houses.is_empty() && entry.dropped().any(|(rule, _)| rule == Rule::Ground));
}

#[test]
fn a_buried_structure_is_wrapped_in_rock() {
    // They hang in the sky, where nothing else would cover them.
    let vault = block("wall", [5, 3, 4]).with_ground(Bury::new().with_margin(2));
    let world = only(flat(3), vault, Scatter::new(32));
    let vaults = instances(&world, area([0, 32, 0], [64; 3]));
    assert!(vaults.len() > 3);
    for bounds in vaults.iter().map(Instance::bounds) {
        let map = generate(&world, whole(bounds.grown(IVec3::splat(2), IVec3::splat(2))));
        assert!(map.words().iter().all(|word| word.solid() == 255));
        assert!(is(&world, &map, map.region().first(), "stone"));
    }
}

#[test]
fn ground_that_cannot_work_is_an_error_with_a_cure() {
    let error = |level: Level, layer: Layer| {
        let house = block("wall", [3; 3]).with_ground(level);
        flat(1).with_structure("house", house).with_layer(layer).build().unwrap_err().to_string()
    };
    let grid = |entry| Layer::new("houses", Grid::new(20)).with_entry(entry);
    let (house, level) = (|| Entry::new("house"), Level::new());
    for (error, words) in [
        (error(level.with_blend(65), grid(house())), "64"),
        (error(level.with_margin(65), grid(house())), "64"),
        (error(level.with_max_change(129), grid(house())), "128"),
        (error(level, grid(house().with_snap(Snap::Rock))), "stands on the soil"),
        (error(level, Layer::new("sky", Scatter::new(20)).with_entry(house())), "put it in a grid"),
    ] {
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn what_hangs_far_below_level_ground_is_the_same_in_a_thin_box() {
    let house = block("wall", [9, 4, 7]).with_ground(Level::new());
    let ore = Layer::new("ore", Grid::new(7)).with_entry(Entry::new("ore").with_sink(300));
    let builder = World::builder(1).with_terrain(Ramps).with_structure("ore", block("ore", [1; 3]));
    let world = only(builder.with_layer(ore), house, Grid::new(20));
    let thin = instances(&world, area([0, -310, 0], [64, 30, 64]));
    let tall = instances(&world, area([0, -310, 0], [64, 400, 64]));
    assert!(thin.len() > 50 && thin == named(&tall, "ore"));
}

#[test]
fn nothing_in_the_showcase_crowds_a_tower_or_a_giant_tree() {
    let world = World::showcase().unwrap();
    for (large, gap, small) in [("tower", 2, "stones"), ("ancient-tree", 0, "woods")] {
        let at = world.locate(large, [0; 3], 1500).unwrap().unwrap().anchor();
        let all = world.instances(area([at.x - 300, -30, at.z - 300], [600, 200, 600])).unwrap();
        let (large, gap) = (named(&all, large), IVec3::splat(gap));
        let small: Vec<_> = all.iter().filter(|instance| instance.layer() == small).collect();
        assert!(!large.is_empty() && !small.is_empty());
        for around in large.iter().map(|instance| instance.bounds().grown(gap, gap)) {
            assert!(small.iter().all(|instance| !instance.bounds().meets(around)), "{around:?}");
        }
    }
}

#[test]
fn near_holds_although_level_ground_is_contested() {
    let house = || block("wall", [9, 4, 9]).with_ground(Level::new());
    let sheds = Layer::new("sheds", Grid::new(16)).with_entry(Entry::new("shed"));
    let builder = World::builder(11).with_structure("shed", house());
    let world = only(builder.with_layer(sheds.with_near("thing", 4)), house(), Grid::new(32));
    let (land, gap) = (land(), IVec3::splat(4));
    let around = world.instances(land.grown(8 * gap, 8 * gap)).unwrap();
    let (huts, sheds) = (named(&around, "thing"), named(&instances(&world, land), "shed"));
    assert!(sheds.len() > 5, "{}", sheds.len());
    for shed in &sheds {
        assert!(huts.iter().any(|hut| hut.reach().meets(shed.reach().grown(gap, gap))));
    }
    // Boxes of one column agree, on those that are dropped too.
    for at in area([0; 3], [12, 1, 12]).positions() {
        let column = area([20 * at.x, -200, 20 * at.z], [1, 500, 1]);
        let expected = around.iter().filter(|instance| instance.reach().meets(column));
        assert!(Pipeline::reference(&world).instances(column).unwrap().iter().eq(expected));
    }
}

#[test]
fn a_distant_fixed_structure_is_found_among_endless_level_ground() {
    let keep = Layer::fixed("keep", Fixed::new().with_column(900_000, 0));
    let builder = flat(1).with_structure("keep", block("wall", [1; 3]));
    let house = block("wall", [5; 3]).with_ground(Level::new());
    let world = only(builder.with_layer(keep.with_entry(Entry::new("keep"))), house, Grid::new(32));
    assert_eq!(world.locate("keep", [0; 3], u32::MAX).unwrap().unwrap().anchor().x, 900_000);
}
