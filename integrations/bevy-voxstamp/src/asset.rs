//! A world as an asset, and its reloading.

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use bevy::{
    asset::{
        AssetLoader, AssetPath, AsyncReadExt, LoadContext,
        io::{AssetSourceId, Reader, file::FileAssetReader},
    },
    prelude::*,
};
use voxstamp::{WorldFile, WorldWatcher, stream::Identity};

/// A world definition. Load a world file through the [`AssetServer`], or add one that was built in Rust.
#[derive(Asset, TypePath, Clone, Debug)]
pub struct WorldAsset {
    world: voxstamp::World,
    /// It takes sampling the world, which is better done here than in a frame.
    pub(crate) identity: Identity,
}

impl WorldAsset {
    /// Wraps a world, such as one with a terrain of your own.
    pub fn new(world: voxstamp::World) -> Self {
        Self { identity: Identity::from(&world), world }
    }

    /// The world.
    pub fn world(&self) -> &voxstamp::World {
        &self.world
    }
}

pub(crate) fn register(app: &mut App, hot_reload: bool) {
    let folder = match app.get_added_plugins::<AssetPlugin>().first() {
        Some(plugin) => FileAssetReader::get_base_path().join(&plugin.file_path),
        None => panic!("add `VoxstampPlugin` after `DefaultPlugins` or `AssetPlugin`"),
    };
    let watchers = hot_reload.then(Watchers::default);
    if let Some(watchers) = watchers.clone() {
        app.add_systems(First, move |server: Res<AssetServer>| watchers.reload_changed(&server));
    }
    app.init_asset::<WorldAsset>().register_asset_loader(Loader { folder, watchers });
}

#[derive(TypePath)]
struct Loader {
    /// Where the default asset source lies. Models and packs are read from the disk, and not through Bevy.
    folder: PathBuf,
    watchers: Option<Watchers>,
}

impl AssetLoader for Loader {
    type Asset = WorldAsset;
    type Settings = ();
    type Error = LoadError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<WorldAsset, LoadError> {
        let path = self.folder.join(context.path().path());
        let file = if *context.path().source() == AssetSourceId::Default && path.is_file() {
            if let Some(watchers) = &self.watchers {
                // It starts before the reading, so that no save can fall between the two.
                watchers.lock().insert(context.path().clone(), WorldWatcher::new(&path)?);
            }
            WorldFile::open(&path)?
        } else {
            let mut text = String::new();
            reader.read_to_string(&mut text).await?;
            WorldFile::from_text(&text, &self.folder)
        };
        let world = file.builder()?.build()?;
        world.warnings().iter().for_each(|warning| warn!("{warning}"));
        Ok(WorldAsset::new(world))
    }

    /// A typed load finds the loader under any name, and plain `toml` is left to the game's other files.
    fn extensions(&self) -> &[&str] {
        &["world.toml"]
    }
}

#[derive(Debug, thiserror::Error)]
enum LoadError {
    #[error(transparent)]
    World(#[from] voxstamp::Error),
    #[error("cannot read or watch the world file: {0}")]
    Io(#[from] std::io::Error),
}

/// Bevy's own watcher would miss the models, since they are not assets.
#[derive(Clone, Default)]
struct Watchers(Arc<Mutex<HashMap<AssetPath<'static>, WorldWatcher>>>);

impl Watchers {
    fn lock(&self) -> MutexGuard<'_, HashMap<AssetPath<'static>, WorldWatcher>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn reload_changed(&self, server: &AssetServer) {
        let mut watchers = self.lock();
        watchers.retain(|path, _| server.get_path_id(path).is_some());
        for (path, _) in watchers.iter().filter(|(_, watcher)| watcher.take_change()) {
            server.reload(path);
        }
    }
}
