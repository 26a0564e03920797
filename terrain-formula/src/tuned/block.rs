//! How many columns are worked on at once.

/// The lanes of a vector.
pub(super) const LANES: usize = 16;
/// The lanes of a block. It is long enough to hide the cost of choosing an operation, and short enough for a
/// program's values to stay in the first cache.
pub(super) const BLOCK: usize = 16 * LANES;
