//! The worlds that are timed.

use std::{fs, path::PathBuf};

use tempfile::TempDir;
use voxstamp::{World, WorldFile};

use crate::{Result, luanti};

/// 16 trees to each 32×32 of flat ground.
const FOREST: &str = "version = 1
terrain = { kind = 'flat' }
structures.tree = { SOURCE, rotate = 'yaw' }
layers = [{ name = 'forest', kind = 'grid', cell = 8, entries = [{ structure = 'tree' }] }]";

pub(crate) const COUNTRYSIDE: &str = include_str!("../../tests/fixtures/countryside.toml");

/// Release 2's showcase, with an empty cache. The built-in one grows with each release, which would move every figure.
pub(crate) fn countryside() -> Result<World> {
    Ok(WorldFile::from_text(COUNTRYSIDE, ".").builder()?.build()?)
}

pub(crate) struct Worlds {
    pub(crate) forest: World,
    pub(crate) ruins: World,
    pub(crate) ruins_file: PathBuf,
    pub(crate) countryside: World,
    pub(crate) origin: &'static str,
    pub(crate) scratch: TempDir,
}

impl Worlds {
    pub(crate) fn new() -> Result<Self> {
        let (scratch, given) =
            (TempDir::new()?, std::env::var_os("VOXSTAMP_WORLDS").map(PathBuf::from));
        let (tree, stand_ins) = match luanti::tree() {
            Some(path) => {
                (format!("file = '{}'", path.display()), "Luanti's apple tree; generated ruins")
            }
            None => (
                "generator = 'broadleaf', height = 7, smooth = false".into(),
                "generated stand-ins",
            ),
        };
        fs::write(scratch.path().join("forest.toml"), FOREST.replace("SOURCE", &tree))?;
        fs::write(scratch.path().join("ruins.toml"), include_str!("ruins.toml"))?;
        fs::write(scratch.path().join("trees.toml"), include_str!("trees.toml"))?;
        fs::write(scratch.path().join("countryside.toml"), COUNTRYSIDE)?;
        let folder = given.as_deref().unwrap_or(scratch.path());
        let ruins_file = folder.join("ruins.toml");
        Ok(Self {
            forest: World::open(folder.join("forest.toml"))?,
            ruins: World::open(&ruins_file)?,
            ruins_file,
            countryside: countryside()?,
            origin: if given.is_some() {
                "the given forest.toml and ruins.toml"
            } else {
                stand_ins
            },
            scratch,
        })
    }
}
