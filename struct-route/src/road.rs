use std::{fmt, ops::RangeInclusive, sync::Arc};

use glam::IVec3;
use map_format::{BoxIndex, GridBox, GridPos};

use crate::{
    ONE,
    curve::Step,
    ground::{Ground, WIDEST_BANK},
    profile::Profile,
};

/// The steps that share a box.
pub(crate) const PART: usize = 4;
/// How far over and under a road its cuttings and banks can lie.
const EARTHWORKS: i32 = 16;
/// About how many steps lie between a bridge's piers.
const BAY: usize = 12;

/// A finished road.
#[derive(Clone)]
pub struct Road {
    pub(crate) width: i32,
    path: Box<[GridPos]>,
    pub(crate) knots: Box<[Knot]>,
    spans: Box<[RoadSpan]>,
    /// The boxes of the buildings beside it.
    pub(crate) spared: Arc<[GridBox]>,
    /// Around all that each [`PART`] of its steps changes.
    parts: Box<[GridBox]>,
    pub(crate) index: BoxIndex,
    bounds: GridBox,
    reach: GridBox,
}

/// How a road is built at one voxel of its path.
#[derive(Clone, Copy)]
pub(crate) struct Knot {
    pub(crate) step: Step,
    /// The fine height within that voxel, and the fine rise along one voxel.
    pub(crate) fraction: i32,
    pub(crate) slope: i32,
    pub(crate) kind: Option<SpanKind>,
    /// How far beside it, under it and over it the land may change.
    pub(crate) radius: i32,
    pub(crate) below: i32,
    pub(crate) above: i32,
    /// How far a bridge's sides hang under its deck: down to the land at a pier, and less beside one.
    pub(crate) pier: i32,
}

/// A bridge or a tunnel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RoadSpan {
    kind: SpanKind,
    first: u32,
    last: u32,
}

/// What takes a road off the land.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SpanKind {
    /// A deck with rails, on piers.
    Bridge,
    /// A lined and dry passage.
    Tunnel,
}

impl SpanKind {
    /// The name in lower case, such as `bridge`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bridge => "bridge",
            Self::Tunnel => "tunnel",
        }
    }
}

impl RoadSpan {
    /// Whether it is a bridge or a tunnel.
    pub fn kind(&self) -> SpanKind {
        self.kind
    }

    /// Its first and last index in the road's [path](Road::path).
    pub fn steps(&self) -> RangeInclusive<usize> {
        self.first as usize..=self.last as usize
    }
}

/// How far from its middle a road of a width reaches, with its verge and a bank.
pub(crate) fn radius(width: i32, bank: i32) -> i32 {
    width / 2 + 2 + bank
}

impl Road {
    /// The profile counts from the height `base`.
    pub(crate) fn new(
        width: i32,
        line: &[Step],
        ground: &[Ground],
        (base, profile): (i32, &Profile),
        spared: Arc<[GridBox]>,
    ) -> Self {
        let feet = |index: usize| base + profile[index].0.div_euclid(ONE);
        let at = |(index, step): (usize, &Step)| GridPos::new(step.at.x, feet(index), step.at.y);
        let path: Box<[_]> = line.iter().enumerate().map(at).collect();
        let knot = |index: usize| {
            let ((height, kind), y) = (profile[index], feet(index));
            let (before, after) = (index.saturating_sub(1), (index + 1).min(line.len() - 1));
            let run = line[before + 1..=after].iter().map(|step| step.run).sum::<i32>().max(ONE);
            let around = &ground[index.saturating_sub(2)..(index + 3).min(line.len())];
            let lands = around.iter().flat_map(|own| [own.land, own.beside[0], own.beside[1]]);
            let off = lands.map(|land| land.abs_diff(y)).max().unwrap_or(0).min(1 << 8) as i32;
            let (bank, below, above) = match kind {
                None => (off.min(WIDEST_BANK), EARTHWORKS, EARTHWORKS),
                Some(SpanKind::Bridge) => (0, off + EARTHWORKS, 5),
                Some(SpanKind::Tunnel) => (0, 3, 6),
            };
            let (step, radius, fraction) =
                (line[index], radius(width, bank), height.rem_euclid(ONE));
            let slope = (profile[after].0 - profile[before].0) * ONE / run;
            Knot { step, fraction, slope, kind, radius, below, above, pier: 0 }
        };
        let mut knots: Box<[_]> = (0..line.len()).map(knot).collect();
        let (mut spans, mut first) = (Vec::new(), 0);
        for run in profile.chunk_by(|a, b| a.1 == b.1) {
            let last = first + run.len() as u32 - 1;
            spans.extend(run[0].1.map(|kind| RoadSpan { kind, first, last }));
            first = last + 1;
        }
        for bridge in spans.iter().filter(|span| span.kind == SpanKind::Bridge) {
            add_piers(&mut knots[bridge.steps()], &ground[bridge.steps()]);
        }
        let voxel = |at: GridPos| GridBox::from_corners(at, at + IVec3::ONE);
        let around = |(&at, knot): (&GridPos, &Knot)| {
            let side = IVec3::splat(knot.radius);
            voxel(at).grown(side.with_y(knot.below), side.with_y(knot.above))
        };
        let part = |(path, knots): (&[GridPos], &[Knot])| {
            path.iter().zip(knots).map(around).reduce(GridBox::union)
        };
        let parts: Box<[_]> = path.chunks(PART).zip(knots.chunks(PART)).filter_map(part).collect();
        let bounds = path.iter().map(|&at| voxel(at)).fold(voxel(path[0]), GridBox::union);
        let reach = parts.iter().copied().fold(bounds, GridBox::union);
        let index = BoxIndex::new(parts.iter().copied());
        Self { width, path, knots, spans: spans.into(), spared, parts, index, bounds, reach }
    }

    /// Each voxel in which a walker's feet are, along its middle. Each column shares a side with the next.
    pub fn path(&self) -> &[GridPos] {
        &self.path
    }

    /// Its bridges and tunnels, in the order of the path.
    pub fn spans(&self) -> &[RoadSpan] {
        &self.spans
    }

    /// Its width in voxels.
    pub fn width(&self) -> u32 {
        self.width as u32
    }

    /// The smallest box around its path.
    pub fn bounds(&self) -> GridBox {
        self.bounds
    }

    /// A box around all that it changes.
    pub fn reach(&self) -> GridBox {
        self.reach
    }

    /// The small boxes that together hold all that it changes, as far as they meet `area`.
    #[doc(hidden)]
    pub fn parts_in(&self, area: GridBox) -> impl Iterator<Item = GridBox> {
        self.index.meeting(area).map(|part| self.parts[part])
    }

    /// The same for the space that walkers use, without cuttings, banks and piers.
    #[doc(hidden)]
    pub fn ways_in(&self, area: GridBox) -> impl Iterator<Item = GridBox> {
        let side = IVec3::splat(self.width / 2);
        let way = move |&at: &GridPos| {
            GridBox::from_corners(at, at + IVec3::ONE).grown(side.with_y(1), side.with_y(2))
        };
        let steps =
            self.index.meeting(area).flat_map(|part| self.path[part * PART..].iter().take(PART));
        steps.map(way).filter(move |own| own.meets(area))
    }

    /// The memory that it holds.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        let steps = size_of_val(&*self.path) + size_of_val(&*self.knots);
        size_of::<Self>()
            + steps
            + size_of_val(&*self.parts)
            + size_of_val(&*self.spared)
            + self.index.bytes()
    }
}

/// Cuts a bridge into bays, with a pier between each two and the spring of an arch to each side of it.
fn add_piers(knots: &mut [Knot], ground: &[Ground]) {
    let (len, bays) = (knots.len(), knots.len().div_ceil(BAY).max(2));
    for middle in (1..bays).map(|bay| bay * len / bays) {
        // A pier in a brook would dam it, so it moves to the nearest dry step, if that is close.
        let near =
            [0, 1, -1, 2, -2, 3, -3].into_iter().filter_map(|by| middle.checked_add_signed(by));
        let is_dry = |&at: &usize| {
            ground.get(at..at + 2).is_some_and(|both| both.iter().all(|own| !own.is_wet))
        };
        let middle = near.into_iter().find(is_dry).unwrap_or(middle);
        for (by, depth) in [(-2, 1), (-1, 2), (0, i32::MAX), (1, i32::MAX), (2, 2), (3, 1)] {
            if let Some(knot) = middle.checked_add_signed(by).and_then(|at| knots.get_mut(at)) {
                knot.pier = knot.pier.max(depth.min(knot.below));
            }
        }
    }
}

impl fmt::Debug for Road {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (first, last) = (self.path[0], self.path[self.path.len() - 1]);
        write!(f, "Road({} steps from {first} to {last})", self.path.len())
    }
}
