//! The moves of a walker. A position is always the voxel in which its feet are.
//!
//! ```text
//!   · h       A step up needs room over the head, where it begins.
//!   h f       A step down is the same step, walked back.
//!   f █
//!   █ █
//! ```

use glam::IVec3;
use map_format::GridPos;

use crate::Passage;

/// The four ways in which a walker steps.
pub const SIDES: [IVec3; 4] = [IVec3::X, IVec3::NEG_X, IVec3::Z, IVec3::NEG_Z];

const UP: IVec3 = IVec3::Y;
const DOWN: IVec3 = IVec3::NEG_Y;

/// Voxels to walk in.
pub trait Space {
    /// What a voxel is. One that is not known should be a [`Passage::Barrier`].
    fn passage(&self, at: GridPos) -> Passage;

    /// Whether a walker can be here: on something that carries it, or on a ladder.
    #[inline]
    fn stands(&self, at: GridPos) -> bool {
        let feet = self.passage(at);
        feet.admits()
            && (feet == Passage::Ladder || self.passage(at + DOWN).carries())
            && self.passage(at + UP).admits()
    }

    /// Where a step towards one of the [`SIDES`] ends, if it can be taken.
    #[inline]
    fn step(&self, from: GridPos, side: IVec3) -> Option<GridPos> {
        let ahead = from + side;
        if self.stands(ahead) {
            Some(ahead)
        } else if self.stands(ahead + UP) {
            self.passage(from + 2 * UP).admits().then_some(ahead + UP)
        } else {
            (self.stands(ahead + DOWN) && self.passage(ahead + UP).admits()).then_some(ahead + DOWN)
        }
    }

    /// Where climbing one voxel up or down ends, if there is a ladder or a trapdoor for it.
    #[inline]
    fn climb(&self, from: GridPos, up: bool) -> Option<GridPos> {
        let (to, lower) = if up { (from + UP, from) } else { (from + DOWN, from + DOWN) };
        let has_hold = matches!(self.passage(lower), Passage::Ladder | Passage::Hatch);
        (has_hold && self.stands(to)).then_some(to)
    }
}
