//! A coarse depth picture of a scene, from which parallel rays learn how far they can jump.
//!
//! All lines of sight are parallel, and so are the sun's rays. Drawing each exposed voxel once is much less
//! work than marching every ray through the empty space before it.

use glam::{DVec2, DVec3, I64Vec3};

use super::{
    march::{Crossing, Ray},
    scene::{Media, Scene},
};

/// The narrowest cell, in voxels.
const CELL: f64 = 0.5;
/// About the most cells along a side.
const MAX_CELLS: f64 = 2048.0;
/// Covers rounding, in voxels.
const SLACK: f64 = 1e-3;

/// For the rays of one direction, a depth before which they meet none of some media.
pub(super) struct Front {
    ray: Ray,
    /// A point's depth is its product with this. It counts in the rays' own unit of distance.
    depth_axis: DVec3,
    /// A point's cell is its products with these, less `corner`.
    cell_axes: [DVec3; 2],
    corner: DVec2,
    size: [usize; 2],
    depths: Vec<f32>,
}

impl Front {
    pub(super) fn new(scene: &Scene, direction: DVec3, media: Media) -> Self {
        let across = direction.cross(DVec3::Y).normalize();
        let (axes, whole) = ([across, direction.cross(across).normalize()], scene.shape.as_dvec3());
        let longest = project(axes.map(DVec3::abs), whole).max_element();
        let cell_axes = axes.map(|axis| axis / CELL.max(longest / MAX_CELLS));
        // How far a box reaches from its middle, in cells.
        let reach = |size: DVec3| project(cell_axes.map(DVec3::abs), size / 2.0 + SLACK);
        let corner = project(cell_axes, whole / 2.0) - reach(whole) - 1.0;
        let size = (2.0 * reach(whole)).to_array().map(|cells| cells as usize + 3);

        let depth_axis = direction / direction.length_squared();
        let (half, half_depth) =
            (reach(DVec3::ONE), depth_axis.abs().element_sum() * (0.5 + SLACK));
        let mut depths = vec![f32::INFINITY; size[0] * size[1]];
        scene.for_each_exposed(direction, media, |voxel: I64Vec3| {
            let middle = voxel.as_dvec3() + 0.5;
            let at = project(cell_axes, middle) - corner;
            let (first, last) = ((at - half).as_uvec2(), (at + half).as_uvec2());
            let depth = ((middle.dot(depth_axis) - half_depth) as f32).next_down();
            for row in first.y as usize..last.y as usize + 1 {
                for cell in &mut depths[row * size[0]..][first.x as usize..last.x as usize + 1] {
                    *cell = if depth < *cell { depth } else { *cell };
                }
            }
        });
        Self { ray: Ray::new(DVec3::ZERO, direction), depth_axis, cell_axes, corner, size, depths }
    }

    /// The ray through a point, and where to start following it: at or before all that its line meets.
    /// There is none if the line meets nothing before the distance `limit`.
    #[inline]
    pub(super) fn start(
        &self,
        scene: &Scene,
        through: DVec3,
        limit: f64,
    ) -> Option<(Ray, Crossing)> {
        // A point off the picture lands in its border, which is empty.
        let at = (project(self.cell_axes, through) - self.corner).as_uvec2();
        let [column, row] = [0, 1].map(|axis| (at[axis] as usize).min(self.size[axis] - 1));
        let clear =
            f64::from(self.depths[row * self.size[0] + column]) - through.dot(self.depth_axis);
        if clear >= limit {
            return None;
        }
        let ray = self.ray.moved_to(through);
        Some((ray, scene.enter(&ray, clear)?))
    }
}

#[inline]
fn project([first, second]: [DVec3; 2], at: DVec3) -> DVec2 {
    DVec2::new(at.dot(first), at.dot(second))
}
