//! Shares groundwork between chunks that are asked for one by one.
//!
//! A lone chunk needs the ground as far as its largest structures can see, which is many times its own
//! size. So the world is cut into *districts*, and all stages but the last run once for each.

use std::sync::Arc;

use glam::IVec3;
use map_format::GridBox;

use super::{CacheKey, Demand, Findings, Kept, STAGES, Surveyor, columns};
use crate::Query;

/// The side of a district.
const SIDE: i32 = 256;
/// A box that is wider than this has little to gain from its neighbours.
const WIDEST: u32 = 128;
/// A district with more candidates would keep its first chunk waiting too long.
const MAX_CANDIDATES: u128 = 1 << 12;

impl Surveyor<'_> {
    /// The groundwork for any query within a small box. It is `None` where a district would not pay, or
    /// would pass a limit that the box alone may keep.
    pub(super) fn district(&self, asked: GridBox) -> Option<Arc<Findings>> {
        let (shaping, room) = (self.book.shaping.as_ref()?, self.cache.room_ahead());
        if room == 0 || asked.size().with_y(0).max_element() > WIDEST {
            return None;
        }
        // Land is mostly near the height 0, so no border lies there.
        let (side, shift) = (IVec3::splat(SIDE), IVec3::Y * SIDE / 2);
        let floor = |at: IVec3| (at + shift).div_euclid(side) * side - shift;
        let (min, last) = (asked.min().to_vec(), asked.end().to_vec() - 1);
        let mut district = GridBox::from_corners(floor(min), floor(last) + side);
        // Buildings that stand on the surface cost the same for any heights.
        let mut shapers = shaping.layers.iter().filter(|own| own.shapes());
        if shapers.all(|own| own.levels && own.heights == (i32::MIN, i32::MAX)) {
            district = columns(district);
        }

        let mut too_large = None;
        let kept = self.cache.get_or_make(CacheKey::District(district), || {
            let found = Arc::new(self.with_parallel(false).survey_district(district)?);
            // One that would crowd out the rest of the cache serves this box alone.
            if found.bytes() > room { too_large.replace(found).and(None) } else { Some(found) }
        });
        too_large.or_else(|| Option::clone(&kept))
    }

    fn survey_district(&self, district: GridBox) -> Option<Findings> {
        // The last stage needs no more for a part of the district than for the whole.
        let whole = Demand { area: Some(district), layers: self.book.needs(&Query::new(district)) };
        let area = STAGES.last()?.needs(self.book, &whole)?;
        let stages = self.book.stage_layers(&STAGES[..STAGES.len() - 1], &Demand::of(area));
        let candidates: u128 = stages.into_iter().map(|layers| self.book.candidates(layers)).sum();
        let mut found = (candidates <= MAX_CANDIDATES).then(|| self.groundwork(area))?.ok()?;
        found.verdicts.iter_mut().for_each(|verdict| verdict.dropped = Vec::new());
        Some(found)
    }
}
