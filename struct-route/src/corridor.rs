use glam::{IVec2, Vec3Swizzles};
use map_format::{GridBox, WORLD_LIMIT};

use crate::{RouteError, length};

/// The columns that a road between two places may use: an ellipse, with the places as its foci.
///
/// It is known before any land is seen, so a box can tell which roads may come near it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Corridor {
    pub(crate) places: [IVec2; 2],
    /// The longest way from one place to the other through one of its columns.
    detour: i32,
}

impl Corridor {
    /// The furthest that two places can lie apart.
    pub const MAX_LENGTH: u32 = 4096;

    /// The corridor between the columns `[x, z]` of two places. Its longest detour adds a quarter to their
    /// distance, and twice the `slack`, which must cover the distance from a place to its exits.
    pub fn new(from: [i32; 2], to: [i32; 2], slack: u32) -> Result<Self, RouteError> {
        let places = [from, to].map(IVec2::from);
        let is_near = |axis: usize| from[axis].abs_diff(to[axis]) <= Self::MAX_LENGTH;
        let in_world = |at: &i32| at.unsigned_abs() <= WORLD_LIMIT as u32;
        if !(is_near(0) && is_near(1) && from.iter().chain(&to).all(in_world)) {
            return Err(RouteError::Corridor);
        }
        let distance = length(places[1] - places[0]);
        let fits = distance as u32 <= Self::MAX_LENGTH && slack <= Self::MAX_LENGTH;
        fits.then(|| Self { places, detour: Self::detour(distance, slack as i32) })
            .ok_or(RouteError::Corridor)
    }

    pub(crate) fn detour(distance: i32, slack: i32) -> i32 {
        distance + distance / 4 + 2 * slack
    }

    /// How far from a box the places can lie that decide which corridors meet it: their own, and any that is
    /// nearer to both.
    #[doc(hidden)]
    pub fn sight(reach: u32, slack: u32) -> i32 {
        // The ellipse ends 5/8 of the distance from its middle, and the third place lies within 7/8 of that.
        (reach * 3 / 2 + slack + 8) as i32
    }

    pub(crate) fn holds(&self, at: IVec2) -> bool {
        let is_near = at.x.abs_diff(self.places[0].x).max(at.y.abs_diff(self.places[0].y));
        is_near <= self.detour as u32
            && length(at - self.places[0]) + length(at - self.places[1]) <= self.detour
    }

    /// Whether it may have a column of a box that lies within a few thousand voxels.
    #[doc(hidden)]
    pub fn may_meet(&self, area: GridBox) -> bool {
        self.bounds().meets(area)
            && distance_to(area, self.places[0]) + distance_to(area, self.places[1]) <= self.detour
    }

    /// A box around its columns, at every height.
    pub fn bounds(&self) -> GridBox {
        let apart = (self.places[1] - self.places[0]).as_i64vec2();
        let middle = self.places[0] + (apart / 2).as_ivec2();
        // The extent of an ellipse along one axis follows from the distance of its foci along the other.
        let half = |across: i64| (i64::from(self.detour + 2).pow(2) - across * across).isqrt() / 2;
        let half = IVec2::new(half(apart.y) as i32, half(apart.x) as i32) + 2;
        let (min, end) = (middle - half, middle + half + 1);
        GridBox::from_corners([min.x, i32::MIN, min.y], [end.x, i32::MAX, end.y])
    }
}

/// From a column to the nearest of a box.
pub(crate) fn distance_to(area: GridBox, at: IVec2) -> i32 {
    length(at - at.clamp(area.min().to_vec().xz(), area.end().to_vec().xz() - 1))
}
