//! World files in, and exports out.

mod exports;
mod imports;
mod limits;
mod lock;
mod materials;
mod mistakes;
mod packs;
mod pieces;
mod reloads;
mod sources;
mod spellings;
mod states;

use std::path::PathBuf;

use voxstamp::{Error, World, WorldFile};

fn fixtures() -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/fixtures/version-1"].iter().collect()
}

/// The world of these lines, after the version's. They can name the fixtures' structure files.
fn load(lines: &str) -> Result<World, Error> {
    WorldFile::from_text(&format!("version = 1\n{lines}"), fixtures()).builder()?.build()
}
