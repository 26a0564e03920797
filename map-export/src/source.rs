//! Where a file's voxels come from, and the parts in which a writer reads them.
//!
//! A generated box is never held whole. A format whose header needs a count reads it twice.

use std::num::NonZeroU32;

use glam::{IVec3, UVec3};
use map_format::{DenseMap, GridBox, GridPos, MapPos, Region, Word};

use crate::ExportError;

/// The voxels in a part: 64 MiB of words.
const BUDGET: u64 = 1 << 24;
/// Tiles are cut at multiples of this many samples, and meshes too.
pub(crate) const TILE_UNIT: u32 = 32;
/// The longest side of a tile. It keeps the chunks of a thin one few.
const LONGEST_TILE: u32 = 4096;

/// Sets every word of a map. The flag is set for parts that together cover the box once, so that whoever
/// counts what is generated can leave out the rest.
pub type Fill<'a> = dyn FnMut(&mut DenseMap, bool) -> Result<(), ExportError> + 'a;

/// The voxels of a box.
pub struct Source<'a> {
    region: Region,
    /// The samples along a chunk. Cuts fall between chunks where they can.
    chunk: u32,
    budget: u64,
    voxels: Voxels<'a>,
    is_first_sweep: bool,
}

enum Voxels<'a> {
    Held(&'a DenseMap),
    Generated { fill: &'a mut Fill<'a>, last: Option<DenseMap> },
}

impl<'a> Source<'a> {
    /// A map that is in memory.
    pub fn held(map: &'a DenseMap) -> Self {
        let (region, voxels) = (map.region(), Voxels::Held(map));
        Self { region, chunk: TILE_UNIT, budget: BUDGET, voxels, is_first_sweep: true }
    }

    /// A region that `fill` generates part by part, in chunks that are `chunk` samples wide.
    pub fn generated(region: Region, chunk: NonZeroU32, fill: &'a mut Fill<'a>) -> Self {
        let voxels = Voxels::Generated { fill, last: None };
        Self { region, chunk: chunk.get(), budget: BUDGET, voxels, is_first_sweep: true }
    }

    /// Whether a region is read in one piece, and so is generated once for any format.
    pub fn is_one_part(region: Region) -> bool {
        region.voxels() <= BUDGET.into() && region.shape().max_element() <= LONGEST_TILE
    }

    #[cfg(test)]
    pub(crate) fn with_budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    pub(crate) fn region(&self) -> Region {
        self.region
    }

    /// The bytes that a writer may keep from one sweep for the next.
    pub(crate) fn spare_bytes(&self) -> u64 {
        4 * self.budget
    }

    /// Visits parts that together are the whole box, each with a map that covers it.
    pub(crate) fn sweep(
        &mut self,
        parts: impl Iterator<Item = Region>,
        mut visit: impl FnMut(Region, &mut Self) -> Result<(), ExportError>,
    ) -> Result<(), ExportError> {
        for part in parts {
            self.load(part, self.is_first_sweep)?;
            visit(part, self)?;
        }
        self.is_first_sweep = false;
        Ok(())
    }

    /// A map that covers a part.
    pub(crate) fn read(&mut self, part: Region) -> Result<&DenseMap, ExportError> {
        self.load(part, false)
    }

    /// A part in a map of its own, which leaves the last one loaded.
    pub(crate) fn copy(&mut self, part: Region) -> Result<DenseMap, ExportError> {
        let mut map = DenseMap::new(part)?;
        match &mut self.voxels {
            Voxels::Held(whole) => map.copy_from(whole),
            Voxels::Generated { fill, .. } => fill(&mut map, false)?,
        }
        Ok(map)
    }

    fn load(&mut self, part: Region, is_new: bool) -> Result<&DenseMap, ExportError> {
        let (fill, last) = match &mut self.voxels {
            Voxels::Held(map) => return Ok(map),
            Voxels::Generated { fill, last } => (fill, last),
        };
        let covers = |map: &DenseMap| {
            let ends = [part.first(), part.grid_pos((part.shape() - 1).into())];
            ends.into_iter().all(|at| map.region().bounds().contains(at))
        };
        let map = match last.take() {
            Some(map) if covers(&map) => map,
            other => {
                let storage = other.map_or_else(Vec::new, DenseMap::into_words);
                let mut map = DenseMap::recycled(part, storage)?;
                fill(&mut map, is_new)?;
                map
            }
        };
        Ok(last.insert(map))
    }

    /// Parts that are as near to cubes as the box allows, so that they repeat the least planning.
    /// They do not depend on the chunk size, so neither does a file that follows their order.
    pub(crate) fn tiles(&self) -> impl Iterator<Item = Region> + use<> {
        let shape = self.region.shape();
        let mut sides = UVec3::splat(LONGEST_TILE);
        while volume(sides.min(shape)) > self.budget && sides.max_element() > TILE_UNIT {
            let longest = sides.max_position();
            sides[longest] /= 2;
        }
        cut(self.region, sides, [0, 1, 2])
    }

    /// Parts of whole chunks, whose rows along Z are as long as they can be.
    pub(crate) fn slabs(&self) -> impl Iterator<Item = Region> + use<> {
        let shape = self.region.shape();
        let mut sides = shape.min(UVec3::splat(self.chunk));
        for axis in [2, 1, 0] {
            let room = self.budget / (volume(sides) / u64::from(sides[axis]));
            sides[axis] = self.side(shape[axis], room).max(sides[axis]);
        }
        cut(self.region, sides, [0, 1, 2])
    }

    /// Parts whose voxels follow each other in a file, in which the first of `axes` varies slowest.
    ///
    /// A wide box gets parts that are thinner than a chunk, and each plans its structures again. So these
    /// parts may be twice as large as the others.
    pub(crate) fn in_order(&self, axes: [usize; 3]) -> impl Iterator<Item = Region> + use<> {
        let (shape, mut sides) = (self.region.shape(), UVec3::ONE);
        for axis in axes.into_iter().rev() {
            sides[axis] = self.side(shape[axis], 2 * self.budget / volume(sides));
            if sides[axis] < shape[axis] {
                break;
            }
        }
        cut(self.region, sides, axes)
    }

    /// The longest side within `room`: the whole, or else whole chunks if one fits.
    fn side(&self, whole: u32, room: u64) -> u32 {
        match u32::try_from(room) {
            Ok(room) if room < whole.min(self.chunk) => room.max(1),
            Ok(room) if room < whole => room - room % self.chunk,
            _ => whole,
        }
    }
}

fn volume(sides: UVec3) -> u64 {
    sides.to_array().map(u64::from).iter().product()
}

/// A region cut at the multiples of `sides` samples, on each axis along which it is longer than that.
fn cut(region: Region, sides: UVec3, axes: [usize; 3]) -> impl Iterator<Item = Region> {
    let cuts = move |axis: usize| {
        let bounds = region.bounds();
        let [min, end] = [bounds.min(), bounds.end()].map(|at| i64::from(at.to_vec()[axis]));
        let (start, width) = match sides[axis] < region.shape()[axis] {
            true => (0, i64::from(sides[axis]) << region.lod().level()),
            false => (min, end - min),
        };
        let at = move |i: i64| (start + i * width).clamp(min, end) as i32;
        let indices = (min - start).div_euclid(width)..=(end - 1 - start).div_euclid(width);
        indices.map(move |i| (at(i), at(i + 1)))
    };
    let [a, b, c] = axes;
    let spans =
        cuts(a).flat_map(move |a| cuts(b).flat_map(move |b| cuts(c).map(move |c| [a, b, c])));
    spans.filter_map(move |spans| {
        let (mut min, mut end) = (IVec3::ZERO, IVec3::ZERO);
        axes.into_iter().zip(spans).for_each(|(axis, span)| (min[axis], end[axis]) = span);
        region.clipped(GridBox::from_corners(min, end))
    })
}

/// The index of a sample that lies in a region.
pub(crate) fn offset(region: Region, sample: GridPos) -> UVec3 {
    region.map_pos(sample).expect("a part lies in its whole").to_vec()
}

/// The rows along Z of a part of a map, each with its X and Y in the part.
pub(crate) fn rows(map: &DenseMap, part: Region) -> impl Iterator<Item = ([u32; 2], &[Word])> {
    let (corner, shape) = (offset(map.region(), part.first()), part.shape());
    (0..shape.x).flat_map(move |x| {
        (0..shape.y).map(move |y| {
            let start = map.region().index(MapPos::new(corner.x + x, corner.y + y, corner.z));
            ([x, y], &map.words()[start..][..shape.z as usize])
        })
    })
}

/// Each run of equal words in a part of a map, with its length.
pub(crate) fn runs(map: &DenseMap, part: Region) -> impl Iterator<Item = (Word, u64)> {
    let runs = rows(map, part).flat_map(|(_, row)| row.chunk_by(Word::eq));
    runs.map(|run| (run[0], run.len() as u64))
}
