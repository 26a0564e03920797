//! Finds where the origins of fixed layers stand. It runs once, when the pruner is built.

use glam::{IVec2, IVec3};
use map_format::GridBox;
use struct_model::Level;
use terrain_field::Terrain;

use crate::{
    Key, LayoutCache, Problem, PruneError, Pruner, Rule, Site,
    choose::{Spot, choose},
    layer::{Origins, Point},
    prune::{Task, settle},
};

/// The terrain queries, roughly, after which the search for one origin gives up.
const BUDGET: u64 = 1 << 26;
/// What it costs to judge a site beside its neighbours, in the same unit.
const JUDGING: u64 = 1 << 10;

impl Pruner {
    /// Gives each fixed layer its origins. Without a terrain they stay as listed, unjudged.
    pub(crate) fn fix_origins(&mut self, terrain: Option<&dyn Terrain>) -> Result<(), PruneError> {
        let key = |layer| Key::default().field("layers").item(layer);
        let mut fixed = Vec::new();
        for layer in self.order.clone() {
            let Origins::Fixed(listed) = self.layers[layer].origins.clone() else { continue };
            let Some(terrain) = terrain else {
                if listed.search > 0 {
                    return Err(key(layer).field("search").fault(Problem::NeedsTerrain));
                }
                self.plans[layer].points = Some(listed.points);
                continue;
            };
            let mut sites = Vec::new();
            for (index, &point) in listed.points.iter().enumerate() {
                let key = key(layer).field("at").item(index);
                let site = self.fix_origin(terrain, layer, point, listed.search, &sites)?;
                let site = site.map_err(|problem| key.clone().fault(problem))?;
                sites.push(site);
                fixed.push((key, site));
            }
        }
        // A fixed layer that came later may have changed the ground under an earlier one.
        for (terrain, (key, site)) in terrain.into_iter().cycle().zip(fixed) {
            if let Err(rule) = self.fate(terrain, &site, &[])? {
                return Err(key.fault(Problem::Displaced(rule)));
            }
        }
        Ok(())
    }

    /// Adds the origin nearest to `listed` whose site stays, and leaves the `earlier` sites standing.
    fn fix_origin(
        &mut self,
        terrain: &dyn Terrain,
        layer: usize,
        listed: Point,
        radius: u32,
        earlier: &[Site],
    ) -> Result<Result<Site, Problem>, PruneError> {
        let task = self.task_anywhere(layer);
        let (mut furthest, mut spent) = (Rule::Frequency, 0);
        for offset in outward(radius) {
            let point = Point { at: listed.at + IVec3::new(offset.x, 0, offset.y), ..listed };
            let is_taken = self.plans[layer].points.iter().flatten().any(|&other| other == point);
            if is_taken || !GridBox::WORLD.contains(point.at.into()) {
                continue;
            }
            let rule = match self.try_point(terrain, &task, point) {
                Err(rule) => rule,
                Ok(site) => {
                    self.plans[layer].points.get_or_insert_default().push(point);
                    let Err(rule) = self.fate(terrain, &site, earlier)? else {
                        return Ok(Ok(site));
                    };
                    self.plans[layer].points.get_or_insert_default().pop();
                    spent += JUDGING;
                    rule
                }
            };
            furthest = furthest.max(rule);
            spent += if rule > Rule::Slope { self.costs[layer].into() } else { 1 };
            if spent > BUDGET {
                let within = offset.length_squared().isqrt() as u32;
                return Ok(Err(Problem::NoSite { rule: furthest, within }));
            }
        }
        Ok(Err(Problem::NoSite { rule: furthest, within: radius }))
    }

    /// The site of a point by itself, or the last rule that any entry reached.
    fn try_point(&self, terrain: &dyn Terrain, task: &Task, point: Point) -> Result<Site, Rule> {
        let span = self.plans[task.layer as usize].planner.point(point.at, point.pinned);
        let mut furthest = Rule::Frequency;
        let origin = span.origins().next().ok_or(furthest)?;
        let mut spot = Spot::new(self.context(terrain), &task.rules, &origin);
        let index = choose(&mut spot, &task.rules, &mut |entries, rule| {
            furthest = if entries.is_empty() { furthest } else { furthest.max(rule) };
        });
        settle(&spot, task, index.ok_or(furthest)?).map_err(|rule| rule.unwrap_or(furthest))
    }

    /// Fails with the rule by which a site's neighbours drop it, or by which it drops one of `earlier`.
    fn fate(
        &self,
        terrain: &dyn Terrain,
        site: &Site,
        earlier: &[Site],
    ) -> Result<Result<(), Rule>, PruneError> {
        let spacing = IVec3::splat(self.layers[site.layer()].spacing.unwrap_or(0) as i32);
        // It was settled on the base terrain, and may stand higher or lower on the shaped one.
        let spacing =
            spacing + IVec3::Y * self.shaping.as_ref().map_or(0, |_| 2 * Level::MAX_CHANGE as i32);
        let needs = self.need_of(site.layer(), site.reach().grown(spacing, spacing));
        let judgement = self.judge(terrain, &LayoutCache::default(), needs, None, false)?;
        let verdict = &judgement.verdicts[site.layer()];
        let matters = |other: &Site| earlier.iter().chain([site]).any(|own| own.id() == other.id());
        let dropped = verdict.dropped.iter().find(|(other, _)| matters(other));
        let is_kept = verdict.kept.iter().any(|other| other.id() == site.id());
        Ok(match dropped {
            Some(&(_, rule)) => Err(rule),
            None if is_kept => Ok(()),
            None => Err(Rule::Ground),
        })
    }
}

/// Every offset within a radius, the nearest first, and equally near ones by X and then Z.
fn outward(radius: u32) -> impl Iterator<Item = IVec2> {
    // A ring holds the squared distances from one step to the next: about 13,000 columns.
    const STEP: i32 = 4096;
    let end = radius.pow(2) as i32 + 1;
    (0..end).step_by(STEP as usize).flat_map(move |low| {
        let last = (low + STEP).min(end) - 1;
        let mut ring = Vec::new();
        for x in -last.isqrt()..=last.isqrt() {
            let inner = if low > x * x { (low - x * x - 1).isqrt() + 1 } else { 0 };
            for z in inner..=(last - x * x).isqrt() {
                ring.push(IVec2::new(x, z));
                ring.extend((z > 0).then_some(IVec2::new(x, -z)));
            }
        }
        ring.sort_unstable_by_key(|offset| (offset.length_squared(), offset.x, offset.y));
        ring
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_visits_each_column_of_the_disc_once_and_in_order() {
        for radius in [0, 1, 64, 150] {
            let side = -radius..=radius;
            let square = side.clone().flat_map(|x| side.clone().map(move |z| IVec2::new(x, z)));
            let mut disc: Vec<_> =
                square.filter(|at| at.length_squared() <= radius * radius).collect();
            disc.sort_by_key(|at| at.length_squared());
            assert_eq!(outward(radius as u32).collect::<Vec<_>>(), disc);
        }
    }
}
