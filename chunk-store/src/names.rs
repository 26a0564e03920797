//! Translates between the names that a save holds and the ids of this run.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{Material, Materials};

use crate::error::{Result, SaveError};

/// Names with their colours.
pub(crate) type Colors = BTreeMap<String, [u8; 3]>;

/// The world's materials, and those that only the save has.
pub(crate) struct Names {
    pub(crate) materials: Materials,
    pub(crate) missing: Vec<String>,
}

impl Names {
    /// A saved name that the world lacks gets the highest free id, far from those that a game adds.
    pub(crate) fn new(mut materials: Materials, saved: &Colors) -> Result<Self> {
        let unnamed: BTreeSet<_> = saved.keys().filter_map(|name| unnamed_id(name)).collect();
        let mut ids = (0..=Material::MAX.id()).rev().map(|id| Material::from_bits(id.into()));
        let mut missing = Vec::new();
        for (name, &color) in saved {
            if materials.id(name).or_else(|| unnamed_id(name)).is_none() {
                let id = ids.find(|id| materials.get(*id).is_none() && !unnamed.contains(id));
                let id = id.ok_or_else(|| SaveError::MaterialsFull(name.clone()))?;
                materials.insert(id, name, color).expect("the name is new");
                missing.push(name.clone());
            }
        }
        Ok(Self { materials, missing })
    }

    /// An id that has no name is the game's own, and is kept by its number.
    pub(crate) fn describe(&self, id: Material) -> (String, [u8; 3]) {
        match self.materials.get(id) {
            Some(row) => (row.name().to_owned(), row.color()),
            None => (format!("id:{}", id.id()), [0; 3]),
        }
    }

    pub(crate) fn id(&self, name: &str) -> Option<Material> {
        self.materials.id(name).or_else(|| unnamed_id(name))
    }
}

fn unnamed_id(name: &str) -> Option<Material> {
    Material::new(name.strip_prefix("id:")?.parse().ok()?).ok()
}
