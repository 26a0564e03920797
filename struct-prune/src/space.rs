//! Finds the sites near a box, for spacing and avoidance. The kernels' twin is `shaders/space.wgsl`.

use glam::IVec3;
use map_format::GridBox;

use crate::{Site, grow::Layouts};

/// Sites sorted into strips along X, and by Z within a strip.
pub(crate) struct Neighbours<'a> {
    sorted: Vec<((i32, i32), &'a Site)>,
    widest: IVec3,
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(sites: impl Iterator<Item = &'a Site> + Clone) -> Self {
        let widest = sites.clone().fold(IVec3::ONE, |widest, site| widest.max(site.size));
        let key = |site: &'a Site| ((site.min.x.div_euclid(widest.x), site.min.z), site);
        let mut sorted: Vec<_> = sites.map(key).collect();
        sorted.sort_unstable_by_key(|&(key, _)| key);
        Self { sorted, widest }
    }

    /// Whether `test` holds for any site whose reach meets `area`.
    pub(crate) fn any(&self, area: GridBox, test: impl Fn(&Site) -> bool) -> bool {
        let (min, end) = (area.min().to_vec().saturating_sub(self.widest - 1), area.end());
        let (mut strip, last) =
            (min.x.div_euclid(self.widest.x), (end.x - 1).div_euclid(self.widest.x));
        let mut rest = &self.sorted[..];
        while strip <= last {
            rest = &rest[rest.partition_point(|&(key, _)| key < (strip, min.z))..];
            let Some(&((next, _), _)) = rest.first() else { break };
            let mut near = rest.iter().take_while(|&&(key, _)| key < (strip, end.z));
            if near.any(|(_, site)| site.reach().meets(area) && test(site)) {
                return true;
            }
            strip = next.max(strip + 1);
        }
        false
    }

    /// Whether a site of higher rank comes within `spacing` voxels of this one.
    pub(crate) fn crowd(&self, site: &Site, spacing: u32, layouts: &Layouts) -> bool {
        let gap = IVec3::splat(spacing as i32);
        self.any(site.reach().grown(gap, gap), |other| {
            other.rank() > site.rank() && layouts.are_within(site, other, spacing)
        })
    }
}
