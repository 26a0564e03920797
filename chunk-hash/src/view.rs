use glam::{IVec3, UVec3};
use map_format::{ChunkPos, GridBox, Lod, WORLD_LIMIT};

use crate::{ChunkError, ChunkSize, slots::MAX_SLOTS};

/// Which chunks a streamer keeps around its viewer, and at what detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    radius: UVec3,
    chunk_size: ChunkSize,
    full_detail: u32,
    readback: Option<u32>,
    edit_room: Option<u32>,
    far: bool,
}

impl View {
    /// Chunks of 32³, as far as `radius` from the viewer's on each axis, with full detail up to 4 away.
    pub fn new(radius: impl Into<UVec3>) -> Self {
        let (radius, chunk_size) = (radius.into(), ChunkSize::DEFAULT);
        Self { radius, chunk_size, full_detail: 4, readback: None, edit_room: None, far: false }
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

    /// Sets whether coarse chunks have the *far look*, in which grass, roofs and woods keep their colours. By default
    /// a coarse sample is exactly its voxel. The far look needs the terrain in Rust.
    #[must_use]
    pub fn with_far(self, far: bool) -> Self {
        Self { far, ..self }
    }

    /// Whether coarse chunks have the [far look](View::with_far).
    pub fn is_far(&self) -> bool {
        self.far
    }

    /// On the GPU, keeps a CPU copy only of the chunks up to this many from the viewer's, and of edited
    /// ones. The rest are [on the GPU alone](crate::ChunkTable::gpu_only). By default every chunk has a copy.
    #[must_use]
    pub fn with_readback(self, chunks: u32) -> Self {
        Self { readback: Some(chunks), ..self }
    }

    /// On the GPU, keeps room for this many edited chunks beyond full detail, as far as the device allows.
    /// Of any more, shaders see a coarser copy until the viewer comes near. The table keeps them whole.
    ///
    /// The default is 256 chunks or 32 MiB, whichever is more.
    #[must_use]
    pub fn with_edit_room(self, chunks: u32) -> Self {
        Self { edit_room: Some(chunks), ..self }
    }

    /// This view, cut down to another's radius and full detail. It gives `None` if the other is larger or
    /// has another chunk size.
    #[doc(hidden)]
    pub fn narrowed(self, other: Self) -> Option<Self> {
        let fits = other.chunk_size == self.chunk_size && other.radius.cmple(self.radius).all();
        let full_detail = other.full_detail.min(self.full_detail);
        fits.then_some(Self { radius: other.radius, full_detail, ..self })
    }

    /// The box of the chunks that it has around a chunk of the world, as far as the world goes.
    #[doc(hidden)]
    pub fn chunks_around(&self, center: ChunkPos) -> GridBox {
        let (center, radius) = (center.to_vec(), self.radius.as_ivec3());
        let last = IVec3::splat(WORLD_LIMIT >> self.chunk_size.shift());
        GridBox::from_corners((center - radius).max(-last), (center + radius).min(last) + 1)
    }

    /// What [`View::with_edit_room`] has set.
    #[doc(hidden)]
    pub fn edit_room(&self) -> Option<u32> {
        self.edit_room
    }

    /// Whether it has any setting for the GPU.
    #[doc(hidden)]
    pub fn tunes_the_gpu(&self) -> bool {
        self.readback.is_some() || self.edit_room.is_some()
    }

    /// Whether the chunk at this offset from the viewer's gets a CPU copy.
    #[doc(hidden)]
    #[inline]
    pub fn reads_back(&self, offset: IVec3) -> bool {
        self.readback.is_none_or(|chunks| distance(offset) <= chunks)
    }

    /// How many chunks it reaches from the viewer's on each axis.
    pub fn radius(&self) -> UVec3 {
        self.radius
    }

    /// The size of every chunk.
    pub fn chunk_size(&self) -> ChunkSize {
        self.chunk_size
    }

    /// The detail level of the chunk at this offset from the viewer's.
    #[inline]
    pub fn lod_at(&self, offset: IVec3) -> Lod {
        let level = match (distance(offset).checked_sub(1), self.full_detail) {
            (None, _) => 0,
            (Some(_), 0) => distance(offset).ilog2() + 1,
            (Some(beyond), full) => (beyond / full).checked_ilog2().map_or(0, |level| level + 1),
        };
        Lod::new(level).unwrap_or(Lod::MAX).min(self.chunk_size.max_lod())
    }

    /// How far the chunks of a detail level reach on each axis. The finer levels lie inside.
    #[doc(hidden)]
    pub fn reach(&self, lod: Lod) -> UVec3 {
        let step = 1 << lod.level();
        let distance = match self.full_detail {
            _ if lod >= self.chunk_size.max_lod() => u32::MAX,
            0 => step - 1,
            full => full.saturating_mul(step),
        };
        self.radius.min(UVec3::splat(distance))
    }

    /// The reach of each box at whose faces something changes about a chunk, the view's own included.
    pub(crate) fn borders(&self) -> Vec<UVec3> {
        let mut borders: Vec<_> = self.chunk_size.lods().map(|lod| self.reach(lod)).collect();
        borders.extend(self.readback.map(|chunks| self.radius.min(UVec3::splat(chunks))));
        borders.dedup();
        borders
    }
}

/// The number of chunks in a view of this radius, unless they are too many.
pub(crate) fn view_slots(radius: UVec3) -> Result<usize, ChunkError> {
    let count: u128 = radius.to_array().map(|n| 2 * u128::from(n) + 1).iter().product();
    if count > MAX_SLOTS as u128 {
        return Err(ChunkError::Radius(radius.to_array()));
    }
    Ok(count as usize)
}

/// The distance in chunks along the axis on which it is longest.
#[inline]
fn distance(offset: IVec3) -> u32 {
    offset.x.unsigned_abs().max(offset.y.unsigned_abs()).max(offset.z.unsigned_abs())
}
