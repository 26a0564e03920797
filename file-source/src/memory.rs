//! Sources that keep files by name.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    io::{self, ErrorKind},
    path::Path,
    sync::Arc,
};

use crate::{FileSource, FolderEntry, OpenFile};

/// A path's one spelling: `/` between folders, no `.`, and `..` only at the start.
///
/// ```
/// assert_eq!(file_source::plain_path(r".\worlds\..\art//hut.vox"), "art/hut.vox");
/// ```
pub fn plain_path(path: impl AsRef<Path>) -> String {
    let path = path.as_ref().to_string_lossy();
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
        if part != ".." || parts.pop_if(|last| *last != "..").is_none() {
            parts.push(part);
        }
    }
    format!("{}{}", if path.starts_with(['/', '\\']) { "/" } else { "" }, parts.join("/"))
}

/// Files in memory. A folder exists if a file lies in it. Clones share the bytes.
#[derive(Clone, Default)]
pub struct Memory {
    files: BTreeMap<String, Arc<[u8]>>,
}

impl Memory {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, in place of any of that path.
    #[must_use]
    pub fn with_file(mut self, path: impl AsRef<Path>, bytes: impl Into<Arc<[u8]>>) -> Self {
        self.files.insert(plain_path(path), bytes.into());
        self
    }
}

impl<P: AsRef<Path>, B: Into<Arc<[u8]>>> FromIterator<(P, B)> for Memory {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        files.into_iter().fold(Self::new(), |memory, (path, bytes)| memory.with_file(path, bytes))
    }
}

impl FileSource for Memory {
    fn open(&self, path: &Path) -> io::Result<OpenFile> {
        let bytes = self.files.get(&plain_path(path)).ok_or_else(not_given)?;
        Ok(OpenFile::from_bytes(bytes.clone()))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        let mut prefix = plain_path(folder);
        if !prefix.is_empty() && !prefix.ends_with('/') {
            prefix.push('/');
        }
        let within =
            self.files.range(prefix.clone()..).map_while(|(path, _)| path.strip_prefix(&prefix));
        let entry = |rest: &str| match rest.split_once('/') {
            // An absolute path, or one that climbs, does not lie in the folder "".
            Some(("" | "..", _)) => None,
            Some((folder, _)) => Some(FolderEntry::folder(folder)),
            None => Some(FolderEntry::file(rest)),
        };
        let entries: BTreeSet<_> = within.filter_map(entry).collect();
        if entries.is_empty() { Err(not_given()) } else { Ok(entries.into_iter().collect()) }
    }
}

fn not_given() -> io::Error {
    io::Error::new(ErrorKind::NotFound, "it is not among the files that were given")
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.files.iter().map(|(path, bytes)| (path, bytes.len()))).finish()
    }
}

/// A source that asks a function for the bytes of each [plain path](plain_path).
///
/// The function gives [`ErrorKind::NotFound`] for a file that does not exist.
pub fn from_fn(read: impl Fn(&str) -> io::Result<Vec<u8>> + Send + Sync) -> impl FileSource {
    struct FromFn<F>(F);

    impl<F: Fn(&str) -> io::Result<Vec<u8>> + Send + Sync> FileSource for FromFn<F> {
        fn open(&self, path: &Path) -> io::Result<OpenFile> {
            self.0(&plain_path(path)).map(OpenFile::from_bytes)
        }
    }

    FromFn(read)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_one_spelling() {
        for (written, plain) in [
            (".", ""),
            ("a/./b/", "a/b"),
            ("a/../../b", "../b"),
            ("../../a", "../../a"),
            ("/a", "/a"),
        ] {
            assert_eq!(plain_path(written), plain);
        }
    }

    #[test]
    fn a_folder_lists_only_what_lies_directly_in_it() {
        let paths = ["a/x", "a/b/y", "a/b/z", "a.zip", "ab/w", "../up", "/root"];
        let files = Memory::from_iter(paths.map(|path| (path, [])));
        let list = |folder| files.list(Path::new(folder)).map_err(|error| error.kind());
        let (file, folder) = (FolderEntry::file, FolderEntry::folder);
        assert_eq!(list("./a"), Ok(vec![folder("b"), file("x")]));
        assert_eq!(list("."), Ok(vec![folder("a"), file("a.zip"), folder("ab")]));
        assert_eq!((list(".."), list("/")), (Ok(vec![file("up")]), Ok(vec![file("root")])));
        assert_eq!(list("a.zip"), Err(ErrorKind::NotFound));
    }
}
