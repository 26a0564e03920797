//! Which prefabs a device holds, and where.

use std::{collections::HashMap, sync::Arc};

use map_format::gpu::hash_to_vec;

use super::{PlacementRow, RulesRow, Tables, TablesError};
use crate::{Placement, Prefab, SharedRules};

/// The prefabs whose tables lie on a device.
#[derive(Debug)]
pub struct Catalog {
    /// Each one's row by its address. They are held, so that no other can take an address.
    rows: HashMap<usize, (u32, Prefab)>,
    /// Empty tables that follow theirs.
    sequel: Tables,
    rules: RulesRow,
}

/// What one batch adds to a [`Catalog`].
#[derive(Debug)]
pub struct Guests {
    /// Those of the prefabs that the catalog lacks. They follow its own, until the next batch's come.
    pub tables: Tables,
    /// The rules for this batch.
    pub rules: RulesRow,
    /// A row for each placement.
    pub placements: Vec<PlacementRow>,
}

impl Catalog {
    /// The catalog and its tables, which may have up to `limit` words.
    pub fn new(
        rules: SharedRules,
        prefabs: &[Prefab],
        limit: u64,
    ) -> Result<(Self, Tables), TablesError> {
        let (mut tables, mut rows) = (Tables::new(rules, limit), HashMap::new());
        for prefab in prefabs {
            rows.insert(address(prefab), (tables.add(&prefab.0)?, prefab.clone()));
        }
        Ok((Self { rows, sequel: tables.sequel(), rules: tables.rules()? }, tables))
    }

    /// The rules for a batch without guests.
    pub fn rules(&self) -> RulesRow {
        self.rules
    }

    /// The most keys that a voxel needs, whatever the guests.
    pub fn most_channels(&self) -> u32 {
        self.rules.maxima + 1
    }

    /// The rows of some placements, with the tables that they need beyond the catalog's.
    pub fn host<'a>(
        &self,
        placements: impl Iterator<Item = &'a Placement<'a>>,
    ) -> Result<Guests, TablesError> {
        let (mut tables, mut guests) = (self.sequel.sequel(), HashMap::new());
        let row = |placement: &Placement| {
            let address = address(placement.prefab);
            let prefab = match self.rows.get(&address).map(|row| &row.0).or(guests.get(&address)) {
                Some(&row) => row,
                None => *guests.entry(address).or_insert(tables.add(&placement.prefab.0)?),
            };
            Ok(PlacementRow {
                min: placement.bounds().min().to_vec(),
                prefab,
                hash: hash_to_vec(placement.hash),
                orientation: placement.orientation.index(),
                flood: placement.flood,
                foundation: placement.foundation,
                ..PlacementRow::default()
            })
        };
        let placements = placements.map(row).collect::<Result<_, _>>()?;
        Ok(Guests { rules: tables.rules()?, tables, placements })
    }
}

fn address(prefab: &Prefab) -> usize {
    Arc::as_ptr(&prefab.0).addr()
}
