//! Finds the chunks of a moving view that need work, without looking at the others.

use std::sync::Arc;

use glam::{IVec3, UVec3};
use map_format::{Batch, ChunkPos, GridBox, Lod};

use crate::{ChunkError, View, slots::MAX_SLOTS, view::view_slots};

/// The chunks of a view that are *due*: those that may not yet be as the view wants them.
///
/// A move makes due only the chunks that cross the view's edge or the border of a detail level.
#[derive(Debug)]
pub struct Agenda {
    view: View,
    center: Option<ChunkPos>,
    /// Every offset of the view, in the order of their `urgency`. An offset's index here is its *rank*.
    offsets: Arc<[IVec3]>,
    /// The rank of each offset, in index order.
    ranks: Arc<[u32]>,
    /// A bit for each rank.
    due: Vec<u64>,
    count: usize,
}

/// A chunk on the [`Agenda`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Due {
    rank: usize,
    /// The chunk.
    pub pos: ChunkPos,
    /// Its offset from the view's centre.
    pub offset: IVec3,
}

impl Agenda {
    /// An agenda on which nothing is due until the first move.
    pub fn new(view: View) -> Result<Self, ChunkError> {
        let count = view_slots(view.radius())?;
        let mut offsets: Vec<_> = around(view.radius()).positions().map(|at| at.to_vec()).collect();
        offsets.sort_by_cached_key(|&offset| urgency(view, offset));
        let mut ranks = vec![0; count];
        for (rank, &offset) in (0..).zip(&offsets) {
            ranks[index(view.radius(), offset).expect("the offset is of this view")] = rank;
        }
        let (offsets, ranks) = (offsets.into(), ranks.into());
        Ok(Self { view, center: None, offsets, ranks, due: vec![0; count.div_ceil(64)], count: 0 })
    }

    /// A new agenda for the same view. The two share their order of chunks.
    pub fn blank(&self) -> Self {
        let (offsets, ranks, due) =
            (self.offsets.clone(), self.ranks.clone(), vec![0; self.due.len()]);
        Self { view: self.view, center: None, offsets, ranks, due, count: 0 }
    }

    /// Its view.
    #[inline]
    pub fn view(&self) -> View {
        self.view
    }

    /// The detail level that the view wants of a chunk, if it has it.
    #[inline]
    pub fn wants(&self, pos: ChunkPos) -> Option<Lod> {
        let offset = shift(self.center?, pos);
        offset.abs().as_uvec3().cmple(self.view.radius()).all().then(|| self.view.lod_at(offset))
    }

    /// The viewer's chunk.
    #[inline]
    pub fn center(&self) -> Option<ChunkPos> {
        self.center
    }

    /// Whether nothing is due.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Moves the view. Chunks that were due and stay in view remain due.
    pub fn move_to(&mut self, center: ChunkPos) {
        let step = self.center.replace(center).map_or(FAR, |old| shift(old, center));
        let fresh = vec![0; self.due.len()];
        let backlog = std::mem::replace(&mut self.due, fresh);
        self.count = 0;
        let mut from = 0;
        while let Some(rank) = first_bit(&backlog, from) {
            self.add(self.offsets[rank] - step);
            from = rank + 1;
        }
        for reach in self.view.borders() {
            left_behind(reach, -step).for_each(|entered| self.add(entered));
            if reach != self.view.radius() {
                left_behind(reach, step).for_each(|left| self.add(left - step));
            }
        }
    }

    /// The most urgent chunk that is due, of those that follow `last`.
    #[inline]
    pub fn next(&self, last: Option<Due>) -> Option<Due> {
        let center = self.center.filter(|_| !self.is_empty())?;
        let rank = first_bit(&self.due, last.map_or(0, |last| last.rank + 1))?;
        Some(Due { rank, pos: center + self.offsets[rank], offset: self.offsets[rank] })
    }

    /// Strikes off a chunk that [`Agenda::next`] has given since the last move.
    #[inline]
    pub fn strike(&mut self, Due { rank, .. }: Due) {
        let (word, bit) = (&mut self.due[rank / 64], 1 << (rank % 64));
        self.count -= usize::from(*word & bit != 0);
        *word &= !bit;
    }

    /// Makes a chunk of the view due again.
    pub fn remind(&mut self, pos: ChunkPos) {
        if let Some(center) = self.center {
            self.add(shift(center, pos));
        }
    }

    fn add(&mut self, offset: IVec3) {
        let Some(index) = index(self.view.radius(), offset) else { return };
        let rank = self.ranks[index] as usize;
        let (word, bit) = (&mut self.due[rank / 64], 1 << (rank % 64));
        self.count += usize::from(*word & bit == 0);
        *word |= bit;
    }
}

/// Up to this many chunks from the viewer's on each axis, the nearest chunk always comes first.
const STRICT_REACH: i32 = 12;

/// What orders the chunks of a view, the lowest first.
///
/// By distance alone, one frame's chunks would be strewn along a ring, and share neither their planning nor
/// a batch on the GPU. So far ones go in cubes that have as many samples as one chunk at full detail. The
/// cubes go by the distance of their middles, and the columns of a cube in Z-order.
fn urgency(view: View, offset: IVec3) -> (i64, [i32; 3], i32) {
    let is_far = offset.abs().max_element() > STRICT_REACH;
    let level = if is_far { view.lod_at(offset).level().min(Batch::MAX_SIDE.ilog2()) } else { 0 };
    let shifted = offset + (1 << level >> 1);
    let middle = shifted >> level << level;
    let quarter = |bit: u32| (2 * (shifted.x >> bit & 1) + (shifted.z >> bit & 1)) << (2 * bit);
    (middle.as_i64vec3().length_squared(), middle.to_array(), (0..level).map(quarter).sum())
}

/// A move after which no view overlaps its former self.
const FAR: IVec3 = IVec3::splat(MAX_SLOTS as i32);

/// The move between two centres. A longer one than [`FAR`] has the same effect, and might overflow.
#[inline]
fn shift(from: ChunkPos, to: ChunkPos) -> IVec3 {
    to.to_vec().saturating_sub(from.to_vec()).clamp(-FAR, FAR)
}

fn around(reach: UVec3) -> GridBox {
    GridBox::from_corners(-reach.as_ivec3(), reach.as_ivec3() + 1)
}

/// An offset's place in index order, if it is within the radius.
#[inline]
fn index(radius: UVec3, offset: IVec3) -> Option<usize> {
    let (at, sides) = ((offset + radius.as_ivec3()).as_uvec3(), radius * 2 + 1);
    at.cmplt(sides).all().then(|| ((at.x * sides.y + at.y) * sides.z + at.z) as usize)
}

/// The offsets of a box that it no longer covers once it has moved by `step`.
fn left_behind(reach: UVec3, step: IVec3) -> impl Iterator<Item = IVec3> {
    outside(around(reach), around(reach).grown(-step, step))
}

/// The cells of a box that another does not cover. Its cost follows their number.
pub fn outside(cells: GridBox, cover: GridBox) -> impl Iterator<Item = IVec3> {
    let (mut min, mut end) = (cells.min().to_vec(), cells.end().to_vec());
    // Slabs are peeled off, one below the cover and one above it on each axis.
    let slabs = [0, 1, 2].map(|axis| {
        let (mut below_end, mut above_min) = (end, min);
        below_end[axis] = cover.min().to_vec()[axis].max(min[axis]).min(end[axis]);
        above_min[axis] = cover.end().to_vec()[axis].max(below_end[axis]).min(end[axis]);
        let slabs = [GridBox::from_corners(min, below_end), GridBox::from_corners(above_min, end)];
        (min[axis], end[axis]) = (below_end[axis], above_min[axis]);
        slabs
    });
    let slabs = slabs.into_iter().flatten().filter(|slab| !slab.is_empty());
    slabs.flat_map(GridBox::positions).map(|at| at.to_vec())
}

/// The lowest set bit from `from` up.
#[inline]
fn first_bit(bits: &[u64], from: usize) -> Option<usize> {
    let mut at = from / 64;
    let mut word = bits.get(at)? & u64::MAX << (from % 64);
    while word == 0 {
        at += 1;
        word = *bits.get(at)?;
    }
    Some(64 * at + word.trailing_zeros() as usize)
}
