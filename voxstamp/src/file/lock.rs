//! Reads a lock file.

use std::{
    io::{self, ErrorKind},
    path::Path,
};

use file_source::{Disk, FileSource, OpenFile};
use map_format::Material;

use super::{
    WorldFile,
    node::{Node, Result},
    source::Source,
};
use crate::{DefinitionError, Error, Lock};

/// Deleting the file is the last resort, since it frees every id.
const CURE: &str = "the lock file is damaged, so restore it from version control, or if no saved chunk \
                    needs its ids, delete it and run `voxstamp lock`";

impl Lock {
    /// Reads a lock file of at most 16 MiB.
    pub fn open(path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        Self::open_from(&Disk, path)
    }

    /// Like [`Lock::open`], from any source of files.
    pub fn open_from(
        files: &dyn FileSource,
        path: impl AsRef<Path>,
    ) -> std::result::Result<Self, Error> {
        Ok(from_file(files.open(path.as_ref()), path.as_ref())?)
    }

    /// Reads the text of a lock file, as [`Display`](std::fmt::Display) writes it.
    pub fn from_text(text: &str) -> std::result::Result<Self, Error> {
        Ok(read(&Source::new(text, Path::new(""), None))?)
    }

    /// Adds the new materials of a world file to the lock beside it, and gives them in the order of their
    /// ids. It writes that file if there are any. This is what `voxstamp lock` does.
    pub fn update(
        world_file: impl AsRef<Path>,
    ) -> std::result::Result<Vec<(String, Material)>, Error> {
        let file = WorldFile::open(&world_file)?;
        let lock = Self::of(&file.builder()?.build()?);
        let is_new = |(name, _): &(&str, _)| file.lock().and_then(|old| old.id(name)).is_none();
        let added: Vec<_> =
            lock.iter().filter(is_new).map(|(name, id)| (name.to_owned(), id)).collect();
        if !added.is_empty() {
            lock.save(Self::path_for(world_file))?;
        }
        Ok(added)
    }
}

/// The lock beside a world file, if there is one.
pub(super) fn beside(files: &dyn FileSource, world_file: &Path) -> Result<Option<Lock>> {
    let path = Lock::path_for(world_file);
    match files.open(&path) {
        // A name that grew too long is no lock.
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename) => {
            Ok(None)
        }
        file => from_file(file, &path).map(Some),
    }
}

/// Reads what opening `path` gave.
fn from_file(file: io::Result<OpenFile>, path: &Path) -> Result<Lock> {
    Ok(read(&Source::read(file, path, "lock file")?)?.lying_at(path))
}

fn read(source: &Source) -> Result<Lock> {
    let damaged = |error: DefinitionError| {
        let with_cure =
            DefinitionError::new(error.key().clone(), format!("{}; {CURE}", error.cause()));
        with_cure.in_file(error.file(), error.line())
    };
    if let Some(line) = source.line_that_starts("<<<<<<<") {
        let cause = "a merge left a conflict here; keep the side whose ids saved chunks hold, and run \
                     `voxstamp lock` to add the other side's materials";
        return Err(source.at_line(line, cause));
    }
    let document = source.parse().map_err(damaged)?;
    let root = Node::root(&document);
    // A newer file may have keys that this release lacks, and its version is the better message.
    if let Some(node) = root.any_table()?.node("version")
        && let Ok(version) = node.read::<u32>()
        && version > Lock::VERSION
    {
        return Err(source.locate(node.fault(format!(
            "lock version {version} is newer than this voxstamp, which reads up to {}; upgrade voxstamp",
            Lock::VERSION
        ))));
    }
    rows(source, &root).map_err(|error| damaged(source.locate(error)))
}

fn rows(source: &Source, root: &Node) -> Result<Lock> {
    let top = root.table(&["version", "materials"])?;
    let version = top.node("version").ok_or_else(|| top.missing("version", "it comes first"))?;
    if version.read::<u32>()? == 0 {
        return Err(version.fault("there is no version 0"));
    }
    let list = top.node("materials").ok_or_else(|| top.missing("materials", "it lists the ids"))?;
    let mut lock = Lock::default();
    for (row, line) in list.items()?.iter().zip(source.item_lines("materials")) {
        let table = row.table(&["id", "name"])?;
        let field = |key| table.node(key).ok_or_else(|| table.missing(key, "each row has one"));
        let id = field("id")?.checked(Material::new)?;
        if let Some(other) = lock.name(id) {
            return Err(row.fault(format!("the id {} already belongs to `{other}`", id.id())));
        }
        let names = field("name")?.one_or_more();
        if names.is_empty() {
            return Err(row.fault("this row has no name"));
        }
        for node in names {
            let name: String = node.read()?;
            match lock.id(&name).or((name == "air" && id != Material::AIR).then_some(Material::AIR))
            {
                Some(other) => {
                    return Err(node.fault(format!("`{name}` already has the id {}", other.id())));
                }
                None => lock.insert(&name, id, Some(line)),
            }
        }
    }
    Ok(lock)
}
