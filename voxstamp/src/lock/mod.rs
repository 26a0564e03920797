//! The ids that a world's materials have been given, kept so that no update moves them.

use std::{
    collections::BTreeMap,
    fmt::{self, Write},
    path::{Path, PathBuf},
};

use file_source::Disk;
use map_format::Material;

use crate::{Error, World};

/// Every material's id, as a lock file holds them.
///
/// A world that is given a lock keeps those ids, and gives new materials others. A material that has gone
/// keeps its id too, and comes back to it. So saved chunks mean the same after any update.
///
/// ```
/// use voxstamp::{Lock, World};
///
/// let shipped = World::builder(1).with_material_color("gold", [250, 200, 0]);
/// let lock = Lock::from_text(&Lock::of(&shipped.clone().build()?).to_string())?;
///
/// let updated = shipped.with_material_color("amber", [250, 150, 0]).with_lock(lock.clone());
/// assert_eq!(updated.build()?.materials().id("gold"), lock.id("gold"));
/// # Ok::<(), voxstamp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Lock {
    ids: BTreeMap<String, Material>,
    rows: BTreeMap<Material, Row>,
    path: Option<PathBuf>,
}

/// The names that share an id.
#[derive(Clone, Debug, Default)]
struct Row {
    names: Vec<String>,
    /// Where it was read.
    line: Option<u32>,
}

impl Lock {
    /// The newest `version` of lock file that this release reads, and the one that it writes.
    pub const VERSION: u32 = 1;

    /// The ids of a world. If that was built with a lock, they include all of that lock's.
    pub fn of(world: &World) -> Self {
        let mut lock = Self::default();
        world.materials().iter().for_each(|row| lock.insert(row.name(), row.id(), None));
        lock
    }

    /// Where a world file's lock lies: `NAME.lock` beside `NAME.toml`. Any other name gains `.lock`.
    pub fn path_for(world_file: impl AsRef<Path>) -> PathBuf {
        let path = world_file.as_ref();
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("toml") => {
                path.with_extension("lock")
            }
            _ => path.with_added_extension("lock"),
        }
    }

    /// Writes a lock file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(Disk.replace(path.as_ref(), self.to_string().as_bytes())?)
    }

    /// The id of a name.
    pub fn id(&self, name: &str) -> Option<Material> {
        self.ids.get(name).copied()
    }

    /// Each name with its id, in the order of the ids.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Material)> {
        self.rows.iter().flat_map(|(&id, row)| row.names.iter().map(move |name| (&**name, id)))
    }

    /// Notes its file, for messages.
    pub(crate) fn lying_at(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    /// The first name of an id.
    pub(crate) fn name(&self, id: Material) -> Option<&str> {
        self.rows.get(&id)?.names.first().map(String::as_str)
    }

    /// Where an id is locked, in words for a message.
    pub(crate) fn place_of(&self, id: Material) -> String {
        match (&self.path, self.rows.get(&id).and_then(|row| row.line)) {
            (Some(path), Some(line)) => format!("{}:{line}", path.display()),
            (None, Some(line)) => format!("line {line} of the lock"),
            (_, None) => "the lock".to_owned(),
        }
    }

    /// Adds a name that it does not have yet.
    pub(crate) fn insert(&mut self, name: &str, id: Material, line: Option<u32>) {
        self.ids.insert(name.to_owned(), id);
        self.rows.entry(id).or_insert(Row { names: Vec::new(), line }).names.push(name.to_owned());
    }
}

/// Locks are equal if they give the same names the same ids.
impl PartialEq for Lock {
    fn eq(&self, other: &Self) -> bool {
        self.ids == other.ids
    }
}

impl Eq for Lock {}

/// The text of a lock file.
///
/// An id has one line, so two branches that took the same id do not merge unnoticed. The list's closing
/// bracket tells a whole file from one that was cut short.
impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "# Written by `voxstamp lock`. Keep it with the world file: saved chunks need these ids."
        )?;
        writeln!(f, "version = {}\nmaterials = [", Self::VERSION)?;
        for (id, row) in &self.rows {
            let names = row.names.iter().map(|name| Quoted(name).to_string()).collect::<Vec<_>>();
            match &names[..] {
                [name] => writeln!(f, "  {{ id = {}, name = {name} }},", id.id())?,
                _ => writeln!(f, "  {{ id = {}, name = [{}] }},", id.id(), names.join(", "))?,
            }
        }
        writeln!(f, "]")
    }
}

/// A TOML string on one line, whatever it holds. The `toml` crate would break it at a line feed.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.0.chars().try_for_each(|letter| match letter {
            '"' | '\\' => write!(f, "\\{letter}"),
            _ if letter.is_control() => write!(f, "\\u{:04X}", u32::from(letter)),
            _ => f.write_char(letter),
        })?;
        f.write_char('"')
    }
}
