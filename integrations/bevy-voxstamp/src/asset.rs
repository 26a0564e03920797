//! A world as an asset, and its reloading.

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
};

use bevy::{
    asset::{
        AssetLoader, AssetPath, LoadContext,
        io::{AssetSourceId, Reader, file::FileAssetReader},
    },
    prelude::*,
};
use voxstamp::{WorldFile, WorldWatcher, stream::Identity};

use crate::files::AssetFiles;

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
    let (server, watchers) = (app.world().resource::<AssetServer>().clone(), Mutex::default());
    let shared = Arc::new(Shared { server, folder: hot_reload.then_some(folder), watchers });
    app.init_asset::<WorldAsset>().register_asset_loader(Loader(Arc::downgrade(&shared)));
    app.add_systems(First, move || shared.reload_changed());
}

/// The asset server owns its loaders, so a strong reference back to it would never be dropped.
#[derive(TypePath)]
struct Loader(Weak<Shared>);

struct Shared {
    server: AssetServer,
    /// Where the default asset source lies, if its worlds are to be watched.
    folder: Option<PathBuf>,
    /// Unlike Bevy's own watcher, these need no feature, and notice a missing model that appears.
    watchers: Mutex<HashMap<AssetPath<'static>, Arc<WorldWatcher>>>,
}

impl Shared {
    /// Starts to watch a world in the default source. It gives the source's folder too.
    fn watch(
        &self,
        world: &AssetPath<'static>,
    ) -> std::io::Result<Option<(Arc<WorldWatcher>, PathBuf)>> {
        let Some(folder) =
            self.folder.clone().filter(|_| *world.source() == AssetSourceId::Default)
        else {
            return Ok(None);
        };
        let watcher = Arc::new(WorldWatcher::new(folder.join(world.path()))?);
        lock(&self.watchers).insert(world.clone(), watcher.clone());
        Ok(Some((watcher, folder)))
    }

    fn reload_changed(&self) {
        let mut watchers = lock(&self.watchers);
        watchers.retain(|path, _| self.server.get_path_id(path).is_some());
        for (path, _) in watchers.iter().filter(|(_, watcher)| watcher.take_change()) {
            self.server.reload(path);
        }
    }
}

impl AssetLoader for Loader {
    type Asset = WorldAsset;
    type Settings = ();
    type Error = LoadError;

    async fn load(
        &self,
        _: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<WorldAsset, LoadError> {
        let (shared, path) = (self.0.upgrade().ok_or(LoadError::Ended)?, context.path().clone());
        // It starts before the reading, so that no save can fall between the two.
        let watch = shared.watch(&path)?;
        let unwatched = Arc::new(Mutex::new(Vec::new()));
        let noted = unwatched.clone();
        let on_read = move |file: &AssetPath<'static>| match &watch {
            Some((watcher, folder)) => watcher.follow(&folder.join(file.path())),
            None => lock(&noted).push(file.clone()),
        };
        let files = AssetFiles { server: shared.server.clone(), world: path.clone(), on_read };
        let world = WorldFile::open_from(files, path.path())?.builder()?.build()?;
        if shared.folder.is_some() && shared.server.watching_for_changes() {
            // Bevy reloads an asset when a file changes that was read in this way. A folder gives an error.
            let files = std::mem::take(&mut *lock(&unwatched));
            for file in files.into_iter().filter(|file| *file != path) {
                context.read_asset_bytes(file).await.ok();
            }
        }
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
    #[error("cannot watch the world file: {0}")]
    Io(#[from] std::io::Error),
    #[error("the app has ended")]
    Ended,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
