//! Keeps the camera to where a walker can go, by the rules that `voxstamp check` walks by.

use glam::{DVec3, IVec3};
use voxstamp::{
    GridPos,
    map_walk::{Passage, Space, Walker},
};

use crate::{camera::Camera, map::Map};

/// From the soles to the eyes.
const EYES: f64 = 1.6;
/// A walker's pace, as a share of the speed of flight.
const PACE: f64 = 0.2;
/// How near the eyes come to a wall.
const SHOULDER: f64 = 0.25;
/// How far down and up a place to stand is sought.
const SEARCH: i32 = 96;

/// The voxels that are loaded at full detail.
struct Ground<'a>(&'a Map, &'a Walker);

impl Space for Ground<'_> {
    fn passage(&self, at: GridPos) -> Passage {
        self.0.word(at).map_or(Passage::Barrier, |word| self.1.passage(word))
    }
}

pub(crate) struct Walking {
    walker: Walker,
    /// Unknown until there is ground to stand on.
    feet: Option<GridPos>,
    /// Where the camera was left.
    eyes: DVec3,
    /// How far it has been asked to climb, short of a whole voxel.
    climbed: f64,
}

impl Walking {
    pub(crate) fn new(map: &Map, camera: &Camera) -> Self {
        let walker = Walker::new(map.world().materials(), map.world().iso());
        Self { walker, feet: None, eyes: camera.position(), climbed: 0.0 }
    }

    /// Takes back the camera's flight since the last call, and walks as much of it as a walker can.
    pub(crate) fn follow(&mut self, map: &Map, camera: &mut Camera) {
        let ground = Ground(map, &self.walker);
        let Some(mut feet) = self.feet.filter(|&at| ground.stands(at)) else {
            // It has just landed, or its floor was dug away.
            let eyes = camera.voxel();
            let heights = (-SEARCH..0).rev().chain(0..SEARCH);
            self.feet = heights.map(|up| eyes + IVec3::Y * up).find(|&at| ground.stands(at));
            let ground = map.world().terrain().map(|own| own.column(eyes.x, eyes.z).water());
            // From high in the air it comes down first, so that the ground is loaded.
            let lower = ground
                .ok()
                .filter(|&top| eyes.y.saturating_sub(top) > SEARCH / 2)
                .map(|top| top + SEARCH / 4);
            let height = self.feet.map(|at| at.y).or(lower).map(|y| f64::from(y) + EYES);
            self.eyes = camera.position().with_y(height.unwrap_or(camera.position().y));
            return camera.move_to(self.eyes);
        };
        let wish = ((camera.position() - self.eyes) * PACE).clamp_length_max(8.0);
        let mut place = self.eyes;
        for axis in [0, 2] {
            let (side, goal) =
                (IVec3::AXES[axis] * wish[axis].signum() as i32, place[axis] + wish[axis]);
            place[axis] = loop {
                let middle = f64::from(feet.to_array()[axis]) + 0.5;
                match ground.step(feet, side) {
                    Some(next) if (goal - middle) * wish[axis].signum() > 0.5 => feet = next,
                    Some(_) => break goal,
                    None if wish[axis] > 0.0 => {
                        break goal.min(place[axis].max(middle + 0.5 - SHOULDER));
                    }
                    None => break goal.max(place[axis].min(middle - 0.5 + SHOULDER)),
                }
            };
        }
        self.climbed += wish.y;
        if self.climbed.abs() >= 1.0 {
            feet = ground.climb(feet, std::mem::take(&mut self.climbed) > 0.0).unwrap_or(feet);
        }
        // The eyes follow a step over a few frames.
        let rise = f64::from(feet.y) + EYES - place.y;
        place.y += if rise.abs() < 0.05 { rise } else { rise - rise.clamp(-1.0, 1.0) * 0.6 };
        (self.feet, self.eyes) = (Some(feet), place);
        camera.move_to(place);
    }
}
