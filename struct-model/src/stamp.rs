use std::{fmt, sync::Arc};

use glam::{IVec3, UVec3};
use map_format::{Chance, Iso, Materials, Word};

use crate::{Facing, Marker, StampBuilder, Voxel};

/// The voxels of one structure, stored by content: skipped positions cost nothing. Clones share storage.
///
/// Positions count from the lowest corner of the stamp's box. Material ids that the stamp's own
/// [`Stamp::materials`] names are matched to a world's by name; other ids are used as they are.
#[derive(Clone, PartialEq, Eq)]
pub struct Stamp(pub(crate) Arc<Content>);

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Content {
    pub(crate) size: UVec3,
    pub(crate) anchor: IVec3,
    /// In index order.
    pub(crate) runs: Vec<Run>,
    pub(crate) words: Vec<Word>,
    /// Each voxel's chance out of 256, less one.
    pub(crate) odds: Vec<u8>,
    pub(crate) slices: Vec<(u32, Chance)>,
    pub(crate) markers: Vec<Marker>,
    pub(crate) materials: Materials,
    pub(crate) has_states: bool,
}

/// Voxels that follow each other along Z.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) at: [u16; 3],
    pub(crate) len: u16,
    pub(crate) start: u32,
}

impl Stamp {
    /// The longest side of a stamp.
    pub const MAX_SIDE: u32 = 4096;
    /// The most voxels in a stamp. Each stretch of 16 along Z that holds any counts in full.
    pub const MAX_VOXELS: usize = 1 << 26;
    /// The most Y slices that have a chance of being left out.
    pub const MAX_CHANCE_SLICES: usize = 64;

    /// An empty builder.
    pub fn builder() -> StampBuilder {
        StampBuilder::default()
    }

    /// A builder that holds this stamp, at the stamp's own coordinates and with its box.
    pub fn to_builder(&self) -> StampBuilder {
        let mut builder = self.to_blank_builder();
        for (at, voxel) in self.voxels() {
            builder.set(at, voxel);
        }
        builder
    }

    /// Like [`Stamp::to_builder`], without the voxels.
    pub(crate) fn to_blank_builder(&self) -> StampBuilder {
        let mut builder = Self::builder();
        *builder.materials_mut() = self.0.materials.clone();
        builder.anchor(self.anchor()).states(self.has_states());
        if self.size() != UVec3::ZERO {
            builder.include(IVec3::ZERO).include(self.size().as_ivec3() - 1);
        }
        for &(y, chance) in self.slice_chances() {
            builder.slice_chance(y as i32, chance);
        }
        for marker in self.markers() {
            builder.marker_with_data(
                marker.name(),
                marker.at(),
                marker.facing(),
                marker.data().clone(),
            );
        }
        builder
    }

    /// The size of the box. It is zero for a stamp with nothing in it.
    #[inline]
    pub fn size(&self) -> UVec3 {
        self.0.size
    }

    /// The point that stands on the ground and from which checks are measured. It may lie outside the box.
    #[inline]
    pub fn anchor(&self) -> IVec3 {
        self.0.anchor
    }

    /// The number of voxels that are not skipped.
    pub fn voxel_count(&self) -> usize {
        self.0.words.len()
    }

    /// The named points.
    pub fn markers(&self) -> &[Marker] {
        &self.0.markers
    }

    /// The names and colours of the stamp's material ids.
    pub fn materials(&self) -> &Materials {
        &self.0.materials
    }

    /// The same stamp, less the markers whose names pass a test.
    #[doc(hidden)]
    #[must_use]
    pub fn without_markers(&self, goes: impl Fn(&str) -> bool) -> Self {
        let mut stamp = self.clone();
        if self.markers().iter().any(|marker| goes(marker.name())) {
            Arc::make_mut(&mut stamp.0).markers.retain(|marker| !goes(marker.name()));
        }
        stamp
    }

    /// Whether its materials are block states, which turn with it.
    pub fn has_states(&self) -> bool {
        self.0.has_states
    }

    /// The Y slices that may be left out, lowest first, each with its chance of staying.
    /// A slice that is left out pulls down all above it; the box and the anchor stay.
    pub fn slice_chances(&self) -> &[(u32, Chance)] {
        &self.0.slices
    }

    /// The voxel at a position, unless it is skipped.
    pub fn get(&self, at: impl Into<IVec3>) -> Option<Voxel> {
        let at = at.into().to_array();
        let after = self.0.runs.partition_point(|run| run.at.map(i32::from) <= at);
        let run = self.0.runs[after.checked_sub(1)?];
        let [x, y, z] = run.at.map(i32::from);
        let inside = [x, y] == at[..2] && at[2] - z < i32::from(run.len);
        inside.then(|| self.voxel(run.start as usize + (at[2] - z) as usize))
    }

    /// Every voxel that is not skipped, in index order.
    pub fn voxels(&self) -> impl Iterator<Item = (IVec3, Voxel)> + '_ {
        self.runs().flatten()
    }

    /// The same, run by run along Z. Two loops go through a large stamp much faster than one.
    #[doc(hidden)]
    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = impl Iterator<Item = (IVec3, Voxel)>> {
        self.0.runs.iter().map(|run| {
            let (first, start) = (IVec3::from(run.at.map(i32::from)), run.start as usize);
            let own = start..start + usize::from(run.len);
            let voxels = self.0.words[own.clone()].iter().zip(&self.0.odds[own]).enumerate();
            voxels.map(move |(i, (&word, &odds))| {
                (first + IVec3::Z * i as i32, Voxel { word, odds: u16::from(odds) + 1 })
            })
        })
    }

    /// The solid voxels of the outermost layer towards `down` that has any: what a foundation carries.
    pub fn footing(&self, down: Facing, iso: Iso) -> Vec<IVec3> {
        let solid = || self.voxels().filter(|(_, v)| v.word().is_solid(iso)).map(|(at, _)| at);
        let lowest = solid().map(|at| at.dot(down.to_vec())).max();
        solid().filter(|at| Some(at.dot(down.to_vec())) == lowest).collect()
    }

    #[inline]
    fn voxel(&self, index: usize) -> Voxel {
        Voxel { word: self.0.words[index], odds: u16::from(self.0.odds[index]) + 1 }
    }
}

impl fmt::Debug for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stamp")
            .field("size", &self.size())
            .field("anchor", &self.anchor())
            .field("voxels", &self.voxel_count())
            .finish_non_exhaustive()
    }
}
