//! The limits of a definition and of a query. [`Pruner`](crate::Pruner) and [`Query`](crate::Query)
//! publish and describe them.

pub(crate) const LAYERS: usize = 256;
pub(crate) const CHUNK_CANDIDATES: u128 = 1 << 22;
pub(crate) const CHUNK_LAYOUTS: u128 = 1 << 10;
pub(crate) const CANDIDATES: u128 = 1 << 32;
pub(crate) const SITES: usize = 1 << 24;
pub(crate) const PIECES: usize = 1 << 21;

/// A query is refused by an estimate, before the work. One that the estimate lets through may hold this
/// many times [`SITES`] and [`PIECES`], so that none near the limit fails after a long wait.
pub(crate) const GRACE: usize = 2;
/// The places that the roads near one chunk may be chosen among, and the squares of 256² that one query may route.
pub(crate) const ROAD_PLACES: u128 = 1 << 14;
pub(crate) const ROAD_SQUARES: u128 = 1 << 14;
