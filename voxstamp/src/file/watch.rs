//! Notices when a world file, or a file that it names, is saved.

use std::{
    collections::BTreeMap,
    fmt, fs, io,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant, SystemTime},
};

use toml::de::DeValue;

use super::Source;
use crate::Lock;

/// The keys whose values are paths.
const PATH_KEYS: [&str; 2] = ["file", "pack"];
const PAUSE: Duration = Duration::from_millis(100);
/// Deeper than any data pack's files, and an end to links that lead in a circle.
const MAX_DEPTH: u32 = 16;

/// Watches a world file, its lock file, and the models and packs that it names, from a thread of its own.
///
/// It also watches files that are missing or wrong, so that mending one counts as a change.
/// Make it before loading the world, and no save can fall between the two.
pub struct WorldWatcher {
    changed: Arc<AtomicBool>,
    /// Dropping this ends the thread.
    _alive: mpsc::Sender<()>,
}

impl WorldWatcher {
    /// Starts to watch. It fails only if the system refuses another thread.
    pub fn new(world_file: impl AsRef<Path>) -> io::Result<Self> {
        let mut watch = Watch::new(world_file.as_ref());
        let (changed, (alive, dropped)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
        let flag = changed.clone();
        thread::Builder::new().name("voxstamp watcher".into()).spawn(move || {
            let mut pause = PAUSE;
            while dropped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let start = Instant::now();
                flag.fetch_or(watch.look(), Ordering::Relaxed);
                // A pack of many files is looked at less often, to stay within a tenth of a core.
                pause = PAUSE.max(start.elapsed() * 10);
            }
        })?;
        Ok(Self { changed, _alive: alive })
    }

    /// Whether anything was saved since the last call. It never waits.
    pub fn take_change(&self) -> bool {
        self.changed.swap(false, Ordering::Relaxed)
    }
}

impl fmt::Debug for WorldWatcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WorldWatcher").finish_non_exhaustive()
    }
}

/// The length and the time of each file that exists.
type Listing = BTreeMap<PathBuf, (u64, Option<SystemTime>)>;

/// Polling works alike on network drives, and for editors that save by renaming.
struct Watch {
    world_file: PathBuf,
    seen: Listing,
    is_unreported: bool,
}

impl Watch {
    fn new(world_file: &Path) -> Self {
        Self { world_file: world_file.to_owned(), seen: listing(world_file), is_unreported: false }
    }

    /// Whether a change has come to rest. One that is still being written waits for the next look.
    fn look(&mut self) -> bool {
        let now = listing(&self.world_file);
        let is_moving = now != self.seen;
        self.seen = now;
        std::mem::replace(&mut self.is_unreported, is_moving) && !is_moving
    }
}

fn listing(world_file: &Path) -> Listing {
    let mut paths = vec![world_file.to_owned(), Lock::path_for(world_file)];
    if let Ok(source) = Source::open(world_file, "world file")
        && let Ok(document) = source.parse()
    {
        named_paths(&document, false, &mut |path| {
            paths.push(Source::resolve(&source.folder, path));
        });
    }
    let mut listing = Listing::new();
    paths.into_iter().for_each(|path| list(path, MAX_DEPTH, &mut listing));
    listing
}

/// It reads the document and not the definition, since a mistake may keep that from being built.
fn named_paths(value: &DeValue, is_path: bool, found: &mut impl FnMut(&str)) {
    match value {
        DeValue::String(path) if is_path => found(path),
        DeValue::Array(items) => {
            items.iter().for_each(|item| named_paths(item.get_ref(), is_path, found));
        }
        DeValue::Table(table) => table.iter().for_each(|(key, item)| {
            named_paths(item.get_ref(), PATH_KEYS.contains(&key.get_ref().as_ref()), found);
        }),
        _ => {}
    }
}

fn list(path: PathBuf, depth: u32, listing: &mut Listing) {
    let Ok(metadata) = fs::metadata(&path) else { return };
    if !metadata.is_dir() {
        listing.insert(path, (metadata.len(), metadata.modified().ok()));
    } else if let (Some(depth), Ok(entries)) = (depth.checked_sub(1), fs::read_dir(&path)) {
        // Hidden entries belong to editors and to version control.
        let shown = entries.flatten().filter(|e| !e.file_name().to_string_lossy().starts_with('.'));
        shown.for_each(|entry| list(entry.path(), depth, listing));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_input_is_reported_once_when_it_has_come_to_rest() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
        fs::create_dir_all(folder.path().join("town/data")).unwrap();
        let text = "structures.a.file = ['a.vox', 'b.vox']\nstructures.b.pack = 'town'";
        write("w.toml", text);
        let mut watch = Watch::new(&folder.path().join("w.toml"));
        let mut after_writing = |name, text| {
            write(name, text);
            [(); 3].map(|()| watch.look())
        };
        for name in ["b.vox", "w.lock", "town/data/pool.json"] {
            assert_eq!(after_writing(name, "new"), [false, true, false], "{name}");
            assert_eq!(after_writing(name, "longer"), [false, true, false], "{name}");
        }
        for name in ["c.vox", "town/.index"] {
            assert_eq!(after_writing(name, "not an input"), [false; 3], "{name}");
        }
        assert_eq!(after_writing("w.toml", "not = = toml"), [false, true, false]);
        assert_eq!(after_writing("w.toml", "structures.c.file = 'c.vox'"), [false, true, false]);
        assert_eq!(after_writing("c.vox", "now it is an input"), [false, true, false]);
    }
}
