use std::{io, path::PathBuf};

use crate::Limit;

/// A pack, or a structure of it, that cannot be loaded at all. Lesser faults are
/// [warnings](crate::Warning).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PackError {
    /// A file or folder cannot be read.
    #[error("cannot read {}: {source}; check the path", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A file is not an archive, or is a damaged one.
    #[error(
        "{} is not a sound .zip or .jar ({cause}); download it again, or unpack it and give the folder",
        path.display()
    )]
    #[non_exhaustive]
    Archive {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A path or a link leads out of the pack.
    #[error("{} has the path or link {name:?}, which may lead outside it; remove that", path.display())]
    #[non_exhaustive]
    Outside {
        /// The pack.
        path: PathBuf,
        /// The path within it.
        name: String,
    },
    /// The folders and archives hold nothing that structures are made from.
    #[error(
        "{place} has no templates, pools or structures under data/NAMESPACE/; give a Java Edition \
         data pack or mod, or the folder that holds its `data`, and unpack any archive inside it"
    )]
    #[non_exhaustive]
    NotAPack {
        /// The folders and archives.
        place: String,
    },
    /// Something is above a limit.
    #[error("{place} passes the limit of {limit}; remove it, or split the pack")]
    #[non_exhaustive]
    TooLarge {
        /// The file, or the id.
        place: String,
        /// The limit.
        limit: Limit,
    },
    /// The pack has no structure of this id.
    #[error("the pack has no structure `{id}`; {}", offer(known))]
    #[non_exhaustive]
    NoSuchStructure {
        /// The id that was asked for.
        id: String,
        /// The ids that it has, the most alike first.
        known: Vec<String>,
    },
    /// A structure's own file is damaged, is not of the jigsaw kind, or has nothing to start from.
    #[error("the structure `{id}` cannot be built: {cause}")]
    #[non_exhaustive]
    Unusable {
        /// The structure.
        id: String,
        /// Why, and the cure.
        cause: String,
    },
}

fn offer(known: &[String]) -> String {
    const SHOWN: usize = 8;
    if known.is_empty() {
        return "it has none under worldgen/structure/, so list the pack that defines it too"
            .into();
    }
    let more = if known.len() > SHOWN { " and more" } else { "" };
    format!("it has {}{more}", known[..known.len().min(SHOWN)].join(", "))
}
