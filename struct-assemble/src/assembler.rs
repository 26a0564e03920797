use std::fmt;

use glam::IVec3;
use map_format::{GridBox, GridPos, Hash, Iso, Materials};
use struct_model::{Ground, Level, Orientation};
use terrain_field::Terrain;

use crate::{
    Absence, AssembleError, Assembly, Failure, Piece, PieceLayout,
    compile::Catalog,
    grow::{Start, grow},
};

/// A checked [`Assembly`], with the tables that grow its layouts.
pub struct Assembler(Catalog);

impl Assembler {
    /// Checks an assembly. `materials` and `iso` are the terrain's, for checks and foundations.
    ///
    /// # Errors
    /// Besides wrong names and numbers, it refuses guarantees that no layout could keep.
    pub fn new(
        assembly: &Assembly,
        materials: &Materials,
        iso: Iso,
    ) -> Result<Self, AssembleError> {
        Self::new_with_biomes(assembly, materials, &[], iso)
    }

    /// Like [`Assembler::new`], with the names of the terrain's biomes, which pieces may then name.
    pub fn new_with_biomes(
        assembly: &Assembly,
        materials: &Materials,
        biomes: &[String],
        iso: Iso,
    ) -> Result<Self, AssembleError> {
        Catalog::new(assembly, materials, biomes, iso).map(Self)
    }

    /// Lets draped pieces follow the ground that other structures shape in these ways. That makes their
    /// reach taller, and changes nothing else.
    #[must_use]
    #[doc(hidden)]
    pub fn beside(mut self, grounds: impl IntoIterator<Item = Ground>) -> Self {
        let change = |ground| match ground {
            Ground::Level(level) => level.max_change().min(Level::MAX_CHANGE),
            _ => 0,
        };
        self.0.measure(grounds.into_iter().map(change).max().unwrap_or(0));
        self
    }

    /// Grows the layout whose start has its anchor at `anchor`. It depends only on the arguments.
    ///
    /// `orientation` should be among [`Assembler::orientations`]; of any other, only its turn about the
    /// vertical is used. The work is bounded, whatever the assembly.
    pub fn assemble(
        &self,
        terrain: &dyn Terrain,
        hash: Hash,
        anchor: GridPos,
        orientation: Orientation,
    ) -> Result<PieceLayout, Failure> {
        self.assemble_where(terrain, hash, anchor, orientation, None)
    }

    /// Like [`Assembler::assemble`], with only the pieces whose boxes pass a test.
    #[doc(hidden)]
    pub fn assemble_where(
        &self,
        terrain: &dyn Terrain,
        hash: Hash,
        anchor: GridPos,
        orientation: Orientation,
        suits: Option<&dyn Fn(GridBox) -> bool>,
    ) -> Result<PieceLayout, Failure> {
        let start = Start::draw(&self.0, hash, anchor, orientation).ok_or(Failure::Start)?;
        grow(&self.0, terrain, &start, suits)
    }

    /// The box of the start that [`Assembler::assemble`] would use, if there is one. It grows nothing.
    #[doc(hidden)]
    pub fn start_bounds(
        &self,
        hash: Hash,
        anchor: GridPos,
        orientation: Orientation,
    ) -> Option<GridBox> {
        Start::draw(&self.0, hash, anchor, orientation).map(|start| start.bounds)
    }

    /// The orientations that the start may take, all equally likely.
    #[doc(hidden)]
    pub fn orientations(&self) -> impl Iterator<Item = Orientation> + Clone + use<> {
        self.0.assembly.rotate.orientations(self.0.assembly.mirror)
    }

    /// A box around the anchor, taken as zero, that holds the [reach](PieceLayout::reach) of every layout
    /// in every orientation, on any terrain.
    pub fn reach(&self) -> GridBox {
        let catalog = &self.0;
        let lift = IVec3::Y * catalog.assembly.lift;
        GridBox::from_corners(lift - catalog.reach, lift + catalog.reach + 1)
    }

    /// The longest side that a layout's reach can have.
    #[doc(hidden)]
    pub fn longest_side(&self) -> u32 {
        self.reach().size().max_element()
    }

    /// How many pieces its guarantees ask of every layout, at least.
    #[doc(hidden)]
    pub fn least_pieces(&self) -> u32 {
        let counted = self.0.names.iter().map(|name| name.least).fold(0, u32::saturating_add);
        counted.max(self.0.least_pieces)
    }

    /// Every piece of its pools. One that serves several pools comes once.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = &Piece> + Clone {
        self.0.kinds.iter().map(|kind| &kind.piece)
    }

    /// The orientations that a placed piece may have.
    #[doc(hidden)]
    pub fn orientations_of(&self, piece: &Piece) -> impl Iterator<Item = Orientation> + use<> {
        struct_model::Rotate::Yaw.orientations(self.0.assembly.mirror || piece.mirrors())
    }

    /// The name of each piece, once, in alphabetical order.
    #[doc(hidden)]
    pub fn piece_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.names.iter().map(|name| name.text.as_str())
    }

    /// The names of the pieces that are in no layout, each with the reason.
    pub fn absences(&self) -> impl Iterator<Item = (&str, Absence)> {
        self.0.names.iter().filter_map(|name| Some((name.text.as_str(), name.absence?)))
    }

    /// The ground of each piece that may have one.
    #[doc(hidden)]
    pub fn grounds(&self) -> impl Iterator<Item = Ground> {
        self.0.kinds.iter().filter_map(|kind| kind.own_ground.or(kind.shared_ground))
    }
}

impl fmt::Debug for Assembler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Assembler")
            .field("start", &self.0.assembly.start)
            .field("pieces", &self.0.kinds.len())
            .finish_non_exhaustive()
    }
}
