//! Where the pieces of a layout meet.

use map_format::GridPos;
use struct_model::Facing;

/// A doorway between two pieces of a layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlacedJoint {
    pub(crate) pieces: [u32; 2],
    pub(crate) at: GridPos,
    pub(crate) facing: Facing,
    pub(crate) lock: Option<u8>,
}

impl PlacedJoint {
    /// The indices of its two pieces. The first is the parent, unless the joint closes a loop.
    pub fn pieces(&self) -> [usize; 2] {
        self.pieces.map(|index| index as usize)
    }

    /// The voxel of the second piece's connector.
    pub fn at(&self) -> GridPos {
        self.at
    }

    /// The way from there to the first piece.
    pub fn facing(&self) -> Facing {
        self.facing
    }

    /// The index of its lock among the layout's, if it has one.
    pub fn lock(&self) -> Option<usize> {
        self.lock.map(usize::from)
    }
}

/// A lock of a layout, with its key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlacedLock {
    pub(crate) name: String,
    pub(crate) joint: PlacedJoint,
    pub(crate) key_piece: u32,
    pub(crate) key_at: GridPos,
    pub(crate) key_facing: Facing,
}

impl PlacedLock {
    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The joint that it bars. Its second piece lies behind the lock.
    pub fn joint(&self) -> PlacedJoint {
        self.joint
    }

    /// The index of the piece in which its key lies.
    pub fn key_piece(&self) -> usize {
        self.key_piece as usize
    }

    /// The voxel of its key.
    pub fn key_at(&self) -> GridPos {
        self.key_at
    }

    /// The way from its key to the doorway of that piece.
    #[doc(hidden)]
    pub fn key_facing(&self) -> Facing {
        self.key_facing
    }
}
