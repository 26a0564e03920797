//! What `inspect` and `init` do with Minecraft data packs.

mod describe;
mod draft;
mod draw;
mod extent;
mod features;
mod seed;
mod sets;
mod siting;
mod text;
mod world;

use std::{
    collections::BTreeSet,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use voxstamp::{
    Version,
    struct_pack::{Limit, Pack, PackError, PackStructure, Start, StructureSet, Warning},
};

use self::extent::Extent;
pub(crate) use self::{
    describe::{describe, summary},
    draw::draw,
    world::Starter,
};
use crate::{
    args::with_bar,
    failure::{Failure, Result},
};

/// The version of the world files that `init` writes, as which `inspect` also reads a pack.
const VERSION: Version = Version::V3;

/// How often a list of packs is opened afresh because its structures together pass a limit.
const MAX_REOPENINGS: u32 = 7;

/// Whether a path is meant as a pack: a folder, its `pack.mcmeta`, or an archive by its name or its first bytes.
pub(crate) fn is_pack(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    let mut magic = [0; 4];
    // Only a regular file is looked into, since reading a pipe would use its bytes up.
    path.is_dir()
        || ["zip", "jar", "mcmeta"].iter().any(|name| extension.eq_ignore_ascii_case(name))
        || path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
            && magic == *b"PK\x03\x04"
}

fn open(paths: &[PathBuf]) -> Result<Pack> {
    Ok(Pack::open_all(paths)?.with_reading(VERSION.pack_reading())?)
}

/// What a list of packs holds, without the stamps.
pub(crate) struct Catalog {
    paths: Vec<PathBuf>,
    /// Whether it was read for one structure, which `--id` named.
    is_narrowed: bool,
    structures: Vec<Listing>,
    /// The id of each structure that cannot be built, and why.
    unusable: Vec<(String, String)>,
    sets: Vec<StructureSet>,
    warnings: BTreeSet<Warning>,
}

/// A structure that can be built.
struct Listing {
    id: String,
    start: Start,
    biomes: Vec<String>,
    pieces: Vec<String>,
    features: Vec<String>,
    blocks: Vec<String>,
    extent: Extent,
    /// What is missing, damaged or not understood in it.
    warnings: Vec<Warning>,
    /// Whether one world can hold it beside all that come before it.
    fits: bool,
}

impl Catalog {
    /// Reads every structure, or the one of this id.
    pub(crate) fn read(paths: &[PathBuf], id: Option<&str>) -> Result<Self> {
        with_bar("Reading the pack", |tell| Self::read_telling(paths, id, tell))
    }

    fn read_telling(paths: &[PathBuf], id: Option<&str>, tell: &dyn Fn(u64, u64)) -> Result<Self> {
        let mut pack = open(paths)?;
        let sets = pack.structure_sets()?;
        let (sets, set_warnings) = (sets.sets().to_vec(), sets.warnings().to_vec());
        let mut catalog = Self {
            paths: paths.to_vec(),
            is_narrowed: id.is_some(),
            structures: Vec::new(),
            unusable: Vec::new(),
            sets,
            warnings: pack.warnings().iter().cloned().collect(),
        };
        if let Some(id) = id {
            let structure = pack.structure(id)?;
            catalog.sets.retain(|set| set.structures().any(|(id, _)| id == structure.id()));
            catalog.add(&structure, true);
            return Ok(catalog);
        }
        catalog.warnings.extend(set_warnings);
        let mut reopenings = 0;
        let ids = Vec::from_iter(pack.structure_ids().map(String::from));
        let count = ids.len() as u64;
        for (done, id) in (0..).zip(ids) {
            tell(done, count);
            let mut structure = pack.structure(&id);
            if is_a_total(&structure)
                && !catalog.structures.is_empty()
                && reopenings < MAX_REOPENINGS
            {
                reopenings += 1;
                pack = open(paths)?;
                structure = pack.structure(&id);
            }
            match structure {
                Ok(structure) => catalog.add(&structure, reopenings == 0),
                Err(PackError::Unusable { cause, .. }) => catalog.unusable.push((id, cause)),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(catalog)
    }

    fn add(&mut self, structure: &PackStructure, fits: bool) {
        self.warnings.extend(structure.warnings().iter().cloned());
        self.structures.push(Listing {
            id: structure.id().to_owned(),
            start: structure.start().clone(),
            biomes: structure.biomes().to_vec(),
            pieces: structure.piece_names().to_vec(),
            blocks: if self.is_narrowed { structure.blocks().to_vec() } else { Vec::new() },
            features: structure.features().to_vec(),
            extent: Extent::of(structure.assembly()),
            warnings: structure.warnings().to_vec(),
            fits,
        });
    }

    /// The structure that shows the pack best: the one with the most kinds of piece, in sight if any is.
    fn showpiece(&self) -> Result<&Listing> {
        let fitting = self.structures.iter().filter(|structure| structure.fits);
        let best = fitting.rev().max_by_key(|own| (siting::visibility(own), own.pieces.len()));
        best.ok_or_else(|| {
            Failure::BadInput(match self.unusable.first() {
                Some((id, cause)) => {
                    plain(&format!("no structure of the pack can be built; for `{id}`, {cause}"))
                }
                None => "the pack has no structure under worldgen/structure/; \
                         list the pack that defines one too"
                    .into(),
            })
        })
    }
}

/// Whether a structure failed at a limit that counts the earlier structures too.
fn is_a_total(structure: &std::result::Result<PackStructure, PackError>) -> bool {
    matches!(
        structure,
        Err(PackError::TooLarge {
            limit: Limit::Memory | Limit::AllTemplateBytes | Limit::AllJsonBytes,
            ..
        })
    )
}

/// Text from a pack, without what could steer a terminal or end a comment.
fn plain(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).collect()
}

impl From<PackError> for Failure {
    fn from(error: PackError) -> Self {
        Self::BadInput(plain(&error.to_string()))
    }
}
