use map_format::{Iso, Word};

use crate::{ModelError, Stamp, Voxel, VoxelKind};

/// Which voxels replace the world, rather than blend with it.
/// Liquid is forced under every choice, since a blended voxel cannot hold any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overwrite {
    /// Those that the file, or the stamp, forces already.
    #[default]
    File,
    /// None. Explicit air is skipped.
    None,
    /// Solid voxels. Explicit air is skipped.
    Solid,
    /// Solid voxels and explicit air.
    All,
}

impl Overwrite {
    pub(super) fn forces_solid(self, already: bool) -> bool {
        matches!(self, Self::Solid | Self::All) || (self == Self::File && already)
    }

    pub(super) fn forces_air(self, already: bool) -> bool {
        self == Self::All || (self == Self::File && already)
    }
}

impl Stamp {
    /// The stamp with other voxels forced. Blended voxels below `iso` stay blended, so that a smooth
    /// shell digs no gap in the ground around it.
    pub fn with_overwrite(&self, overwrite: Overwrite, iso: Iso) -> Result<Self, ModelError> {
        self.with_each_voxel(|voxel| match voxel.kind() {
            _ if voxel.word().density() == 0 => overwrite.forces_air(true).then_some(voxel),
            VoxelKind::Blended(solid, material)
                if solid >= iso.level() && overwrite.forces_solid(false) =>
            {
                Some(Voxel::forced(Word::dry(solid, material)))
            }
            VoxelKind::Forced(word) if !word.is_liquid(iso) && !overwrite.forces_solid(true) => {
                Some(Voxel::blended(word.solid(), word.material()))
            }
            _ => Some(voxel),
        })
    }

    /// The stamp with its forced air removing only solid, so that water fills its rooms.
    pub fn carving(&self) -> Result<Self, ModelError> {
        self.with_each_voxel(|voxel| {
            Some(if voxel.word().density() == 0 { Voxel::CARVE } else { voxel })
        })
    }

    /// Replaces or skips each voxel. Its chance stays.
    fn with_each_voxel(&self, change: impl Fn(Voxel) -> Option<Voxel>) -> Result<Self, ModelError> {
        let mut builder = self.to_blank_builder();
        for (at, voxel) in self.voxels() {
            if let Some(changed) = change(voxel) {
                builder.set(at, changed.with_chance(voxel.chance()));
            }
        }
        builder.build()
    }
}
