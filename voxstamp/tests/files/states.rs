//! What `[materials]`, sets and `replace` make of block states, and their mistakes.

use std::collections::BTreeSet;

use fastnbt::nbt;
use voxstamp::{Error, Material, Region, Rotate, Stamp, Structure, Voxel, World, WorldFile};

const STAIRS: &str = "minecraft:oak_stairs";

/// A structure file of one row: a straight stair, a corner stair, a log and a gold block.
fn row_file() -> Vec<u8> {
    let stair = |shape| {
        let properties =
            nbt!({ "facing": "east", "half": "bottom", "shape": shape, "waterlogged": "false" });
        nbt!({ "Name": STAIRS, "Properties": properties })
    };
    let log = nbt!({ "Name": "minecraft:oak_log", "Properties": { "axis": "x" } });
    let palette =
        [stair("straight"), stair("outer_left"), log, nbt!({ "Name": "minecraft:gold_block" })];
    let blocks: Vec<_> = (0..4).map(|i| nbt!({ "pos": [i, 0, 0], "state": i })).collect();
    let file =
        nbt!({ "DataVersion": 3465, "size": [4, 1, 1], "palette": palette, "blocks": blocks });
    fastnbt::to_bytes(&file).unwrap()
}

/// A world of those rows, whose structure gains the first lines, and whose `[materials]` are the second.
fn stairs(structure: &str, materials: &str) -> Result<World, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("row.nbt"), row_file()).unwrap();
    let text = format!(
        "version = 2\nterrain.kind = 'flat'\n\
         [structures.row]\nfile = 'row.nbt'\nrotate = 'yaw'\nmirror = true\n{structure}\n\
         [[layers]]\nname = 'rows'\nkind = 'grid'\ncell = 8\nentries = [{{ structure = 'row' }}]\n\
         [materials]\n{materials}"
    );
    WorldFile::from_text(&text, folder.path()).builder()?.build()
}

/// The names in the layer where the stairs stand.
fn placed(world: &World) -> BTreeSet<&str> {
    let map = world.generate(Region::full([0, 1, 0], [96, 1, 48]).unwrap()).unwrap();
    map.words().iter().map(|word| world.materials().get(word.material()).unwrap().name()).collect()
}

#[test]
fn an_id_can_be_fixed_for_a_turned_state_or_a_whole_block() {
    let turned = "'minecraft:oak_log[axis=z]'.id = 70\n'minecraft:oak_log[axis=y]'.id = 71";
    let unsorted =
        format!("'{STAIRS}[waterlogged=false, shape=straight,half=bottom,facing=north]'.id = 81");
    let world = stairs("", &format!("{turned}\n{unsorted}\n'{STAIRS}'.id = 80")).unwrap();
    let name = |id| world.materials().get(Material::from_bits(id)).unwrap().name();
    let north = format!("{STAIRS}[facing=north,half=bottom,shape=straight,waterlogged=false]");
    assert_eq!(
        [70, 71, 80, 81].map(name),
        ["minecraft:oak_log[axis=z]", "minecraft:oak_log[axis=y]", STAIRS, &north]
    );
    let placed = placed(&world);
    assert!(placed.contains(name(70)) && !placed.contains(name(71)));
    assert_eq!(
        Vec::from_iter(placed.into_iter().filter(|name| name.starts_with(STAIRS))),
        [STAIRS, &north]
    );
}

#[test]
fn a_blocks_colour_and_set_reach_all_its_states() {
    let set = format!("material_sets = {{ '{STAIRS}' = ['{STAIRS}', 'minecraft:ash_stairs'] }}");
    let world = stairs(
        &set,
        &format!("'minecraft:ash_stairs'.color = '#010203'\n'{STAIRS}'.color = '#040506'"),
    )
    .unwrap();
    for (block, color) in [("minecraft:ash_stairs", [1, 2, 3]), (STAIRS, [4, 5, 6])] {
        let states: Vec<_> =
            placed(&world).into_iter().filter(|name| name.starts_with(block)).collect();
        assert_eq!(states.len(), 4 * 3, "four facings of three shapes");
        let rows = states
            .iter()
            .map(|name| world.materials().get(world.materials().id(name).unwrap()).unwrap());
        assert!(rows.into_iter().all(|row| row.color() == color && !row.shape().is_cube()));
    }
}

#[test]
fn a_blocks_priority_reaches_all_its_states() {
    let crowd =
        "[[layers]]\nname = 'more'\nkind = 'grid'\ncell = 2\nentries = [{ structure = 'row' }]";
    let count = |priority| {
        let world = stairs("", &format!("'{STAIRS}'.priority = {priority}\n{crowd}")).unwrap();
        let map = world.generate(Region::full([0, 1, 0], [32, 1, 32]).unwrap()).unwrap();
        let is_log = |id| world.materials().get(id).unwrap().block().name() == "minecraft:oak_log";
        map.words().iter().filter(|word| is_log(word.material())).count()
    };
    // By name, stairs beat logs.
    assert!(count(-1) > count(0) && count(0) == count(1));
}

#[test]
fn mistakes_name_their_key_and_cure() {
    let shared = "dirt = { id = 9, priority = 1 }\ngrass = { id = 9, priority = 2 }";
    let many = (1..=127)
        .map(|i| format!("m{i} = {{ color = '#000000', priority = {i} }}\n"))
        .collect::<String>();
    let cases = [
        ("", "'minecraft:oak_stair'.priority = 1", "minecraft:oak_stair", "`minecraft:oak_stairs`"),
        ("", "'minecraft:oak_log[axes=x]'.id = 9", "axes", "minecraft:oak_log[axis=x]"),
        ("", "dirt.priority = 'high'", "materials.dirt.priority", "whole number"),
        ("", shared, "materials.grass.priority", "give them one priority"),
        ("", &many, "materials", "let materials share them"),
        ("replace = ['dirt', 'stoen']", "", "structures.row.replace[1]", "`stone`"),
        ("replace = ['minecraft:gold_block']", "", "replace[0]", "terrain material"),
    ];
    for (structure, materials, key, cure) in cases {
        let Err(Error::Definition(error)) = stairs(structure, materials) else {
            panic!("{key} loads")
        };
        assert!(error.key().to_string().contains(key) && error.line().is_some(), "{error}");
        assert!(error.to_string().contains(cure), "{error}");
    }
}

fn row_of(names: impl Iterator<Item = String>) -> Structure {
    let mut stamp = Stamp::builder();
    for (i, name) in (0..).zip(names) {
        let voxel = Voxel::solid(stamp.material(&name, [0; 3]).unwrap());
        stamp.set([i / 128, 0, i % 128], voxel);
    }
    stamp.states(true).build().unwrap().into()
}

#[test]
fn tilted_stairs_and_too_many_turned_states_are_refused() {
    let failure = |structure| {
        World::builder(1).with_structure("a", structure).build().unwrap_err().to_string()
    };
    let stairs = row_of([format!("{STAIRS}[facing=east,half=top]")].into_iter());
    let tilted = failure(stairs.with_rotate(Rotate::Tilt));
    assert!(
        tilted.starts_with("structures.a.rotate: ") && tilted.contains("rotate = \"yaw\""),
        "{tilted}"
    );
    let many = row_of((0..8200).map(|i| format!("mod:b{i}[facing=east]")));
    let full = failure(many.with_rotate(Rotate::Yaw));
    assert!(full.contains("32767") && full.contains("states = false"), "{full}");
}
