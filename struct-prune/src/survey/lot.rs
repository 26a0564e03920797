//! Shares one survey between the small boxes of a *lot*, which are asked for at different times.

use map_format::GridBox;

use super::{CacheKey, Kept, Standing, Survey, SurveyCache, Surveyor};
use crate::{PruneError, Query};

/// What a lot is charged for the ground and the layouts that it may keep alive. Neighbours share most of those.
const SHARED_BYTES: usize = 4 << 10;

struct Lot(Survey);

impl Kept for Lot {
    fn bytes(&self) -> usize {
        SHARED_BYTES + size_of_val::<[Standing]>(&self.0.standing)
    }
}

impl Surveyor<'_> {
    /// What a query for a lot finds in a `part` of its box, and how many sites the whole has, if that is known.
    /// `lots` keeps the whole.
    pub(crate) fn survey_part(
        self,
        lots: &SurveyCache,
        lot: &Query,
        part: GridBox,
    ) -> Result<(Survey, Option<usize>), PruneError> {
        let (lot, part) = (lot.with_parallel(false), lot.within(part));
        let kept = lots.get_unless_busy(CacheKey::Lot(lot), || self.survey(&lot).ok().map(Lot));
        // A lot may pass a limit that its part keeps.
        let Some(Some(Lot(whole))) = kept.as_deref() else {
            return Ok((self.survey(&part)?, None));
        };
        let standing = whole.standing.iter().filter(|own| part.wants(own)).cloned().collect();
        Ok((Survey { standing, pads: whole.pads.clone(), ..*whole }, Some(whole.standing.len())))
    }
}
