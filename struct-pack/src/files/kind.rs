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
    ProcessorTag,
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
            Self::ProcessorTag => "tag of processor lists",
        }
    }
}

/// The folders under `data/NAMESPACE/`. Where a pack has a file under two spellings, the later row wins.
const FOLDERS: [(&str, &str, Kind); 11] = [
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
    ("tags/worldgen/processor_list/", ".json", Kind::ProcessorTag),
];

/// The file that describes a pack, and lists its overlays.
pub(super) const META: &str = "pack.mcmeta";

/// A path of the form `ROOT/data/NAMESPACE/FOLDER/NAME.EXTENSION`.
pub(super) struct Address<'a> {
    /// Empty, or ending in `/`.
    pub(super) root: &'a str,
    pub(super) namespace: &'a str,
    /// All that follows the namespace.
    pub(super) path: &'a str,
    name: &'a str,
    /// The row of its folder's spelling.
    pub(super) spelling: usize,
    pub(super) kind: Kind,
    /// Whether every [reading](crate::Reading) takes it: `data`, the folder and the extension are in
    /// lower case, as the game requires.
    pub(super) is_exact: bool,
}

impl Address<'_> {
    /// The ids under which it is found. With `is_lenient`, a name in capitals also answers to lower case.
    pub(super) fn ids(&self, is_lenient: bool) -> impl Iterator<Item = Id> + use<> {
        let written = format!("{}:{}", self.namespace, self.name);
        let lower =
            Some(written.to_ascii_lowercase()).filter(|lower| is_lenient && *lower != written);
        // Structures and sets are listed, so each must have only one id.
        let ids = match self.kind {
            Kind::Structure | Kind::StructureSet => {
                [lower.filter(|_| !self.is_exact).or(Some(written)), None]
            }
            _ => [Some(written), lower],
        };
        ids.into_iter().flatten().map(|id| Id::new(&id))
    }
}

pub(super) fn address(path: &str) -> Option<Address<'_>> {
    let inexact = || Some(Address { is_exact: false, ..find(path, &path.to_ascii_lowercase())? });
    find(path, path).or_else(inexact)
}

/// Looks for the fixed parts of an address in `probe`, which is `path` but for the case of its letters.
fn find<'a>(path: &'a str, probe: &str) -> Option<Address<'a>> {
    let starts = probe.match_indices("data/").map(|(at, _)| path.split_at(at));
    starts.filter(|(root, _)| root.is_empty() || root.ends_with('/')).find_map(|(root, rest)| {
        let (namespace, path) = rest["data/".len()..].split_once('/')?;
        let probe = &probe[probe.len() - path.len()..];
        FOLDERS.iter().enumerate().find_map(|(spelling, &(folder, extension, kind))| {
            let length = probe.strip_prefix(folder)?.strip_suffix(extension)?.len();
            let (name, is_exact) = (&path[folder.len()..][..length], kind != Kind::ProcessorTag);
            Some(Address { root, namespace, path, name, spelling, kind, is_exact })
        })
    })
}

/// The folder of a `pack.mcmeta`.
pub(super) fn described_root(path: &str) -> Option<&str> {
    let (root, name) = path.split_at(path.rfind('/').map_or(0, |at| at + 1));
    name.eq_ignore_ascii_case(META).then_some(root)
}

/// Whether a file may be read. Hidden ones are not, such as the twins that macOS adds to an archive.
pub(super) fn is_wanted(path: &str) -> bool {
    let is_hidden = path.split('/').any(|part| part.starts_with('.'));
    !is_hidden && (described_root(path).is_some() || address(path).is_some())
}

/// Whether it is wanted, and named as the game requires.
pub(super) fn is_exact(path: &str) -> bool {
    is_wanted(path) && address(path).map_or(path.ends_with(META), |at| at.is_exact)
}
