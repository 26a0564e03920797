//! What is known of a layer of roads before any terrain is asked.

use glam::{IVec2, IVec3, Vec3Swizzles};
use map_format::{GridBox, Hash};
use struct_route::Router;

/// The roads of a layer are found for squares of 2⁸ columns.
const SQUARE_BITS: u32 = 8;

#[derive(Clone, Debug)]
pub(crate) struct RoadPlan {
    pub(crate) router: Router,
    pub(crate) hash: Hash,
    /// The layers whose instances it joins.
    pub(crate) joined: Vec<usize>,
    pub(crate) reach: u32,
    /// How far from a place's anchor a road may have to go, to get round the place.
    pub(crate) slack: u32,
    /// How far beyond its corridor a road, or what stands beside it, can reach.
    pub(crate) margin: i32,
    /// The heights in which places, buildings and roads are sought.
    pub(crate) heights: (i32, i32),
    /// How far over and under those heights a road, or what stands beside it, can reach.
    pub(crate) spill: i32,
    /// The index, within the layer's rows, of the one that stands for the roads.
    pub(crate) row: u32,
    pub(crate) roadside: Vec<Roadside>,
}

/// An entry that stands beside roads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Roadside {
    pub(crate) row: u32,
    pub(crate) every: u32,
    /// Whether all its solid voxels are forced. Blended ones would lose to the forced air of a cutting.
    pub(crate) is_forced: bool,
}

impl RoadPlan {
    /// The first and the last square that a box's columns lie in, unless no road can reach its heights.
    pub(crate) fn squares(&self, area: GridBox) -> Option<[IVec2; 2]> {
        let spill = IVec3::Y * self.spill;
        let area = area.intersection(self.at_its_heights(GridBox::WORLD).grown(spill, spill));
        let corners =
            || [area.min().to_vec(), area.end().to_vec() - 1].map(|at| at.xz() >> SQUARE_BITS);
        (!area.is_empty()).then(corners)
    }

    /// How many squares that is.
    pub(crate) fn square_count(&self, area: GridBox) -> u128 {
        let count =
            |[first, last]: [IVec2; 2]| (last - first + 1).as_i64vec2().element_product() as u64;
        self.squares(area).map_or(0, count).into()
    }

    /// The box of a square.
    pub(crate) fn square(&self, square: IVec2) -> GridBox {
        let [min, end] = [square, square + 1].map(|corner| corner << SQUARE_BITS);
        GridBox::from_corners([min.x, self.heights.0, min.y], [end.x, self.heights.1, end.y])
    }

    /// That of the square that holds a voxel's column.
    pub(crate) fn square_of(&self, at: IVec3) -> GridBox {
        self.square(at.xz() >> SQUARE_BITS)
    }

    /// A box's columns, at the heights of roads.
    pub(crate) fn at_its_heights(&self, area: GridBox) -> GridBox {
        let (min, end) = (area.min().to_vec(), area.end().to_vec());
        GridBox::from_corners(min.with_y(self.heights.0), end.with_y(self.heights.1))
    }
}
