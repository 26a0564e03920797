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
    /// What a query for a lot finds in a `part` of its box. `lots` keeps the whole.
    pub(crate) fn survey_part(
        self,
        lots: &SurveyCache,
        lot: &Query,
        part: GridBox,
    ) -> Result<Survey, PruneError> {
        let (lot, part) = (lot.with_parallel(false), lot.within(part));
        match &*lots.get_or_make(CacheKey::Lot(lot), || self.survey(&lot).ok().map(Lot)) {
            Some(Lot(whole)) => Ok(Survey {
                standing: whole.standing.iter().filter(|own| part.wants(own)).cloned().collect(),
                pads: whole.pads.clone(),
                ..*whole
            }),
            // A lot may pass a limit that its part keeps.
            None => self.survey(&part),
        }
    }
}
