//! Prefabs of voxels that were worked out for one place, such as a chunk's share of a village.

use std::sync::{Arc, LazyLock};

use map_format::{GridPos, MapError, Region, Word};
use struct_model::Stamp;

use crate::{PlaceError, Placement, Prefab, palette::Palette, pose::Pose, prefab::Content};

/// A voxel for each sample of a region.
pub(crate) struct Samples {
    pub(crate) region: Region,
    pub(crate) words: Vec<Word>,
}

impl Prefab {
    /// Voxels that lie at the samples of `region`, in index order, and have the world's material ids.
    ///
    /// Each word is a [`Voxel::word`](struct_model::Voxel::word), or has no bits set for a skipped
    /// position. They are neither read nor copied here. Place them with [`Placement::loose`].
    #[doc(hidden)]
    pub fn loose(region: Region, words: Vec<Word>) -> Result<Self, PlaceError> {
        static EMPTY: LazyLock<Stamp> = LazyLock::new(|| {
            Stamp::builder().build().expect("an empty stamp is within the limits")
        });
        MapError::check_length(region, words.len())?;
        let size = ((region.shape() - 1) << region.lod().level()) + 1;
        let mut content = Content::new(&EMPTY, [Pose::unturned(size); 48], Palette::default());
        content.samples = Some(Samples { region, words });
        Ok(Self(Arc::new(content)))
    }
}

impl<'a> Placement<'a> {
    /// A [loose](Prefab::loose) prefab at its place. It neither moves nor turns.
    #[doc(hidden)]
    pub fn loose(prefab: &'a Prefab) -> Self {
        let first = prefab.0.samples.as_ref().map(|samples| samples.region.first());
        Self::new(prefab, first.unwrap_or(GridPos::new(0, 0, 0)))
    }
}
