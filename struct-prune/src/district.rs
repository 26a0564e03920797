//! Shares groundwork between chunks that are asked for one by one.
//!
//! A lone chunk needs the ground as far as its largest structures can see, which is many times its own
//! size. So the ground is judged for a *district* around it, which its neighbours then find ready.

use std::{
    collections::VecDeque,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use glam::IVec3;
use map_format::GridBox;
use struct_ground::Pads;
use terrain_field::Terrain;

use crate::{
    LayoutCache, PruneError, Pruner, Site,
    ground::{around, columns},
    grow::Layouts,
    judge::{Judgement, Verdict},
};

/// How far a district extends beyond what its first chunk needs.
const SPREAD: i32 = 128;
/// A district with more candidates would keep its first chunk waiting too long.
const MAX_CANDIDATES: u128 = 1 << 12;
const MAX_DISTRICTS: usize = 128;
const MAX_BYTES: usize = 8 << 20;

/// Whether a box is small enough to gain from a district.
pub(crate) fn is_small(area: GridBox) -> bool {
    area.size().with_y(0).max_element() <= SPREAD as u32
}

/// The groundwork of a box. It holds no layouts, which have a bound of their own.
struct District {
    area: GridBox,
    /// For each layer, the sites that stand.
    sites: Vec<Vec<Site>>,
    pads: Arc<Pads>,
}

impl District {
    fn bytes(&self) -> usize {
        self.pads.bytes() + self.sites.iter().map(|sites| size_of_val(&sites[..])).sum::<usize>()
    }
}

/// The districts that were last used, the latest first.
#[derive(Default)]
pub(crate) struct Districts {
    recent: Mutex<VecDeque<Arc<District>>>,
    /// A cache that is asked only once, as for held chunks, must read no more terrain than it needs.
    was_asked: AtomicBool,
}

impl Districts {
    fn lock(&self) -> MutexGuard<'_, VecDeque<Arc<District>>> {
        self.recent.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn covering(&self, area: GridBox) -> Option<Arc<District>> {
        let mut recent = self.lock();
        let index =
            recent.iter().position(|district| district.area.union(area) == district.area)?;
        let district = recent.remove(index)?;
        recent.push_front(district.clone());
        Some(district)
    }

    fn keep(&self, district: Arc<District>) {
        let (mut recent, mut bytes) = (self.lock(), 0);
        recent.push_front(district);
        let fits = |district: &&Arc<District>| {
            bytes += district.bytes();
            bytes <= MAX_BYTES
        };
        let count = recent.iter().take(MAX_DISTRICTS).take_while(fits).count();
        recent.truncate(count);
    }
}

impl Pruner {
    /// Like [`Pruner::groundwork`], but it may hold further pads, and leaves out the dropped sites.
    pub(crate) fn shared_groundwork(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        area: GridBox,
        parallel: bool,
    ) -> Result<Judgement, PruneError> {
        let district = cache.districts.covering(area);
        let district = district.or_else(|| self.new_district(terrain, cache, area, parallel));
        let (Some(district), Some(shaping)) = (district, &self.shaping) else {
            return self.groundwork(terrain, cache, area, parallel);
        };
        let (near, mut layouts) = (around(area, shaping.reach), Layouts::default());
        let verdict = |sites: &Vec<Site>| {
            let kept: Vec<_> =
                sites.iter().filter(|site| site.reach().meets(near)).copied().collect();
            for site in &kept {
                self.layout(terrain, cache, site)
                    .into_iter()
                    .for_each(|own| layouts.insert(site, own));
            }
            Verdict { kept, dropped: Vec::new() }
        };
        let verdicts = district.sites.iter().map(verdict).collect();
        Ok(Judgement { verdicts, layouts, pads: district.pads.clone() })
    }

    /// None where a district would not pay, or would pass a limit that the chunk alone may keep.
    fn new_district(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        area: GridBox,
        parallel: bool,
    ) -> Option<Arc<District>> {
        let shaping = self.shaping.as_ref()?;
        if !cache.districts.was_asked.swap(true, Ordering::Relaxed) {
            return None;
        }
        let mut area = area.grown(IVec3::splat(SPREAD), IVec3::splat(SPREAD));
        let mut shapers = shaping.layers.iter().filter(|own| own.shapes());
        if shapers.all(|own| own.levels && own.heights == (i32::MIN, i32::MAX)) {
            area = columns(area);
        }
        let tasks = self.tasks(self.shaper_needs(shaping, area).0);
        let spans = tasks.into_iter().flat_map(|task| self.spans(task));
        if spans.map(|span| span.slots()).sum::<u128>() > MAX_CANDIDATES {
            return None;
        }
        let Judgement { verdicts, pads, .. } =
            self.groundwork(terrain, cache, area, parallel).ok()?;
        let sites = verdicts.into_iter().map(|verdict| verdict.kept).collect();
        let district = Arc::new(District { area, sites, pads });
        cache.districts.keep(district.clone());
        Some(district)
    }
}
