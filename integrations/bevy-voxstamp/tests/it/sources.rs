//! Worlds whose files are not in the assets folder.

use std::path::Path;

use bevy::{
    asset::io::{
        AssetSourceBuilder,
        memory::{Dir, MemoryAssetReader},
    },
    prelude::*,
};
use bevy_voxstamp::voxstamp::{self, Lock, Material, WorldFile};

use crate::{Game, Project, WORLD, vox_cube};

/// Plays `memory://worlds/first.toml`.
fn start(project: &Project, files: Vec<(String, Vec<u8>)>) -> Game {
    let (root, mut app) = (Dir::default(), App::new());
    files.into_iter().for_each(|(path, bytes)| root.insert_asset(Path::new(&path), bytes));
    let reader = move || Box::new(MemoryAssetReader { root: root.clone() }) as _;
    app.register_asset_source("memory", AssetSourceBuilder::new(reader));
    project.start_with(app, "memory://worlds/first.toml", None)
}

#[test]
fn models_and_the_lock_come_from_the_world_files_own_source() {
    let project = Project::new(WORLD);
    let locked = WorldFile::from_text(WORLD, project.0.path()).builder().unwrap();
    let locked = locked.with_material_id("wall", Material::from_bits(700)).build().unwrap();
    let files = vec![
        ("worlds/first.toml".into(), WORLD.replace("hut.vox", "../art/hut.vox").into()),
        ("worlds/first.lock".into(), Lock::of(&locked).to_string().into()),
        ("art/hut.vox".into(), vox_cube(5)),
    ];
    let mut game = start(&project, files);
    game.settle();
    assert_eq!(game.material([4, 5, 4]), Some("wall"));
    assert_eq!(game.voxels().materials().id("wall"), Some(Material::from_bits(700)));
}

#[test]
fn a_model_that_the_source_lacks_is_looked_for_in_the_assets_folder() {
    let project = Project::new(WORLD);
    let mut game = start(&project, vec![("worlds/first.toml".into(), WORLD.into())]);
    game.settle();
    assert_eq!(game.material([4, 3, 4]), Some("wall"));
    let lacking = WORLD.replace("hut.vox", "shed.vox");
    start(&project, vec![("worlds/first.toml".into(), lacking.into())]).hears("shed.vox");
}

#[test]
fn a_pack_that_is_a_folder_gives_the_same_world_from_any_source() {
    let text = "version = 2\nstructures.town = { pack = 'town', id = 't:town' }\n";
    let project = Project::new(text);
    let structure = r#"{ "type": "minecraft:jigsaw", "start_pool": "t:start", "size": 1 }"#;
    let element = r#"{ "element_type": "minecraft:single_pool_element", "location": "t:hut",
        "processors": "minecraft:empty", "projection": "rigid" }"#;
    let pool = format!(
        r#"{{ "fallback": "minecraft:empty", "elements": [{{ "weight": 1, "element": {element} }}] }}"#
    );
    let pack: [(_, Vec<u8>); 4] = [
        ("pack.mcmeta", r#"{ "pack": { "pack_format": 48 } }"#.into()),
        ("data/t/worldgen/structure/town.json", structure.into()),
        ("data/t/worldgen/template_pool/start.json", pool.into()),
        ("data/t/structure/hut.nbt", one_stone()),
    ];
    let mut files = vec![("worlds/first.toml".into(), text.into())];
    for (path, bytes) in pack {
        project.write(&format!("town/{path}"), &bytes);
        files.push((format!("worlds/town/{path}"), bytes));
    }
    let expected = voxstamp::World::open(project.0.path().join("world.toml")).unwrap();
    assert!(expected.materials().id("minecraft:stone").is_some());
    let absolute =
        text.replace("'town'", &format!("'{}'", project.0.path().join("town").display()));
    let elsewhere = Project::new(&absolute);
    for mut game in [start(&elsewhere, files), project.start(None), elsewhere.start(None)] {
        game.settle();
        assert_eq!(game.voxels().world().digest(), expected.digest());
    }
}

/// A structure file in NBT. Each tag is its type, its name and its value.
fn one_stone() -> Vec<u8> {
    let text = |text: &str| [&(text.len() as u16).to_be_bytes(), text.as_bytes()].concat();
    let tag = |kind: u8, name: &str, value: &[u8]| [&[kind], &text(name)[..], value].concat();
    let three = |int: u8| [&[3, 0, 0, 0, 3][..], &[0, 0, 0, int].repeat(3)].concat();
    let one_compound = |tags: &[Vec<u8>]| [&[10, 0, 0, 0, 1][..], &tags.concat(), &[0]].concat();
    let root = [
        tag(9, "size", &three(1)),
        tag(9, "palette", &one_compound(&[tag(8, "Name", &text("minecraft:stone"))])),
        tag(9, "blocks", &one_compound(&[tag(9, "pos", &three(0)), tag(3, "state", &[0; 4])])),
        vec![0],
    ];
    tag(10, "", &root.concat())
}
