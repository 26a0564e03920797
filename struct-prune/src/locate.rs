use std::{cmp::Reverse, collections::BinaryHeap};

use glam::IVec3;
use map_format::{GridBox, GridPos};
use terrain_field::Terrain;

use crate::{PruneError, Pruner, Query, Site};

/// The terrain queries, roughly, that a search to the default radius may cost when it finds nothing.
const BUDGET: u128 = 1 << 25;
/// The candidates in a box that is searched whole.
const BOX_CANDIDATES: u128 = 1 << 15;

impl Pruner {
    /// The instance of a structure whose anchor is nearest to `near` and at most `radius` away.
    /// Of two equally near, the lower [`Site::id`] wins. It runs on the current rayon pool.
    pub fn locate(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Option<Site>, PruneError> {
        let query = self.query_for(structure, near)?;
        let distance = |to: IVec3| {
            let apart = (to.as_i64vec3() - near.to_vec().as_i64vec3()).to_array();
            apart.iter().map(|side| side.unsigned_abs().pow(2)).sum::<u64>()
        };
        let entry = |area: GridBox| {
            let (min, end) = (area.min(), area.end());
            Reverse((distance(near.to_vec().clamp(min.to_vec(), end.to_vec() - 1)), min, end))
        };
        // Boxes wait by their distance, so the search spreads outward and stops at the first sure answer.
        let mut waiting = BinaryHeap::from([entry(around(near, radius))]);
        let mut best = ((u64::from(radius).pow(2), u64::MAX), None);
        let least = self.candidates(&query(around(near, 0)));
        while let Some(Reverse((nearest, min, end))) = waiting.pop()
            && nearest <= best.0.0
        {
            let area = GridBox::from_corners(min, end);
            let candidates = self.candidates(&query(area));
            if candidates > BOX_CANDIDATES.max(8 * least) && area.size().max_element() > 32 {
                waiting.extend(area.halves().map(entry));
            } else if candidates > 0 {
                for site in self.find_unchecked(terrain, &query(area))? {
                    let score = (distance(site.anchor), site.id());
                    if score <= best.0 && area.contains(site.anchor()) {
                        best = (score, Some(site));
                    }
                }
            }
        }
        Ok(best.1)
    }

    /// The largest radius, up to 16,384, that [`Pruner::locate`] exhausts within a few seconds.
    pub fn default_radius(&self, structure: &str, near: GridPos) -> Result<u32, PruneError> {
        let query = self.query_for(structure, near)?;
        let cost = |radius| {
            let tasks = self.tasks(self.needs(&query(around(near, radius))));
            let costs = tasks.into_iter().map(|task| {
                let slots: u128 = self.spans(task).map(|span| span.slots()).sum();
                slots * u128::from(self.costs[task.layer as usize])
            });
            costs.sum::<u128>()
        };
        Ok((6..=14).rev().map(|power| 1 << power).find(|&r| cost(r) <= BUDGET).unwrap_or(32))
    }

    /// Makes queries that find every instance whose anchor lies in a box.
    fn query_for(
        &self,
        structure: &str,
        near: GridPos,
    ) -> Result<impl Fn(GridBox) -> Query + use<>, PruneError> {
        GridBox::new(near, [1; 3])?;
        let index = self.structure_index(structure)?;
        let structure = &self.structures[index].1;
        let outside = |stamp: &struct_model::Stamp| {
            (-stamp.anchor()).max(stamp.anchor() - stamp.size().as_ivec3() + 1).max_element()
        };
        let margin = IVec3::splat(structure.variants().iter().map(outside).fold(0, i32::max));
        let (only, min_size) = (Some(index as u32), structure.longest_side());
        Ok(move |area: GridBox| Query {
            area: area.grown(margin, margin),
            min_size,
            only,
            parallel: true,
        })
    }
}

fn around(centre: GridPos, radius: u32) -> GridBox {
    let radius = IVec3::splat(radius.min(i32::MAX as u32) as i32);
    let voxel = GridBox::from_corners(centre, centre + IVec3::ONE);
    voxel.grown(radius, radius).intersection(GridBox::WORLD)
}
