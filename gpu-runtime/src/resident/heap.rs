//! Cuts the buffer of words into blocks.
//!
//! ```text
//! | level 0: its box, and room for edits | level 1: its box | ... | a home for each slot |
//! ```
//!
//! A level's pool has a block for each chunk of the box that the level reaches, the finer levels' chunks
//! included. So when a chunk of the box finds the pool full, a chunk outside the box has a block, and that
//! one is due for a coarser level. The view's coarsest level needs no pool, since each slot has a *home* of
//! that size. Hence no move can leave chunks waiting for each other, and nothing fragments.

use chunk_hash::{ChunkSize, View};
use glam::UVec3;
use map_format::Lod;

use crate::{GpuError, error::within};

/// wgpu's default limit. Up to here a view has full detail's room in every slot, unless it asks otherwise.
const DENSE_BYTES: u64 = 128 << 20;
/// The default room for edited chunks is the larger of these.
const EDIT_CHUNKS: u64 = 256;
const EDIT_BYTES: u64 = 32 << 20;

/// Room for the words of one chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Block {
    /// The finest detail level that fits.
    pub(super) level: u32,
    /// Its number in its pool. A home's is its slot.
    index: u32,
}

pub(super) struct Heap {
    size: ChunkSize,
    /// One for each level that is finer than the homes.
    pools: Vec<Pool>,
    first_home: u64,
    slots: u64,
}

struct Pool {
    first_word: u64,
    /// The slot that last took each block.
    takers: Vec<u32>,
    free: Vec<u32>,
    /// Where the last search for a block to take back has ended.
    hand: usize,
    /// Whether such a search has failed since [`Heap::forget_failures`].
    has_failed: bool,
}

impl Heap {
    /// Homes at full detail, which take any chunk.
    pub(super) fn dense(size: ChunkSize, slots: usize, limit: u64) -> Result<Self, GpuError> {
        let heap = Self::with_pools(size, slots as u64, &[]);
        let cure = "use a smaller radius or chunk size, or raise the device's limits on buffers";
        within("bytes of the view in one GPU buffer", heap.bytes(), limit, cure).map(|()| heap)
    }

    /// The least that a view needs, and as much of its room for edits as fits in `limit` bytes.
    pub(super) fn for_view(view: View, slots: usize, limit: u64) -> Result<Self, GpuError> {
        let (size, slots) = (view.chunk_size(), slots as u64);
        let chunk_bytes = 4 * words(size, 0);
        if !view.tunes_the_gpu() && slots * chunk_bytes <= DENSE_BYTES.min(limit) {
            return Ok(Self::with_pools(size, slots, &[]));
        }
        let coarsest = view.lod_at(view.radius().as_ivec3()).level();
        let chunks = |reach: UVec3| u64::from((reach * 2 + 1).element_product());
        let levels = (0..coarsest).filter_map(|level| Lod::new(level).ok());
        let mut counts: Vec<_> = levels.map(|lod| chunks(view.reach(lod))).collect();
        let least = Self::with_pools(size, slots, &counts).bytes();
        let cure = "use a smaller radius, chunk size or `with_full_detail`, or raise the device's \
                    limits on buffers";
        within("bytes of the view in one GPU buffer", least, limit, cure)?;
        if let Some(full) = counts.first_mut() {
            let wanted =
                view.edit_room().map_or(EDIT_CHUNKS.max(EDIT_BYTES / chunk_bytes), u64::from);
            *full = slots.min(*full + wanted.min((limit - least) / chunk_bytes));
        }
        Ok(Self::with_pools(size, slots, &counts))
    }

    fn with_pools(size: ChunkSize, slots: u64, counts: &[u64]) -> Self {
        let (mut pools, mut first_word) = (Vec::new(), 0);
        for (level, &count) in (0..).zip(counts) {
            let (takers, free) = (vec![0; count as usize], (0..count as u32).rev().collect());
            pools.push(Pool { first_word, takers, free, hand: 0, has_failed: false });
            first_word += count * words(size, level);
        }
        Self { size, pools, first_home: first_word, slots }
    }

    pub(super) fn bytes(&self) -> u64 {
        4 * (self.first_home + self.slots * words(self.size, self.pools.len() as u32))
    }

    /// Where a block starts. A buffer has at most 2³⁰ words.
    pub(super) fn first_word(&self, Block { level, index }: Block) -> u32 {
        let first = self.pools.get(level as usize).map_or(self.first_home, |pool| pool.first_word);
        (first + u64::from(index) * words(self.size, level)) as u32
    }

    /// The level of the blocks that chunks of a detail level take.
    pub(super) fn level_for(&self, lod: Lod) -> u32 {
        lod.level().min(self.pools.len() as u32)
    }

    /// A free block for a slot's chunk.
    pub(super) fn take(&mut self, slot: usize, lod: Lod) -> Option<Block> {
        let level = self.level_for(lod);
        let Some(pool) = self.pools.get_mut(level as usize) else {
            return Some(Block { level, index: slot as u32 });
        };
        let index = pool.free.pop()?;
        pool.takers[index as usize] = slot as u32;
        Some(Block { level, index })
    }

    pub(super) fn give(&mut self, Block { level, index }: Block) {
        if let Some(pool) = self.pools.get_mut(level as usize) {
            pool.free.push(index);
        }
    }

    /// A slot that has a block of a full pool, and can do without it.
    pub(super) fn find(&mut self, lod: Lod, can_yield: impl Fn(usize) -> bool) -> Option<usize> {
        let pool = self.pools.get_mut(lod.level() as usize).filter(|pool| !pool.has_failed)?;
        let mut round = (pool.hand..pool.takers.len()).chain(0..pool.hand);
        let found = round.find(|&index| can_yield(pool.takers[index] as usize));
        pool.has_failed = found.is_none();
        pool.hand = found?;
        Some(pool.takers[pool.hand] as usize)
    }

    /// Lets [`find`](Self::find) search again where it has failed. Once a frame is often enough.
    pub(super) fn forget_failures(&mut self) {
        self.pools.iter_mut().for_each(|pool| pool.has_failed = false);
    }
}

fn words(size: ChunkSize, level: u32) -> u64 {
    u64::from(size.get() >> level).pow(3)
}
