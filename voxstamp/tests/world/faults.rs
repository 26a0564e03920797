//! The mistakes that the method's published code makes. `docs/how-it-works.md` lists them.

use std::collections::BTreeSet;

use voxstamp::{
    Check, Entry, Flat, Grid, GridPos, IVec3, Instance, Layer, Lod, Region, Rotate, Scatter, Stamp,
    Voxel, World,
};

use crate::kit::{area, block, flat, generate, instances, is, only, region};

#[test]
fn neighbours_agree_on_a_cells_origins() {
    let world = only(
        flat(1),
        block("brick", [40, 2, 2]),
        Scatter::new(16).with_points(7.3).with_falloff(1.7),
    );
    let (left, right) = (area([0; 3], [16; 3]), area([16, 0, 0], [200, 16, 16]));
    let shared =
        |own, other| instances(&world, own).into_iter().filter(move |i| i.reach().meets(other));
    assert!(shared(left, right).eq(shared(right, left)));
    assert!(shared(left, right).count() > 3);
}

#[test]
fn no_two_random_streams_coincide() {
    let (mut ids, mut count) = (BTreeSet::new(), 0);
    for seed in 0..4 {
        let layer = |name| {
            Layer::new(name, Scatter::new(4).with_points(5.0)).with_entry(Entry::new("thing"))
        };
        let world = flat(seed).with_structure("thing", block("brick", [1; 3]));
        let world = world.with_layer(layer("a")).with_layer(layer("b")).build().unwrap();
        let all = instances(&world, area([-24; 3], [48; 3]));
        count += all.len();
        ids.extend(all.iter().map(Instance::id));
    }
    assert_eq!((ids.len(), count), (69_120, 69_120));
}

#[test]
fn choices_stay_random_and_exact_far_from_the_origin() {
    for at in [0, 70_000, 1 << 24, (1 << 30) - 300, -(1 << 30)] {
        let entry = Entry::new("thing").with_frequency(0.5);
        let world = crate::kit::with_rules(flat(1), block("brick", [1; 3]), Grid::new(8), entry);
        let all = instances(&world, area([at & !7, 0, at & !7], [256, 4, 256]));
        assert!((440..584).contains(&all.len()), "{} at {at}", all.len());
        assert_eq!(
            all.iter().map(|i| (i.anchor().x & 7, i.anchor().z & 7)).collect::<BTreeSet<_>>().len(),
            64
        );
    }
}

#[test]
fn every_entry_of_a_tier_can_be_chosen() {
    let (mut world, mut layer) = (flat(1), Layer::new("all", Scatter::new(8).with_points(9.0)));
    for kind in 0..21 {
        world = world.with_structure(kind.to_string(), block("brick", [4 + kind % 3 * 8, 1, 1]));
        layer = layer.with_entry(Entry::new(kind.to_string()).with_frequency(0.1));
    }
    let all = instances(&world.with_layer(layer).build().unwrap(), area([0; 3], [48; 3]));
    assert_eq!(all.iter().map(Instance::structure).collect::<BTreeSet<_>>().len(), 21);
}

#[test]
fn a_turned_check_tests_the_voxel_that_it_names() {
    // Only one layer of the terrain is grass, and the far corner of the stamp must lie in it.
    let mut stamp = Stamp::builder();
    let [body, tip] = ["body", "tip"].map(|name| stamp.material(name, [0; 3]).unwrap());
    let forced = |id| Voxel::forced(voxstamp::Word::dry(255, id));
    let stamp =
        stamp.set([0; 3], forced(body)).set([5, 3, 1], forced(tip)).anchor([0; 3]).build().unwrap();
    let structure = voxstamp::Structure::new(stamp).with_rotate(Rotate::All).with_mirror(true);
    let world = only(
        flat(1),
        structure.with_check(Check::new([5, 3, 1]).with_material("grass")),
        Scatter::new(6),
    );
    let map = generate(&world, region([0, -8, 0], [400, 16, 400]));
    let tips: Vec<_> =
        map.iter().filter(|&(at, _)| is(&world, &map, at, "tip")).map(|(at, _)| at.y).collect();
    assert!(tips.len() > 500 && tips.iter().all(|&y| y == 0));
    let turns: BTreeSet<_> =
        instances(&world, map.region().bounds()).iter().map(Instance::orientation).collect();
    assert_eq!(turns.len(), 48);
}

#[test]
fn neither_water_nor_a_faint_neighbour_decides_a_trunks_material() {
    let mut haze = Stamp::builder();
    let faint = Voxel::blended(30, haze.material("haze", [0; 3]).unwrap());
    haze.cuboid([0; 3], [8; 3], faint, voxstamp::Form::Blocky).unwrap();
    let id = |id| voxstamp::Material::new(id).unwrap();
    let layer = |name| {
        Layer::new(name, Grid::new(8).with_jitter(0.0))
            .with_entry(Entry::new(name).with_water_depth(0..=9))
    };
    let world = (World::builder(1).with_flat_terrain(Flat::builder().with_sea_level(4)))
        .with_material_id("trunk", id(1))
        .with_material_id("water", id(800))
        .with_material_id("haze", id(900))
        .with_structure("trunk", block("trunk", [1, 8, 1]))
        .with_structure("haze", haze.build().unwrap())
        .with_layer(layer("trunk"))
        .with_layer(layer("haze"));
    let world = world.build().unwrap();
    let map = generate(&world, region([0, 1, 0], [16, 8, 16]));
    assert_eq!(map.iter().filter(|&(at, _)| is(&world, &map, at, "trunk")).count(), 4 * 8);
    assert!(map.iter().all(|(at, _)| !is(&world, &map, at, "haze")));
}

#[test]
fn a_coarse_map_keeps_a_boxs_last_layer() {
    // The pillars fill y = 1 to 4 and x = z = 0 to 4, so their only sample at level 2 is in the last layer.
    let world = only(flat(1), block("brick", [5, 4, 5]), Grid::new(5).with_overlap(false));
    let map = generate(&world, Region::new(area([1, 1, 1], [4; 3]), Lod::new(2).unwrap()).unwrap());
    assert_eq!(map.words().len(), 1);
    assert!(is(&world, &map, GridPos::new(4, 4, 4), "brick"));
}

#[test]
fn cells_below_zero_and_beyond_16_bits_each_hold_one_structure() {
    let world = only(flat(1), block("brick", [1; 3]), Grid::new(7));
    for first in [-5, 65536 / 7 - 5, -65536 - 5] {
        let all = instances(&world, area([7 * first, 0, 7 * first], [70, 3, 70]));
        let cells: BTreeSet<_> = all
            .iter()
            .map(|i| i.anchor().to_vec().div_euclid(IVec3::splat(7)).to_array())
            .collect();
        assert_eq!((all.len(), cells.len()), (100, 100));
    }
    let pattern = |x| {
        instances(&world, area([x, 0, 0], [70, 3, 70]))
            .iter()
            .map(|i| i.anchor().z)
            .collect::<Vec<_>>()
    };
    assert_ne!(pattern(0), pattern(7 << 16));
}
