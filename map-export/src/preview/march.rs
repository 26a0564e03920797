//! Follows rays through a scene.

use glam::{BVec3, DVec3, I64Vec3};
use map_format::{Shape, ShapeBox};

use super::scene::{BRICK_SHIFT, Media, SHAPED, Scene, bit};

/// Where a ray enters a voxel, or a box of the voxel's shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Crossing {
    /// The distance from the ray's origin.
    pub(super) t: f64,
    pub(super) voxel: I64Vec3,
    /// The axis of the face that it crosses.
    pub(super) axis: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Ray {
    pub(super) origin: DVec3,
    /// No component is zero.
    pub(super) direction: DVec3,
    inverse: DVec3,
    /// On each axis, 1 if it runs towards higher coordinates and else 0.
    ahead: I64Vec3,
}

impl Ray {
    pub(super) fn new(origin: DVec3, direction: DVec3) -> Self {
        let ahead = I64Vec3::from(direction.cmpgt(DVec3::ZERO));
        Self { origin, direction, inverse: direction.recip(), ahead }
    }

    /// The parallel ray from another origin.
    #[inline]
    pub(super) fn moved_to(&self, origin: DVec3) -> Self {
        Self { origin, ..*self }
    }

    #[inline]
    pub(super) fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// Where it enters the voxel after this one. Which axis that is cannot be foreseen, so nothing here
    /// branches on it.
    #[inline]
    pub(super) fn step(&self, voxel: I64Vec3) -> Crossing {
        let (t, axes) = nearest(self.reaches((voxel + self.ahead).as_dvec3()));
        let moved = I64Vec3::from(axes);
        Crossing {
            t,
            voxel: voxel + moved * (2 * self.ahead - 1),
            axis: (moved.y + 2 * moved.z) as usize,
        }
    }

    /// Where it first enters a box of the shape in this voxel, if it does.
    pub(super) fn hit(&self, voxel: I64Vec3, shape: &Shape) -> Option<Crossing> {
        let corner = |at: [u8; 3]| {
            voxel.as_dvec3() + DVec3::from(at.map(f64::from)) / f64::from(ShapeBox::SIDE)
        };
        let entries = shape.boxes().iter().filter_map(|part| {
            let (near, end) = self.through(corner(part.min()), corner(part.max()));
            let t = near.max_element();
            (t < end).then(|| Crossing { t, voxel, axis: near.max_position() })
        });
        entries.min_by(|a, b| a.t.total_cmp(&b.t))
    }

    /// The distance to a plane across each axis.
    #[inline]
    fn reaches(&self, planes: DVec3) -> DVec3 {
        (planes - self.origin) * self.inverse
    }

    /// The distances to a box's near side on each axis, and the distance at which the line has left the box.
    #[inline]
    fn through(&self, min: DVec3, max: DVec3) -> (DVec3, f64) {
        let (low, high) = (self.reaches(min), self.reaches(max));
        (low.min(high), low.max(high).min_element())
    }
}

/// The least of three distances, and its axis. Of equals the first wins.
#[inline]
fn nearest(t: DVec3) -> (f64, BVec3) {
    let is_x = (t.x <= t.y) & (t.x <= t.z);
    let is_y = !is_x & (t.y <= t.z);
    (t.min_element(), BVec3::new(is_x, is_y, !(is_x | is_y)))
}

impl Scene<'_> {
    /// Where the ray's line enters the map, if it does. It may jump ahead to `clear`, a distance up to which
    /// it is known to meet nothing.
    #[inline]
    pub(super) fn enter(&self, ray: &Ray, clear: f64) -> Option<Crossing> {
        let (near, end) = ray.through(DVec3::ZERO, self.shape.as_dvec3());
        let t = near.max_element().max(clear);
        (t < end).then(|| {
            let voxel = ray.at(t).as_i64vec3().max(I64Vec3::ZERO).min(self.shape - 1);
            Crossing { t, voxel, axis: near.max_position() }
        })
    }

    /// Follows a ray to the first of `stop`, to a shape that it hits, or out of the map. Gives the medium there.
    #[inline]
    pub(super) fn trace(&self, ray: &Ray, mut at: Crossing, stop: Media) -> (Crossing, Media) {
        loop {
            at = self.march(ray, at, stop | SHAPED);
            let medium = self.medium(at.voxel);
            if medium != SHAPED {
                return (at, medium);
            }
            match self.shape_at(at.voxel).and_then(|shape| ray.hit(at.voxel, shape)) {
                Some(hit) => return (hit, SHAPED),
                None => at = ray.step(at.voxel),
            }
        }
    }

    /// Follows a ray to the first voxel that holds one of `stop`, or lies outside the map.
    #[inline]
    pub(super) fn march(&self, ray: &Ray, mut at: Crossing, stop: Media) -> Crossing {
        while self.contains(at.voxel) {
            let stops = self.brick(at.voxel).holding(stop);
            if stops == 0 {
                at = self.skip(ray, at.voxel, self.clear_shift(at.voxel, stop));
                continue;
            }
            let first = at.voxel;
            while (at.voxel.x ^ first.x | at.voxel.y ^ first.y | at.voxel.z ^ first.z)
                >> BRICK_SHIFT
                == 0
            {
                if stops & bit(at.voxel) != 0 {
                    return at;
                }
                at = ray.step(at.voxel);
            }
        }
        at
    }

    /// Where a ray leaves the block of `1 << shift` voxels that holds this one.
    #[inline]
    fn skip(&self, ray: &Ray, voxel: I64Vec3, shift: u32) -> Crossing {
        let min = voxel >> shift << shift;
        let last = (min + (1 << shift)).min(self.shape) - 1;
        let far = min + (last - min) * ray.ahead;
        let (t, axes) = nearest(ray.reaches((far + ray.ahead).as_dvec3()));
        // Rounding must never move the ray back, or it could circle an edge for ever.
        let within = ray.at(t).as_i64vec3().max(voxel.min(far)).min(voxel.max(far));
        let moved = I64Vec3::from(axes);
        let voxel = within + moved * (far + 2 * ray.ahead - 1 - within);
        Crossing { t, voxel, axis: (moved.y + 2 * moved.z) as usize }
    }
}
