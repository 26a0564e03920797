//! Notices when a world file, or a file that it names, is saved.

use std::{
    collections::BTreeSet,
    fmt, io, mem,
    path::{self, Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError, Weak,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use file_source::{Disk, FileSource, FolderEntry, OpenFile, Snapshot};
use toml::de::DeValue;

use super::source::Source;
use crate::Lock;

/// The keys whose values are paths.
const PATH_KEYS: [&str; 2] = ["file", "pack"];
/// The least time between two looks while nothing changes.
const PAUSE: Duration = Duration::from_millis(8);
/// How long a world file must rest before it counts as saved. An editor writes one at once.
const SHORT_REST: Duration = Duration::from_millis(2);
/// How long any other file must rest before it counts as saved, since an export may take its time.
const REST: Duration = Duration::from_millis(100);

/// The watches that are running, each with its world file's absolute path. A watcher and a load are each
/// given only a path, so this is where a load finds whom to tell what it reads.
static WATCHES: Mutex<Vec<(PathBuf, Weak<Mutex<Watch>>)>> = Mutex::new(Vec::new());

/// Watches a world file, its lock file, and the files that it names, from a thread of its own.
///
/// It follows every file that a load through [`WorldFile::open`](crate::WorldFile::open) reads or tries to
/// read, and every `file` and `pack` even if no load gets that far. So mending a file that is missing or
/// wrong counts as a change. Make it before loading the world, and no save can fall between the two.
pub struct WorldWatcher {
    watch: Arc<Mutex<Watch>>,
    changed: Arc<AtomicBool>,
    /// Dropping this ends the thread.
    _alive: mpsc::Sender<()>,
}

impl WorldWatcher {
    /// Starts to watch. It fails only if the system refuses another thread.
    pub fn new(world_file: impl AsRef<Path>) -> io::Result<Self> {
        let watch = Watch::start(world_file.as_ref());
        let (changed, (alive, dropped)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
        let (flag, shared) = (changed.clone(), watch.clone());
        thread::Builder::new().name("voxstamp watcher".into()).spawn(move || {
            let mut pause = PAUSE;
            while dropped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let start = Instant::now();
                let mut watch = locked(&shared);
                flag.fetch_or(watch.look(), Ordering::Relaxed);
                // Looking takes a hundredth of a core, or up to a tenth for a pack of many files.
                let look = start.elapsed();
                pause =
                    watch.rest.unwrap_or_else(|| (look * 100).clamp(PAUSE, REST).max(look * 10));
            }
        })?;
        Ok(Self { watch, changed, _alive: alive })
    }

    /// Follows a file or a folder that a load is about to read through a source of its own.
    #[doc(hidden)]
    pub fn follow(&self, path: &Path) {
        locked(&self.watch).follow(path);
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

/// Polling works alike on network drives, and for editors that save by renaming.
struct Watch {
    world_file: PathBuf,
    /// Its text at the last look, if it could be read.
    text: Option<String>,
    /// The paths in that text.
    named: BTreeSet<PathBuf>,
    /// The other paths that loads have asked for since that text was saved.
    asked: BTreeSet<PathBuf>,
    seen: Snapshot,
    /// If the last look saw a change, how long that must rest.
    rest: Option<Duration>,
}

impl Watch {
    fn start(world_file: &Path) -> Arc<Mutex<Self>> {
        let source = read(world_file);
        let named = named(world_file, source.as_ref());
        let watch = Arc::new(Mutex::new(Self {
            world_file: world_file.to_owned(),
            text: source.map(|source| source.text),
            seen: snapshot(&named),
            named,
            asked: BTreeSet::new(),
            rest: None,
        }));
        let mut watches = locked(&WATCHES);
        watches.retain(|(_, watch)| watch.strong_count() > 0);
        watches.push((absolute(world_file), Arc::downgrade(&watch)));
        watch
    }

    /// Follows a file or a folder from now on. A load calls this before it reads, so no save is missed.
    fn follow(&mut self, path: &Path) {
        if !path.ancestors().any(|path| self.named.contains(path) || self.asked.contains(path)) {
            self.asked.insert(path.to_owned());
            self.seen.add(path);
        }
    }

    /// Whether a change has come to rest. One that is still being written waits for the next look.
    fn look(&mut self) -> bool {
        let source = read(&self.world_file);
        if source.as_ref().map(|source| &source.text) != self.text.as_ref() {
            self.named = named(&self.world_file, source.as_ref());
            self.text = source.map(|source| source.text);
        }
        let mut now = snapshot(&self.named);
        let is_saved = !now.agrees_on(&self.seen, &self.world_file);
        if is_saved {
            // The load that this change brings about asks again for what it still needs.
            self.asked.clear();
        }
        self.asked.iter().for_each(|path| now.add(path));
        let is_moving = now != self.seen;
        self.seen = now;
        let rest = is_moving.then_some(if is_saved { SHORT_REST } else { REST });
        mem::replace(&mut self.rest, rest).is_some() && !is_moving
    }
}

/// The disk, telling the watchers of one world file about each path that is asked for.
pub(super) struct Reporting {
    world_file: PathBuf,
}

impl Reporting {
    pub(super) fn to_watchers_of(world_file: &Path) -> Self {
        Self { world_file: absolute(world_file) }
    }

    fn report(&self, path: &Path) {
        let watches: Vec<_> = (locked(&WATCHES).iter())
            .filter(|(world_file, _)| *world_file == self.world_file)
            .filter_map(|(_, watch)| watch.upgrade())
            .collect();
        watches.iter().for_each(|watch| locked(watch).follow(path));
    }
}

impl FileSource for Reporting {
    fn open(&self, path: &Path) -> io::Result<OpenFile> {
        self.report(path);
        Disk.open(path)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        self.report(folder);
        Disk.list(folder)
    }

    fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        Disk.resolve(path)
    }
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn absolute(path: &Path) -> PathBuf {
    path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

fn snapshot(paths: &BTreeSet<PathBuf>) -> Snapshot {
    let mut snapshot = Snapshot::default();
    paths.iter().for_each(|path| snapshot.add(path));
    snapshot
}

fn read(world_file: &Path) -> Option<Source> {
    Source::read(Disk.open(world_file), world_file, "world file").ok()
}

/// The world file, its lock, and the paths under its [`PATH_KEYS`].
fn named(world_file: &Path, source: Option<&Source>) -> BTreeSet<PathBuf> {
    let mut paths = BTreeSet::from([world_file.to_owned(), Lock::path_for(world_file)]);
    if let Some(source) = source
        && let Ok(document) = source.parse()
    {
        named_paths(&document, false, &mut |path| {
            paths.insert(Source::resolve(&source.folder, path));
        });
    }
    paths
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

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::WorldFile;

    #[test]
    fn each_input_is_reported_once_when_it_has_come_to_rest() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
        fs::create_dir_all(folder.path().join("town/data")).unwrap();
        let text = "structures.a.file = ['a.vox', 'b.vox']\nstructures.b.pack = 'town'";
        write("w.toml", text);
        let watch = Watch::start(&folder.path().join("w.toml"));
        let after_writing = |name, text| {
            write(name, text);
            [(); 3].map(|()| locked(&watch).look())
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

    #[test]
    fn whatever_a_load_asks_for_is_followed_until_the_world_file_changes() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::write(path("w.toml"), "version = 2").unwrap();
        fs::write(path("there.png"), "old").unwrap();
        let watch = Watch::start(&path("w.toml"));
        let looks = || [(); 3].map(|()| locked(&watch).look());
        let after_writing = |name, text| fs::write(path(name), text).map(|()| looks()).unwrap();

        let file = WorldFile::open(path("w.toml")).unwrap();
        assert!(file.files.open(&path("there.png")).is_ok());
        assert!(file.files.open(&path("missing.png")).is_err());
        assert_eq!(looks(), [false; 3], "reading is no change");
        for name in ["there.png", "missing.png"] {
            assert_eq!(after_writing(name, "longer"), [false, true, false], "{name}");
        }
        assert_eq!(after_writing("w.toml", "version = 2\n"), [false, true, false]);
        assert_eq!(after_writing("there.png", "no longer an input"), [false; 3]);
    }
}
