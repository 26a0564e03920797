use glam::IVec3;
use map_format::{ChunkPos, GridBox, MapPos, Region, Word};

use crate::{Chunk, ChunkError, ChunkTable};

impl ChunkTable {
    /// Copies a chunk and a border from its neighbours into `words`, and returns the copy's region.
    ///
    /// A chunk of n samples a side gives samples −1 to n+1, both included, at its own detail level:
    /// enough for n cells and a gradient at each of their corners. `words` is resized to (n+3)³ and
    /// filled in index order. At the world's edge the region is smaller, as it stops there.
    ///
    /// ```text
    /// -1 | 0  1 ... n-1 | n  n+1
    /// ```
    ///
    /// Each sample is what [`get`](Self::get) gives: exact from a finer neighbour, repeated from a
    /// coarser one. The border lies in the 26 neighbours, unless n is 1 and it passes them.
    ///
    /// # Errors
    /// [`ChunkError::Missing`] names the chunk if it is not held, or else every neighbour that is
    /// not. `words` is then untouched.
    pub fn copy_padded(&self, pos: ChunkPos, words: &mut Vec<Word>) -> Result<Region, ChunkError> {
        let chunk = self.chunk(pos).ok_or_else(|| ChunkError::Missing(vec![pos]))?;
        let step = IVec3::splat(chunk.lod().step());
        let bounds = chunk.map().region().bounds().grown(step, step + 1);
        let region = Region::new(bounds.intersection(GridBox::WORLD), chunk.lod())?;

        let size = self.chunk_size();
        let low = size.chunk_of(region.first());
        let high = size.chunk_of(region.bounds().end() + IVec3::NEG_ONE);
        let around = GridBox::from_corners(low.to_vec(), high.to_vec() + 1);
        let around = || around.positions().map(|at| ChunkPos::from(at.to_vec()));
        let missing: Vec<_> = around().filter(|&pos| self.chunk(pos).is_none()).collect();
        if !missing.is_empty() {
            return Err(ChunkError::Missing(missing));
        }

        words.resize(region.voxels() as usize, Word::AIR);
        for source in around().filter_map(|pos| self.chunk(pos)) {
            copy_part(source, region, words);
        }
        Ok(region)
    }
}

/// Fills the samples of `region` that lie in `source`.
fn copy_part(source: &Chunk, region: Region, words: &mut [Word]) {
    let Some(part) = region.clipped(source.map().region().bounds()) else { return };
    let (from, shape) = (source.map().region(), part.shape());
    let (level, source_level) = (region.lod().level(), source.lod().level());
    let to_corner = (part.first().to_vec() - region.first().to_vec()).as_uvec3() >> level;
    let from_corner = (part.first().to_vec() - from.first().to_vec()).as_uvec3();
    for x in 0..shape.x {
        for y in 0..shape.y {
            let start = region.index(MapPos::new(to_corner.x + x, to_corner.y + y, to_corner.z));
            let row = &mut words[start..][..shape.z as usize];
            let [x, y] = [from_corner.x + (x << level), from_corner.y + (y << level)];
            let start = from.index(MapPos::new(x >> source_level, y >> source_level, 0));
            let source_row = &source.map().words()[start..];
            if level == source_level {
                row.copy_from_slice(&source_row[(from_corner.z >> level) as usize..][..row.len()]);
            } else {
                for (z, word) in (0..).zip(row) {
                    *word = source_row[((from_corner.z + (z << level)) >> source_level) as usize];
                }
            }
        }
    }
}
