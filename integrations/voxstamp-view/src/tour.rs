//! Jumps from one instance of a structure to the next.

use std::collections::BTreeSet;

use glam::{DVec2, IVec3};
use voxstamp::{Error, GridPos, Instance, World, map_format::WORLD_LIMIT};

use crate::camera::{Camera, middle_of};

/// The turn from one probe to the next that spreads them most evenly, in radians.
const GOLDEN_ANGLE: f64 = 2.399_963;

/// A structure, and those of its instances that have been shown.
#[derive(Clone)]
pub(crate) struct Tour {
    pub(crate) structure: String,
    seen: BTreeSet<u64>,
}

/// An instance, and how to look at it.
pub(crate) struct Stop {
    pub(crate) instance: Instance,
    pub(crate) camera: Camera,
    /// The cut that opens it, if it is buried.
    pub(crate) cut: Option<i32>,
}

impl Tour {
    pub(crate) fn new(structure: &str) -> Self {
        Self { structure: structure.to_owned(), seen: BTreeSet::new() }
    }

    /// A tour of the structure after `current` or before it, among those that some layer places.
    pub(crate) fn beside(world: &World, current: Option<&Self>, forward: bool) -> Option<Self> {
        let placed = world.pruner().layers().iter().flat_map(|layer| layer.structures());
        let mut names = Vec::from_iter(BTreeSet::from_iter(placed));
        if !forward {
            names.reverse();
        }
        let index = current.and_then(|tour| names.iter().position(|&name| name == tour.structure));
        names.get(index.map_or(0, |index| (index + 1) % names.len())).map(|name| Self::new(name))
    }

    /// A nearby instance that has not been shown. When there is none left, the tour starts again.
    pub(crate) fn next(&mut self, world: &World, near: GridPos) -> Result<Option<Stop>, Error> {
        let radius = world.default_radius(&self.structure, near)?;
        let Some(nearest) = world.locate(&self.structure, near, radius)? else { return Ok(None) };
        let instance = self.unseen(world, &nearest, radius)?.unwrap_or_else(|| {
            self.seen.clear();
            nearest
        });
        self.seen.insert(instance.id());
        Stop::new(world, instance).map(Some)
    }

    /// `locate` gives only the nearest instance, so it is asked from points on a widening spiral.
    fn unseen(
        &self,
        world: &World,
        from: &Instance,
        radius: u32,
    ) -> Result<Option<Instance>, Error> {
        if !self.seen.contains(&from.id()) {
            return Ok(Some(from.clone()));
        }
        let (mut distance, mut angle) = (f64::from(from.bounds().size().max_element()), 0.0);
        while distance < f64::from(radius) {
            let offset = (DVec2::from_angle(angle) * distance).as_ivec2();
            let probe = from.anchor().to_vec().saturating_add(IVec3::new(offset.x, 0, offset.y));
            let probe = probe.clamp(IVec3::splat(-WORLD_LIMIT), IVec3::splat(WORLD_LIMIT));
            // Nothing beyond `from` can be the nearest, which keeps each search short.
            let found = world.locate(&self.structure, probe, distance as u32)?;
            if let Some(instance) = found.filter(|found| !self.seen.contains(&found.id())) {
                return Ok(Some(instance));
            }
            (distance, angle) = (distance * 1.15, angle + GOLDEN_ANGLE);
        }
        Ok(None)
    }
}

impl Stop {
    fn new(world: &World, instance: Instance) -> Result<Self, Error> {
        let (terrain, bounds) = (world.terrain()?, instance.bounds());
        let middle = middle_of(bounds);
        let distance = bounds.size().as_dvec3().length() * 0.85 + 8.0;
        let cut = Some(instance.main_floor() - 1)
            .filter(|&height| height + 3 < terrain.column(middle.x as i32, middle.z as i32).soil());
        let camera = match cut {
            Some(height) => Camera::above(middle.with_y(height.into()), distance),
            None => Camera::overlooking(terrain, middle, distance),
        };
        Ok(Self { instance, camera, cut })
    }
}
