//! The versions of a world definition. A version changes defaults and nothing else, and every
//! difference stands in this file.

use struct_assemble::generate::Edition;
use struct_model::{Anchor, import::ImportOptions};
use struct_pack::Reading;

/// Which defaults a world definition has. Every key works in every version.
///
/// | | 1 | 2 and 3 |
/// |---|---|---|
/// | A layer's choice | Longest first | Fair |
/// | Ties between overlapping voxels | The higher id | Independent of ids |
/// | Snapping to water | Accepts dry land | Needs water |
/// | Block states | Dropped | Kept and turned |
/// | An import's anchor | The box's bottom centre | The solid voxel of the lowest layer that is nearest its centroid |
/// | Trimming | Drops forced air outside the solid | Keeps it |
/// | A jigsaw block | Stays | Becomes its `final_state` |
/// | Containers, spawners, signs and entities | Leave no marker | Markers with their data |
/// | A `.vox` `IMAP` | Ignored | Applied |
/// | A block name with no namespace | As written | Under `minecraft:` |
///
/// | | 1 and 2 | 3 |
/// |---|---|---|
/// | The [reading](Reading) of a data pack | Basic | Full |
/// | Draped pieces | Follow each column | Graded |
/// | The [edition](Edition) of a world file's village and dungeon | First | Second |
/// | `whole` on a structure of pieces | Tests the start | Tests every piece |
/// | `near` | After `spacing` | Before it |
/// | A layer of plain stamps with no `avoid` | Avoids nothing | Avoids every layer of pieces, ground or roads |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Version {
    /// The defaults of a builder that names no version.
    V1,
    /// The first defaults with which an update spares explored land.
    V2,
    /// The defaults for a new world.
    V3,
}

/// What a version decides.
#[derive(Clone, Copy)]
pub(crate) struct Defaults {
    pub(crate) fair_choice: bool,
    pub(crate) ties_by_name: bool,
    pub(crate) water_snap_needs_water: bool,
    pub(crate) graded: bool,
    pub(crate) minds_neighbours: bool,
}

impl Version {
    /// The version that a world file's `version` names, if this release knows it.
    #[doc(hidden)]
    pub fn from_number(number: u32) -> Option<Self> {
        [Self::V1, Self::V2, Self::V3].into_iter().find(|version| version.number() == number)
    }

    /// The number that a world file gives as `version`.
    pub const fn number(self) -> u32 {
        match self {
            Self::V1 => 1,
            Self::V2 => 2,
            Self::V3 => 3,
        }
    }

    /// The options with which a world file of this version imports a structure file.
    ///
    /// ```no_run
    /// use voxstamp::{Version, struct_model::import::Model};
    ///
    /// let variants = Model::open("cottage.schem")?.stamps(&Version::V2.import_options())?;
    /// # Ok::<(), voxstamp::struct_model::import::ImportError>(())
    /// ```
    pub fn import_options(self) -> ImportOptions {
        match self {
            Self::V1 => ImportOptions::new(),
            Self::V2 | Self::V3 => ImportOptions::new()
                .with_states(true)
                .with_default_anchor(Anchor::Footing)
                .with_outer_air(true)
                .with_final_states(true)
                .with_block_data(true)
                .with_imap(true)
                .with_namespace(true),
        }
    }

    /// How a world file of this version reads a data pack.
    pub fn pack_reading(self) -> Reading {
        match self {
            Self::V1 | Self::V2 => Reading::Basic,
            Self::V3 => Reading::Full,
        }
    }

    /// The design of the village and the dungeon in a world file of this version.
    pub fn edition(self) -> Edition {
        if self >= Self::V3 { Edition::Second } else { Edition::First }
    }

    pub(crate) fn defaults(self) -> Defaults {
        let (from_2, from_3) = (self >= Self::V2, self >= Self::V3);
        Defaults {
            fair_choice: from_2,
            ties_by_name: from_2,
            water_snap_needs_water: from_2,
            graded: from_3,
            minds_neighbours: from_3,
        }
    }
}
