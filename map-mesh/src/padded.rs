//! The input of meshing.

use std::fmt;

use chunk_hash::{Chunk, ChunkError, ChunkTable};
use glam::{IVec3, UVec3};
use map_format::{ChunkPos, DenseMap, GridBox, GridPos, Lod, MapError, Region, WORLD_LIMIT, Word};

/// A chunk's samples with a border from its neighbours, and the detail level of each neighbour.
///
/// It borrows nothing, so it can be meshed on another thread while the table changes.
#[derive(Clone)]
pub struct Padded {
    region: Region,
    own: Samples,
    /// The chunk once more at each coarser level that a neighbour has. The vertices of a smooth seam are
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

/// The words of a held chunk, and their detail level.
#[derive(Clone, Copy)]
struct Source<'a> {
    words: &'a [Word],
    level: u32,
}

impl<'a> Source<'a> {
    fn of(chunk: &'a Chunk) -> Self {
        Self { words: chunk.map().words(), level: chunk.lod().level() }
    }
}

impl Samples {
    fn new(lod: Lod, shape: UVec3, words: Vec<Word>) -> Self {
        Self { lod, words, strides: [shape.y as usize * shape.z as usize, shape.z as usize, 1] }
    }

    /// Reads a region with a border of one sample.
    fn read(region: Region, mut word: impl FnMut(GridPos) -> Word) -> Self {
        let (shape, step) = (region.shape() + 2, region.lod().step());
        let mut words = Vec::with_capacity(shape.as_i64vec3().element_product() as usize);
        for x in 0..shape.x {
            for y in 0..shape.y {
                words.extend((0..shape.z).map(|z| {
                    let index = UVec3::new(x, y, z);
                    let offset = (index.as_ivec3() - 1).wrapping_mul(IVec3::splat(step));
                    let at = GridPos::from(region.first().to_vec().wrapping_add(offset));
                    if GridBox::WORLD.contains(at) { word(at) } else { Word::AIR }
                }));
            }
        }
        Self::new(region.lod(), shape, words)
    }

    /// The twin of [`Samples::read`] for the middle one of 3×3×3 whole chunks of `2^shift` voxels a side.
    fn gather(chunks: &[Source; 27], shift: u32, lod: Lod) -> Self {
        let (level, count) = (lod.level(), 1usize << (shift - lod.level()));
        // For an index on any axis: which of the three chunks has that sample, and at which of its voxels.
        let place = |index: usize| {
            let voxel = (count + index - 1) << level;
            (voxel >> shift, voxel & ((1 << shift) - 1))
        };
        let mut words = Vec::with_capacity((count + 2).pow(3));
        for (chunk_x, x) in (0..count + 2).map(place) {
            for (chunk_y, y) in (0..count + 2).map(place) {
                let three = &chunks[9 * chunk_x + 3 * chunk_y..][..3];
                let row = |chunk_z: usize| {
                    let Source { words, level } = three[chunk_z];
                    let side = shift - level;
                    (&words[((x >> level << side) + (y >> level)) << side..][..1 << side], level)
                };
                let ((before, before_level), (middle, middle_level)) = (row(0), row(1));
                words.push(before[place(0).1 >> before_level]);
                if middle_level == level {
                    words.extend_from_slice(middle);
                } else {
                    words.extend((0..count).map(|z| middle[z << level >> middle_level]));
                }
                words.push(row(2).0[0]);
            }
        }
        Self::new(lod, UVec3::splat(count as u32 + 2), words)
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
        let (mut levels, mut sources) = ([region.lod(); 27], [Source::of(chunk); 27]);
        let mut missing = Vec::new();
        for i in 0..27 {
            let offset = IVec3::new(i as i32 / 9, i as i32 / 3 % 3, i as i32 % 3) - 1;
            let neighbour = ChunkPos::from(pos.to_vec() + offset);
            match table.chunk(neighbour) {
                Some(chunk) => (levels[i], sources[i]) = (chunk.lod(), Source::of(chunk)),
                None if size.region(neighbour, Lod::FULL).is_ok() => missing.push(neighbour),
                // Beyond the world's edge there are no chunks.
                None => {}
            }
        }
        if !missing.is_empty() {
            return Err(ChunkError::Missing(missing));
        }

        // At the world's edge, chunks are cut short or absent.
        let (first, side) = (region.first().to_vec(), size.get() as i32);
        let are_whole = first.min_element() - side >= -WORLD_LIMIT
            && first.max_element() <= WORLD_LIMIT - 2 * side;
        let read = |lod| -> Result<_, MapError> {
            Ok(match are_whole {
                true => Samples::gather(&sources, side.trailing_zeros(), lod),
                false => {
                    let word = |at| table.get(at).unwrap_or_default();
                    Samples::read(Region::new(region.bounds(), lod)?, word)
                }
            })
        };
        let (own, mut coarser) = (read(region.lod())?, Vec::<Samples>::new());
        for lod in levels {
            if lod > region.lod() && coarser.iter().all(|samples| samples.lod != lod) {
                coarser.push(read(lod)?);
            }
        }
        Ok(Self { region, own, coarser, levels })
    }

    /// Reads a region of any shape from storage of your own, with neighbours of the same detail level.
    /// `word` is asked for the region's samples, and for one more on every side.
    ///
    /// # Errors
    /// [`MapError::TooLarge`] if the region has more samples than a [`DenseMap`] can hold.
    pub fn from_fn(region: Region, word: impl FnMut(GridPos) -> Word) -> Result<Self, MapError> {
        if region.voxels() > DenseMap::MAX_VOXELS {
            return Err(MapError::TooLarge(region.voxels()));
        }
        let own = Samples::read(region, word);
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
