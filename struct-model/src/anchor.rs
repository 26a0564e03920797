use std::sync::Arc;

use glam::{I64Vec3, IVec3};
use map_format::Iso;

use crate::{ModelError, Stamp, StampBuilder, Voxel, error::in_range};

/// A rule that finds a stamp's anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Anchor {
    /// The middle of the box's lowest layer: `(size.x / 2, 0, size.z / 2)`.
    Center,
    /// Of the lowest layer that has solid voxels, the one nearest their centroid. A leaning tree then
    /// stands on its trunk, and not under its crown. Without solid voxels it is [`Anchor::Center`].
    Footing,
}

impl Stamp {
    /// The stamp with another anchor, which counts from the lowest corner of its box.
    pub fn with_anchor(mut self, anchor: impl Into<IVec3>) -> Result<Self, ModelError> {
        Arc::make_mut(&mut self.0).anchor = checked(anchor.into())?;
        Ok(self)
    }
}

/// Fails if an anchor lies too far from its stamp's corner.
pub(crate) fn checked(anchor: IVec3) -> Result<IVec3, ModelError> {
    let side = i64::from(Stamp::MAX_SIDE);
    for offset in anchor.to_array() {
        in_range("the anchor's offset from the stamp's corner", offset, -side, side)?;
    }
    Ok(anchor)
}

impl StampBuilder {
    /// Sets the anchor by [`Anchor::Footing`], from the voxels that are set so far. Without a solid one, the
    /// anchor stays as it is.
    pub fn anchor_on_footing(&mut self) -> &mut Self {
        let is_solid = |(_, voxel): &(IVec3, Voxel)| voxel.word().is_solid(Iso::DEFAULT);
        let solid = || self.voxels().filter(is_solid).map(|(at, _)| at);
        let lowest = solid().map(|at| at.y).min();
        let layer: Vec<_> = solid().filter(|at| Some(at.y) == lowest).collect();
        // Distances are scaled by the count, which keeps them whole numbers.
        let sum: I64Vec3 = layer.iter().map(|at| at.as_i64vec3()).sum();
        let distance = |at: &&IVec3| {
            let offset = at.as_i64vec3() * layer.len() as i64 - sum;
            offset.to_array().map(|part| i128::from(part).pow(2)).iter().sum::<i128>()
        };
        // Of equals the last wins, which on a full floor is the box's centre.
        match layer.iter().rev().min_by_key(distance) {
            Some(&at) => self.anchor(at),
            None => self,
        }
    }
}
