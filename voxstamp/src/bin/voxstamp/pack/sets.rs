//! A pack's structure sets, as grid layers that have as many sites and share them out alike.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    f64::consts::PI,
};

use voxstamp::{
    map_format::Chance,
    struct_pack::{Spread, StructureSet},
};

use super::{Listing, text::short_names};

/// The layers that sets may take, of a world's 256.
const MAX_SETS: usize = 254;
/// The largest cell of a grid, and the largest weight of an entry.
const MAX_CELL: f64 = (1 << 20) as f64;
const MAX_WEIGHT: u64 = 1_000_000;
/// The cell and the margin of the structures that no set lists, about those of the game's villages.
const UNLISTED: [u32; 2] = [512, 64];
/// Each layer may avoid this many of the first. To avoid all would make a chunk depend on a chain of
/// layouts as long as the list of layers.
const AVOIDED: usize = 3;
/// The side of the square that one site keeps clear, over the distance between such sites. Up to the first
/// it costs another layer little. At the second it leaves a third of the land.
const HARMLESS: f64 = 0.5;
const WIDEST: f64 = 0.8;

/// A grid layer.
pub(super) struct Plan<'a> {
    pub(super) name: String,
    /// Each structure with its weight.
    pub(super) members: Vec<(&'a Listing, u64)>,
    pub(super) cell: u32,
    pub(super) margin: u32,
    /// Of each entry.
    pub(super) frequency: f64,
    /// The least and the most distance from the origin.
    pub(super) band: Option<[u32; 2]>,
    /// Each earlier layer that it avoids, with the gap.
    pub(super) avoid: Vec<(String, u32)>,
    /// Where it differs from its set.
    pub(super) remarks: Vec<String>,
    /// The id of the set that it keeps away from, and how far.
    exclusion: Option<(&'a str, u32)>,
}

/// The layers for some sets, and one for the `structures` that are in none. The `eased` structures found
/// no place in such layers, so theirs are made looser.
pub(super) fn plans<'a>(
    sets: &'a [StructureSet],
    structures: &BTreeMap<&'a str, &'a Listing>,
    eased: &BTreeSet<&str>,
) -> Vec<Plan<'a>> {
    let planned = sets.iter().filter_map(|set| Some((set.id(), Plan::of(set, structures, eased)?)));
    let mut waiting: BTreeMap<_, _> = planned.take(MAX_SETS).collect();
    let names = short_names(waiting.keys().copied(), &["sample", "others"]);
    // The widest come first, and so are the ones that the others keep out of.
    let mut ids = Vec::from_iter(waiting.keys().copied());
    ids.sort_by_key(|id| Reverse(waiting[id].width() as u32));
    let mut plans = Vec::<Plan>::new();
    for id in ids {
        // Each comes after the one that it keeps away from, unless that is a cycle.
        let mut take =
            |id: &str| Some(Plan { name: names.get(id)?.clone(), ..waiting.remove(id)? });
        let chain = Vec::from_iter(std::iter::successors(take(id), |plan| take(plan.exclusion?.0)));
        for mut plan in chain.into_iter().rev() {
            let zone =
                plan.exclusion.and_then(|(id, distance)| Some((&**names.get(id)?, distance)));
            plan.keep_clear(&plans, zone);
            plans.push(plan);
        }
    }
    let listed: BTreeSet<_> =
        plans.iter().flat_map(|plan| &plan.members).map(|own| &own.0.id).collect();
    let others = structures.values().filter(|own| !listed.contains(&own.id));
    let mut others = Plan::new("others", others.map(|&own| (own, 1)).collect(), UNLISTED);
    if !others.members.is_empty() {
        others.keep_clear(&plans, None);
        plans.push(others);
    }
    plans
}

impl<'a> Plan<'a> {
    fn new(name: &str, members: Vec<(&'a Listing, u64)>, [cell, margin]: [u32; 2]) -> Self {
        let (name, avoid, remarks) = (name.to_owned(), Vec::new(), Vec::new());
        Self {
            name,
            members,
            cell,
            margin,
            frequency: 1.0,
            band: None,
            avoid,
            remarks,
            exclusion: None,
        }
    }

    /// The layer of a set, if that places any of the `structures`.
    fn of(
        set: &'a StructureSet,
        structures: &BTreeMap<&'a str, &'a Listing>,
        eased: &BTreeSet<&str>,
    ) -> Option<Self> {
        let mut weights = BTreeMap::<_, u64>::new();
        for (id, weight) in set.structures().filter(|(id, _)| structures.contains_key(id)) {
            *weights.entry(id).or_default() += u64::from(weight);
        }
        let unit = weights.values().max()?.div_ceil(MAX_WEIGHT);
        let members = weights.iter().map(|(id, weight)| (structures[id], weight.div_ceil(unit)));
        let is_eased = weights.keys().any(|id| eased.contains(id));
        let mut plan = Self::new(set.id(), members.collect(), UNLISTED);
        plan.exclusion = set.exclusion().filter(|_| !is_eased);
        let frequency =
            f64::from(set.frequency().threshold()) / f64::from(Chance::ALWAYS.threshold());
        match set.spread() {
            _ if frequency == 0.0 => return None,
            Spread::Cells { cell, separation, .. } => {
                (plan.cell, plan.margin) = (cell, separation / 2)
            }
            Spread::Rings { distance, spread, count, .. } => {
                let [min, max] = rings(distance, spread, count);
                // The game looks for a biome that suits each site. A grid has to offer more sites instead.
                let sites = f64::from(count).max(if is_eased { 16.0 } else { 1.0 });
                let cell = (PI * (max * max - min * min) / sites).sqrt().clamp(64.0, MAX_CELL);
                (plan.cell, plan.margin) = (cell as u32, 0);
                plan.band = Some([min as u32, max as u32]);
            }
            _ => {}
        }
        // The game first draws whether a site is used, and then among those that its biome allows. Entries
        // draw their frequencies each by itself, so several get the same effect only from fewer sites.
        match plan.members.len() {
            1 => plan.frequency = frequency.max(1e-6),
            _ => plan.cell = (f64::from(plan.cell) / frequency.sqrt()).min(MAX_CELL).round() as u32,
        }
        // More sites than this would only crowd each other out, and a chunk would have to grow them all.
        let reach = plan.members.iter().map(|(own, _)| own.extent.reach).max()?;
        plan.cell = plan.cell.max((f64::from(reach / 8) * plan.frequency.sqrt()) as u32);
        Some(plan)
    }

    /// The mean width of its structures.
    fn width(&self) -> f64 {
        let weighted =
            |(own, weight): &(&Listing, u64)| f64::from(own.extent.width) * *weight as f64;
        let total: u64 = self.members.iter().map(|(_, weight)| weight).sum();
        self.members.iter().map(weighted).sum::<f64>() / total as f64
    }

    /// The mean distance between its sites.
    fn pitch(&self) -> f64 {
        f64::from(self.cell) / self.frequency.sqrt()
    }

    /// Avoids the first of the `earlier` layers where that costs few sites, and the one of its exclusion `zone`.
    fn keep_clear(&mut self, earlier: &[Self], zone: Option<(&str, u32)>) {
        let is_excluded = |other: &&Self| zone.is_some_and(|(name, _)| name == other.name);
        for other in earlier.iter().take(AVOIDED).filter(|other| !is_excluded(other)) {
            if self.width() + other.width() <= HARMLESS * other.pitch() {
                self.avoid.push((other.name.clone(), 0));
            }
        }
        let Some((name, distance)) = zone else { return };
        let Some(other) = earlier.iter().find(is_excluded) else {
            let why = "the two would each wait for the other";
            return self
                .remarks
                .push(format!("`{}` does not keep away from `{name}`: {why}", self.name));
        };
        // The game measures from start to start. A gap lies between boxes, whose widths add to the zone.
        let (side, pitch) = (f64::from(2 * distance + 16), other.pitch());
        let gap =
            (side.clamp(HARMLESS * pitch, WIDEST * pitch) - self.width() - other.width()) / 2.0;
        let is_kept = self.width() + other.width() <= WIDEST * pitch;
        self.avoid.extend(is_kept.then(|| (other.name.clone(), distance.min(gap as u32))));
        if side > WIDEST * pitch || !is_kept {
            self.remarks.push(format!(
                "`{}` keeps less than {distance} from `{name}`, or it would hardly appear; see its `avoid`",
                self.name
            ));
        }
    }
}

/// The least and the most distance from the origin of the sites on some rings.
fn rings(distance: u32, spread: u32, count: u32) -> [f64; 2] {
    let (mut ring, mut sites, mut left) = (0, spread, count);
    while left > sites {
        (ring, left) = (ring + 1, left - sites);
        sites += 2 * sites / (ring + 1);
    }
    let distance = f64::from(distance.max(16));
    [distance * 2.75, (distance * (5.25 + 6.0 * f64::from(ring))).min(1e9)]
}
