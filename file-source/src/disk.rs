//! The file system. Apart from the save, no other library code touches it.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
    time::SystemTime,
};

use crate::{FileSource, FolderEntry, OpenFile};

/// More than any pack may hold, so that a vast folder given by mistake is refused soon.
const MAX_ENTRIES: usize = 1 << 19;
/// Deeper than any data pack's files, and an end to links that lead in a circle.
const MAX_DEPTH: u32 = 16;

/// The files of this machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl FileSource for Disk {
    fn open(&self, path: &Path) -> io::Result<OpenFile> {
        let file = File::open(path).map_err(|error| match error.kind() {
            // Someone meant a file to be there, so it must not pass for one that is left out.
            ErrorKind::NotFound if path.is_symlink() => {
                io::Error::other("it is a link that leads nowhere")
            }
            _ => error,
        })?;
        let size = file.metadata()?.len();
        Ok(OpenFile::from_stream(file, size))
    }

    /// Leaves out pipes, devices and links that lead nowhere.
    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        // That is the folder of a bare file name.
        let folder = if folder == Path::new("") { Path::new(".") } else { folder };
        match fs::metadata(folder)? {
            found if found.is_dir() => {}
            found if found.is_file() => return Err(ErrorKind::NotADirectory.into()),
            // A caller opens what is no folder, and opening a pipe would wait for ever.
            _ => return Err(io::Error::other("it is neither a file nor a folder")),
        }
        let mut entries = Vec::new();
        for (count, entry) in fs::read_dir(folder)?.enumerate() {
            if count == MAX_ENTRIES {
                return Err(io::Error::other(format!("it holds more than {MAX_ENTRIES} files")));
            }
            let entry = entry?;
            let mut kind = entry.file_type()?;
            let is_link = kind.is_symlink();
            if is_link && let Ok(target) = fs::metadata(entry.path()) {
                kind = target.file_type();
            }
            if kind.is_dir() {
                entries.push(FolderEntry::folder(entry.file_name()).with_link(is_link));
            } else if kind.is_file() {
                entries.push(FolderEntry::file(entry.file_name()).with_link(is_link));
            }
        }
        Ok(entries)
    }

    fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(Path::new(".").join(path))
    }
}

impl Disk {
    /// Writes a temporary file beside `path`, which then takes its place. An error names the path.
    #[doc(hidden)]
    pub fn replace(self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        // A link keeps pointing where it did.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder =
            target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let write = || {
            // The crate's own files are private to the user, while this one should follow the umask.
            let mut file = (tempfile::Builder::new().prefix(".voxstamp-").suffix(".part"))
                .make_in(folder, |path| File::create_new(path))?;
            file.write_all(bytes)?;
            if let Ok(old) = fs::metadata(&target) {
                file.as_file().set_permissions(old.permissions())?;
            }
            // Without this, a power cut could leave the new name on an empty file.
            file.as_file().sync_all()?;
            file.persist(&target).map(drop).map_err(|failure| failure.error)
        };
        write()
            .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
    }
}

/// The length and the time of some files on the disk. Two differ if one of those was saved between them.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Snapshot(BTreeMap<PathBuf, (u64, Option<SystemTime>)>);

impl Snapshot {
    /// Adds a file as it is now, or every file under a folder. A path that leads nowhere adds nothing.
    pub fn add(&mut self, path: &Path) {
        self.add_within(path, MAX_DEPTH);
    }

    /// Whether the two agree about one file.
    pub fn agrees_on(&self, other: &Self, file: &Path) -> bool {
        self.0.get(file) == other.0.get(file)
    }

    fn add_within(&mut self, path: &Path, depth: u32) {
        let Ok(metadata) = fs::metadata(path) else { return };
        if !metadata.is_dir() {
            self.0.entry(path.to_owned()).or_insert((metadata.len(), metadata.modified().ok()));
        } else if let (Some(depth), Ok(entries)) = (depth.checked_sub(1), fs::read_dir(path)) {
            // Hidden entries belong to editors and to version control.
            let is_shown =
                |entry: &fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
            entries
                .flatten()
                .filter(is_shown)
                .for_each(|entry| self.add_within(&entry.path(), depth));
        }
    }
}
