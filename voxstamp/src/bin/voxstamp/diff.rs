//! `voxstamp diff`.

use std::{
    io::{self, BufWriter, Write},
    path::PathBuf,
};

use serde_json::{Value, json};
use voxstamp::{Diff, MovedMaterial, StructureDiff, WorldFile};

use crate::{
    args::{BoxArgs, SharedArgs},
    backend::spinner,
    failure::Result,
    json,
};

#[derive(clap::Args)]
pub(crate) struct Compare {
    /// The world file that players have.
    old: PathBuf,
    /// The world file of the update.
    new: PathBuf,
    #[command(flatten)]
    area: BoxArgs,
    /// Prints a JSON object.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shared: SharedArgs,
}

impl Compare {
    pub(crate) fn run(self) -> Result {
        let area = self.area.bounds()?;
        self.shared.start_threads()?;
        let old = self.shared.build(WorldFile::open(&self.old)?)?;
        let new = self.shared.build(WorldFile::open(&self.new)?)?;
        let searching = spinner("Searching");
        let diff = old.diff(&new, area)?;
        drop(searching);
        if self.json { json::print(&summary(&diff)) } else { Ok(describe(&diff)?) }
    }
}

fn summary(diff: &Diff) -> Value {
    let structure = |row: &StructureDiff| {
        json!({
            "structure": row.name(),
            "kept": row.kept(),
            "added": row.added(),
            "gone": row.gone(),
            "changed": row.changed(),
        })
    };
    let material = |row: &MovedMaterial| {
        let (old, new) = (row.old_id().id(), row.new_id().map(|id| id.id()));
        json!({ "name": row.name(), "old": old, "new": new })
    };
    json!({
        "structures": diff.structures().iter().map(structure).collect::<Value>(),
        "land_changed": diff.is_land_changed(),
        "materials": diff.materials().iter().map(material).collect::<Value>(),
    })
}

fn describe(diff: &Diff) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{:>9}{:>9}{:>9}{:>9}  structure", "kept", "added", "gone", "changed")?;
    for row in diff.structures() {
        let (kept, added, gone, changed) = (row.kept(), row.added(), row.gone(), row.changed());
        writeln!(out, "{kept:>9}{added:>9}{gone:>9}{changed:>9}  {}", row.name())?;
    }
    if diff.is_land_changed() {
        writeln!(
            out,
            "The land changed: a formula, an image or a setting of the terrain differs."
        )?;
    }
    for row in diff.materials() {
        let (name, old) = (row.name(), row.old_id().id());
        match row.new_id() {
            Some(new) => writeln!(out, "material {name} moved from id {old} to {}", new.id())?,
            None => writeln!(out, "material {name} has gone, and another has its id {old}")?,
        }
    }
    match diff.materials() {
        [] => writeln!(out, "No material id moved.")?,
        _ => writeln!(
            out,
            "To keep the ids, run `voxstamp lock` on the old file before you edit it."
        )?,
    }
    out.flush()
}
