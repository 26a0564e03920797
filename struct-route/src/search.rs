//! A* over the lattice, with 16 headings.
//!
//! Each point keeps the cheapest way to it, with the height that a road on that way could have come to. Where the
//! land rises faster than the grade, that height falls behind and the way grows costly, so it turns along the slope.
//! One way for each point is not exact, but it is bounded, and the profile has the last word.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
};

use glam::{IVec2, Vec3Swizzles};

use crate::{
    Exit, Failure, ONE, Router,
    ground::Obstacles,
    lattice::{Lattice, POINT_BITS, Point},
    length,
};

/// The steps between points, in turning order.
#[rustfmt::skip]
const HEADINGS: [[i32; 2]; 16] = [
    [1, 0], [2, 1], [1, 1], [1, 2], [0, 1], [-1, 2], [-1, 1], [-2, 1],
    [-1, 0], [-2, -1], [-1, -1], [-1, -2], [0, -1], [1, -2], [1, -1], [2, -1],
];
/// Their lengths in eighths of a voxel, which repeat with each quarter turn.
const LENGTHS: [u32; 4] = [64, 143, 91, 143];
/// The cost of a turn by none to four headings. None may be sharper.
const TURNS: [u32; 5] = [0, 200, 800, 2000, 4500];

/// Costs for an eighth of a voxel: of any road, of the steepest, and of a bridge or a tunnel.
const PLAIN: u32 = 16;
const CLIMB: u32 = 10;
const SPAN: u32 = 56;
/// What the rest of the way is expected to cost. A little more than the least spares most of the corridor.
const HOPE: u32 = 25;
/// For each voxel by which a way arrives too high or too low.
const MISS: u32 = 4000;
/// A road that lies further than this from the land is a bridge or a tunnel.
const EARTHWORK: u32 = 5;
/// How far a road may have to go straight from an exit, until it is clear of the buildings.
const STUB: std::ops::RangeInclusive<i32> = 4..=20;
/// Only so many exits of a place are tried, those nearest to the other place.
const EXITS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attempt {
    Forward,
    Backward,
    /// Keeps close to the land, at the price of a long way round.
    Careful,
}

/// A way from the first place to the second.
pub(crate) struct Course {
    pub(crate) corners: Vec<IVec2>,
    /// Those of its two exits.
    pub(crate) heights: [i32; 2],
}

/// The way from an exit to a point near it.
#[derive(Clone, Copy)]
struct Approach {
    exit: Exit,
    /// Where the straight part ends.
    tip: IVec2,
    point: usize,
    /// Away from the exit.
    heading: usize,
    length: i32,
    cost: u32,
}

#[derive(Clone, Copy)]
struct Label {
    cost: u32,
    /// The point before, or in the first of a way the index of its approach.
    parent: u32,
    is_first: bool,
    is_done: bool,
    heading: u8,
    /// Fine, over the search's base.
    height: i32,
    /// The voxels of path since it last lay on the land.
    run: u32,
}

const UNSEEN: Label = Label {
    cost: u32::MAX,
    parent: 0,
    is_first: false,
    is_done: false,
    heading: 0,
    height: 0,
    run: 0,
};

pub(crate) fn search(
    router: &Router,
    lattice: &mut Lattice,
    exits: [&[Exit]; 2],
    obstacles: &Obstacles,
    attempt: Attempt,
) -> Result<Course, Failure> {
    let (from, to) = if attempt == Attempt::Backward { (1, 0) } else { (0, 1) };
    let [starts, ends] = [from, to].map(|side| approaches(lattice, obstacles, side, exits[side]));
    let base = starts.first().zip(ends.first()).ok_or(Failure::Exit)?.0.exit.at.y;
    let target = lattice.corridor.places[to];
    let radius = ends.iter().map(|end| length(lattice.points[end.point].at - target)).max();
    let mut search = Search {
        router,
        base,
        care: if attempt == Attempt::Careful { 5 } else { 1 },
        target: (target, radius.unwrap_or(0)),
        labels: Vec::new(),
        waiting: BinaryHeap::new(),
        refusals: [0; 2],
    };
    for (parent, start) in (0..).zip(&starts) {
        let (height, heading) = (search.fine(start.exit.at.y), start.heading as u8);
        let label = Label { cost: start.cost, parent, is_first: true, heading, height, ..UNSEEN };
        search.step(lattice, label, start.point, 8 * start.length as u32, start.length as u32);
    }
    let mut goals = BTreeMap::<_, Vec<_>>::new();
    ends.iter().for_each(|end| goals.entry(end.point).or_default().push(end));
    let mut best: Option<(u32, &Approach)> = None;
    while let Some(Reverse((hope, index))) = search.waiting.pop()
        && best.is_none_or(|(cost, _)| hope < cost)
    {
        let label = search.labels[index as usize];
        if std::mem::replace(&mut search.labels[index as usize].is_done, true) {
            continue;
        }
        for &end in goals.get(&(index as usize)).into_iter().flatten() {
            let cost = search.arrival(label, end);
            best = best.into_iter().chain(cost.zip(Some(end))).min_by_key(|&(cost, _)| cost);
        }
        search.spread(lattice, index, label);
    }
    let [on_land, by_water] = search.refusals;
    let (_, end) = best.ok_or(if by_water > on_land { Failure::Water } else { Failure::Course })?;
    let (mut corners, mut index) = (vec![end.exit.at.xz(), end.tip], end.point);
    let start = loop {
        corners.push(lattice.points[index].at);
        let label = search.labels[index];
        index = label.parent as usize;
        if label.is_first {
            break starts[index];
        }
    };
    corners.extend([start.tip, start.exit.at.xz()]);
    let mut heights = [end.exit.at.y, start.exit.at.y];
    if attempt != Attempt::Backward {
        corners.reverse();
        heights.reverse();
    }
    Ok(Course { corners, heights })
}

struct Search<'a> {
    router: &'a Router,
    base: i32,
    /// Multiplies the cost of leaving the land.
    care: u32,
    /// The other place, and how far from it the goals lie at most.
    target: (IVec2, i32),
    labels: Vec<Label>,
    waiting: BinaryHeap<Reverse<(u32, u32)>>,
    /// The steps that would have made a span too long, on land and over water.
    refusals: [u32; 2],
}

impl Search<'_> {
    fn fine(&self, y: i32) -> i32 {
        y.saturating_sub(self.base).clamp(-(1 << 16), 1 << 16) * ONE
    }

    /// Offers the way of a label to the points around its own.
    fn spread(&mut self, lattice: &mut Lattice, index: u32, label: Label) {
        let at = lattice.points[index as usize].at;
        for turn in -4..=4_i32 {
            let heading = (i32::from(label.heading) + turn) as usize % 16;
            let step = IVec2::from(HEADINGS[heading]) << POINT_BITS;
            let Some(point) = lattice.point(at + step) else { continue };
            let cost = label.cost + TURNS[turn.unsigned_abs() as usize];
            let known = self.labels.get(point).unwrap_or(&UNSEEN);
            let may_gain = !known.is_done && cost + PLAIN * LENGTHS[heading % 4] < known.cost;
            if may_gain && lattice.is_clear(at, at + step) {
                let heading = heading as u8;
                let label = Label { cost, parent: index, is_first: false, heading, ..label };
                let (eighths, voxels) =
                    (LENGTHS[usize::from(heading) % 4], step.abs().element_sum());
                self.step(lattice, label, point, eighths, voxels as u32);
            }
        }
    }

    /// Takes a way one step further, which has a length and adds some voxels to the path.
    #[inline]
    fn step(&mut self, lattice: &Lattice, from: Label, index: usize, eighths: u32, voxels: u32) {
        let Point { at, feet, is_wet, dislike, .. } = lattice.points[index];
        let (land, most) = (self.fine(feet), (self.router.grade * eighths as i32 / 8).max(1));
        let height = land.clamp(from.height - most, from.height + most);
        let off = height.abs_diff(land) / ONE as u32;
        let run = if is_wet || off > EARTHWORK { from.run + voxels } else { 0 };
        let is_bridge = is_wet || height > land;
        let longest =
            if is_bridge { self.router.longest_bridge } else { self.router.longest_tunnel };
        if run > longest || (is_wet && height < land - 2 * ONE) {
            self.refusals[usize::from(is_wet)] += 1;
            return;
        }
        let works = if run > 0 { SPAN + off.min(64) } else { 2 * off * off };
        let climb = CLIMB * height.abs_diff(from.height) / most as u32;
        let cost = from.cost + eighths * (PLAIN + dislike + climb + self.care * works);
        self.labels.resize(lattice.points.len(), UNSEEN);
        if cost < self.labels[index].cost {
            self.labels[index] = Label { cost, height, run, is_done: false, ..from };
            let left = (length(at - self.target.0) - self.target.1).max(0) as u32;
            self.waiting.push(Reverse((cost + 8 * HOPE * left, index as u32)));
        }
    }

    /// The whole cost of a way that ends by an approach, if it can turn into that.
    fn arrival(&self, label: Label, end: &Approach) -> Option<u32> {
        let turn = (usize::from(label.heading) + 24 - end.heading) % 16;
        let gap = label.height.abs_diff(self.fine(end.exit.at.y));
        let missed = gap.saturating_sub((self.router.grade * end.length) as u32) / ONE as u32;
        let own = 8 * PLAIN * end.length as u32 + self.care * MISS * missed.min(1 << 10);
        Some(label.cost + end.cost + own + TURNS.get(turn.min(16 - turn))?)
    }
}

/// Every way from the exits of one of the corridor's places onto the lattice.
fn approaches(
    lattice: &mut Lattice,
    obstacles: &Obstacles,
    side: usize,
    exits: &[Exit],
) -> Vec<Approach> {
    let (corridor, mut open) = (lattice.corridor, Vec::new());
    for &exit in exits.iter().filter(|exit| corridor.holds(exit.at.xz())) {
        let ahead = (1..=*STUB.end()).map(|step| (step, exit.at.xz() + exit.outward * step));
        let mut free = ahead.take_while(|&(_, at)| !obstacles.holds(at));
        let tip = free.find(|&(step, at)| STUB.contains(&step) && !lattice.is_barred(at));
        open.extend(tip.filter(|&(_, at)| corridor.holds(at)).map(|(_, tip)| (exit, tip)));
    }
    open.sort_by_key(|&(_, tip)| length(tip - corridor.places[1 - side]));
    let mut all = Vec::new();
    for (exit, tip) in open.into_iter().take(EXITS) {
        let around = (-1..=2).flat_map(|x| (-1..=2).map(move |z| IVec2::new(x, z)));
        for at in around.map(|offset| ((tip >> POINT_BITS) + offset) << POINT_BITS) {
            let (step, distance) = (at - tip, length(at - tip));
            let forward = step.dot(exit.outward);
            if distance < 4 || forward < 0 || !lattice.is_clear(tip, at) {
                continue;
            }
            let Some(point) = lattice.point(at) else { continue };
            let likeness = |&heading: &usize| {
                (step.dot(HEADINGS[heading].into()) << 12) / LENGTHS[heading % 4] as i32
            };
            // The streets to an exit are there already, so they count for half.
            let inside = 4 * PLAIN * length(exit.at.xz() - corridor.places[side]) as u32;
            let turn = TURNS[4] * (distance - forward).pow(2) as u32 / distance.pow(2) as u32;
            let heading = (0..16).max_by_key(likeness).unwrap_or(0);
            let length = length(tip - exit.at.xz()) + distance;
            all.push(Approach { exit, tip, point, heading, length, cost: inside + turn });
        }
    }
    all
}
