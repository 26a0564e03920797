//! The reference of the plan stage. Its twin is `shaders/plan.wgsl`.

use glam::{IVec3, UVec2, UVec3};
use map_format::{
    Chance, GridBox, GridPos, Hash, below,
    gpu::{hash_from_vec, hash_to_vec},
    noise::{Octave, noise},
    wgsl_struct,
};

/// Purposes of draws. An origin's X, Y and Z take 0, 1 and 2; later stages start at 16.
pub(crate) const DRAW_COUNT: u32 = 3;
pub(crate) const NO_CLUSTER: i32 = -i32::MAX;

wgsl_struct! {
    /// The origins of one tier in one area, ready to be listed.
    pub struct Span {
        pub(crate) min: IVec3,
        pub(crate) cell: u32,
        pub(crate) end: IVec3,
        pub(crate) tier: u32,
        pub(crate) first_cell: IVec3,
        /// Origins that every cell has.
        pub(crate) whole: u32,
        pub(crate) cells: UVec3,
        /// The chance of one more.
        pub(crate) extra: u32,
        pub(crate) hash: UVec2,
        pub(crate) grid: u32,
        pub(crate) inset: u32,
        pub(crate) coarse: Octave,
        pub(crate) medium: Octave,
        pub(crate) fine: Octave,
        /// The least cluster noise that keeps an origin.
        pub(crate) cut: i32,
        pub(crate) turn: u32,
    }
}

wgsl_struct! {
    /// A place where a structure might stand.
    pub struct Origin {
        pub(crate) position: IVec3,
        pub(crate) tier: u32,
        pub(crate) hash: UVec2,
        /// One more than [`Origin::yaw`], or 0 if it has none.
        pub(crate) turn: u32,
    }
}

impl Origin {
    /// A scatter structure's lowest corner, or a grid anchor's column with y = 0.
    #[inline]
    pub fn position(&self) -> GridPos {
        self.position.into()
    }

    /// The highest tier of structure that it can hold.
    #[inline]
    pub fn tier(&self) -> u32 {
        self.tier
    }

    /// The digest of its seed, layer, cell, tier and index, from which all its choices are drawn.
    #[inline]
    pub fn hash(&self) -> Hash {
        hash_from_vec(self.hash)
    }

    /// The quarter turns about the vertical that its structure must have, if it is a listed place that says.
    #[doc(hidden)]
    #[inline]
    pub fn yaw(&self) -> Option<u32> {
        self.turn.checked_sub(1)
    }
}

impl Span {
    /// The origins, cell by cell in index order.
    #[inline]
    pub fn origins(&self) -> impl Iterator<Item = Origin> + '_ {
        let (first, end) = (self.first_cell, self.first_cell.wrapping_add(self.cells.as_ivec3()));
        // The same as `with_vec`, one coordinate at a time.
        let cells = (first.x..end.x).flat_map(move |x| {
            let hash = hash_from_vec(self.hash).with(x as u32);
            (first.y..end.y).flat_map(move |y| {
                let hash = hash.with(y as u32);
                (first.z..end.z)
                    .map(move |z| (IVec3::new(x, y, z), hash.with(z as u32).with(self.tier)))
            })
        });
        cells.flat_map(move |(cell, hash)| {
            (0..self.count(hash)).filter_map(move |index| plan(self, cell, hash.with(index)))
        })
    }

    /// The origin in one of its [slots](Span::slots), drawn evenly by `dice`, unless that slot is empty.
    #[doc(hidden)]
    pub fn sample(&self, dice: Hash) -> Option<Origin> {
        let steps =
            UVec3::from([0, 1, 2].map(|axis| below(dice.draw(axis), self.cells[axis as usize])));
        let cell = self.first_cell.wrapping_add(steps.as_ivec3());
        let hash = hash_from_vec(self.hash).with_vec(cell).with(self.tier);
        let index = below(dice.draw(3), self.whole + u32::from(self.extra > 0));
        plan(self, cell, hash.with(index)).filter(|_| index < self.count(hash))
    }

    /// The origins of the cell with this hash. The count belongs to the cell alone, whoever asks.
    #[inline]
    pub(crate) fn count(&self, cell: Hash) -> u32 {
        let extra =
            self.extra > 0 && Chance::from_threshold(self.extra).passes(cell.draw(DRAW_COUNT));
        self.whole + u32::from(extra)
    }

    /// The most origins that its cells could hold, which measures the work of listing them.
    pub fn slots(&self) -> u128 {
        let cells: u128 = self.cells.to_array().map(u128::from).iter().product();
        cells * u128::from(self.whole + u32::from(self.extra > 0))
    }

    /// The same origins in the same order, as spans of at most `slots` slots or of one cell.
    pub fn split(self, slots: u32) -> Vec<Self> {
        let (mut done, mut todo) = (Vec::new(), vec![self]);
        while let Some(span) = todo.pop() {
            let axis = (0..3).find(|&axis| span.cells[axis] > 1);
            match axis.filter(|_| span.slots() > slots.into()) {
                None => done.push(span),
                Some(axis) => {
                    let (mut low, mut high) = (span, span);
                    low.cells[axis] /= 2;
                    high.cells[axis] -= low.cells[axis];
                    high.first_cell[axis] += low.cells[axis] as i32;
                    todo.extend([high, low]);
                }
            }
        }
        done
    }

    /// The same span with the origins that clustering drops.
    #[must_use]
    pub fn unclustered(self) -> Self {
        Self { cut: NO_CLUSTER, ..self }
    }

    pub(crate) fn is_grid(&self) -> bool {
        self.grid != 0
    }
}

/// A grid anchor's offset in its cell, from `low` to `high`, or `low` if that range is empty.
#[inline(always)]
pub fn jitter(hash: Hash, axis: u32, low: i32, high: i32) -> i32 {
    low + below(hash.draw(axis), (high - low + 1).max(1) as u32) as i32
}

#[inline(always)]
pub(crate) fn cluster_noise(span: &Span, x: i32, z: i32) -> i32 {
    4 * noise(span.coarse, x, z) + 2 * noise(span.medium, x, z) + noise(span.fine, x, z)
}

#[inline(always)]
fn plan(span: &Span, cell: IVec3, hash: Hash) -> Option<Origin> {
    let (low, high) = (span.inset as i32, (span.cell - 1 - span.inset) as i32);
    let y = if span.is_grid() { 0 } else { jitter(hash, 1, low, high) };
    let offset = IVec3::new(jitter(hash, 0, low, high), y, jitter(hash, 2, low, high));
    let position = cell.wrapping_mul(IVec3::splat(span.cell as i32)).wrapping_add(offset);
    let kept = GridBox::from_corners(span.min, span.end).contains(position.into())
        && (span.cut == NO_CLUSTER || cluster_noise(span, position.x, position.z) >= span.cut);
    kept.then_some(Origin { position, tier: span.tier, hash: hash_to_vec(hash), turn: span.turn })
}
