//! Numbers the materials. Ids end up in words, so the order in which they are given out is frozen.

use std::collections::BTreeSet;

use map_format::{MapError, Material, Materials};
use struct_model::Structure;
use struct_prune::Key;

use super::{GREY, Pins, TerrainMaterials, names::Names, unnamed};
use crate::{DefinitionError, Lock, error::top};

impl Pins {
    /// The ids for a built-in terrain of this palette, beside the fixed ones.
    pub(in crate::world) fn for_terrain(
        &self,
        palette: &Materials,
    ) -> Result<Materials, DefinitionError> {
        let mut table = Materials::new();
        for (name, &id) in self.ids.iter().filter(|(name, _)| *name != "air") {
            table.insert(id, name, GREY).expect("the names differ");
        }
        let mut spare = Spare::new(&self.lock);
        for row in palette.iter() {
            if table.id(row.name()).is_none() {
                spare.give(&mut table, row.name(), row.color())?;
            }
        }
        Ok(table)
    }

    /// The table of a world's materials, grown from the terrain's.
    pub(super) fn number(
        &self,
        names: &Names,
        terrain: &TerrainMaterials,
        structures: &[(String, Structure)],
    ) -> Result<Materials, DefinitionError> {
        let mut table = Materials::new();
        for row in terrain.table.iter() {
            // A built-in terrain was given the fixed ids under the names as the definition spells them.
            let name = names.spelt(row.name()).unwrap_or(row.name());
            let inserted = table.insert(row.id(), name, row.color());
            inserted
                .map_err(|error| DefinitionError::new(top("materials").field(row.name()), error))?;
        }
        let own_terrain = terrain.table.iter().filter(|_| terrain.palette.is_none());
        let mut fixed: Vec<_> =
            own_terrain.map(|row| (top("terrain"), row.name().to_owned(), row.id())).collect();
        for (name, (given, id)) in names.pinned(&self.ids) {
            let key = top("materials").field(given);
            let inserted = table.insert(id, name, names.colors[name]);
            inserted.map_err(|error| DefinitionError::new(key.clone(), error))?;
            fixed.push((key, name.to_owned(), id));
        }
        // An id that a stamp uses without a name is the game's own, so no name may take it.
        for (structure, id) in unnamed_ids(structures) {
            if table.get(id).is_none() {
                let key = top("structures").field(structure);
                let inserted = table.insert(id, &unnamed(id), GREY);
                inserted.map_err(|error| DefinitionError::new(key.clone(), error))?;
                fixed.push((key, unnamed(id), id));
            }
        }
        self.check_lock(&fixed)?;
        let mut spare = Spare::new(&self.lock);
        for (name, &color) in &names.colors {
            spare.give(&mut table, name, color)?;
        }
        Ok(table)
    }

    /// Fails if a fixed id would change what a locked name or id means.
    fn check_lock(&self, fixed: &[(Key, String, Material)]) -> Result<(), DefinitionError> {
        // Where the definition itself fixes a locked name at its id, a new name shares that id on purpose.
        let agreed = fixed.iter().filter(|(_, name, id)| self.lock.id(name) == Some(*id));
        let agreed: BTreeSet<_> = agreed.map(|row| row.2).chain([Material::AIR]).collect();
        for (key, name, id) in fixed {
            let number = id.id();
            let cause = match (self.lock.id(name), self.lock.name(*id)) {
                (Some(locked), _) if locked != *id => format!(
                    "`{name}` has the id {number} here, but {} locks it at {}; use that id, or take the \
                     name out of the lock if no saved chunk holds it",
                    self.lock.place_of(locked),
                    locked.id(),
                ),
                (None, Some(other)) if !agreed.contains(id) => format!(
                    "`{name}` has the id {number} here, but {} keeps that for `{other}`; use another id, \
                     or change the name in the lock if they are one material",
                    self.lock.place_of(*id),
                ),
                _ => continue,
            };
            return Err(DefinitionError::new(key.clone(), cause));
        }
        Ok(())
    }
}

/// Gives out the ids that nothing fixes.
struct Spare<'a> {
    lock: &'a Lock,
    /// No id below this one is free.
    lowest: u32,
}

impl<'a> Spare<'a> {
    fn new(lock: &'a Lock) -> Self {
        Self { lock, lowest: 0 }
    }

    /// Sets a name's colour. A new name gets its locked id, or else the lowest that is free.
    fn give(
        &mut self,
        table: &mut Materials,
        name: &str,
        color: [u8; 3],
    ) -> Result<(), DefinitionError> {
        let id = match table.id(name).or_else(|| self.lock.id(name)) {
            Some(id) => id,
            None => self.lowest_free(table)?,
        };
        table.insert(id, name, color).map_err(|error| DefinitionError::new(top("materials"), error))
    }

    fn lowest_free(&mut self, table: &Materials) -> Result<Material, DefinitionError> {
        while let Ok(id) = Material::new(self.lowest) {
            self.lowest += 1;
            if table.get(id).is_none() && self.lock.name(id).is_none() {
                return Ok(id);
            }
        }
        Err(DefinitionError::new(top("materials"), MapError::MaterialsFull))
    }
}

/// The ids that stamps use without a name, in order, each with a structure that does.
fn unnamed_ids(structures: &[(String, Structure)]) -> Vec<(&str, Material)> {
    let mut found = BTreeSet::new();
    for (name, structure) in structures {
        for stamp in structure.variants() {
            let mut last = Material::AIR;
            for id in stamp.voxels().map(|(_, voxel)| voxel.word().material()) {
                if std::mem::replace(&mut last, id) != id && stamp.materials().get(id).is_none() {
                    found.insert((id, name.as_str()));
                }
            }
        }
    }
    found.into_iter().map(|(id, name)| (name, id)).collect()
}
