//! Which material a voxel gets: ties, priorities, `replace` and block states.

use std::collections::BTreeSet;

use voxstamp::{
    DenseMap, Entry, Facing, Grid, GridBox, GridPos, IVec3, Instance, Layer, Material, Region,
    Rotate, Scatter, Stamp, Structure, Version, Voxel, Word, World, WorldBuilder,
    map_format::MaterialInfo, struct_place::Placer,
};

use crate::{
    cases::{Dice, cases, materials},
    kit::{
        block, case_text, case_world, check, flat, generate, instances, load_case, only, placed,
        region, whole,
    },
};

/// Trees so close that each crown holds the trunks of its neighbours.
fn wood(version: Version) -> WorldBuilder {
    let mut tree = Stamp::builder();
    let [bark, leaves] = ["bark", "leaves"].map(|name| tree.material(name, [9; 3]).unwrap());
    for at in GridBox::from_corners([-4, 3, -3], [5, 8, 6]).positions() {
        tree.set(at.to_vec(), Voxel::solid(leaves));
    }
    (0..6).for_each(|y| _ = tree.set([0, y, 0], Voxel::solid(bark)));
    let tree = Structure::new(tree.anchor([0; 3]).build().unwrap()).with_rotate(Rotate::Yaw);
    let layer = Layer::new("wood", Grid::new(7)).with_entry(Entry::new("tree"));
    World::builder(5).with_version(version).with_structure("tree", tree).with_layer(layer)
}

/// Stairs, a corner stair, a fence and a log, which all point at a gold block.
fn compass() -> Structure {
    let mut stamp = Stamp::builder();
    for (x, z, state) in [
        (0, 0, "gold_block"),
        (-1, 0, "oak_stairs[facing=east,half=bottom,shape=straight]"),
        (0, 1, "oak_stairs[facing=north,half=top,shape=straight]"),
        (1, 0, "oak_stairs[facing=west,half=bottom,shape=outer_left]"),
        (0, -1, "oak_fence[east=false,north=false,south=true,west=false]"),
        (2, 0, "oak_log[axis=x]"),
    ] {
        let material = stamp.material(&format!("minecraft:{state}"), [9; 3]).unwrap();
        stamp.set([x, 0, z], Voxel::solid(material));
    }
    Structure::new(stamp.states(true).build().unwrap()).with_rotate(Rotate::Yaw).with_mirror(true)
}

fn row(world: &World, word: Word) -> &MaterialInfo {
    world.materials().get(word.material()).unwrap()
}

/// Each voxel's amounts and name.
fn named<'a>(world: &'a World, map: &DenseMap) -> Vec<(Word, &'a str)> {
    let voxel = |&word: &Word| (word.with_material(Material::AIR), row(world, word).name());
    map.words().iter().map(voxel).collect()
}

/// Where an instance has a material, going by its stamp alone.
fn voxels_of(world: &World, instance: &Instance, material: &str) -> Vec<GridPos> {
    let structure =
        world.pruner().structures().find(|row| row.0 == instance.structure()).unwrap().1;
    let stamp = &structure.variants()[instance.variant()];
    let own = stamp
        .voxels()
        .filter(|(_, voxel)| Some(voxel.word().material()) == stamp.materials().id(material));
    own.map(|(at, _)| instance.anchor() + instance.orientation().turn_offset(at - stamp.anchor()))
        .collect()
}

#[test]
fn renumbering_changes_no_voxels_name() {
    check(48, 36, cases(), |case| {
        let dice = &mut Dice::new(case.seed);
        let mut world = case.with_terrain(World::builder(case.seed), dice).with_blend(case.blend);
        for name in ["a", "b", "c"] {
            let layer = Layer::new(name, Scatter::new(12).with_points(2.0));
            world = world.with_structure(name, case.structure(dice, false));
            world = world.with_layer(layer.with_entry(Entry::new(name)));
        }
        let world = dice.maybe(2, world.with_version(Version::V2), materials::with_priorities);
        let [plain, renumbered] =
            [world.clone(), materials::with_ids(world, dice)].map(|world| world.build().unwrap());
        let maps = [&plain, &renumbered].map(|world| generate(world, case.region(world)));
        assert!(named(&plain, &maps[0]) == named(&renumbered, &maps[1]));
        placed(&plain, &maps[0]) * usize::from(maps[0] != maps[1])
    });
}

/// The bark above the ground in a wood, and how much of it has become something else.
fn lost_bark(world: &World) -> (usize, usize) {
    let (y, mut count) = (world.terrain().unwrap().column(0, 0).soil(), (0, 0));
    let area = region([-48, y - 24, -48], [96, 56, 96]);
    let (map, base) = (generate(world, area), world.without_structures().generate(area).unwrap());
    for instance in instances(world, area.bounds()) {
        for at in voxels_of(world, &instance, "bark") {
            if base.get(at).is_some_and(|word| word.solid() < 255) {
                count.0 += 1;
                count.1 += usize::from(row(world, map.get(at).unwrap()).name() != "bark");
            }
        }
    }
    count
}

#[test]
fn no_leaves_replace_the_bark_of_the_trunks() {
    let sturdy = |version| wood(version).with_material_priority("bark", 1);
    let worlds = [
        sturdy(Version::V2),
        (sturdy(Version::V2).with_material_id("bark", Material::from_bits(1)))
            .with_material_id("leaves", Material::from_bits(32767)),
        wood(Version::V2).with_material_priority("leaves", -1),
        sturdy(Version::V1),
    ];
    for world in worlds {
        let (bark, lost) = lost_bark(&world.build().unwrap());
        assert!(bark > 200 && lost == 0, "{lost} of {bark}");
    }
    assert!(lost_bark(&wood(Version::V2).build().unwrap()).1 > 0, "the trees must overlap");
}

#[test]
fn the_imported_wood_keeps_its_bark_and_stands_on_its_trunks() {
    let text = case_text("trunks");
    let world = load_case(&text);
    let (bark, lost) = lost_bark(&world);
    assert!(bark > 200 && lost == 0, "{lost} of {bark}");
    let weak = load_case(&text.replace("priority = 1", "priority = -1"));
    assert!(lost_bark(&weak).1 > 0, "the trees must overlap");

    let all = instances(&world, GridBox::from_corners([-48, -128, -48], [48, 256, 48]));
    let leaning: Vec<_> = all.iter().filter(|tree| tree.structure() == "leaning").collect();
    assert!(leaning.len() > 10);
    assert!(leaning.iter().all(|tree| voxels_of(&world, tree, "bark").contains(&tree.anchor())));
}

#[test]
fn ore_replaces_solid_stone_and_nothing_else() {
    let (vein, layout) = (block("ore", [4, 3, 4]).with_replace(["stone"]), Scatter::new(16));
    let world = only(World::builder(3).with_version(Version::V2), vein, layout.with_points(3.0));
    let area = region([-48, -56, -48], [96, 80, 96]);
    let (map, base) = (generate(&world, area), world.without_structures().generate(area).unwrap());
    let [ore, stone] = ["ore", "stone"].map(|name| world.materials().id(name).unwrap());
    let veins = instances(&world, area.bounds());
    let offered: BTreeSet<_> =
        veins.iter().flat_map(|vein| voxels_of(&world, vein, "ore")).collect();
    let (mut full, mut partial, mut spared) = (0, 0, 0);
    for (at, under) in base.iter() {
        let replaces =
            offered.contains(&at) && under.material() == stone && under.is_solid(world.iso());
        let expected = if replaces { under.with_material(ore) } else { under };
        assert_eq!(map.get(at), Some(expected), "at {at}");
        full += usize::from(replaces && under.solid() == 255);
        partial += usize::from(replaces && under.solid() < 255);
        spared += usize::from(!replaces && offered.contains(&at));
    }
    assert!(full > 1000 && partial > 10 && spared > 1000, "{full} {partial} {spared}");
}

#[test]
fn the_stairs_point_at_the_gold_in_every_orientation() {
    stairs_point_at_the_gold(case_world("stairs"), 7);
    let layout = Grid::new(8).with_overlap(false);
    stairs_point_at_the_gold(only(flat(1).with_version(Version::V2), compass(), layout), 6);
}

fn stairs_point_at_the_gold(world: World, count: usize) {
    let area = region([-32, 0, -32], [64, 3, 64]);
    let (map, mut seen) = (generate(&world, area), BTreeSet::new());
    for instance in instances(&world, area.bounds()) {
        let block = |at| (at, row(&world, map.get(at).unwrap()).block());
        let blocks: Vec<_> =
            instance.bounds().positions().map(block).filter(|b| b.1.name() != "air").collect();
        let gold = blocks.iter().find(|block| block.1.name() == "minecraft:gold_block").unwrap().0;
        let points = |side: &str, at: GridPos| {
            Facing::from_name(side).unwrap().to_vec() == (gold.to_vec() - at.to_vec()).signum()
        };
        let mut corners = Vec::new();
        for &(at, state) in &blocks {
            let get = |key| state.property(key).unwrap();
            match state.name() {
                "minecraft:oak_stairs" => {
                    assert!(points(get("facing"), at), "{state} at {at}");
                    corners.extend(Some(get("shape")).filter(|&shape| shape != "straight"));
                }
                "minecraft:oak_fence" => {
                    for side in ["north", "east", "south", "west"] {
                        assert_eq!(get(side) == "true", points(side, at), "{state} at {at}");
                    }
                }
                "minecraft:oak_log" => {
                    assert_eq!(get("axis"), if at.x == gold.x { "z" } else { "x" })
                }
                _ => assert_eq!(at, gold),
            }
        }
        let corner =
            if instance.orientation().is_mirrored() { "outer_right" } else { "outer_left" };
        assert_eq!((blocks.len(), corners), (count, vec![corner]));
        seen.insert(instance.orientation());
    }
    assert_eq!(seen.len(), 8);
}

#[test]
fn a_placer_of_ones_own_settles_ties_as_the_world_does() {
    let world = wood(Version::V2).with_material_priority("bark", 1).build().unwrap();
    let center = GridPos::new(0, world.terrain().unwrap().column(0, 0).soil(), 0);
    let area: Region = whole(GridBox::from_corners(center, center + IVec3::splat(32)));
    let (found, mut map) = (
        world.instances(area.bounds()).unwrap(),
        world.without_structures().generate(area).unwrap(),
    );
    Placer::new(world.rules()).place(&mut map, found.iter().flat_map(Instance::placements));
    assert!(map == world.generate(area).unwrap() && placed(&world, &map) == 1);
}
