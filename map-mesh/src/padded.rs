//! The input of meshing.

use std::fmt;

use chunk_hash::{ChunkError, ChunkTable};
use glam::{IVec3, UVec3};
use map_format::{ChunkPos, DenseMap, GridBox, GridPos, Lod, MapError, Region, Word};

/// A chunk's samples with a border from its neighbours, and the detail level of each neighbour.
///
/// It borrows nothing, so it can be meshed on another thread while the table changes.
#[derive(Clone)]
pub struct Padded {
    region: Region,
    own: Samples,
    /// The rim once more at each coarser level that a neighbour has. The vertices of a smooth seam are
    /// computed from these, exactly as that neighbour computes them.
    coarser: Vec<Samples>,
    /// The levels of the 3×3×3 chunks, in index order.
    levels: [Lod; 27],
}

/// The words of a chunk at one level. Index 0 on an axis is the sample before the chunk's first.
#[derive(Clone)]
pub(crate) struct Samples {
    pub(crate) lod: Lod,
    pub(crate) words: Vec<Word>,
    pub(crate) strides: [usize; 3],
}

impl Samples {
    fn new(lod: Lod, shape: UVec3, words: Vec<Word>) -> Self {
        Self { lod, words, strides: [shape.y as usize * shape.z as usize, shape.z as usize, 1] }
    }

    /// Reads a region with a border of one sample. `word` also gets the index on each axis.
    fn read(region: Region, mut word: impl FnMut(UVec3, GridPos) -> Word) -> Self {
        let (shape, step) = (region.shape() + 2, region.lod().step());
        let mut words = Vec::with_capacity(shape.as_i64vec3().element_product() as usize);
        for x in 0..shape.x {
            for y in 0..shape.y {
                words.extend((0..shape.z).map(|z| {
                    let index = UVec3::new(x, y, z);
                    let offset = (index.as_ivec3() - 1).wrapping_mul(IVec3::splat(step));
                    let at = GridPos::from(region.first().to_vec().wrapping_add(offset));
                    if GridBox::WORLD.contains(at) { word(index, at) } else { Word::AIR }
                }));
            }
        }
        Self::new(region.lod(), shape, words)
    }

    #[inline]
    pub(crate) fn index(&self, at: UVec3) -> usize {
        at.x as usize * self.strides[0] + at.y as usize * self.strides[1] + at.z as usize
    }
}

impl Padded {
    /// Copies a chunk out of a table. Copy and mesh it again whenever it or one of its 26 neighbours is
    /// loaded or changed.
    ///
    /// # Errors
    /// [`ChunkError::Missing`] names the chunk if it is not held, or else every neighbour that is not.
    pub fn copy(table: &ChunkTable, pos: ChunkPos) -> Result<Self, ChunkError> {
        let chunk = table.chunk(pos).ok_or_else(|| ChunkError::Missing(vec![pos]))?;
        let (region, size) = (chunk.map().region(), table.chunk_size());
        let (mut levels, mut missing) = ([region.lod(); 27], Vec::new());
        let around = GridBox::from_corners(pos.to_vec() - 1, pos.to_vec() + 2);
        for (level, at) in levels.iter_mut().zip(around.positions()) {
            let neighbour = ChunkPos::from(at.to_vec());
            match table.chunk(neighbour) {
                Some(chunk) => *level = chunk.lod(),
                None if size.region(neighbour, Lod::FULL).is_ok() => missing.push(neighbour),
                // Beyond the world's edge there are no chunks.
                None => {}
            }
        }
        if !missing.is_empty() {
            return Err(ChunkError::Missing(missing));
        }

        let (word, mut words) = (|at| table.get(at).unwrap_or_default(), Vec::new());
        let own = match table.copy_padded(pos, &mut words) {
            Ok(copied) if copied.shape() == region.shape() + 3 => {
                Samples::new(region.lod(), copied.shape(), words)
            }
            // That quick copy stops at the world's edge, and passes the neighbours of a one-sample chunk.
            _ => Samples::read(region, |_, at| word(at)),
        };
        let mut coarser: Vec<Samples> = Vec::new();
        for lod in levels {
            if lod > region.lod() && coarser.iter().all(|samples| samples.lod != lod) {
                let coarse = Region::new(region.bounds(), lod)?;
                let on_rim = |i: UVec3| i.min_element() < 2 || i.cmpge(coarse.shape()).any();
                let rim = |index, at| if on_rim(index) { word(at) } else { Word::AIR };
                coarser.push(Samples::read(coarse, rim));
            }
        }
        Ok(Self { region, own, coarser, levels })
    }

    /// Reads a region of any shape from storage of your own, with neighbours of the same detail level.
    /// `word` is asked for the region's samples, and for one more on every side.
    ///
    /// # Errors
    /// [`MapError::TooLarge`] if the region has more samples than a [`DenseMap`] can hold.
    pub fn from_fn(
        region: Region,
        mut word: impl FnMut(GridPos) -> Word,
    ) -> Result<Self, MapError> {
        if region.voxels() > DenseMap::MAX_VOXELS {
            return Err(MapError::TooLarge(region.voxels()));
        }
        let own = Samples::read(region, |_, at| word(at));
        Ok(Self { region, own, coarser: Vec::new(), levels: [region.lod(); 27] })
    }

    /// The chunk without its border. Its [`first`](Region::first) sample is the origin of its meshes.
    pub fn region(&self) -> Region {
        self.region
    }

    pub(crate) fn own(&self) -> &Samples {
        &self.own
    }

    pub(crate) fn has_coarser_neighbour(&self) -> bool {
        !self.coarser.is_empty()
    }

    /// The samples at the chunk's own level, or at a coarser neighbour's.
    pub(crate) fn at_level(&self, lod: Lod) -> &Samples {
        self.coarser.iter().find(|samples| samples.lod == lod).unwrap_or(&self.own)
    }

    /// The level of the chunk that lies −1, 0 or 1 away on each axis.
    pub(crate) fn level(&self, offset: IVec3) -> Lod {
        self.levels[(offset + 1).dot(IVec3::new(9, 3, 1)) as usize]
    }
}

impl fmt::Debug for Padded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bounds, level) = (self.region.bounds(), self.region.lod().level());
        write!(f, "Padded({bounds} at detail level {level})")
    }
}
