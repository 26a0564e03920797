//! The profile that all draped pieces of a graded layout share.
//!
//! It is one field of heights over the whole layout, which rises by at most half a voxel from a column to the next.
//! So no two neighbouring columns of street differ by more than one, whichever pieces they belong to.

use glam::{IVec2, Vec3Swizzles};
use map_format::GridBox;
use terrain_field::{Terrain, columns_at};

/// A voxel's height, in the units of the lattice.
const ONE: i32 = 256;
/// The most rise from one column to the next.
const SLOPE: i32 = ONE / 2;
/// The least gap between the lattice's points, as a power of two.
const LEAST_BITS: u32 = 3;
/// A wide layout has a coarser lattice, with about this many points on a side.
const MOST_POINTS: u32 = 128;
/// Heights are cut this far from the base, which no piece reaches, so that no sum overflows.
const HEIGHT_LIMIT: i32 = 1 << 16;

/// The heights of a graded layout's streets, on a lattice.
#[derive(Clone, Debug)]
pub struct Grade {
    bits: u32,
    /// The lattice's first point, in steps of the lattice, and its number of points.
    first: IVec2,
    shape: IVec2,
    base: i32,
    /// Over the base, row by row along Z.
    heights: Box<[i32]>,
}

impl Grade {
    /// How far beside a draped piece its cuttings and banks reach.
    pub const BANK: i32 = 3;
    /// How far over and under the profile they can lie.
    pub const REACH: i32 = 14;

    /// The profile over an area that keeps nearest to the land. It is level at the height `base` around `plateau`.
    pub(crate) fn new(
        terrain: &dyn Terrain,
        area: GridBox,
        base: i32,
        plateau: Option<GridBox>,
    ) -> Self {
        let widest = area.size().xz().max_element() / MOST_POINTS;
        let bits = widest.next_power_of_two().ilog2().max(LEAST_BITS);
        let points_around = |area: GridBox, by: i32| {
            let (min, last) = (area.min().to_vec().xz() - by, area.end().to_vec().xz() - 1 + by);
            (min >> bits, (last + (1 << bits) - 1) >> bits)
        };
        let (first, last) = points_around(area, Self::BANK);
        let points = (first.x..=last.x).flat_map(|x| (first.y..=last.y).map(move |z| [x, z]));
        let columns: Vec<_> = points.clone().map(|at| at.map(|part| part << bits)).collect();
        let tops = columns_at(terrain, &columns).map(|column| column.water());
        let over_base = |top: i32| top.saturating_sub(base - 1).clamp(-HEIGHT_LIMIT, HEIGHT_LIMIT);
        let land: Vec<_> = tops.map(|top| over_base(top) * ONE).collect();

        // The mean of the highest gentle field under the land and the lowest over it cuts as much as it fills.
        let (shape, rise) = (last - first + 1, SLOPE << bits);
        let under = gentle_under(land.clone(), shape, rise);
        let over = gentle_under(land.iter().map(|height| -height).collect(), shape, rise);
        let plateau = plateau.map(|own| points_around(own, 1));
        let height = |(at, (under, over)): ([i32; 2], (i32, i32))| {
            let most = plateau.map_or(i32::MAX, |(low, high)| {
                let at = IVec2::from(at);
                (at - at.clamp(low, high)).abs().element_sum() * rise
            });
            ((under - over) / 2).clamp(-most, most)
        };
        let heights = points.zip(under.into_iter().zip(over)).map(height).collect();
        Self { bits, first, shape, base, heights }
    }

    /// The first free voxel over a column's street.
    #[inline]
    pub fn surface(&self, x: i32, z: i32) -> i32 {
        self.finely(x, z).0
    }

    /// The same, and how far the true surface lies over the middle of the voxel below, in 256ths.
    #[inline]
    pub fn finely(&self, x: i32, z: i32) -> (i32, i32) {
        let (side, most) = (1 << self.bits, (self.shape - 1) << self.bits);
        let own = (IVec2::new(x, z) - (self.first << self.bits)).clamp(IVec2::ZERO, most);
        let cell = (own >> self.bits).min(self.shape - 2);
        let part = (own - (cell << self.bits)).as_i64vec2();
        let row = |x: i32| {
            let pair = &self.heights[(x * self.shape.y + cell.y) as usize..][..2];
            i64::from(pair[0]) * (side - part.y) + i64::from(pair[1]) * part.y
        };
        let sum = row(cell.x) * (side - part.x) + row(cell.x + 1) * part.x;
        let fine = (sum >> (2 * self.bits)) as i32 + ONE / 2;
        (self.base + fine.div_euclid(ONE), fine.rem_euclid(ONE))
    }

    /// The lowest and the highest surface among a box's columns. Those lie on its edges or on the lattice.
    pub(crate) fn range(&self, bounds: GridBox) -> [i32; 2] {
        let stops = |min: i32, last: i32| {
            let lines = (min >> self.bits) + 1..=last >> self.bits;
            lines.map(|line| line << self.bits).chain([min, last])
        };
        let (min, last) = (bounds.min().to_vec(), bounds.end().to_vec() - 1);
        let heights = stops(min.x, last.x).flat_map(|x| stops(min.z, last.z).map(move |z| (x, z)));
        let widened = |[low, high]: [i32; 2], own: i32| [low.min(own), high.max(own)];
        heights.map(|(x, z)| self.surface(x, z)).fold([i32::MAX, i32::MIN], widened)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.heights)
    }
}

/// The highest field at or under some heights whose neighbours differ by at most `rise`.
fn gentle_under(mut heights: Vec<i32>, shape: IVec2, rise: i32) -> Vec<i32> {
    let row = shape.y as usize;
    // One sweep from each of two opposite corners carries every low point everywhere.
    for _ in 0..2 {
        for index in 0..heights.len() {
            let before = [index.checked_sub(row), (index % row > 0).then(|| index - 1)];
            let limits = before.into_iter().flatten().map(|other| heights[other] + rise);
            heights[index] = limits.fold(heights[index], i32::min);
        }
        heights.reverse();
    }
    heights
}
