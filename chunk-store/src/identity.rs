use std::collections::BTreeMap;

use map_format::Materials;

/// The world that a save belongs to.
#[derive(Clone, Debug)]
pub struct Identity {
    pub(crate) seed: u64,
    pub(crate) materials: Materials,
    pub(crate) digests: BTreeMap<String, u64>,
}

impl Identity {
    /// A world's seed, and the names of the ids that its words hold in this run.
    pub fn new(seed: u64, materials: Materials) -> Self {
        Self { seed, materials, digests: BTreeMap::new() }
    }

    /// Adds a number that changes when the world's definition does, such as your terrain's version.
    ///
    /// Only digests of the same name are compared, so give a new way of computing one a new name.
    #[must_use]
    pub fn with_digest(mut self, name: impl Into<String>, digest: u64) -> Self {
        self.digests.insert(name.into(), digest);
        self
    }

    pub(crate) fn differs_from(&self, saved: &BTreeMap<String, u64>) -> bool {
        self.digests.iter().any(|(name, digest)| saved.get(name).is_some_and(|old| old != digest))
    }
}
