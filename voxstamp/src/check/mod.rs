//! Walks the finished voxels of villages, dungeons and roads, and names what a player would trip over.
//!
//! ```
//! use voxstamp::{WorldFile, check};
//!
//! let text = "version = 3
//!     structures.village = { generator = 'village', houses = [4, 6] }
//!     layers = [{ name = 'a', kind = 'grid', cell = 256, entries = [{ structure = 'village' }] }]";
//! let world = WorldFile::from_text(text, ".").builder()?.build()?;
//! let village = world.locate("village", [0; 3], 2000)?.unwrap();
//! assert_eq!(check::faults(&village)?, []);
//! # Ok::<(), voxstamp::Error>(())
//! ```

mod road;
mod standing;
mod streets;
mod walk;

use std::fmt;

use map_format::GridPos;

use crate::{Error, Instance};

/// Something that is wrong with an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    kind: FaultKind,
    at: GridPos,
    piece: Option<usize>,
}

/// What is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// A walker cannot come from the entrance to the marker of this name.
    Marker(String),
    /// A walker cannot come to a piece's doorway.
    Doorway,
    /// A walker cannot come to an upper floor.
    Floor,
    /// Two neighbouring voxels of street differ in height by this much.
    Step(u32),
    /// A piece that should stand on the ground has nothing under it.
    Floating,
    /// A piece that should be buried is not under the land.
    Showing,
    /// A walker cannot take the next step of a road, or has less than three voxels of room there.
    Barred,
}

impl Fault {
    /// What is wrong.
    pub fn kind(&self) -> &FaultKind {
        &self.kind
    }

    /// Where to look.
    pub fn at(&self) -> GridPos {
        self.at
    }

    /// The index of its piece among the instance's. A road has none.
    pub fn piece(&self) -> Option<usize> {
        self.piece
    }
}

impl FaultKind {
    /// A short name for programs to read, such as `step`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Marker(_) => "marker",
            Self::Doorway => "doorway",
            Self::Floor => "floor",
            Self::Step(_) => "step",
            Self::Floating => "floating",
            Self::Showing => "showing",
            Self::Barred => "barred",
        }
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Marker(name) => write!(f, "the marker `{name}` cannot be reached"),
            Self::Doorway => f.write_str("the doorway cannot be reached"),
            Self::Floor => f.write_str("an upper floor cannot be reached"),
            Self::Step(height) => write!(f, "the street has a step of {height}"),
            Self::Floating => f.write_str("the piece floats"),
            Self::Showing => f.write_str("the piece sticks out of the ground"),
            Self::Barred => f.write_str("the road is barred"),
        }
    }
}

/// The faults of a road, or of an instance of pieces in the order of those. A single stamp has none.
///
/// It generates the voxels around the pieces, with all that other structures write there. A
/// [walker](map_walk) who keeps to the pieces' boxes then sets out from the start, and opens each lock once it has the key.
/// On a road it follows the path, and goes on to the `center` marker of each place that has one.
pub fn faults(instance: &Instance) -> Result<Vec<Fault>, Error> {
    if let Some(road) = instance.road() {
        return road::faults(instance, road);
    } else if instance.pieces().is_empty() {
        return Ok(Vec::new());
    }
    let terrain = instance.world().terrain()?;
    let (territory, markers) = walk::walked(instance)?;
    let is_underground = standing::is_underground(instance, terrain);
    let mut faults = walk::unreached(instance, &territory, &markers, is_underground);
    faults.extend(streets::steps(instance, &territory));
    faults.extend(standing::floating(instance, &territory));
    faults.extend(standing::showing(instance, terrain, is_underground));
    faults.sort_by_key(Fault::piece);
    Ok(faults)
}
