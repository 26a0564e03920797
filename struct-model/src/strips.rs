//! A builder's voxels, in short strips along Z, so that memory follows the content and not its box.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use glam::IVec3;

use crate::{Stamp, Voxel};

const STRIP: usize = 16;

/// A strip's x, y and z / 16. A tuple is hashed in registers, where an array would go through memory.
type Key = (i32, i32, i32);

#[derive(Clone, Debug, Default)]
pub(crate) struct Strips {
    /// Each strip's place in `voxels`. Its order is arbitrary, so only [`Strips::iter`] goes through it.
    places: HashMap<Key, u32, RandomState>,
    voxels: Vec<[Voxel; STRIP]>,
    /// The strip that was written last. Shapes are drawn along Z, so it is mostly the next one too.
    last: Option<(Key, u32)>,
    is_overfull: bool,
}

impl Strips {
    /// Whether a voxel was refused for want of room.
    pub(crate) fn is_overfull(&self) -> bool {
        self.is_overfull
    }

    #[inline]
    pub(crate) fn get(&self, at: IVec3) -> Voxel {
        let (key, lane) = split(at);
        self.places.get(&key).map_or(Voxel::SKIPPED, |&place| self.voxels[place as usize][lane])
    }

    /// A voxel between its two neighbours along Z. They mostly share a strip, which is then found once.
    #[inline]
    pub(crate) fn three(&self, at: IVec3) -> [Voxel; 3] {
        let (key, lane) = split(at);
        if lane == 0 || lane == STRIP - 1 {
            return [-1, 0, 1].map(|z| self.get(at + IVec3::Z * z));
        }
        self.places.get(&key).map_or([Voxel::SKIPPED; 3], |&place| {
            [lane - 1, lane, lane + 1].map(|lane| self.voxels[place as usize][lane])
        })
    }

    pub(crate) fn skip(&mut self, at: IVec3) {
        let (key, lane) = split(at);
        if let Some(&place) = self.places.get(&key) {
            self.voxels[place as usize][lane] = Voxel::SKIPPED;
        }
    }

    /// Replaces a voxel, which may be a skipped one, with what `change` makes of it.
    #[inline]
    pub(crate) fn update(&mut self, at: IVec3, change: impl FnOnce(Voxel) -> Voxel) {
        let (key, lane) = split(at);
        if self.last.is_none_or(|(last, _)| last != key) {
            self.last = self.place(key).map(|place| (key, place));
        }
        if let Some((_, place)) = self.last {
            let voxel = &mut self.voxels[place as usize][lane];
            *voxel = change(*voxel);
        }
    }

    /// Every voxel that is not skipped, in index order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (IVec3, Voxel)> + Clone + '_ {
        let mut places: Vec<_> = self.places.iter().map(|(&key, &place)| (key, place)).collect();
        places.sort_unstable_by_key(|&((x, y, z), _)| {
            ((i64::from(x) << 32) | (i64::from(y) + (1 << 31)), z)
        });
        places.into_iter().flat_map(|((x, y, z), place)| {
            let lanes =
                (0..).zip(&self.voxels[place as usize]).filter(|(_, voxel)| !voxel.is_skipped());
            lanes.map(move |(lane, &voxel)| (IVec3::new(x, y, z * STRIP as i32 + lane), voxel))
        })
    }

    /// The place of a strip, which is added if it is new.
    fn place(&mut self, key: Key) -> Option<u32> {
        if let Some(&place) = self.places.get(&key) {
            return Some(place);
        }
        // Stop growing at the limit, so that a runaway source cannot exhaust memory before `build`.
        if self.voxels.len() >= Stamp::MAX_VOXELS / STRIP {
            self.is_overfull = true;
            return None;
        }
        let place = self.voxels.len() as u32;
        self.voxels.push([Voxel::SKIPPED; STRIP]);
        self.places.insert(key, place);
        Some(place)
    }
}

#[inline]
fn split(at: IVec3) -> (Key, usize) {
    let strip = STRIP as i32;
    ((at.x, at.y, at.z.div_euclid(strip)), at.z.rem_euclid(strip) as usize)
}
