//! A stamp as vectors of keys that lie along the map's Z.

use glam::IVec3;
use struct_model::Facing;

use crate::{paint::ticket, prefab::Content};

/// The keys in a segment.
pub(super) const LANES: usize = 8;
/// The segments that are located at once.
pub(super) const GROUP: usize = 16;
/// The most segments of a bake that is taken whole.
pub(super) const SMALL: usize = 128;

/// The non-empty segments of a stamp, for one of its axes along Z. Sixteen orientations share it: where
/// the axis is reversed, so are the lanes.
#[derive(Default)]
pub(crate) struct Bake {
    /// For each plane and one more, the index of its first segment.
    pub(super) planes: Vec<u32>,
    /// Each segment's `plane << 16 | row`, ascending. Like `starts`, it is padded for a whole last load.
    pub(super) lines: Vec<i32>,
    /// Each segment's first coordinate along that axis.
    pub(super) starts: Vec<i32>,
    pub(super) keys: Vec<[u32; LANES]>,
    /// Empty unless a voxel has a chance.
    pub(super) tickets: Vec<[u32; LANES]>,
}

/// The stamp's axes that count planes and rows. Planes are slices wherever they can be.
#[inline]
pub(super) fn axes(along: Facing) -> (usize, usize) {
    [(1, 2), (0, 2), (1, 0)][along as usize / 2]
}

impl Bake {
    /// Reads the start of its arrays. The loads have no branch between them, so their misses overlap.
    #[inline]
    pub(super) fn warm(&self) -> u32 {
        let last = self.keys.len().saturating_sub(1);
        let keys = (0..SMALL / 2).step_by(2).filter_map(|i| self.keys.get(i.min(last)));
        let heads =
            (0..SMALL / 2).step_by(16).map(|i| self.lines[i.min(last)] ^ self.starts[i.min(last)]);
        keys.fold(heads.fold(0, |a, b| a ^ b) as u32, |sum, keys| sum ^ keys[0])
    }

    pub(super) fn new(prefab: &Content, along: Facing) -> Self {
        let (size, (plane, row)) = (prefab.stamp.size().as_ivec3(), axes(along));
        let place = |at: IVec3| [at[plane], at[row], at[along as usize / 2]];
        let voxel = |(at, key, odds)| (place(at).map(|c| c as u16), key, ticket(at, odds));
        let mut voxels: Vec<_> = prefab.voxels().map(voxel).collect();
        voxels.sort_unstable_by_key(|&(at, ..)| at);

        let mut bake = Self::default();
        let mut head = [u16::MAX; 3];
        for (at, key, ticket) in voxels {
            if at[..2] != head[..2] || usize::from(at[2] - head[2]) >= LANES {
                head = at;
                bake.planes.resize(usize::from(at[0]) + 1, bake.keys.len() as u32);
                bake.lines.push(i32::from(at[0]) << 16 | i32::from(at[1]));
                bake.starts.push(at[2].into());
                bake.keys.push([0; LANES]);
                bake.tickets.extend(prefab.has_chance.then_some([0; LANES]));
            }
            let (last, lane) = (bake.keys.len() - 1, usize::from(at[2] - head[2]));
            bake.keys[last][lane] = key;
            bake.tickets.get_mut(last).into_iter().for_each(|tickets| tickets[lane] = ticket);
        }
        bake.planes.resize(size[plane] as usize + 1, bake.keys.len() as u32);
        bake.lines.extend([0; GROUP]);
        bake.starts.extend([0; GROUP]);
        bake
    }
}
