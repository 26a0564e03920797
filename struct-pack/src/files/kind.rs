//! What a file's path says about it.

use crate::id::Id;

/// The kinds of file that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Template,
    Structure,
    StructureSet,
    Pool,
    Processors,
    BlockTag,
    BiomeTag,
}

impl Kind {
    /// What messages call it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Template => "template",
            Self::Structure => "structure",
            Self::StructureSet => "structure set",
            Self::Pool => "pool",
            Self::Processors => "processor list",
            Self::BlockTag => "block tag",
            Self::BiomeTag => "biome tag",
        }
    }
}

/// The folders under `data/NAMESPACE/`. Where a pack has a file under two spellings, the later row wins.
const FOLDERS: [(&str, &str, Kind); 10] = [
    ("structures/", ".nbt", Kind::Template),
    ("structure/", ".nbt", Kind::Template),
    ("worldgen/configured_structure_feature/", ".json", Kind::Structure),
    ("worldgen/structure/", ".json", Kind::Structure),
    ("worldgen/structure_set/", ".json", Kind::StructureSet),
    ("worldgen/template_pool/", ".json", Kind::Pool),
    ("worldgen/processor_list/", ".json", Kind::Processors),
    ("tags/blocks/", ".json", Kind::BlockTag),
    ("tags/block/", ".json", Kind::BlockTag),
    ("tags/worldgen/biome/", ".json", Kind::BiomeTag),
];

/// The file that describes a pack, and lists its overlays.
pub(super) const META: &str = "pack.mcmeta";

/// A path of the form `ROOT/data/NAMESPACE/FOLDER/NAME.EXTENSION`.
pub(super) struct Address<'a> {
    /// Empty, or ending in `/`.
    pub(super) root: &'a str,
    /// The row of its folder's spelling.
    pub(super) spelling: usize,
    pub(super) kind: Kind,
    pub(super) id: Id,
}

pub(super) fn address(path: &str) -> Option<Address<'_>> {
    let starts = path.match_indices("data/").map(|(at, _)| path.split_at(at));
    starts.filter(|(root, _)| root.is_empty() || root.ends_with('/')).find_map(|(root, rest)| {
        let (namespace, rest) = rest.strip_prefix("data/")?.split_once('/')?;
        FOLDERS.iter().enumerate().find_map(|(spelling, &(folder, extension, kind))| {
            let name = rest.strip_prefix(folder)?.strip_suffix(extension)?;
            Some(Address { root, spelling, kind, id: Id::new(&format!("{namespace}:{name}")) })
        })
    })
}

/// The folder of a `pack.mcmeta`.
pub(super) fn described_root(path: &str) -> Option<&str> {
    path.strip_suffix(META).filter(|root| root.is_empty() || root.ends_with('/'))
}

/// Whether a file may be read. Hidden ones are not, such as the twins that macOS adds to an archive.
pub(super) fn is_wanted(path: &str) -> bool {
    let is_hidden = path.split('/').any(|part| part.starts_with('.'));
    !is_hidden && (described_root(path).is_some() || address(path).is_some())
}
