use std::ffi::{OsStr, OsString};

/// A file or a folder, as the folder that holds it lists it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FolderEntry {
    name: OsString,
    is_folder: bool,
    is_link: bool,
}

impl FolderEntry {
    /// A file. `name` is the last part of its path.
    pub fn file(name: impl Into<OsString>) -> Self {
        Self { name: name.into(), is_folder: false, is_link: false }
    }

    /// A folder. `name` is the last part of its path.
    pub fn folder(name: impl Into<OsString>) -> Self {
        Self { is_folder: true, ..Self::file(name) }
    }

    /// Says whether the name is a link to that file or folder, which
    /// [`FileSource::resolve`](crate::FileSource::resolve) follows.
    #[must_use]
    pub fn with_link(self, is_link: bool) -> Self {
        Self { is_link, ..self }
    }

    /// The last part of its path.
    pub fn name(&self) -> &OsStr {
        &self.name
    }

    /// Whether it is a folder, or a link to one.
    pub fn is_folder(&self) -> bool {
        self.is_folder
    }

    /// Whether it is a link.
    pub fn is_link(&self) -> bool {
        self.is_link
    }
}
