//! Judges the structures that shape the ground, before all others. It has no twin in WGSL.
//!
//! They are judged on the base terrain, beside their neighbours as those would stand there. Every other
//! structure then settles on the shaped terrain, and gives way to them. So nothing depends on itself.

use std::sync::Arc;

use glam::IVec3;
use map_format::GridBox;
use struct_ground::{Pad, Pads};
use struct_model::{Ground, Level};
use struct_plan::{Origin, Span};
use terrain_field::Terrain;

use crate::{
    LayoutCache, PruneError, Pruner, Query, Rule, Site, Snap,
    grow::Layouts,
    judge::{Judgement, Verdict},
    prune::top_of,
    reach::Need,
    space::Neighbours,
    tables::{EntryRow, NONE},
};

/// What a definition has of structures that shape the ground.
#[derive(Clone, Debug)]
pub(crate) struct Shaping {
    /// For each structure, one of its grounds.
    pub(crate) grounds: Vec<Option<Ground>>,
    pub(crate) layers: Vec<LayerShaping>,
    /// How far a pad reaches beyond its box.
    pub(crate) reach: i32,
    /// How much further a rival can lie for the level ground of a stamp, or of one that it must be near.
    pub(crate) contest: i32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LayerShaping {
    pub(crate) levels: bool,
    pub(crate) buries: bool,
    /// The heights at which its structures that level may lie.
    pub(crate) heights: (i32, i32),
    /// Whether it has an entry without ground.
    pub(crate) follows: bool,
    /// If stamps of it stand on the shaped terrain: how far from a box those that reach it can look.
    pub(crate) sight: Option<IVec3>,
}

impl LayerShaping {
    pub(crate) fn shapes(self) -> bool {
        self.levels || self.buries
    }
}

/// Every height of a box's columns.
pub(crate) fn columns(area: GridBox) -> GridBox {
    GridBox::from_corners(
        area.min().to_vec().with_y(i32::MIN),
        area.end().to_vec().with_y(i32::MAX),
    )
}

pub(crate) fn around(area: GridBox, by: i32) -> GridBox {
    area.grown(IVec3::splat(by), IVec3::splat(by))
}

impl Pruner {
    /// The box in which the ground must be known, to answer some needs.
    pub(crate) fn ground_needed(
        &self,
        shaping: &Shaping,
        needs: Vec<Option<Need>>,
    ) -> Option<GridBox> {
        let mut boxes = Vec::new();
        self.for_each_need(needs, |layer, need| {
            let (own, task) = (shaping.layers[layer], self.task(layer, need));
            self.spans(task).next()?;
            boxes.extend(own.sight.map(|sight| task.area().grown(sight, sight)));
            boxes.extend(own.shapes().then(|| if own.follows { task.area() } else { need.area }));
            let margin = self.plans[layer].reach.size - 1;
            own.follows.then(|| need.area.grown(margin, margin))
        });
        boxes.into_iter().reduce(GridBox::union)
    }

    /// The structures with ground that reach `area`, or whose pads do, and those pads.
    ///
    /// Level pads count at any height, since a structure far below may hang from its column's top.
    pub(crate) fn groundwork(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        area: GridBox,
        parallel: bool,
    ) -> Result<Judgement, PruneError> {
        let Some(shaping) = &self.shaping else { return Ok(Judgement::default()) };
        let near = around(area, shaping.reach);
        let (needs, apart) = self.shaper_needs(shaping, near);
        let mut work = self.judge_on(terrain, cache, needs, None, parallel)?;
        for layer in apart {
            let mut far =
                self.judge_on(terrain, cache, self.need_of(layer, near), None, parallel)?;
            let (all, own) = (&mut work.verdicts[layer], &mut far.verdicts[layer]);
            all.kept.retain(|site| !site.reach().meets(near));
            all.kept.append(&mut own.kept);
            all.dropped.append(&mut own.dropped);
            work.layouts.append(far.layouts);
        }
        self.settle_contests(shaping, &mut work);
        let has_ground = |site: &Site| shaping.grounds[site.structure()].is_some();
        for verdict in &mut work.verdicts {
            verdict.kept.retain(has_ground);
            verdict.dropped.retain(|(site, _)| has_ground(site));
        }
        let sites = work.verdicts.iter().flat_map(|verdict| &verdict.kept);
        let pads = sites.flat_map(|site| self.pads_of(shaping, &work.layouts, site, area));
        work.pads = Arc::new(Pads::new(pads.map(|pad| pad.flooded(terrain))));
        Ok(work)
    }

    /// What groundwork needs of each layer. It also lists the scatter layers that level far above or
    /// below `near`: their need is at the surface, and the space between is too large to judge.
    pub(crate) fn shaper_needs(
        &self,
        shaping: &Shaping,
        near: GridBox,
    ) -> (Vec<Option<Need>>, Vec<usize>) {
        let (wide, mut apart) = (around(near, shaping.contest), Vec::new());
        let (min, end) = (wide.min().to_vec(), wide.end().to_vec());
        let area = |(layer, own): (usize, &LayerShaping)| {
            if !own.levels {
                return own.buries.then_some(near);
            }
            let surface =
                GridBox::from_corners(min.with_y(own.heights.0), end.with_y(own.heights.1));
            if surface.meets(around(wide, self.plans[layer].reach.size.y)) {
                return Some(surface.union(wide));
            }
            apart.push(layer);
            Some(surface)
        };
        let areas = shaping.layers.iter().enumerate().map(area);
        (areas.map(|area| Some(Need { area: area?, min_size: 0 })).collect(), apart)
    }

    /// Every pad that the stamps of some origins could stand on or look at.
    pub(crate) fn pads_under(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        layer: usize,
        spans: impl Iterator<Item = Span>,
    ) -> Result<Arc<Pads>, PruneError> {
        let Some(sight) = self.shaping.as_ref().and_then(|shaping| shaping.layers[layer].sight)
        else {
            return Ok(Arc::default());
        };
        let rules = &self.tables.layers[layer];
        let lowered = |entry: &EntryRow| entry.sink.abs() + entry.depth.abs().max_element();
        let moves = self.entries_of(rules).iter().map(lowered).max().unwrap_or(0);
        let confined = if rules.confine == NONE { 0 } else { rules.confine as i32 };
        let slack =
            2 * sight + IVec3::new(confined, moves + 2 * Level::MAX_CHANGE as i32, confined);
        let place = |origin: Origin| {
            let mut at = origin.position().to_vec();
            if rules.grid != 0 && origin.tier() == 0 {
                at.y = top_of(terrain.column(at.x, at.z), Snap::Soil as u32);
            }
            GridBox::from_corners(at, at + 1).grown(slack, slack)
        };
        let area = spans
            .filter_map(|span| span.origins().map(place).reduce(GridBox::union))
            .reduce(GridBox::union);
        area.map_or(Ok(Arc::default()), |area| {
            Ok(self.groundwork(terrain, cache, area, true)?.pads)
        })
    }

    /// A site's pads that reach a box, still dry.
    fn pads_of(
        &self,
        shaping: &Shaping,
        layouts: &Layouts,
        site: &Site,
        area: GridBox,
    ) -> Vec<Pad> {
        let mut pads: Vec<_> = match layouts.get(site) {
            Some(layout) => (layout.pieces_in(columns(around(area, shaping.reach))))
                .filter_map(|piece| {
                    piece.ground().map(|(ground, top)| Pad::new(piece.bounds(), ground, top))
                })
                .collect(),
            None => (shaping.grounds[site.structure()].iter())
                .map(|&ground| Pad::new(site.bounds(), ground, site.level))
                .collect(),
        };
        pads.retain(|pad| pad.reach().meets(area));
        pads
    }

    /// Drops each stamp whose level ground a stronger site wants at another height.
    fn settle_contests(&self, shaping: &Shaping, work: &mut Judgement) {
        let strength = |site: &Site| {
            let is_fixed = self.plans[site.layer()].points.is_some();
            (self.assembler(site.structure()).is_some(), is_fixed, site.rank())
        };
        let levelling = work.verdicts.iter().zip(&shaping.layers).filter(|(_, own)| own.levels);
        let standing: Vec<_> = levelling.map(|(verdict, _)| verdict.kept.clone()).collect();
        let rivals: Vec<_> = standing.iter().map(|sites| Neighbours::new(sites.iter())).collect();
        let loses = |site: &Site| {
            let (Some(ground @ Ground::Level(level)), None) =
                (shaping.grounds[site.structure()], self.assembler(site.structure()))
            else {
                return false;
            };
            let own = Pad::new(site.bounds(), ground, site.level);
            let area = columns(around(site.bounds(), level.margin() as i32));
            let wins = |other: &Site| {
                strength(other) > strength(site)
                    && self
                        .pads_of(shaping, &work.layouts, other, area)
                        .iter()
                        .any(|pad| pad.contests(&own))
            };
            rivals.iter().any(|sites| sites.any(around(area, shaping.reach), wins))
        };
        work.verdicts.iter_mut().for_each(|verdict| verdict.drop_where(Rule::Ground, loses));
        // A loser may have been what another site had to be near.
        for &layer in &self.order {
            if self.plans[layer].relations.iter().any(|relation| relation.near) {
                let mut verdict = std::mem::take(&mut work.verdicts[layer]);
                self.keep_distances(layer, &mut verdict, &work.verdicts, &work.layouts);
                work.verdicts[layer] = verdict;
            }
        }
    }

    /// Drops the sites of a layer that have come too close to a structure with ground, by moving with it.
    pub(crate) fn give_way(
        &self,
        layer: usize,
        verdict: &mut Verdict,
        work: &[Verdict],
        layouts: &Layouts,
    ) {
        let is_stamp = |site: &Site| self.assembler(site.structure()).is_none();
        for (other, shapers) in work.iter().enumerate().filter(|(_, work)| !work.kept.is_empty()) {
            let spacing = self.layers[layer].spacing.filter(|_| other == layer);
            let avoids = self.plans[other].relations.iter().filter(|r| r.layer == layer && !r.near);
            let gaps = avoids.map(|relation| (relation.distance, Rule::Ground));
            for (gap, rule) in spacing.map(|gap| (gap, Rule::Spacing)).into_iter().chain(gaps) {
                let shapers = Neighbours::new(shapers.kept.iter());
                verdict.drop_where(rule, |site| {
                    let is_close = |shaper: &Site| layouts.are_within(site, shaper, gap);
                    (rule == Rule::Spacing || is_stamp(site))
                        && shapers.any(around(site.reach(), gap as i32), is_close)
                });
            }
        }
    }

    /// The needs by which a query's cost is guessed: its own, and roughly those of the ground.
    pub(crate) fn costly_needs(&self, query: &Query) -> Vec<Option<Need>> {
        let mut needs = self.needs(query);
        if let Some(shaping) = &self.shaping
            && query.only.is_none_or(|only| self.assembler(only as usize).is_none())
        {
            let shapers = self.shaper_needs(shaping, query.area).0;
            needs.iter_mut().zip(shapers).for_each(|(need, ground)| *need = ground.or(*need));
        }
        needs
    }
}
