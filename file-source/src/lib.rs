#![doc = include_str!("../README.md")]

mod disk;
mod entry;
mod memory;
mod open_file;
mod source;
mod text;

pub use disk::Disk;
#[doc(hidden)]
pub use disk::Snapshot;
pub use entry::FolderEntry;
pub use memory::{Memory, from_fn, plain_path};
pub use open_file::OpenFile;
pub use source::FileSource;
#[doc(hidden)]
pub use text::{TextFault, decode_text};
