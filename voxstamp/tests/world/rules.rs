//! Each rule of a layer does what its documentation says.

use std::collections::BTreeSet;

use voxstamp::{
    Blend, Entry, Facing, Flat, Grid, GridBox, IVec3, Instance, Layer, Pipeline, Rotate, Scatter,
    Snap, Structure, Voxel, World, map_format::Chance,
};

use crate::{
    cases::{Case, cases},
    kit::{area, block, check, flat, generate, instances, is, only, region, with_rules},
};

#[test]
fn a_layer_keeps_its_origins_when_others_come_or_move() {
    let ids = |names: &[&str]| {
        let world = flat(1).with_structure("thing", block("brick", [2; 3]));
        let layer =
            |name: &&str| Layer::new(*name, Scatter::new(9)).with_entry(Entry::new("thing"));
        let world = names.iter().map(layer).fold(world, |world, layer| world.with_layer(layer));
        let all = instances(&world.build().unwrap(), area([-20; 3], [40; 3]));
        all.iter().filter(|i| i.layer() == "kept").map(|i| (i.id(), i.anchor())).collect::<Vec<_>>()
    };
    assert!(ids(&["kept"]).len() > 50);
    assert_eq!(ids(&["kept"]), ids(&["new", "kept", "newer"]));
}

#[test]
fn margin_jitter_and_confinement_bound_the_anchor() {
    let offsets = |grid: Grid| {
        let all = instances(
            &only(flat(1), block("brick", [7, 1, 1]), grid),
            area([-160, 0, -160], [320, 3, 320]),
        );
        let offsets: BTreeSet<_> = all.iter().map(|i| i.anchor().x.rem_euclid(16)).collect();
        (*offsets.first().unwrap(), *offsets.last().unwrap())
    };
    assert_eq!(offsets(Grid::new(16)), (0, 15));
    assert_eq!(offsets(Grid::new(16).with_margin(5)), (5, 10));
    assert_eq!(offsets(Grid::new(16).with_jitter(0.5)), (4, 11));
    assert_eq!(offsets(Grid::new(16).with_jitter(0.0)), (8, 8));
    assert_eq!(offsets(Grid::new(16).with_overlap(false)), (3, 12));
}

#[test]
fn an_anchor_takes_the_first_voxel_above_its_top() {
    let heights = |entry: Entry| {
        let sea = World::builder(1)
            .with_flat_terrain(Flat::builder().with_height(10).with_soil(4).with_sea_level(15));
        let all = instances(
            &with_rules(sea, block("brick", [1; 3]), Grid::new(8), entry),
            area([0; 3], [32; 3]),
        );
        Vec::from_iter(all.iter().map(|i| i.anchor().y).collect::<BTreeSet<_>>())
    };
    let wet = || Entry::new("thing").with_water_depth(5..=5);
    assert_eq!(heights(wet()), [11]);
    assert_eq!(heights(wet().with_snap(Snap::Rock)), [7]);
    assert_eq!(heights(wet().with_sink(3)), [8]);
    assert_eq!(heights(Entry::new("thing").with_snap(Snap::Water)), [16]);
    assert_eq!(heights(wet().with_elevation(11..=11)), [11]);
    for never in [Entry::new("thing"), wet().with_water_depth(0..=4), wet().with_elevation(12..=99)]
    {
        assert_eq!(heights(never), [0; 0]);
    }
}

#[test]
fn biomes_and_slopes_hold_at_every_instance() {
    let all = |entry| {
        let world = with_rules(World::builder(1), block("brick", [5; 3]), Grid::new(16), entry);
        (instances(&world, area([-512, -64, -512], [1024, 256, 1024])), world)
    };
    let ((kept, world), (free, _)) = (
        all(Entry::new("thing").with_biomes(["forest"]).with_max_slope(0.34)),
        all(Entry::new("thing")),
    );
    let terrain = world.terrain().unwrap();
    let suits = |i: &&Instance| {
        let rise = |[x, z]: [i32; 2]| {
            terrain.column(i.anchor().x + x, i.anchor().z + z).soil().abs_diff(i.anchor().y - 1)
        };
        terrain.biomes()[usize::from(terrain.biome(i.anchor()).index())] == "forest"
            && [[-3, -3], [-3, 3], [3, -3], [3, 3]].map(rise).iter().all(|&rise| rise <= 1)
    };
    assert!(kept.len() > 100 && kept.len() * 2 < free.len());
    assert!(free.iter().filter(suits).map(Instance::id).eq(kept.iter().map(Instance::id)));
}

#[test]
fn clearance_empties_the_ground_above() {
    let entry = Entry::new("thing").with_sink(9);
    let world = with_rules(
        flat(1),
        block("brick", [4, 2, 4]).with_clearance(3),
        Grid::new(8).with_overlap(false),
        entry,
    );
    let map = generate(&world, region([0, -12, 0], [8, 13, 8]));
    let air: Vec<_> =
        map.iter().filter(|(_, word)| word.density() == 0).map(|(at, _)| at.y).collect();
    assert!(air.len() == 4 * 3 * 4 && air.iter().all(|y| (-6..=-4).contains(y)));
}

#[test]
fn each_instance_picks_one_material_and_its_own_chance_voxels() {
    let mut stamp = block("leaf", [6, 1, 6]).variants()[0].to_builder();
    let berry =
        Voxel::solid(stamp.material("berry", [0; 3]).unwrap()).with_chance(Chance::ratio(1, 4));
    stamp.cuboid([0, 1, 0], [6, 1, 6], berry, voxstamp::Form::Blocky).unwrap();
    let structure =
        Structure::new(stamp.build().unwrap()).with_material_set("leaf", ["leaf", "gold"]);
    let world = only(
        flat(1).with_material_color("gold", [0; 3]),
        structure,
        Grid::new(8).with_overlap(false),
    );
    let map = generate(&world, region([0, 1, 0], [128, 2, 128]));
    let (mut golden, mut patterns) = (0, BTreeSet::new());
    for bush in instances(&world, map.region().bounds()) {
        let mask = |name| {
            bush.bounds().positions().map(|at| is(&world, &map, at, name)).collect::<Vec<_>>()
        };
        let [leaf, gold] =
            ["leaf", "gold"].map(|name| mask(name).iter().filter(|&&set| set).count());
        assert!(leaf + gold == 36 && leaf * gold == 0);
        golden += gold / 36;
        patterns.insert(mask("berry"));
    }
    let berries = patterns.iter().flatten().filter(|&&set| set).count();
    assert!(
        patterns.len() == 256 && (96..160).contains(&golden) && (2120..2490).contains(&berries)
    );
}

#[test]
fn the_blend_rules_agree_on_amounts_where_no_voxel_is_forced() {
    let world = |blend| {
        let trees = voxstamp::struct_model::generate::Broadleaf::new();
        let tree =
            voxstamp::struct_model::generate::Generator::variant(&trees, voxstamp::Hash::new(1))
                .unwrap();
        only(World::builder(1).with_blend(blend), tree, Scatter::new(24).with_points(3.0))
    };
    let [a, b] = [Blend::Strongest, Blend::ChannelMax]
        .map(|blend| generate(&world(blend), region([0, -24, 0], [64; 3])));
    assert!(a != b && a.words().iter().any(|word| word.liquid() > 0));
    assert!(a.words().iter().zip(b.words()).all(|(a, b)| a.bits() as u16 == b.bits() as u16));
}

#[test]
fn a_marker_turns_with_its_voxel() {
    let mut stamp = block("wall", [6, 3, 2]).variants()[0].to_builder();
    let [chest, lid] =
        ["chest", "lid"].map(|name| Voxel::solid(stamp.material(name, [0; 3]).unwrap()));
    stamp.set([4, 1, 0], chest).set([5, 1, 0], lid).marker("chest", [4, 1, 0], Facing::East);
    let structure =
        Structure::new(stamp.build().unwrap()).with_rotate(Rotate::All).with_mirror(true);
    let world = with_rules(
        flat(1),
        structure,
        Grid::new(8).with_overlap(false),
        Entry::new("thing").with_sink(-8),
    );
    let map = generate(&world, region([-64, 0, -64], [128, 20, 128]));
    let markers = world.markers(map.region().bounds()).unwrap();
    assert_eq!(markers.len(), 256);
    for (_, marker) in markers {
        assert!(
            is(&world, &map, marker.at(), "chest")
                && is(&world, &map, marker.at() + marker.facing().to_vec(), "lid")
        );
    }
}

#[test]
fn each_marker_belongs_to_one_chunk() {
    check(24, 100, cases(), |case: Case| {
        let world = case.world();
        let list = |area: GridBox| {
            world.markers(area).unwrap().into_iter().map(|(i, marker)| (i.id(), marker.at()))
        };
        let all = crate::kit::whole(case.bounds(&world));
        let mut parts: Vec<_> =
            all.chunks(16.try_into().unwrap()).flat_map(|chunk| list(chunk.bounds())).collect();
        parts.sort_unstable();
        assert_eq!(parts, Vec::from_iter(list(all.bounds()).collect::<BTreeSet<_>>()));
        parts.len()
    });
}

#[test]
fn leaving_out_small_structures_moves_no_other() {
    check(32, 100, cases(), |case| {
        let world = case.world();
        let area = case.bounds(&world).grown(IVec3::splat(24), IVec3::splat(24));
        let (area, pruner) = (area.intersection(GridBox::WORLD), world.pruner());
        let longest = |i: &Instance| {
            pruner
                .structure(pruner.structure_index(i.structure()).unwrap())
                .unwrap()
                .1
                .longest_side()
        };
        let mut expected = world.instances(area).unwrap();
        expected.retain(|instance| longest(instance) >= 12);
        assert_eq!(Pipeline::new(&world).with_min_size(12).instances(area).unwrap(), expected);
        expected.len()
    });
}
