//! The heights of a line, and which parts of it are bridges and tunnels.
//!
//! Each step has a range of heights, which its neighbours' ranges narrow until all are within the grade. Dynamic
//! programming over *stations*, about 4 voxels apart, then finds the cheapest profile in those ranges.

use std::ops::Range;

use crate::{ONE, Router, SpanKind, curve::Step, ground::Ground};

/// The states of a station.
const KINDS: [Option<SpanKind>; 3] = [None, Some(SpanKind::Bridge), Some(SpanKind::Tunnel)];
/// From a station to the next, the profile goes up or down by at most two levels, at these costs.
const SLOPES: [u32; 3] = [0, 1, 4];
/// For a station of each kind, and for beginning one.
const UPKEEP: [u32; 3] = [0, 44, 70];
const OPENING: [u32; 3] = [0, 120, 160];
/// In voxels: the deepest cutting or highest bank. A street may lie further from the land, and so may the ends.
const EARTHWORK: i32 = 7;
const EARTHWORK_AT_ENDS: i32 = 13;
/// The least land over a tunnel's floor, and the tallest pier.
const COVER: i32 = 6;
const TALLEST: i32 = 64;
/// Heights are cut this far from the first, which no profile reaches, so that no sum overflows.
const HEIGHT_LIMIT: i32 = 1 << 14;
/// The most cells of the table, which bounds the work on any land.
const MOST_CELLS: usize = 1 << 20;

/// For each step, its fine height over that of the first step's voxel, and what carries it.
pub(crate) type Profile = Vec<(i32, Option<SpanKind>)>;

struct Station {
    steps: Range<usize>,
    /// Its levels, and the index of the first one's cell.
    levels: Range<i32>,
    first: usize,
}

/// The cheapest way to one level and kind of a station.
#[derive(Clone, Copy)]
struct Way {
    cost: u32,
    /// The voxels of its last span so far.
    run: u32,
    /// The levels that it climbed from the station before, and its kind there.
    climb: i8,
    before: u8,
}

const NO_WAY: Way = Way { cost: u32::MAX, run: 0, climb: 0, before: 0 };

/// The profile on which each step of `pins` has its feet at the given height. The first step must be pinned first.
pub(crate) fn profile(
    router: &Router,
    line: &[Step],
    ground: &[Ground],
    pins: &[(usize, i32)],
) -> Option<Profile> {
    let base = pins.first()?.1;
    let fine = |y: i32| y.saturating_sub(base).clamp(-HEIGHT_LIMIT, HEIGHT_LIMIT) * ONE;
    // How far the road can have risen by each step.
    let mut total = 0;
    let rise = |step: &Step| {
        total += router.grade * step.run / ONE;
        total
    };
    let rises: Vec<_> = line.iter().map(rise).collect();
    let mut low: Vec<_> = ground.iter().map(|own| fine(own.limits[0])).collect();
    let mut high: Vec<_> = ground.iter().map(|own| fine(own.limits[1]) + ONE - 1).collect();
    for &(index, y) in pins {
        (low[index], high[index]) = (low[index].max(fine(y)), high[index].min(fine(y) + ONE - 1));
    }
    let (low, high) = (gentle_over(low, &rises), gentle_under(high, &rises));
    if low.iter().zip(&high).any(|(low, high)| low > high) {
        return None;
    }

    // No good profile passes under every valley or over every hill.
    let land: Vec<_> = ground.iter().map(|own| fine(own.land) + ONE / 2).collect();
    let (under, over) = (gentle_under(land.clone(), &rises), gentle_over(land.clone(), &rises));
    let level = (2 * router.grade).min(ONE);
    let (mut stations, mut cells) = (Vec::new(), 0);
    for number in 0..=total / (2 * level) {
        let from = |rise: i32| rises.partition_point(|&own| own < rise);
        let is_last = number == total / (2 * level);
        let end = if is_last { line.len() } else { from((2 * number + 1) * level) };
        let at = from(2 * number * level).min(line.len() - 1);
        // A station may lie a little before its step, so its range is wider by a level.
        let within = |height: i32| height.clamp(low[at], high[at]);
        let (least, most) = (within(under[at] - ONE), within(over[at].max(low[at] + ONE) + ONE));
        let levels = least.div_euclid(level)..most.div_euclid(level) + 2;
        stations.push(Station {
            steps: from((2 * number - 1) * level)..end,
            levels: levels.clone(),
            first: cells,
        });
        cells += levels.len();
    }
    let solver = Solver { router, stations: &stations, level, land: &land, low: &low, ground };
    let chosen = (cells <= MOST_CELLS).then(|| solver.cheapest(cells))??;

    let mut profile = Profile::with_capacity(line.len());
    for (station, &(_, kind)) in stations.iter().zip(&chosen) {
        for index in station.steps.clone() {
            let (number, part) =
                ((rises[index] / (2 * level)) as usize, rises[index] % (2 * level));
            let [from, to] = [number, number + 1].map(|own| chosen[own.min(chosen.len() - 1)].0);
            let height = from * level + ((to - from) * part).div_euclid(2);
            // All three keep to the grade, and so does their median.
            profile.push((height.clamp(low[index], high[index]), kind));
        }
    }
    Some(profile)
}

struct Solver<'a> {
    router: &'a Router,
    stations: &'a [Station],
    /// The fine height of a level.
    level: i32,
    land: &'a [i32],
    low: &'a [i32],
    ground: &'a [Ground],
}

impl Solver<'_> {
    /// Each station's level and kind.
    fn cheapest(&self, cells: usize) -> Option<Vec<(i32, Option<SpanKind>)>> {
        let longest = [u32::MAX, self.router.longest_bridge, self.router.longest_tunnel];
        let mut table = vec![[NO_WAY; 3]; cells];
        let cell = |station: &Station, level: i32| {
            let is_inside = station.levels.contains(&level);
            is_inside.then(|| station.first + (level - station.levels.start) as usize)
        };
        for (number, station) in self.stations.iter().enumerate() {
            let costs = self.costs(number);
            for (own, level) in (station.first..).zip(station.levels.clone()) {
                for (kind, cost) in costs(level).into_iter().enumerate() {
                    let (Some(cost), mut best) = (cost, NO_WAY) else { continue };
                    let Some(before) = number.checked_sub(1).map(|before| &self.stations[before])
                    else {
                        table[own][kind].cost = cost;
                        continue;
                    };
                    for climb in -2..=2_i8 {
                        let Some(from) = cell(before, level - i32::from(climb)) else { continue };
                        for (before, way) in (0..).zip(&table[from]) {
                            let (run, opening) = if usize::from(before) == kind {
                                (way.run, 0)
                            } else {
                                (0, OPENING[kind])
                            };
                            let run = run + station.steps.len() as u32;
                            let added = cost + opening + SLOPES[usize::from(climb.unsigned_abs())];
                            if way.cost.saturating_add(added) < best.cost && run <= longest[kind] {
                                best = Way { cost: way.cost + added, run, climb, before };
                            }
                        }
                    }
                    table[own][kind] = best;
                }
            }
        }
        let last = self.stations.last()?;
        let ends = last
            .levels
            .clone()
            .zip(&table[last.first..])
            .map(|(level, ways)| (ways[0].cost, level));
        let (mut level, mut kind) = (ends.min().filter(|end| end.0 != u32::MAX)?.1, 0);
        let mut chosen = Vec::with_capacity(self.stations.len());
        for station in self.stations.iter().rev() {
            let way = table[cell(station, level)?][kind];
            chosen.push((level, KINDS[kind]));
            (level, kind) = (level - i32::from(way.climb), usize::from(way.before));
        }
        chosen.reverse();
        Some(chosen)
    }

    /// What each kind costs at a level of a station, where it is possible.
    fn costs(&self, number: usize) -> impl Fn(i32) -> [Option<u32>; 3] {
        let steps = self.stations[number].steps.clone();
        let from_end = number.min(self.stations.len() - 1 - number);
        let earthwork = if from_end < 5 { EARTHWORK_AT_ENDS } else { EARTHWORK } * ONE;
        let is_wet = self.ground[steps.clone()].iter().any(|own| own.is_wet);
        let land = &self.land[steps.clone()];
        let lowest = land.iter().copied().min().unwrap_or(0);
        let mean = land.iter().sum::<i32>() / land.len().max(1) as i32;
        let (water, unit) = (self.low.get(steps.start).copied().unwrap_or(0), self.level);
        move |level| {
            let (height, may_span) = (level * unit, from_end > 0);
            let over = height - mean;
            // A bridge looks better with some air under it.
            let cramped = if is_wet && height < water + ONE { 6 } else { 0 };
            [
                (!is_wet && over.abs() <= earthwork).then(|| (over.pow(2) >> 14) as u32),
                (may_span && over >= -ONE && height - lowest <= TALLEST * ONE)
                    .then(|| UPKEEP[1] + cramped + (over.abs() / ONE) as u32),
                (may_span && !is_wet && lowest - height >= COVER * ONE).then_some(UPKEEP[2]),
            ]
        }
    }
}

/// The highest profile at or under some heights that rises no faster than `rises` do.
fn gentle_under(mut heights: Vec<i32>, rises: &[i32]) -> Vec<i32> {
    for index in 1..heights.len() {
        heights[index] = heights[index].min(heights[index - 1] + rises[index] - rises[index - 1]);
    }
    for index in (1..heights.len()).rev() {
        heights[index - 1] =
            heights[index - 1].min(heights[index] + rises[index] - rises[index - 1]);
    }
    heights
}

/// The lowest such profile at or over them.
fn gentle_over(heights: Vec<i32>, rises: &[i32]) -> Vec<i32> {
    let negated = |all: Vec<i32>| all.into_iter().map(|height| -height).collect();
    negated(gentle_under(negated(heights), rises))
}
