use std::collections::HashMap;

use foldhash::fast::RandomState;
use glam::IVec3;
use map_format::{Iso, Material};

use crate::{ModelError, Stamp, Voxel};

/// What the solid voxels around a skipped position give it. Weights are 64ths, times odds out of 256.
#[derive(Default)]
struct Share {
    sum: u32,
    heaviest: u32,
    material: Material,
}

impl Stamp {
    /// The stamp with the shell of partial solid amounts that rounds a marching-cubes surface.
    ///
    /// Each skipped position that touches a solid voxel gets a blended amount below 128, larger the more
    /// solid voxels it touches. No voxel of the stamp changes, so forced air stays dry and liquid stays
    /// liquid. The box grows to hold the shell; the anchor, markers and slices stay with their voxels.
    ///
    /// The shell is never left to chance, since alone it is invisible: a voxel with a chance adds that much
    /// less to it. It also covers the faces that are laid bare when slices are left out.
    pub fn smoothed(&self) -> Result<Self, ModelError> {
        let mut builder = self.to_builder();
        let mut shares = HashMap::<(i32, i32, i32), Share, RandomState>::default();
        let optional = |y: i32| self.slice_chances().iter().any(|&(slice, _)| slice as i32 == y);
        for (at, voxel) in self.voxels().filter(|(_, voxel)| voxel.word().is_solid(Iso::DEFAULT)) {
            // The nearest slices below and above that are sure to stay.
            let [low, high] = [-1, 1].map(|step| {
                let mut dy = step;
                while optional(at.y + dy) {
                    dy += step;
                }
                dy
            });
            for (x, y) in (-1..2).flat_map(|x| (low..high + 1).map(move |y| (x, y))) {
                let row = builder.strips.three(at + IVec3::new(x, y, 0));
                for (z, _) in (-1..).zip(row).filter(|(_, other)| other.is_skipped()) {
                    let offset = IVec3::new(x, y, z);
                    let straight = offset.cmpeq(IVec3::ZERO).bitmask().count_ones();
                    let weight = u32::from(voxel.odds) << straight;
                    let share = shares.entry((at + offset).into()).or_default();
                    if y.abs() <= 1 {
                        share.sum += weight;
                    }
                    if weight > share.heaviest {
                        (share.heaviest, share.material) = (weight, voxel.word().material());
                    }
                }
            }
        }
        for (at, share) in shares {
            let amount = share.sum.max(share.heaviest).div_ceil(64).min(127);
            builder.set(at, Voxel::blended(amount as u8, share.material));
        }
        builder.build()
    }
}
