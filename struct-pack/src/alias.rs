//! Pool aliases.

use serde_json::Value;
use struct_assemble::Alias;

use crate::{
    PackError,
    id::Id,
    json::Lenient,
    pool::{Pools, weight},
};

impl Pools<'_> {
    /// Reads a list of bindings. The three types have different keys, so the keys decide.
    pub(crate) fn bindings(&mut self, list: &Value) -> Result<Vec<Alias>, PackError> {
        let mut aliases = Vec::new();
        for binding in list.items() {
            let (name, mut groups) = (binding["alias"].id(), Vec::new());
            if let (Some(name), Some(target)) = (&name, binding["target"].id()) {
                aliases.push(self.bind(name, &target)?);
                continue;
            }
            for (choice, weight) in weighted(&binding["targets"]) {
                if let (Some(name), Some(target)) = (&name, choice.id()) {
                    groups.push((weight, vec![self.bind(name, &target)?]));
                }
            }
            for (group, weight) in weighted(&binding["groups"]) {
                groups.push((weight, self.bindings(group)?));
            }
            if groups.is_empty() {
                let kind = binding["type"].name().unwrap_or("without a type");
                self.reader.warnings.unknown("pool alias", kind, "it binds nothing");
            } else {
                aliases.push(Alias::one_of(groups));
            }
        }
        Ok(aliases)
    }

    fn bind(&mut self, name: &Id, target: &Id) -> Result<Alias, PackError> {
        self.reader.memory.spend(128 + 2 * name.as_str().len() + target.as_str().len(), name)?;
        self.aliases.insert(name.clone());
        self.want(target)?;
        Ok(Alias::new(name.as_str(), target.as_str()))
    }
}

fn weighted(list: &Value) -> impl Iterator<Item = (&Value, u32)> {
    list.items().iter().filter_map(|entry| Some((&entry["data"], weight(entry)?)))
}
