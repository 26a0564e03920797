use crate::{DenseMap, GridBox, Lod, Material, Region, WORLD_LIMIT};

/// A value that the map format cannot hold.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// A box has no voxels.
    #[error("the box of size {0:?} is empty; give every axis a size of at least 1")]
    EmptyBox([u32; 3]),
    /// A box leaves the world.
    #[error(
        "the box is out of range: it reaches {axis} = {reaches}; keep it within ±{WORLD_LIMIT} (2^30)"
    )]
    #[non_exhaustive]
    OutOfRange {
        /// The first axis on which it does.
        axis: char,
        /// The coordinate that it reaches there.
        reaches: i64,
    },
    /// A detail level is too coarse.
    #[error("detail level {0} is too coarse; use 0 to {max}", max = Lod::MAX.level())]
    Lod(u32),
    /// A box lies between the samples of a detail level.
    #[error(
        "the box {0} is empty at detail level {level}: an axis has no coordinate divisible by {step}; \
         enlarge the box or lower the level",
        level = .1.level(), step = .1.step()
    )]
    NoSamples(GridBox, Lod),
    /// A dense map would be too large.
    #[error(
        "a map of {0} voxels is above the limit of {max}; ask for a smaller box or a coarser detail level",
        max = DenseMap::MAX_VOXELS
    )]
    TooLarge(u128),
    /// A buffer does not match its region.
    #[error("the region has {expected} voxels and the buffer {found}; make them equal")]
    #[non_exhaustive]
    Length {
        /// Voxels in the region.
        expected: u128,
        /// Words in the buffer.
        found: usize,
    },
    /// A material id needs more than 15 bits.
    #[error("material id {0} does not fit the word; use 0 to {max}", max = Material::MAX.id())]
    MaterialId(u32),
    /// Every material id is taken.
    #[error(
        "all material ids are taken: there is room for {max} materials; map several names to one id, \
         or import fewer block states with `remap` or `states = false`",
        max = Material::MAX.id()
    )]
    MaterialsFull,
    /// One name was given two ids.
    #[error("material `{0}` already has another id; give each name one id")]
    MaterialName(String),
    /// A probability is outside 0 to 1.
    #[error("{0} is not a probability; use a number from 0 to 1")]
    Chance(f64),
    /// An iso level of zero would make air solid.
    #[error("iso level {0} is out of range; use 1 to 255")]
    Iso(u32),
    /// A batch's chunks do not each lie in one cell of its lattice.
    #[error("the chunk {0} crosses a border of the lattice of {1}; cut it with `Region::chunks`")]
    OffLattice(GridBox, u32),
    /// A chunk span is zero or wider than any use.
    #[error("a chunk span of {0} is out of range; use 1 to {max}", max = crate::Batch::MAX_SPAN)]
    Span(u32),
    /// Text does not spell a block state.
    #[error("`{0}` is not a block state; write one like `minecraft:oak_log[axis=x]`")]
    BlockState(String),
}

impl MapError {
    /// Fails unless a buffer of `found` words matches the region.
    #[doc(hidden)]
    pub fn check_length(region: Region, found: usize) -> Result<(), Self> {
        let expected = region.voxels();
        if expected == found as u128 { Ok(()) } else { Err(Self::Length { expected, found }) }
    }
}
