//! Gives every material of a world its id and colour, and its place in ties.
//!
//! `names` finds the materials that a definition has, `ids` numbers them, and `ties` ranks them.

mod ids;
mod names;
mod ties;

use std::collections::BTreeMap;

use map_format::{Material, Materials};
use struct_model::Structure;
use struct_place::{Rules, SharedRules};
use struct_prune::Layer;

use self::names::Names;
use crate::{DefinitionError, Lock, Version};

/// The colour of a material that nothing gives one.
const GREY: [u8; 3] = [150; 3];

/// What the definition fixes. A block's name stands for all its states.
#[derive(Clone, Default)]
pub(super) struct Pins {
    pub(super) ids: BTreeMap<String, Material>,
    pub(super) colors: BTreeMap<String, [u8; 3]>,
    pub(super) priorities: BTreeMap<String, i32>,
    pub(super) lock: Lock,
}

/// The materials of a world's terrain.
pub(super) struct TerrainMaterials {
    /// With the ids that the terrain writes. A built-in terrain's holds the fixed ids too.
    pub(super) table: Materials,
    /// For a built-in terrain, which takes the ids that it is given: its own names and colours.
    pub(super) palette: Option<Materials>,
}

impl TerrainMaterials {
    /// The terrain's own names and colours.
    fn own(&self) -> &Materials {
        self.palette.as_ref().unwrap_or(&self.table)
    }
}

impl Pins {
    /// The world's table, and the rules of placing with its water and its order of ties.
    pub(super) fn complete(
        &self,
        terrain: &TerrainMaterials,
        (structures, layers): (&[(String, Structure)], &[Layer]),
        rules: Rules,
        version: Version,
    ) -> Result<(Materials, SharedRules), DefinitionError> {
        let names = Names::new(self, terrain.own(), structures, layers)?;
        let mut table = self.number(&names, terrain, structures)?;
        let rules = rules.with_water(table.id("water").unwrap_or(Material::AIR));
        let rules = self.rank(rules.into(), version, &names, &table, terrain.own())?;
        // Saved chunks may still hold the materials that have gone, so the table keeps their names.
        for (name, id) in self.lock.iter() {
            if table.id(name).is_none() {
                table.insert(id, name, GREY).expect("the name is new");
            }
        }
        Ok((table, rules))
    }
}

/// The name of a material that is known only by its id.
pub(crate) fn unnamed(id: Material) -> String {
    format!("id:{}", id.id())
}
