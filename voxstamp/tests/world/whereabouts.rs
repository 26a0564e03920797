//! The rules of where things go: fixed layers, distances, whole footprints and caves.

use voxstamp::{
    Entry, Facing, Fixed, Flat, Grid, GridBox, IVec3, Instance, Layer, Snap, Version, World,
    struct_prune::Rule,
};

use crate::kit::{area, block, case_text, case_world, flat, instances, load_case, with_rules};

fn named<'a>(all: &'a [Instance], name: &'a str) -> impl Iterator<Item = &'a Instance> {
    all.iter().filter(move |instance| instance.structure() == name)
}

/// The voxels between two boxes, on the axis where they are most.
fn gap(a: GridBox, b: GridBox) -> i32 {
    let between = |a: GridBox, b: GridBox| a.min().to_vec() - b.end().to_vec();
    between(a, b).max(between(b, a)).max_element()
}

/// The rules that dropped any origin of a structure.
fn rules_of(world: &World, area: GridBox, name: &str) -> Vec<Rule> {
    let layers = world.explain(area).unwrap();
    let entries = layers.iter().flat_map(|layer| layer.entries());
    entries
        .filter(|e| e.structure() == name)
        .flat_map(|e| e.dropped().map(|(rule, _)| rule))
        .collect()
}

#[test]
fn landmarks_keep_their_distances() {
    let world =
        load_case(&case_text("landmarks").replace("generator =", "variants = 2\ngenerator ="));
    let (terrain, wide) = (world.terrain().unwrap(), area([-1100, -200, -1100], [2200, 500, 2200]));
    let all = instances(&world, wide);
    let around = world.instances(wide.grown(IVec3::splat(128), IVec3::splat(128))).unwrap();
    let to_hut =
        |i: &Instance| named(&around, "hut").map(|hut| gap(hut.reach(), i.reach())).min().unwrap();
    for name in ["hut", "lair", "mushroom", "temple"] {
        assert!(named(&all, name).count() > 3, "{name}");
    }
    assert!(
        named(&all, "hut").all(|hut| hut.anchor().to_vec().with_y(0).length_squared() >= 200 * 200)
    );
    assert_eq!(named(&all, "lair").map(to_hut).min(), Some(100));
    let mushrooms: std::collections::BTreeSet<_> = named(&all, "mushroom").map(to_hut).collect();
    assert!(mushrooms.into_iter().eq(0..4));
    for temple in named(&all, "temple") {
        for at in temple.bounds().positions().filter(|at| at.y == temple.bounds().min().y) {
            let column = terrain.column(at.x, at.z);
            let biome = terrain.biome([at.x, column.soil() + 1, at.z].into());
            assert!(
                column.water() == column.soil()
                    && terrain.biomes()[usize::from(biome.index())] == "desert"
            );
        }
    }
    for (name, rule) in [
        ("hut", Rule::Distance),
        ("lair", Rule::Avoid),
        ("mushroom", Rule::Near),
        ("temple", Rule::Whole),
    ] {
        assert!(rules_of(&world, wide, name).contains(&rule), "{rule}");
    }

    let castles: Vec<_> = named(&all, "castle").collect();
    assert!(castles.len() == 1 && castles[0].anchor().y >= 12);
    let far = [900_000, 0, -900_000];
    let found = world.locate("castle", far, world.default_radius("castle", far).unwrap()).unwrap();
    assert_eq!(found.as_ref(), Some(castles[0]));
}

fn fixed(world: voxstamp::WorldBuilder, origins: Fixed, entry: Entry) -> voxstamp::WorldBuilder {
    let layer = Layer::fixed("once", origins).with_entry(entry).with_spacing(5);
    world.with_structure("thing", block("brick", [3; 3])).with_layer(layer)
}

#[test]
fn a_search_finds_the_nearest_site_that_passes() {
    let entry = || Entry::new("thing").with_elevation(34..=200).with_max_slope(0.2);
    let world = fixed(World::builder(4), Fixed::new().with_column(-9, 7).with_search(400), entry());
    let wide = area([-410, -200, -410], [820, 400, 820]);
    let found = instances(&world.build().unwrap(), wide);
    // A grid of single columns tries them all.
    let every = with_rules(World::builder(4), block("brick", [3; 3]), Grid::new(1), entry());
    let distance = |i: &Instance| (i.anchor().x + 9).pow(2) + (i.anchor().z - 7).pow(2);
    let side = distance(&found[0]).isqrt() + 12;
    let nearer =
        every.instances(area([-side, -200, -side], [2 * side as u32, 400, 2 * side as u32]));
    assert!(found.len() == 1 && distance(&found[0]) > 0, "the listed column must not pass");
    assert_eq!(nearer.unwrap().iter().map(distance).min(), Some(distance(&found[0])));
}

#[test]
fn fixed_origins_stand_where_listed_and_a_search_makes_room() {
    let anchors = |origins, entry| {
        let all =
            instances(&fixed(flat(1), origins, entry).build().unwrap(), area([-99; 3], [200; 3]));
        all.iter().map(|instance| instance.anchor().to_array()).collect::<Vec<_>>()
    };
    let listed = Fixed::new().with_column(-40, 3).with_point([10, 70, -20]);
    assert_eq!(anchors(listed, Entry::new("thing").with_sink(1)), [[-40, 0, 3], [10, 69, -20]]);
    let twice = Fixed::new().with_column(0, 0).with_column(0, 0).with_search(30);
    assert_eq!(anchors(twice, Entry::new("thing")), [[-8, 1, 0], [0, 1, 0]]);
}

#[test]
fn a_fixed_origin_with_no_site_is_an_error_that_names_the_rule() {
    let message = |origins, entry| fixed(flat(1), origins, entry).build().unwrap_err().to_string();
    let high = message(
        Fixed::new().with_column(0, 0).with_search(50),
        Entry::new("thing").with_elevation(9..=9),
    );
    assert!(
        high.starts_with(
            "layers[0].at[0]: no structure can stand within 50 of here: the rule `elevation`"
        ),
        "{high}"
    );
    let close = message(Fixed::new().with_column(0, 0).with_column(4, 0), Entry::new("thing"));
    assert!(
        close.starts_with("layers[0].at[1]: no structure can stand here: the rule `spacing`"),
        "{close}"
    );
}

#[test]
fn cave_things_touch_their_surfaces() {
    let (world, wide) = (case_world("caves"), area([0, -90, 0], [112, 100, 112]));
    let (terrain, all) = (world.terrain().unwrap(), instances(&world, wide));
    for (name, back) in
        [("stalagmite", Facing::Down), ("stalactite", Facing::Up), ("lamp", Facing::North)]
    {
        assert!(named(&all, name).count() > 30, "{name}");
        for thing in named(&all, name) {
            let (at, back) = (thing.anchor(), thing.orientation().turn_facing(back).to_vec());
            assert!(
                terrain.word(at).density() < 128 && terrain.word(at + back).is_solid(world.iso())
            );
            assert!((8..=200).contains(&(terrain.column(at.x, at.z).soil() - at.y)));
        }
        let rules = rules_of(&world, wide, name);
        assert!(rules.contains(&Rule::Snap) && rules.contains(&Rule::Depth));
    }
}

#[test]
fn a_grid_draws_its_depth_and_version_2_snaps_only_to_real_water() {
    let wide = area([0, -40, 0], [100, 80, 100]);
    let deep = with_rules(
        flat(1),
        block("brick", [1; 3]),
        Grid::new(5),
        Entry::new("thing").with_depth(-2..=7),
    );
    let heights: std::collections::BTreeSet<_> =
        instances(&deep, wide).iter().map(|i| i.anchor().y).collect();
    assert!(heights.into_iter().eq(-7..=2));
    for (version, sea_level, count) in
        [(Version::V1, 0, 400), (Version::V2, 0, 0), (Version::V2, 1, 400)]
    {
        let world = flat(1)
            .with_version(version)
            .with_flat_terrain(Flat::builder().with_sea_level(sea_level));
        let world = with_rules(
            world,
            block("brick", [1; 3]),
            Grid::new(5),
            Entry::new("thing").with_snap(Snap::Water),
        );
        assert_eq!(instances(&world, wide).len(), count);
    }
}
