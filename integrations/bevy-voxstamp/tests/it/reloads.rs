use bevy::{mesh::VertexAttributeValues, prelude::*};
use bevy_voxstamp::{
    VoxelWorld, WorldAsset,
    voxstamp::{self, Flat},
};

use crate::{Game, Project, WORLD, vox_cube};

const BUILT: [i32; 3] = [-2, 1, -2];

#[test]
fn saving_a_file_reloads_in_place_and_a_mistake_keeps_the_last_good_world() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    let brick = game.voxels().solid("brick").unwrap();
    game.voxels().set(BUILT.into(), brick).unwrap();

    project.write("hut.vox", vox_cube(5));
    game.until(|game| {
        assert!(game.floor_area(1.0) > 500.0, "the ground never blinks");
        game.floor_area(6.0) == 25.0
    });

    project.write("world.toml", WORLD.replace("height", "hieght"));
    game.hears("world.toml:3");
    game.settle();
    assert_eq!(game.material([4, 5, 4]), Some("wall"));

    project.write(
        "world.toml",
        WORLD.replace("materials.brick", "materials.brick.id = 900\nmaterials.brick"),
    );
    game.until(|game| game.voxels().solid("brick").unwrap() != brick);
    game.settle();
    assert_eq!(game.material(BUILT), Some("brick"));
    assert_eq!((game.heard().spawns.len(), game.heard().errors.len()), (1, 1));
}

#[test]
fn a_new_colour_shows_although_no_triangle_changes() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    let count = |game: &mut Game, color: [f32; 4]| {
        let meshes = game.app.world().resource::<Assets<Mesh>>().iter();
        let colors = meshes.flat_map(|(_, mesh)| match mesh.attribute(Mesh::ATTRIBUTE_COLOR) {
            Some(VertexAttributeValues::Float32x4(colors)) => colors,
            other => panic!("{other:?}"),
        });
        colors.filter(|&&own| own == color).count()
    };
    let (green, blue) = ([0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]);
    let grass = count(&mut game, green);
    assert!(grass > 0);
    project.write("world.toml", WORLD.replace("#00ff00", "#0000ff"));
    game.until(|game| (count(game, green), count(game, blue)) == (0, grass));
}

#[test]
fn a_world_that_starts_with_a_mistake_opens_when_that_is_mended() {
    let project = Project::new(&WORLD.replace("hut.vox", "shed.vox"));
    let mut game = project.start(None);
    game.hears("shed.vox");
    project.write("shed.vox", vox_cube(3));
    game.until(|game| game.material([4, 3, 4]) == Some("wall"));
}

#[test]
fn another_seed_starts_afresh_but_is_refused_by_a_save() {
    for (save, material) in [(None, "air"), (Some("game.save"), "brick")] {
        let project = Project::new(WORLD);
        let mut game = project.play(save);
        let brick = game.voxels().solid("brick").unwrap();
        game.voxels().set(BUILT.into(), brick).unwrap();
        project.write("world.toml", format!("seed = 5{WORLD}"));
        match save {
            Some(_) => game.hears("the save has seed 0"),
            None => game.until(|game| game.voxels().world().seed() == 5),
        }
        game.settle();
        assert_eq!(game.material(BUILT), Some(material));
    }
}

#[test]
fn a_world_that_is_built_in_rust_takes_over_and_leaves_nothing_of_the_old() {
    let project = Project::new(WORLD);
    let mut game = project.play(None);
    let view = bevy_voxstamp::View::new([1, 1, 1]);
    let world = voxstamp::World::builder(1).with_flat_terrain(Flat::builder().with_height(9));
    let asset = game.app.world_mut().add_asset(WorldAsset::new(world.build().unwrap()));
    game.app.insert_resource(VoxelWorld::new(asset).with_view(view));
    game.until(|game| game.voxels().world().seed() == 1);
    game.settle();
    assert_eq!((game.chunks().len(), game.floor_area(10.0)), (1, 32.0 * 32.0));
}
