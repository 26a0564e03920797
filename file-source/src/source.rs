use std::{
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{FolderEntry, OpenFile};

/// Where files come from. Only [`open`](Self::open) is needed.
///
/// A path is a world file's folder joined with what that file says, so it may hold `.` and `..`.
/// A source that keeps files by name looks them up by [`plain_path`](crate::plain_path).
pub trait FileSource: Send + Sync {
    /// Opens a file. One that does not exist must give [`ErrorKind::NotFound`], since a world may lack its
    /// lock file.
    fn open(&self, path: &Path) -> io::Result<OpenFile>;

    /// What lies directly in a folder, in any order. Only a pack that is a folder needs this.
    /// The default gives [`ErrorKind::Unsupported`].
    ///
    /// A path that is no folder gives [`ErrorKind::NotADirectory`] or [`ErrorKind::NotFound`].
    fn list(&self, _folder: &Path) -> io::Result<Vec<FolderEntry>> {
        Err(ErrorKind::Unsupported.into())
    }

    /// The one true path of a file or folder, with every link followed. It is called only for a source
    /// that lists [links](FolderEntry::with_link), to see that none leads out of a pack.
    fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.to_owned())
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<T: FileSource + ?Sized> FileSource for $pointer {
            fn open(&self, path: &Path) -> io::Result<OpenFile> {
                T::open(self, path)
            }

            fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
                T::list(self, folder)
            }

            fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
                T::resolve(self, path)
            }
        }
    )*};
}

forward!(&T, Box<T>, Arc<T>);
