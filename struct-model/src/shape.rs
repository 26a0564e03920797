use std::ops::RangeInclusive;

use glam::{I64Vec3, IVec3, UVec3};
use map_format::{Hash, WORLD_LIMIT, below};

use crate::{
    ModelError, Stamp, StampBuilder, Voxel,
    error::in_range,
    paint::{ONE, Paint, fine, length},
};

/// How a shape's surface is stored. Both forms have the same solid voxels at the default iso level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Solid amounts fade across the surface and into a shell one voxel thick, as marching cubes needs.
    #[default]
    Smooth,
    /// Whole voxels and no shell.
    Blocky,
}

/// A scatter of voxels or round blobs, for [`StampBuilder::spray`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spray {
    min: IVec3,
    size: UVec3,
    count: u32,
    radius: RangeInclusive<u32>,
}

impl Spray {
    /// `count` single voxels, each anywhere in the box at `min` of `size`. Some may coincide.
    pub fn new(min: impl Into<IVec3>, size: impl Into<UVec3>, count: u32) -> Self {
        Self { min: min.into(), size: size.into(), count, radius: 0..=0 }
    }

    /// Makes each a [sphere](StampBuilder::sphere) with a radius from this range, centred in the box.
    #[must_use]
    pub fn with_radius(self, radius: RangeInclusive<u32>) -> Self {
        Self { radius, ..self }
    }
}

/// Shapes. Each covers what was there, while its shell takes only skipped positions and fainter shell.
/// Air, carving and liquid have no shell. A shape that no stamp could hold is an error and changes nothing.
impl StampBuilder {
    /// Fills the box at `min` of `size`.
    pub fn cuboid(
        &mut self,
        min: impl Into<IVec3>,
        size: impl Into<UVec3>,
        voxel: Voxel,
        form: Form,
    ) -> Result<&mut Self, ModelError> {
        let (min, size) = (min.into(), sides(size.into())?);
        fits(min, size, size)?;
        let low = fine(min) - ONE / 2;
        let high = low + size * ONE;
        self.fill([low, high], Paint { voxel, form }, |at| beyond((low - at).max(at - high)));
        Ok(self)
    }

    /// Fills a ball `2·radius + 1` voxels wide.
    pub fn sphere(
        &mut self,
        centre: impl Into<IVec3>,
        radius: u32,
        voxel: Voxel,
        form: Form,
    ) -> Result<&mut Self, ModelError> {
        let centre = centre.into();
        self.capsule(centre, centre, radius, voxel, form)
    }

    /// Fills what a [sphere](Self::sphere) sweeps on its way between two voxels.
    pub fn capsule(
        &mut self,
        from: impl Into<IVec3>,
        to: impl Into<IVec3>,
        radius: u32,
        voxel: Voxel,
        form: Form,
    ) -> Result<&mut Self, ModelError> {
        let (from, to, width) = (from.into(), to.into(), 2 * i64::from(radius) + 1);
        let size = (to.as_i64vec3() - from.as_i64vec3()).abs() + width;
        fits(from, size, I64Vec3::new(size.max_element(), width, width))?;
        let radius = fine_radius(radius);
        self.rod((fine(from), radius), (fine(to), radius), Paint { voxel, form });
        Ok(self)
    }

    /// Fills an upright cylinder `2·radius + 1` voxels wide, whose lowest layer is centred on `base`.
    pub fn cylinder(
        &mut self,
        base: impl Into<IVec3>,
        radius: u32,
        height: u32,
        voxel: Voxel,
        form: Form,
    ) -> Result<&mut Self, ModelError> {
        let (base, width) = (base.into(), 2 * i64::from(radius) + 1);
        let size = sides(UVec3::new(1, height, 1))? * I64Vec3::new(width, 1, width);
        fits(base, size, size)?;
        let (base, radius) = (fine(base), fine_radius(radius));
        let low = base - I64Vec3::new(radius, ONE / 2, radius);
        let high = (base + radius).with_y(low.y + size.y * ONE);
        self.fill([low, high], Paint { voxel, form }, |at| {
            let side = length((at - base).with_y(0)) - radius;
            beyond(I64Vec3::new(side, low.y - at.y, at.y - high.y))
        });
        Ok(self)
    }

    /// Scatters voxels or blobs. The same hash gives the same scatter.
    pub fn spray(
        &mut self,
        spray: &Spray,
        hash: Hash,
        voxel: Voxel,
        form: Form,
    ) -> Result<&mut Self, ModelError> {
        let (least, most) = (*spray.radius.start(), *spray.radius.end());
        in_range("the spray's least radius", least, 0, most.into())?;
        let width = 2 * i64::from(most) + 1;
        fits(spray.min, sides(spray.size)? + width - 1, I64Vec3::splat(width))?;
        let room = Stamp::MAX_VOXELS as i64 / (width + 2).pow(3);
        in_range("the spray's count", spray.count, 1, room.max(1))?;
        for hash in (0..spray.count).map(|i| hash.with(i)) {
            let offset = [0, 1, 2].map(|axis| below(hash.draw(axis), spray.size[axis as usize]));
            let centre = fine(spray.min + UVec3::from(offset).as_ivec3());
            let ball = (centre, fine_radius(least + below(hash.draw(3), most - least + 1)));
            self.rod(ball, ball, Paint { voxel, form });
        }
        Ok(self)
    }
}

/// Just short of the far side of the outermost voxel.
fn fine_radius(radius: u32) -> i64 {
    i64::from(radius) * ONE + ONE / 2 - 1
}

/// The distance from a shape, given the distances past three of its faces that meet squarely.
fn beyond(faces: I64Vec3) -> i64 {
    length(faces.max(I64Vec3::ZERO)) + faces.max_element().min(0)
}

fn sides(size: UVec3) -> Result<I64Vec3, ModelError> {
    if size.min_element() == 0 {
        in_range("the shape's shortest side", 0, 1, Stamp::MAX_SIDE.into())?;
    }
    Ok(size.as_i64vec3())
}

/// Fails unless a stamp can hold a shape at `at` that spans `size` and has about the volume of `bulk`.
fn fits(at: IVec3, size: I64Vec3, bulk: I64Vec3) -> Result<(), ModelError> {
    if size.max_element() > Stamp::MAX_SIDE.into() {
        return Err(ModelError::TooLong(size.max_element() as u64));
    }
    if bulk.element_product() > Stamp::MAX_VOXELS as i64 {
        return Err(ModelError::TooManyVoxels);
    }
    let limit = i64::from(WORLD_LIMIT);
    at.to_array().into_iter().try_for_each(|c| in_range("a shape's coordinate", c, -limit, limit))
}
