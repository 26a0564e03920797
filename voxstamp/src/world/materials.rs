//! Gives every material of a world its id and colour. Ids end up in words, so their order is frozen.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{MapError, Material, Materials};
use struct_model::Structure;
use struct_prune::{Key, UnknownName};

use crate::{DefinitionError, error::top};

/// The colour of a material that nothing gives one.
const GREY: [u8; 3] = [150; 3];

/// What the definition fixes.
#[derive(Clone, Default)]
pub(super) struct Pins {
    pub(super) ids: BTreeMap<String, Material>,
    pub(super) colors: BTreeMap<String, [u8; 3]>,
}

impl Pins {
    /// The fixed ids, for a built-in terrain to start from.
    pub(super) fn table(&self) -> Materials {
        let mut table = Materials::new();
        for (name, &id) in self.ids.iter().filter(|(name, _)| *name != "air") {
            table.insert(id, name, GREY).expect("the names differ");
        }
        table
    }

    /// The world's table, grown from the terrain's. `terrain` holds the terrain's own colours.
    pub(super) fn complete(
        &self,
        mut table: Materials,
        terrain: &Materials,
        structures: &[(String, Structure)],
    ) -> Result<Materials, DefinitionError> {
        let stamps = || structures.iter().flat_map(|(_, structure)| structure.variants());
        let mut colors = BTreeMap::new();
        for row in terrain.iter().chain(stamps().flat_map(|stamp| stamp.materials().iter())) {
            colors.entry(row.name()).or_insert(row.color());
        }
        colors.extend(self.colors.iter().map(|(name, &color)| (name.as_str(), color)));

        let unknown = |key: Key, name: &str, colors: &BTreeMap<&str, _>| {
            DefinitionError::new(key, UnknownName::new("material", name, colors.keys().copied()))
        };
        for (key, name) in structures.iter().flat_map(mentions) {
            if self.ids.contains_key(name) {
                colors.entry(name).or_insert(GREY);
            } else if !colors.contains_key(name) {
                return Err(unknown(key, name, &colors));
            }
        }
        structures.iter().try_for_each(|(name, structure)| self.check_sets(name, structure))?;
        for (name, &id) in &self.ids {
            if *name == unnamed(id) {
                colors.entry(name).or_insert(GREY);
            }
            let key = top("materials").field(name);
            let &color = colors.get(&**name).ok_or_else(|| unknown(key.clone(), name, &colors))?;
            table.insert(id, name, color).map_err(|error| DefinitionError::new(key, error))?;
        }

        let full = |error: MapError| DefinitionError::new(top("materials"), error);
        // An id that a stamp uses without a name is the game's own, so no name may take it.
        let mut own = BTreeSet::new();
        for stamp in stamps() {
            let mut last = Material::AIR;
            for id in stamp.voxels().map(|(_, voxel)| voxel.word().material()) {
                if std::mem::replace(&mut last, id) != id && stamp.materials().get(id).is_none() {
                    own.insert(id);
                }
            }
        }
        for id in own {
            if table.get(id).is_none() {
                table.insert(id, &unnamed(id), GREY).map_err(full)?;
            }
        }
        for (name, color) in colors {
            let id = table.intern(name, color).map_err(full)?;
            table.insert(id, name, color).map_err(full)?;
        }
        Ok(table)
    }

    /// Fails if a set replaces a material that its structure lacks. A fixed id may be there unnamed.
    fn check_sets(&self, name: &str, structure: &Structure) -> Result<(), DefinitionError> {
        for set in
            structure.material_sets().iter().filter(|set| !self.ids.contains_key(set.material()))
        {
            let rows = structure.variants().iter().flat_map(|stamp| stamp.materials().iter());
            let foundation = structure.foundation().map(|foundation| foundation.material());
            let own: BTreeSet<_> = rows.map(|row| row.name()).chain(foundation).collect();
            if !own.contains(set.material()) {
                let key =
                    top("structures").field(name).field("material_sets").field(set.material());
                return Err(DefinitionError::new(
                    key,
                    UnknownName::new("material of its own named", set.material(), own),
                ));
            }
        }
        Ok(())
    }
}

/// The name of a material that is known only by its id.
pub(crate) fn unnamed(id: Material) -> String {
    format!("id:{}", id.id())
}

/// The materials that a structure's foundation and sets name.
fn mentions((name, structure): &(String, Structure)) -> Vec<(Key, &str)> {
    let key = top("structures").field(name);
    let foundation = structure.foundation().map(|foundation| foundation.material());
    let mut names =
        Vec::from_iter(foundation.map(|m| (key.field("foundation").field("material"), m)));
    for set in structure.material_sets() {
        let key = key.field("material_sets").field(set.material());
        names.extend(set.choices().iter().enumerate().map(|(i, name)| (key.item(i), &**name)));
        names.push((key, set.material()));
    }
    names
}
