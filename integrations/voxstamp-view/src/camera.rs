//! Where the viewer is and which way it looks.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, IVec3};
use voxstamp::{GridBox, GridPos, Terrain, map_format::WORLD_LIMIT};

/// The tangent of half the angle from the picture's top to its bottom.
pub(crate) const HALF_HEIGHT: f64 = 0.58;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    position: DVec3,
    /// To the right of north, which is −Z, and above the horizon, in radians.
    angles: DVec2,
}

impl Camera {
    pub(crate) fn new(position: DVec3, toward: DVec3) -> Self {
        let line = toward - position;
        let mut camera = Self { position, angles: DVec2::ZERO };
        // The addition turns −0 into 0, so that a view straight down has north at its top.
        let yaw = line.x.atan2(0.0 - line.z);
        camera.turn(DVec2::new(yaw, line.y.atan2(line.with_y(0.0).length())));
        camera.fly(DVec3::ZERO);
        camera
    }

    /// From the south-east and from above the ground, at about this distance.
    pub(crate) fn overlooking(terrain: &dyn Terrain, toward: DVec3, distance: f64) -> Self {
        let offset = DVec3::new(0.45, 0.5, 0.74) * distance;
        // It rises until no hill stands in the nearer part of the way.
        let needs = [0.4, 0.6, 0.8, 1.0].map(|share| {
            let at = toward + offset * share;
            let top = f64::from(terrain.column(at.x as i32, at.z as i32).water());
            (top + 12.0 - toward.y) / share
        });
        let rise = needs.into_iter().fold(offset.y, f64::max).min(distance * 1.5);
        Self::new(toward + offset.with_y(rise), toward)
    }

    /// Steeply from above, to see into rooms whose roofs are cut away.
    pub(crate) fn above(toward: DVec3, distance: f64) -> Self {
        Self::new(toward + DVec3::new(0.2, 0.88, 0.43) * distance, toward)
    }

    pub(crate) fn position(&self) -> DVec3 {
        self.position
    }

    pub(crate) fn voxel(&self) -> GridPos {
        self.position.floor().as_ivec3().into()
    }

    /// Unit vectors to the right, up and forward.
    pub(crate) fn axes(&self) -> [DVec3; 3] {
        let ((sin, cos), (rise, level)) = (self.angles.x.sin_cos(), self.angles.y.sin_cos());
        let (right, forward) =
            (DVec3::new(cos, 0.0, sin), DVec3::new(sin * level, rise, -cos * level));
        [right, right.cross(forward), forward]
    }

    /// Turns right and up, in radians.
    pub(crate) fn turn(&mut self, by: DVec2) {
        self.angles += by;
        self.angles.y = self.angles.y.clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// Moves to the right, straight up, and along the line of sight. It stays inside the world.
    pub(crate) fn fly(&mut self, by: DVec3) {
        let [right, _, forward] = self.axes();
        let limit = DVec3::splat(WORLD_LIMIT.into());
        let moved = self.position + right * by.x + DVec3::Y * by.y + forward * by.z;
        self.position = moved.clamp(-limit, limit);
    }

    pub(crate) fn move_to(&mut self, position: DVec3) {
        self.position = position;
    }

    /// How far a point lies to the right, up and ahead.
    pub(crate) fn relative(&self, point: DVec3) -> DVec3 {
        DVec3::from(self.axes().map(|axis| axis.dot(point - self.position)))
    }
}

pub(crate) fn middle_of_voxel(voxel: IVec3) -> DVec3 {
    voxel.as_dvec3() + 0.5
}

pub(crate) fn middle_of(bounds: GridBox) -> DVec3 {
    bounds.min().to_vec().as_dvec3() + bounds.size().as_dvec3() / 2.0
}
