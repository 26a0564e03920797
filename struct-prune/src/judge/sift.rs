//! The fast way from origins to sites. It takes them in batches, so that planning and the terrain can work on
//! many at once, and leaves every decision to the reference's functions.

use std::ops::RangeInclusive;

use struct_plan::{Origin, Sieve, Span};
use terrain_field::Terrain;

use super::{
    Judge, Spot,
    choose::{longest_first, sieve},
    prune::{Slope, prune_into},
    top_of, tuned,
};
use crate::{
    Site, Snap,
    rulebook::tables::{EntryRow, LayerRow, NONE, Task},
};

/// The slots in a batch.
const BATCH: u32 = 1024;
/// Fewer columns than this are quicker one by one.
const FEW: usize = 4;

/// Appends the sites of a span's origins, in their order.
pub(crate) fn sift(judge: Judge, task: &Task, span: Span, sites: &mut Vec<Site>) {
    let (rules, tier, simd) = (&task.rules, span.tier(), judge.book.simd);
    let blocs = judge.book.plans[task.layer as usize].blocs.get(tier as usize);
    let sieve = blocs.map_or_else(|| sieve(judge.tables(), rules, tier), |_| Sieve::default());
    let ground = judge.shaped.map_or(judge.base, |shaped| shaped);
    let has_batches = judge.base.scattered(&[]).is_some();
    let band = surface_band(judge, rules, &span);
    let (mut origins, mut slopes) = (Vec::new(), Vec::new());
    for part in span.split(BATCH) {
        origins.clear();
        part.list(simd, sieve, &mut origins);
        if judge.seen != 0 {
            let plan = &judge.book.plans[task.layer as usize];
            let reach = plan.tiers[tier as usize];
            let (below, above) = (reach.below + plan.drift, reach.above + plan.drift);
            origins.retain(|own| {
                judge.sees(own.position().to_vec() - below, own.position().to_vec() + above)
            });
        }
        let is_batch = has_batches && origins.len() >= FEW;
        let mut known = Vec::new();
        if is_batch && rules.needs_tops | rules.needs_biome != 0 {
            if let Some(blocs) = blocs {
                origins.retain(|origin| tuned::may_bid(judge, rules, origin, simd, blocs));
            }
            let column = |origin: &Origin| [origin.position().x, origin.position().z];
            let columns: Vec<_> = origins.iter().map(column).collect();
            known = judge.base.scattered(&columns).unwrap_or_default();
        }
        for (i, origin) in origins.iter().enumerate() {
            if let (Some(band), Some(&(column, _))) = (&band, known.get(i))
                && !band.contains(
                    &origin.position().y.wrapping_sub(top_of(column, Snap::Soil as u32) + 1),
                )
            {
                continue;
            }
            let mut spot = Spot::new(judge, rules, origin).knowing(known.get(i).copied());
            let index = match blocs {
                Some(blocs) => tuned::fair(&mut spot, rules, simd, blocs),
                None => longest_first(&mut spot, rules, &mut |_, _| {}),
            };
            let (Some(index), mut waiting) = (index, None) else { continue };
            let suits = |terrain: &dyn Terrain, entry: &EntryRow, slope: Slope| {
                // A slope waits for its batch, unless failing now would spare dearer rules.
                let is_last = entry.checks == 0 && entry.whole == 0 && entry.foundation == 0;
                if is_batch && is_last && std::ptr::addr_eq(terrain, ground) {
                    waiting = Some(slope);
                    return true;
                }
                slope.suits(terrain)
            };
            let place = sites.len();
            sites.push(Site::default());
            match prune_into(&spot, task, index, &mut sites[place], suits) {
                Ok(()) => slopes.extend(waiting.map(|slope| (place, slope))),
                Err(_) => sites.truncate(place),
            }
        }
        drop_steep(ground, &slopes, sites);
        slopes.clear();
    }
}

/// The heights over the surface outside which no entry takes one of a span's origins, if it is worth knowing.
/// Most of a scatter's origins lie in the sky or in rock, and this drops them before any entry is tried.
fn surface_band(judge: Judge, rules: &LayerRow, span: &Span) -> Option<RangeInclusive<i32>> {
    if rules.grid != 0 || span.slots() < rules.entries.into() {
        return None;
    }
    let mut entries = judge.book.entries_of(rules).iter();
    let (low, high) = entries.try_fold((i32::MAX, i32::MIN), |(low, high), entry| {
        let follows_surface = entry.sides.x != NONE && entry.from_surface != 0;
        follows_surface.then(|| (low.min(entry.height.x), high.max(entry.height.z)))
    })?;
    Some(low..=high)
}

/// Judges the slopes that have waited, each of which has the index of its site.
fn drop_steep(terrain: &dyn Terrain, slopes: &[(usize, Slope)], sites: &mut Vec<Site>) {
    let Some(&(first, _)) = slopes.first() else { return };
    let corners: Vec<_> = slopes.iter().map(|(_, slope)| slope.corners).collect();
    let columns = terrain.scattered(corners.as_flattened()).unwrap_or_default();
    let mut columns = columns.as_chunks::<4>().0.iter();
    let steep = slopes.iter().filter(|(_, slope)| match columns.next() {
        Some(columns) => !(0..4).all(|corner| slope.allows(corner, columns[corner].0)),
        None => !slope.suits(terrain),
    });
    let (mut steep, mut kept) = (steep.map(|&(index, _)| index).peekable(), first);
    for index in first..sites.len() {
        if steep.next_if_eq(&index).is_none() {
            sites[kept] = sites[index];
            kept += 1;
        }
    }
    sites.truncate(kept);
}

#[cfg(test)]
mod tests {
    use map_format::GridBox;
    use struct_model::{Form, Stamp, Structure, Voxel};
    use struct_plan::{Grid, Layout, Scatter};
    use terrain_field::Noise;

    use super::*;
    use crate::{
        Choice, Datum, Entry, Height, Layer, Pruner,
        judge::{choose::choose, prune::prune},
    };

    fn block(side: u32) -> Structure {
        let mut stamp = Stamp::builder();
        let voxel = Voxel::solid(stamp.material("brick", [0; 3]).unwrap());
        stamp.cuboid([0; 3], [side, 3, 4], voxel, Form::Blocky).unwrap().build().unwrap().into()
    }

    #[test]
    fn every_instruction_level_finds_the_sites_of_the_reference() {
        let terrain = Noise::builder().with_seed(test_kit::seed()).build().unwrap();
        let crowded = Scatter::new(40).with_points(70.5);
        let layouts: [Layout; 4] = [
            Grid::new(9).with_cluster(40, 0.7).into(),
            Grid::new(14).with_overlap(false).into(),
            Scatter::new(10).with_points(0.9).into(),
            crowded.into(),
        ];
        let near_ground = Height::new(Datum::Surface, -30, 0, 30);
        let entries = [
            Entry::new("long").with_frequency(0.2),
            Entry::new("short").with_frequency(0.3).with_biomes(["ocean", "forest", "plains"]),
            Entry::new("short").with_frequency(0.4).with_height(near_ground),
        ];
        for (layout, choice) in
            layouts.iter().flat_map(|&l| [(l, Choice::Fair), (l, Choice::LongestFirst)])
        {
            let layer = Layer::new("all", layout).with_choice(choice);
            let entries = (1..).zip(&entries).map(|(i, entry)| match layout {
                Layout::Scatter(own) if own == crowded => {
                    entry.clone().with_height(Height::new(Datum::Surface, -i, 0, 9 - 2 * i))
                }
                Layout::Grid(_) => entry.clone().with_water_depth(0..=999).with_max_slope(0.2),
                _ => entry.clone(),
            });
            let pruner = Pruner::builder(1).with_terrain(&terrain);
            let pruner = pruner.with_structure("long", block(12)).with_structure("short", block(5));
            let mut book =
                pruner.with_layer(entries.fold(layer, Layer::with_entry)).build().unwrap().book;
            let (task, plain) = (book.task_anywhere(0), terrain.reference());
            let area = GridBox::new([-150, -20, -150], [300, 40, 300]).unwrap();
            let planner = &book.plans[0].planner;
            let spans: Vec<_> = (0..planner.tiers()).map(|tier| planner.span(tier, area)).collect();
            let site = |origin: Origin| {
                let mut spot = Spot::new(Judge::on_base(&book, &plain), &task.rules, &origin);
                let index = choose(&mut spot, &task.rules, &mut |_, _| {})?;
                prune(&spot, &task, index).ok()
            };
            let expected: Vec<_> = spans.iter().flat_map(Span::origins).filter_map(site).collect();
            assert!(expected.len() > 10, "{layout:?} has {} sites", expected.len());
            for (name, level) in map_format::simd::levels() {
                book.simd = level;
                let mut sites = Vec::new();
                for &span in &spans {
                    sift(Judge::on_base(&book, &terrain), &task, span, &mut sites);
                }
                assert!(sites == expected, "{layout:?}, {choice:?} with {name}");
            }
        }
    }
}
