use glam::IVec3;
use map_format::{BoxIndex, GridBox, GridPos, Hash};
use struct_model::{Ground, Orientation};

use crate::{Grade, Piece, PlacedJoint, PlacedLock};

/// The pieces of one instance, at their places in the world.
#[derive(Clone, Debug)]
pub struct PieceLayout {
    pieces: Box<[PlacedPiece]>,
    bounds: GridBox,
    reach: GridBox,
    /// Of the pieces' reaches.
    index: BoxIndex,
    pub(crate) joints: Box<[PlacedJoint]>,
    pub(crate) locks: Box<[PlacedLock]>,
    pub(crate) grade: Option<Grade>,
}

impl PieceLayout {
    /// There must be at least one piece.
    pub(crate) fn new(pieces: Box<[PlacedPiece]>) -> Self {
        let around = |part: fn(&PlacedPiece) -> GridBox| {
            pieces.iter().map(part).fold(part(&pieces[0]), GridBox::union)
        };
        let (bounds, reach) = (around(PlacedPiece::bounds), around(PlacedPiece::reach));
        let index = BoxIndex::new(pieces.iter().map(PlacedPiece::reach));
        Self { pieces, bounds, reach, index, joints: [].into(), locks: [].into(), grade: None }
    }

    /// The pieces whose reach meets `area`, in the order of writing.
    pub fn pieces_in(&self, area: GridBox) -> impl Iterator<Item = &PlacedPiece> + Clone {
        let mut indices: Vec<_> = self.index.meeting(area).collect();
        indices.sort_unstable();
        indices.into_iter().map(|index| &self.pieces[index])
    }

    /// Whether any piece's reach meets `area`.
    pub fn meets(&self, area: GridBox) -> bool {
        self.index.meeting(area).next().is_some()
    }

    /// Whether any piece whose reach meets `area` passes a test.
    #[doc(hidden)]
    #[inline]
    pub fn any_in(&self, area: GridBox, test: impl Fn(&PlacedPiece) -> bool) -> bool {
        self.index.meeting(area).any(|index| test(&self.pieces[index]))
    }

    /// The pieces in the order of writing: the start first, a parent before its children, caps last.
    pub fn pieces(&self) -> &[PlacedPiece] {
        &self.pieces
    }

    /// One joint for each piece but the start, in their order, and then one for each loop.
    pub fn joints(&self) -> &[PlacedJoint] {
        &self.joints
    }

    /// Its locks, in the order in which they are opened.
    pub fn locks(&self) -> &[PlacedLock] {
        &self.locks
    }

    /// The profile of its draped pieces, if they are graded.
    #[doc(hidden)]
    pub fn grade(&self) -> Option<&Grade> {
        self.grade.as_ref()
    }

    /// The smallest box around every piece's box.
    pub fn bounds(&self) -> GridBox {
        self.bounds
    }

    /// A box that holds every voxel and marker.
    pub fn reach(&self) -> GridBox {
        self.reach
    }

    /// The memory that it takes.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&*self.pieces) + size_of_val(&*self.joints);
        size_of::<Self>() + lists + self.index.bytes() + self.grade().map_or(0, Grade::bytes)
    }
}

/// One piece of a [`PieceLayout`].
#[derive(Clone, Debug)]
pub struct PlacedPiece {
    pub(crate) piece: Piece,
    pub(crate) number: u32,
    pub(crate) index: u32,
    pub(crate) variant: u32,
    pub(crate) orientation: Orientation,
    pub(crate) anchor: GridPos,
    pub(crate) bounds: GridBox,
    pub(crate) reach: GridBox,
    pub(crate) parent: Option<u32>,
    pub(crate) depth: u32,
    pub(crate) cap: bool,
    pub(crate) graded: bool,
    pub(crate) covered: bool,
    pub(crate) ground: Option<(Ground, i32)>,
    pub(crate) foundation: u32,
    pub(crate) flood: Option<i32>,
    pub(crate) hash: Hash,
}

impl PlacedPiece {
    /// The piece's name.
    pub fn name(&self) -> &str {
        self.piece.name()
    }

    /// The piece.
    pub fn piece(&self) -> &Piece {
        &self.piece
    }

    /// Its own index among its layout's pieces.
    #[doc(hidden)]
    pub fn number(&self) -> usize {
        self.number as usize
    }

    /// Where the piece stands among [`Assembler::pieces`](crate::Assembler::pieces).
    #[doc(hidden)]
    pub fn piece_index(&self) -> usize {
        self.index as usize
    }

    /// The index of its stamp among its structure's variants.
    pub fn variant(&self) -> usize {
        self.variant as usize
    }

    /// How the stamp is turned.
    pub fn orientation(&self) -> Orientation {
        self.orientation
    }

    /// Where the stamp's anchor lies. The columns of a draped piece then move up or down.
    pub fn anchor(&self) -> GridPos {
        self.anchor
    }

    /// Its box. A draped piece's is stretched over the heights of the base terrain at its probes.
    pub fn bounds(&self) -> GridBox {
        self.bounds
    }

    /// A box that holds its voxels and markers, with its foundation and clearance. A draped piece's is
    /// tall enough to follow levelled ground, and a graded one's holds its cuttings and banks.
    pub fn reach(&self) -> GridBox {
        self.reach
    }

    /// Its reach without cuttings and banks.
    #[doc(hidden)]
    pub fn own_reach(&self) -> GridBox {
        let less = IVec3::new(-1, 0, -1) * Grade::BANK * i32::from(self.graded);
        self.reach.grown(less, less)
    }

    /// Whether a `cover` keeps it under the ground.
    #[doc(hidden)]
    pub fn is_covered(&self) -> bool {
        self.covered
    }

    /// The index of the piece on which it grew. The start has none.
    pub fn parent(&self) -> Option<usize> {
        self.parent.map(|parent| parent as usize)
    }

    /// How many joints lie between it and the start.
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// Whether it closes a connector on which nothing else grew.
    pub fn is_cap(&self) -> bool {
        self.cap
    }

    /// How it reshapes the terrain, and the height of that ground's top voxel.
    #[doc(hidden)]
    pub fn ground(&self) -> Option<(Ground, i32)> {
        self.ground
    }

    /// How far its foundation goes down here.
    pub fn foundation(&self) -> u32 {
        self.foundation
    }

    /// The height up to which water fills what it carves, if its anchor's column is flooded.
    #[doc(hidden)]
    pub fn flood(&self) -> Option<i32> {
        self.flood
    }

    /// The hash that decides its chance voxels, block rules and material sets.
    #[doc(hidden)]
    pub fn hash(&self) -> Hash {
        self.hash
    }
}
