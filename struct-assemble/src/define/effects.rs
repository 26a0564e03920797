//! What a block rule can do beyond voxels and a plain chance. Data packs need these.

use glam::IVec3;
use map_format::Chance;
use struct_model::{Facing, Marker, MarkerData};

/// A chance that changes evenly with the distance from the bottom centre of the start piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Falloff {
    /// A distance, and the chance there and nearer.
    pub near: (i32, Chance),
    /// A distance, and the chance there and beyond.
    pub far: (i32, Chance),
    /// The world's axes along which distances are summed.
    pub axes: [bool; 3],
    /// Whether they count from the corner of the voxel's own piece instead.
    pub from_piece: bool,
}

impl Falloff {
    /// The chance at an offset from where distances count.
    pub fn chance(self, offset: IVec3) -> Chance {
        let along = |axis: usize| i64::from(self.axes[axis]) * i64::from(offset[axis]).abs();
        let span = (i64::from(self.far.0) - i64::from(self.near.0)).max(1);
        let way = ((0..3).map(along).sum::<i64>() - i64::from(self.near.0)).clamp(0, span);
        let [near, far] = [self.near.1, self.far.1].map(|chance| i64::from(chance.threshold()));
        Chance::from_threshold((near + (far - near) * way / span) as u32)
    }
}

/// What a rule does to the marker of the block that it changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MarkerChange {
    /// The marker goes.
    Remove,
    /// The marker becomes that of the new block.
    Set {
        /// Its name.
        name: String,
        /// Its facing, before the piece turns.
        facing: Facing,
        /// Whether a block that had no marker gets one.
        creates: bool,
        /// Whether the old data goes.
        clears: bool,
        /// What is added to its data.
        data: MarkerData,
    },
}

impl MarkerChange {
    /// What it makes of the marker that a voxel may have. A new one lies at zero.
    pub fn apply(&self, old: Option<Marker>) -> Option<Marker> {
        let Self::Set { name, facing, creates, clears, data } = self else { return None };
        let kept = old.as_ref().filter(|_| !clears).map(|old| old.data().clone());
        let data = data
            .iter()
            .fold(kept.unwrap_or_default(), |all, (key, own)| all.with(key, own.clone()));
        (*creates || old.is_some()).then(|| Marker::new(name, IVec3::ZERO, *facing, data))
    }
}
