//! Walks a ray through the loaded voxels.

use glam::{DVec3, IVec3};
use map_format::{GridPos, Lod, Materials, Shape, ShapeBox, WORLD_LIMIT, Word};

use super::Streamer;

/// A stretch of a straight line, in voxels. The voxel at 0,0,0 fills the cube from there to 1,1,1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    origin: DVec3,
    /// Of length 1.
    direction: DVec3,
    reach: f64,
}

/// Numbers that make no [`Ray`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RayError {
    /// The origin is not a point of the world.
    #[error("a ray starts at {0:?}; keep it finite and within ±{WORLD_LIMIT}")]
    Origin([f64; 3]),
    /// The direction is zero or not finite.
    #[error("a ray has the direction {0:?}; give a finite one that is not zero")]
    Direction([f64; 3]),
    /// The reach is negative or not a number.
    #[error("a ray has the reach {0}; give 0 or more")]
    Reach(f64),
}

/// Where a ray has met a voxel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// The voxel.
    pub at: GridPos,
    /// Its word.
    pub word: Word,
    /// Out of the face that was met, so `at + normal` is where to build. It is zero if the ray starts inside.
    pub normal: IVec3,
    /// How far from the origin, in voxels.
    pub distance: f64,
}

impl Ray {
    /// A ray that ends `reach` voxels from its origin. The direction may have any length.
    pub fn new(origin: [f64; 3], direction: [f64; 3], reach: f64) -> Result<Self, RayError> {
        if !origin.iter().all(|part| part.floor().abs() <= f64::from(WORLD_LIMIT)) {
            return Err(RayError::Origin(origin));
        }
        if reach.is_nan() || reach < 0.0 {
            return Err(RayError::Reach(reach));
        }
        let unit = DVec3::from(direction).try_normalize().ok_or(RayError::Direction(direction))?;
        Ok(Self { origin: origin.into(), direction: unit, reach })
    }

    /// On each axis, the distances at which the ray enters and leaves the space between two faces of a box.
    /// The corners count from the voxel `at`, which keeps them exact far from the world's centre.
    fn spans(&self, at: IVec3, low: DVec3, high: DVec3) -> (DVec3, DVec3) {
        let origin = self.origin - at.as_dvec3();
        let (mut entries, mut exits) = (DVec3::NEG_INFINITY, DVec3::INFINITY);
        for axis in 0..3 {
            if self.direction[axis] != 0.0 {
                let [a, b] = [low, high].map(|to| (to - origin)[axis] / self.direction[axis]);
                (entries[axis], exits[axis]) = (a.min(b), a.max(b));
            } else if !(low[axis]..high[axis]).contains(&origin[axis]) {
                exits[axis] = f64::NEG_INFINITY;
            }
        }
        (entries, exits)
    }

    /// The distance and the normal at which it meets a box within a voxel.
    fn meet(&self, at: IVec3, low: DVec3, high: DVec3) -> Option<(f64, IVec3)> {
        let (entries, exits) = self.spans(at, low, high);
        let (axis, exit) = (entries.max_position(), exits.min_element());
        (entries[axis] <= exit && exit > 0.0).then(|| match entries[axis] < 0.0 {
            true => (0.0, IVec3::ZERO),
            false => (entries[axis], -self.step(axis)),
        })
    }

    fn meet_shape(&self, at: IVec3, shape: Option<&Shape>) -> Option<(f64, IVec3)> {
        let Some(shape) = shape else { return self.meet(at, DVec3::ZERO, DVec3::ONE) };
        let corner = |parts: [u8; 3]| DVec3::from(parts.map(f64::from)) / f64::from(ShapeBox::SIDE);
        let met =
            shape.boxes().iter().filter_map(|b| self.meet(at, corner(b.min()), corner(b.max())));
        met.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// One voxel onward along an axis.
    fn step(&self, axis: usize) -> IVec3 {
        IVec3::AXES[axis] * self.direction[axis].signum() as i32
    }
}

impl Streamer {
    /// The first solid voxel on a ray. The ray passes liquid and the gaps of shapes such as stairs, and ends
    /// where full detail does. It meets cubes on smooth ground too.
    ///
    /// ```
    /// use voxstamp::{WorldFile, stream::{Ray, Streamer, View}};
    ///
    /// let text = "version = 2\nterrain = { kind = 'flat', height = 4 }";
    /// let world = WorldFile::from_text(text, ".").builder()?.build()?;
    /// let mut streamer = Streamer::new(&world, View::new([0; 3]))?;
    /// while !streamer.is_settled() {
    ///     streamer.update([0; 3], 1, &mut std::collections::HashMap::new())?;
    /// }
    /// let hit = streamer.cast(&Ray::new([2.5, 9.0, 2.5], [0.0, -1.0, 0.0], 10.0)?).unwrap();
    /// assert_eq!((hit.at.to_array(), hit.normal.y, hit.distance), ([2, 4, 2], 1, 4.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cast(&self, ray: &Ray) -> Option<RayHit> {
        self.cast_among(ray, self.world.materials())
    }

    /// Like [`cast`](Self::cast), with the shapes of a save's materials, which may be more than the world's.
    #[doc(hidden)]
    pub fn cast_among(&self, ray: &Ray, materials: &Materials) -> Option<RayHit> {
        let (table, mut at) = (self.table(), ray.origin.floor().as_ivec3());
        loop {
            let chunk = table.chunk(table.chunk_size().chunk_of(at.into()))?;
            let word = chunk.map().get(at.into()).filter(|_| chunk.lod() == Lod::FULL)?;
            if word.is_solid(self.world.iso()) {
                let shape = materials.get(word.material()).map(|row| row.shape());
                if let Some((distance, normal)) = ray.meet_shape(at, shape) {
                    let hit = RayHit { at: at.into(), word, normal, distance };
                    return (distance <= ray.reach).then_some(hit);
                }
            }
            let (_, exits) = ray.spans(at, DVec3::ZERO, DVec3::ONE);
            if exits.min_element() > ray.reach {
                return None;
            }
            at += ray.step(exits.min_position());
        }
    }
}
