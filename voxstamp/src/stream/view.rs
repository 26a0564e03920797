use chunk_hash::ChunkSize;
use glam::{IVec3, UVec3};
use map_format::{ChunkPos, GridBox, Lod};

/// Which chunks a [`Streamer`](super::Streamer) keeps, and at what detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    pub(super) radius: UVec3,
    pub(super) chunk_size: ChunkSize,
    full_detail: u32,
}

impl View {
    /// Chunks of 32³, as far as `radius` from the viewer's on each axis, with full detail up to 4 away.
    pub fn new(radius: impl Into<UVec3>) -> Self {
        Self { radius: radius.into(), chunk_size: ChunkSize::DEFAULT, full_detail: 4 }
    }

    /// Sets the chunk size.
    #[must_use]
    pub fn with_chunk_size(self, chunk_size: ChunkSize) -> Self {
        Self { chunk_size, ..self }
    }

    /// Keeps full detail up to this many chunks from the viewer's. Beyond, each doubling of the distance
    /// is one level coarser. An edited chunk never gets coarser.
    #[must_use]
    pub fn with_full_detail(self, chunks: u32) -> Self {
        Self { full_detail: chunks, ..self }
    }

    /// The detail level of the chunk at this offset from the viewer's.
    pub fn lod_at(&self, offset: IVec3) -> Lod {
        let distance = offset.to_array().map(i32::unsigned_abs).into_iter().fold(0, u32::max);
        let level = match (distance.checked_sub(1), self.full_detail) {
            (None, _) => 0,
            (Some(_), 0) => distance.ilog2() + 1,
            (Some(beyond), full) => (beyond / full).checked_ilog2().map_or(0, |level| level + 1),
        };
        Lod::new(level).unwrap_or(Lod::MAX).min(self.chunk_size.max_lod())
    }

    pub(super) fn holds(&self, center: ChunkPos, pos: ChunkPos) -> bool {
        let (center, pos) = (center.to_array(), pos.to_array());
        (0..3).all(|axis| center[axis].abs_diff(pos[axis]) <= self.radius[axis])
    }

    /// Nearest first. The radius must have passed a table's limit.
    pub(super) fn offsets(&self) -> Vec<IVec3> {
        let all = GridBox::from_corners(-self.radius.as_ivec3(), self.radius.as_ivec3() + 1);
        let mut offsets: Vec<_> = all.positions().map(|at| at.to_vec()).collect();
        offsets.sort_by_key(|offset| offset.as_i64vec3().length_squared());
        offsets
    }
}
