//! The order in which materials win ties between overlapping voxels.

use std::collections::BTreeMap;

use map_format::Materials;
use struct_place::SharedRules;

use super::{Pins, names::Names};
use crate::{DefinitionError, Version, error::top};

impl Pins {
    /// Gives the rules an order of materials, unless the ids alone decide.
    pub(super) fn rank(
        &self,
        rules: SharedRules,
        version: Version,
        names: &Names,
        table: &Materials,
        terrain: &Materials,
    ) -> Result<SharedRules, DefinitionError> {
        for name in self.priorities.keys() {
            names.check(top("materials").field(name), name)?;
        }
        let mut priorities = BTreeMap::new();
        for (name, (given, priority)) in names.pinned(&self.priorities) {
            let id = table.id(name).expect("every name has been numbered");
            let &mut (other, first) = priorities.entry(id).or_insert((name, priority));
            if first != priority {
                let cause = format!(
                    "`{name}` shares the id {} with `{other}`, whose priority is {first}; give them one \
                     priority, or different ids",
                    id.id()
                );
                return Err(DefinitionError::new(
                    top("materials").field(given).field("priority"),
                    cause,
                ));
            }
        }
        let mut rows: Vec<_> = table.iter().collect();
        if version.defaults().ties_by_name {
            // The terrain's come first, so that under `channel-max` a structure shows in the ground.
            rows.sort_by_key(|row| (terrain.id(row.name()).is_none(), row.name()));
        } else if priorities.values().any(|&(_, priority)| priority != 0) {
            rows.sort_by_key(|row| row.id());
        } else {
            return Ok(rules);
        }
        let ranked =
            rows.iter().map(|row| (row.id(), priorities.get(&row.id()).map_or(0, |p| p.1)));
        rules.with_order(ranked).map_err(|error| DefinitionError::new(top("materials"), error))
    }
}
