use std::collections::BTreeMap;

use crate::{DenseMap, MapError, Region, Word};

/// Keeps the storage of maps that are done with, for new maps with as many samples.
#[derive(Debug, Default)]
pub struct MapPool(BTreeMap<u128, Vec<Vec<Word>>>);

impl MapPool {
    /// An empty pool.
    pub fn new() -> Self {
        Self::default()
    }

    /// A map whose words are left over from an earlier one, or else air.
    pub fn take(&mut self, region: Region) -> Result<DenseMap, MapError> {
        DenseMap::recycled(region, self.take_words(region))
    }

    /// Storage for [`DenseMap::recycled`], or an empty vector. It never allocates.
    #[doc(hidden)]
    pub fn take_words(&mut self, region: Region) -> Vec<Word> {
        self.0.get_mut(&region.voxels()).and_then(Vec::pop).unwrap_or_default()
    }

    /// Keeps a map's storage.
    pub fn give(&mut self, map: DenseMap) {
        self.0.entry(map.region().voxels()).or_default().push(map.into_words());
    }
}
