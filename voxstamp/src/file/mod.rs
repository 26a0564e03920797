//! Reads a world file into a [`WorldBuilder`]. `docs/world-file.md` lists the keys.

mod amend;
mod assembly;
mod connector;
mod context;
mod generators;
mod import;
mod layer;
mod lock;
mod node;
mod pack;
mod pools;
mod progress;
mod remap;
mod repaint;
mod roads;
mod shelf;
mod source;
mod stamps;
mod stance;
mod structure;
mod terrain;
mod watch;

use std::{fmt, panic::AssertUnwindSafe, path::Path, sync::Arc};

use file_source::{Disk, FileSource};
use map_format::{Iso, Material};
use struct_place::Blend;

pub use self::watch::WorldWatcher;
use self::{
    context::Context,
    node::{Color, Node, Result, Seed, Table},
    progress::Progress,
};
pub(crate) use self::{shelf::Shelf, source::Source};
use crate::{Error, Lock, Version, World, WorldBuilder};

/// The text of a world file, in TOML.
///
/// ```
/// let text = "version = 1\nterrain = { kind = 'flat', height = 4 }";
/// let world = voxstamp::WorldFile::from_text(text, ".").with_seed(7).builder()?.build()?;
/// assert_eq!(world.terrain()?.column(0, 0).soil(), 4);
/// # Ok::<(), voxstamp::Error>(())
/// ```
#[derive(Clone)]
pub struct WorldFile {
    source: Arc<Source>,
    /// Nothing here changes it, so a panic leaves no work half done.
    files: Arc<AssertUnwindSafe<Arc<dyn FileSource>>>,
    seed: Option<u64>,
    lock: Option<Lock>,
}

impl WorldFile {
    /// The newest `version` that this release reads.
    pub const VERSION: u32 = Version::V3.number();

    /// Reads a file of at most 16 MiB, in UTF-8, or in UTF-16 with a byte order mark. Its paths count
    /// from its folder. It also reads [the lock file beside it](Lock::path_for), if there is one.
    pub fn open(path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        Self::open_from(watch::Reporting::to_watchers_of(path.as_ref()), path)
    }

    /// Like [`WorldFile::open`], with the world file, its lock and all that it names read from `files`.
    ///
    /// ```
    /// use voxstamp::{WorldFile, file_source::Memory};
    ///
    /// let files = Memory::new().with_file("worlds/first.toml", *b"version = 2\nseed = 7");
    /// let world = WorldFile::open_from(files, "worlds/first.toml")?.builder()?.build()?;
    /// assert_eq!(world.seed(), 7);
    /// # Ok::<(), voxstamp::Error>(())
    /// ```
    pub fn open_from(
        files: impl FileSource + 'static,
        path: impl AsRef<Path>,
    ) -> std::result::Result<Self, Error> {
        let path = path.as_ref();
        let source = Source::read(files.open(path), path, "world file")?;
        let lock = lock::beside(&files, path)?;
        Ok(Self { lock, ..Self::new(source) }.with_files(files))
    }

    /// A world file from memory, whose paths count from `folder`.
    pub fn from_text(text: &str, folder: impl AsRef<Path>) -> Self {
        Self::new(Source::new(text, folder.as_ref(), None))
    }

    fn new(source: Source) -> Self {
        let files = Arc::new(AssertUnwindSafe(Arc::new(Disk) as _));
        Self { source: Arc::new(source), files, seed: None, lock: None }
    }

    /// Reads the files that it names from this source, in place of the disk.
    #[must_use]
    pub fn with_files(self, files: impl FileSource + 'static) -> Self {
        Self { files: Arc::new(AssertUnwindSafe(Arc::new(files))), ..self }
    }

    /// The built-in showcase.
    pub fn showcase() -> Self {
        Self::from_text(include_str!("showcase.toml"), ".")
    }

    /// Overrides the file's seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Uses this lock, in place of any that lay beside the file.
    #[must_use]
    pub fn with_lock(self, lock: Lock) -> Self {
        Self { lock: Some(lock), ..self }
    }

    /// The lock that its world will keep to.
    pub fn lock(&self) -> Option<&Lock> {
        self.lock.as_ref()
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// Reads the keys, imports the structure files and runs the generators.
    /// The builder can take more, such as a terrain of your own.
    ///
    /// It shares each stamp that a living world made from the same keys and the same bytes. So to reload
    /// quickly, drop the old world only after this call.
    pub fn builder(&self) -> std::result::Result<WorldBuilder, Error> {
        self.builder_with_progress(|_, _| ())
    }

    /// Like [`WorldFile::builder`], and tells `progress` how many steps are done and how many there are.
    /// A step is a variant, a structure file or a structure of pieces. It is called from any thread.
    pub fn builder_with_progress(
        &self,
        progress: impl Fn(u64, u64) + Sync,
    ) -> std::result::Result<WorldBuilder, Error> {
        let document = self.source.parse()?;
        let builder = self.read(Node::root(&document), &Progress::new(&progress));
        let mut builder = builder.map_err(|error| self.source.locate(error))?;
        builder.source = Some(self.source.clone());
        Ok(builder.with_lock(self.lock.clone().unwrap_or_default()))
    }

    fn read(&self, root: Node, progress: &Progress) -> Result<WorldBuilder> {
        const KEYS: &[&str] = &[
            "version",
            "seed",
            "blend",
            "iso",
            "terrain",
            "materials",
            "remap",
            "structures",
            "pools",
            "layers",
        ];
        // A newer file may have keys that this release lacks, and its version is the better message.
        let version = root.any_table()?.node("version").map(version).transpose()?;
        let top = root.table(KEYS)?;
        let version =
            version.ok_or_else(|| top.missing("version", "add `version = 3` at the top"))?;

        let in_file = top.get::<Seed>("seed")?.map_or(0, |seed| seed.0);
        let seed = self.seed.unwrap_or(in_file);
        let iso =
            top.node("iso").map(|node| node.checked(Iso::new)).transpose()?.unwrap_or_default();
        let blends = [("strongest", Blend::Strongest), ("channel-max", Blend::ChannelMax)];
        let blend = top.choice("blend", "blend rule", &blends)?.unwrap_or_default();
        let mut world = World::builder(seed).with_version(version).with_iso(iso).with_blend(blend);
        let shelf = Shelf::for_load();
        world.shelf = shelf.clone();
        let context = Context {
            shelf: &shelf,
            files: &self.files.0,
            folder: &self.source.folder,
            progress,
            seed,
            iso,
            version,
        };
        if let Some(node) = top.node("terrain") {
            world = terrain::read(world, &node, &context)?;
        }
        for layer in top.list("layers")? {
            world = world.with_layer(layer::read(&layer)?);
        }
        world = materials(world, &top)?;
        structure::read_all(world, &top, context)
    }
}

fn version(node: Node) -> Result<Version> {
    node.checked(|number| {
        Version::from_number(number).ok_or_else(|| match number {
            0 => "there is no version 0; use `version = 3`".to_owned(),
            _ => format!(
                "version {number} is newer than this voxstamp, which reads up to {}; upgrade voxstamp",
                WorldFile::VERSION
            ),
        })
    })
}

fn materials(mut world: WorldBuilder, top: &Table) -> Result<WorldBuilder> {
    for (name, node) in top.named("materials")? {
        const KEYS: &[&str] = &["id", "color", "priority"];
        let table = node.table(KEYS)?;
        if KEYS.iter().all(|key| table.node(key).is_none()) {
            return Err(node.fault("this says nothing; give an `id`, a `color` or a `priority`"));
        }
        world = table.set(world, "priority", |world, p| world.with_material_priority(name, p))?;
        if let Some(id) = table.node("id") {
            world = world.with_material_id(name, id.checked(Material::new)?);
        }
        world = table.set(world, "color", |world, Color(c)| world.with_material_color(name, c))?;
    }
    Ok(world)
}

impl fmt::Debug for WorldFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorldFile").field("path", &self.source.path).finish_non_exhaustive()
    }
}
