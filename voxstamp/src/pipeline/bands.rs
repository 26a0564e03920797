//! Lets many threads copy chunks into one map.

use std::{
    num::NonZeroU32,
    ops::Range,
    sync::{Mutex, PoisonError},
};

use glam::IVec3;
use map_format::{DenseMap, GridBox, MapPos, Region, Word};

/// A map cut across X where chunks are. Each band is one run of words, behind its own lock.
pub(super) struct Bands<'a>(Vec<(Region, Mutex<&'a mut [Word]>)>);

impl<'a> Bands<'a> {
    pub(super) fn new(map: &'a mut DenseMap, span: NonZeroU32) -> Self {
        // Thin chunks share a band, so that a long map does not need a lock for each plane.
        let (region, width) = (map.region(), (span.get() * 32u32.div_ceil(span.get())) as i32);
        let (mut rest, mut bands) = (map.words_mut(), Vec::new());
        let mut x = region.first().x.div_euclid(width) * width;
        while let Some(band) = region
            .clipped(GridBox::from_corners(IVec3::MIN.with_x(x), IVec3::MAX.with_x(x + width)))
        {
            let words = rest.split_off_mut(..band.voxels() as usize).expect("bands tile the map");
            bands.push((band, Mutex::new(words)));
            x += width;
        }
        Self(bands)
    }

    pub(super) fn write(&self, chunk: Region, words: &[Word]) {
        self.for_each_row(chunk, |row, own| row.copy_from_slice(&words[own]));
    }

    pub(super) fn read(&self, chunk: &mut DenseMap) {
        self.for_each_row(chunk.region(), |row, own| chunk.words_mut()[own].copy_from_slice(row));
    }

    /// Visits the map's words of each row of a chunk, with the row's indices in the chunk.
    fn for_each_row(&self, chunk: Region, mut visit: impl FnMut(&mut [Word], Range<usize>)) {
        let (band, words) =
            &self.0[self.0.partition_point(|(band, _)| band.bounds().end().x <= chunk.first().x)];
        let corner = band.map_pos(chunk.first()).expect("a chunk lies in one band");
        let mut words = words.lock().unwrap_or_else(PoisonError::into_inner);
        let len = chunk.shape().z as usize;
        for x in 0..chunk.shape().x {
            for y in 0..chunk.shape().y {
                let start = band.index(MapPos::new(corner.x + x, corner.y + y, corner.z));
                let own = chunk.index(MapPos::new(x, y, 0));
                visit(&mut words[start..][..len], own..own + len);
            }
        }
    }
}
