//! Runs the plugin in an app with no window and no renderer.

mod edits;
mod manual;
mod markers;
mod meshes;
mod players;
mod reloads;
mod sources;

use std::{
    fs, thread,
    time::{Duration, Instant},
};

use bevy::{asset::AssetLoadFailedEvent, prelude::*};
use bevy_voxstamp::{
    ChunkMesh, MarkerSpawn, View, VoxelError, VoxelViewer, VoxelWorld, Voxels, VoxstampPlugin,
    WorldAsset, voxstamp::chunk_hash::ChunkSize,
};
use tempfile::TempDir;
use test_kit::vox_cube;

/// Ground whose top voxel is at height 0, and a hut of 3³ whose anchor is at (4, 1, 4).
const WORLD: &str = r##"
version = 2
terrain = { kind = "flat", height = 0 }
materials.grass.color = "#00ff00"
materials.brick.color = "#ff0000"

[structures.hut]
file = "hut.vox"
remap = [{ name = "*", to = "wall" }]
markers = [{ name = "guard", at = [0, 2, 0], facing = "east" }]

[[layers]]
name = "landmark"
kind = "fixed"
at = [[4, 4]]
entries = [{ structure = "hut" }]
"##;

const HOME: Vec3 = Vec3::new(4.5, 2.5, 4.5);
const FAR: Vec3 = Vec3::new(-5000.0, 2.5, 900.0);

/// An assets folder with a world file and its model.
struct Project(TempDir);

impl Project {
    fn new(world: &str) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("world.toml", world);
        project.write("hut.vox", vox_cube(3));
        project
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// A game with a viewer at [`HOME`], whose world is yet to load. Chunks of 8³ keep it quick.
    fn start(&self, save: Option<&str>) -> Game {
        self.start_with(App::new(), "world.toml", save)
    }

    fn start_with(&self, mut app: App, world: &'static str, save: Option<&str>) -> Game {
        let source = AssetPlugin { file_path: self.0.path().display().to_string(), ..default() };
        app.add_plugins((MinimalPlugins, source, VoxstampPlugin::default()))
            .init_asset::<Mesh>()
            .init_resource::<Heard>()
            .add_systems(Update, listen);
        app.finish();
        let size = ChunkSize::new(8).unwrap();
        let world = VoxelWorld::new(app.world().load_asset(world))
            .with_view(View::new([4, 2, 4]).with_chunk_size(size).with_full_detail(1));
        let path = save.map(|name| self.0.path().join(name));
        app.insert_resource(path.into_iter().fold(world, VoxelWorld::with_save));
        let viewer = app.world_mut().spawn((VoxelViewer, Transform::from_translation(HOME))).id();
        Game { app, viewer }
    }

    fn play(&self, save: Option<&str>) -> Game {
        let mut game = self.start(save);
        game.settle();
        game
    }
}

#[derive(Resource, Default)]
struct Heard {
    spawns: Vec<MarkerSpawn>,
    errors: Vec<String>,
}

fn listen(
    mut heard: ResMut<Heard>,
    mut spawns: MessageReader<MarkerSpawn>,
    mut errors: MessageReader<VoxelError>,
    mut mistakes: MessageReader<AssetLoadFailedEvent<WorldAsset>>,
) {
    heard.spawns.extend(spawns.read().cloned());
    heard.errors.extend(errors.read().map(ToString::to_string));
    heard.errors.extend(mistakes.read().map(|mistake| mistake.error.to_string()));
}

struct Game {
    app: App,
    viewer: Entity,
}

impl Game {
    #[track_caller]
    fn until(&mut self, mut is_done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        loop {
            self.app.update();
            if is_done(self) {
                return;
            }
            assert!(start.elapsed() < Duration::from_secs(120), "{:?}", self.heard().errors);
            thread::sleep(Duration::from_millis(1));
        }
    }

    #[track_caller]
    fn settle(&mut self) {
        self.until(|game| game.app.world().get_resource().is_some_and(Voxels::is_settled));
    }

    #[track_caller]
    fn hears(&mut self, words: &str) {
        self.until(|game| game.heard().errors.iter().any(|error| error.contains(words)));
    }

    fn go(&mut self, to: Vec3) {
        self.app.world_mut().entity_mut(self.viewer).insert(Transform::from_translation(to));
        self.settle();
    }

    fn voxels(&mut self) -> &mut Voxels {
        self.app.world_mut().resource_mut::<Voxels>().into_inner()
    }

    fn heard(&self) -> &Heard {
        self.app.world().resource()
    }

    /// The name of a solid voxel's material, or `air`. Nothing while it is not loaded.
    fn material(&self, at: [i32; 3]) -> Option<&str> {
        let voxels = self.app.world().get_resource::<Voxels>()?;
        let word = voxels.get(at.into())?;
        let name = || voxels.materials().get(word.material()).unwrap().name();
        Some(if word.is_solid(voxels.world().iso()) { name() } else { "air" })
    }

    fn chunks(&mut self) -> Vec<(Entity, ChunkMesh, Vec3)> {
        let mut query = self.app.world_mut().query::<(Entity, &ChunkMesh, &Transform)>();
        let all = query.iter(self.app.world());
        all.map(|(entity, chunk, place)| (entity, chunk.clone(), place.translation)).collect()
    }

    /// The area of all triangles that face up at a height.
    fn floor_area(&mut self, height: f32) -> f32 {
        let mut area = 0.0;
        for (_, chunk, origin) in self.chunks() {
            let mesh = chunk.triangles();
            for corners in mesh.indices().as_chunks::<3>().0 {
                let [a, b, c] = corners.map(|i| origin + Vec3::from(mesh.positions()[i as usize]));
                if [a.y, b.y, c.y] == [height; 3] {
                    area += (b - a).cross(c - a).y.max(0.0) / 2.0;
                }
            }
        }
        area
    }
}
