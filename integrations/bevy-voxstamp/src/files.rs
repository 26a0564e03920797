//! Reads what a world file names through Bevy's asset sources.

use std::{
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use bevy::{
    asset::{
        AssetPath, AssetServerMode,
        io::{AssetReaderError, AssetSourceId, ErasedAssetReader},
    },
    prelude::*,
    tasks::{block_on, futures_lite::StreamExt},
};
use voxstamp::{
    Lock,
    file_source::{Disk, FileSource, FolderEntry, OpenFile, plain_path},
};

/// The files around one world file. Its calls block, which suits the task of an asset loader.
pub(crate) struct AssetFiles<F> {
    pub(crate) server: AssetServer,
    pub(crate) world: AssetPath<'static>,
    /// Hears of each file or folder before it is read.
    pub(crate) on_read: F,
}

impl<F: Fn(&AssetPath<'static>)> AssetFiles<F> {
    /// Asks the world file's own source. If that is not the default one and lacks the path, it asks the
    /// default one, counting from its root: an embedded world may keep its models in the assets folder.
    fn ask<T>(
        &self,
        path: &Path,
        read: impl AsyncFn(&dyn ErasedAssetReader, &Path) -> Result<T, AssetReaderError>,
    ) -> io::Result<T> {
        let ask_one = |source: AssetSourceId<'static>, path: &Path| {
            let path = AssetPath::from(PathBuf::from(plain_path(path))).with_source(source);
            (self.on_read)(&path);
            block_on(read(self.reader(path.source())?, path.path())).map_err(io_error)
        };
        let (own, world) = (self.world.source(), self.world.path());
        let may_look_on = *own != AssetSourceId::Default && path != Lock::path_for(world);
        let from_root = world.parent().and_then(|folder| path.strip_prefix(folder).ok());
        match (ask_one(own.clone_owned(), path), from_root) {
            (Err(error), Some(path)) if error.kind() == ErrorKind::NotFound && may_look_on => {
                ask_one(AssetSourceId::Default, path)
            }
            (outcome, _) => outcome,
        }
    }

    fn reader(&self, source: &AssetSourceId) -> io::Result<&dyn ErasedAssetReader> {
        let source = self.server.get_source(source).map_err(io::Error::other)?;
        match self.server.mode() {
            AssetServerMode::Unprocessed => Ok(source.reader()),
            AssetServerMode::Processed => source.processed_reader().map_err(io::Error::other),
        }
    }
}

/// An absolute path names no asset, and Bevy's reader panics when it lists one.
impl<F: Fn(&AssetPath<'static>) + Send + Sync> FileSource for AssetFiles<F> {
    fn open(&self, path: &Path) -> io::Result<OpenFile> {
        if path.is_absolute() {
            return Disk.open(path);
        }
        self.ask(path, async |reader, path| {
            let mut bytes = Vec::new();
            reader.read(path).await?.read_to_end(&mut bytes).await?;
            Ok(OpenFile::from_bytes(bytes))
        })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        if folder.is_absolute() {
            return Disk.list(folder);
        }
        self.ask(folder, async |reader, folder| {
            let (mut paths, mut entries) = (reader.read_directory(folder).await?, Vec::new());
            while let Some(path) = paths.next().await {
                let Some(name) = path.file_name() else { continue };
                entries.push(match reader.is_directory(&path).await? {
                    true => FolderEntry::folder(name),
                    false => FolderEntry::file(name),
                });
            }
            Ok(entries)
        })
    }

    /// Only the disk lists links.
    fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        if path.is_absolute() { Disk.resolve(path) } else { Ok(path.to_owned()) }
    }
}

fn io_error(error: AssetReaderError) -> io::Error {
    match error {
        AssetReaderError::NotFound(_) => io::Error::new(ErrorKind::NotFound, error),
        AssetReaderError::Io(cause) => io::Error::new(cause.kind(), cause),
        error => io::Error::other(error),
    }
}
