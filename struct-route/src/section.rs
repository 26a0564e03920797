//! What a road makes of each column near it. A column goes by the nearest point of the road's middle.
//!
//! ```text
//!   bank   edge   way   edge   bank
//!   ‾--__   ___ ═══════ ___   __--‾
//! ```

use std::ops::Range;

use glam::{IVec2, IVec3, Vec3Swizzles};
use map_format::{GridBox, Region};
use terrain_field::Column;

use crate::{
    ONE, Road, SpanKind,
    ground::{column_of, shaft},
    length,
    road::PART,
};

/// The fine width of an edge. It is a little over a voxel, so that a wall has no gap on a diagonal.
const EDGE: i32 = ONE + ONE / 8;

/// The part of a road that a column belongs to. Where roads meet, the greater zone is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Zone {
    /// The slope of a cutting or a bank.
    Bank,
    /// A level verge, a bridge's rail or a tunnel's wall.
    Edge,
    /// Where people walk.
    Way,
}

/// One column of a road.
#[derive(Clone, Debug)]
pub struct Section {
    /// Its `[x, z]`.
    pub at: [i32; 2],
    /// The part of the road.
    pub zone: Zone,
    /// How far it lies outside that zone's inner border, in 256ths of a voxel. In the way it counts from the outer one.
    pub gap: i32,
    /// What carries the road here, if not the land.
    pub kind: Option<SpanKind>,
    /// The first free voxel over the road.
    pub feet: i32,
    /// How far the true surface lies over the middle of the voxel below, in 256ths.
    pub fraction: i32,
    /// The heights that the road may change.
    pub heights: Range<i32>,
    /// How far a bridge's side hangs under its deck, unless it meets the land first.
    pub pier: i32,
    /// The index of the nearest voxel of the path.
    pub step: usize,
    /// Whether the way is at least three voxels wide.
    pub is_wide: bool,
}

impl Section {
    /// The first free voxel of a column on land once the road is built, and its surface's fraction. Water keeps its bed
    /// and its banks.
    pub fn surface(&self, column: Column) -> (i32, i32) {
        let land = (column.soil().saturating_add(1), ONE / 2);
        let is_water = column.water() > column.soil() || column.is_waterside();
        let gap = match self.zone {
            Zone::Way => return (self.feet, self.fraction),
            _ if is_water || land.0 < self.heights.start => return land,
            Zone::Edge => 0,
            Zone::Bank => self.gap,
        };
        let over = land.0.saturating_sub(self.feet).clamp(-ONE, ONE) * ONE + land.1;
        let height = over.clamp(self.fraction - gap, self.fraction + gap);
        (self.feet + height.div_euclid(ONE), height.rem_euclid(ONE))
    }
}

/// The squared fine distance to a step, and its index. Of two equally near, the earlier wins.
type Nearest = (i32, u32);
const NONE: Nearest = (i32::MAX, 0);

impl Road {
    /// The sections of a region's columns, as far as the road has any. They do not depend on its heights.
    #[doc(hidden)]
    pub fn sections(&self, region: Region) -> Vec<Section> {
        let (first, level) = (column_of(region.first()), region.lod().level());
        let (shape, every) = (region.shape().xz().as_ivec2(), IVec3::Y * i32::MAX);
        let area = region.bounds().grown(every, every);
        let mut nearest = vec![NONE; shape.element_product() as usize];
        for step in self.steps_in(area) {
            let (at, radius) = (self.knots[step].step.at - first, self.knots[step].radius);
            let low = ((at - radius + (1 << level) - 1) >> level).max(IVec2::ZERO);
            let last = ((at + radius) >> level).min(shape - 1);
            for x in low.x..=last.x {
                for z in low.y..=last.y {
                    let own = &mut nearest[(x * shape.y + z) as usize];
                    *own = self.nearness(step, first + (IVec2::new(x, z) << level)).min(*own);
                }
            }
        }
        let found = (0..).zip(nearest).filter(|&(_, nearest)| nearest != NONE);
        let section = |(index, (_, step)): (i32, Nearest)| {
            self.section(
                first + (IVec2::new(index / shape.y, index % shape.y) << level),
                step as usize,
            )
        };
        found.filter_map(section).collect()
    }

    /// The section of one column.
    #[doc(hidden)]
    pub fn section_at(&self, x: i32, z: i32) -> Option<Section> {
        let at = IVec2::new(x, z);
        let reaches = |&step: &usize| {
            (self.knots[step].step.at - at).abs().max_element() <= self.knots[step].radius
        };
        let (_, step) = self
            .steps_in(shaft(at, 0))
            .filter(reaches)
            .map(|step| self.nearness(step, at))
            .min()?;
        self.section(at, step as usize)
    }

    /// The boxes of the buildings beside it, in which it changes nothing.
    #[doc(hidden)]
    pub fn spared(&self) -> &[GridBox] {
        &self.spared
    }

    /// The direction of a step in X and Z, with a length of about 256.
    #[doc(hidden)]
    pub fn heading(&self, step: usize) -> [i32; 2] {
        self.knots[step].step.along.into()
    }

    /// The height of a walker's feet in a column of the way.
    pub(crate) fn surface(&self, at: IVec2) -> Option<i32> {
        self.section_at(at.x, at.y).filter(|own| own.zone == Zone::Way).map(|own| own.feet)
    }

    fn steps_in(&self, area: GridBox) -> impl Iterator<Item = usize> {
        self.index
            .meeting(area)
            .flat_map(|part| part * PART..(part * PART + PART).min(self.knots.len()))
    }

    #[inline]
    fn nearness(&self, index: usize, at: IVec2) -> Nearest {
        let step = &self.knots[index].step;
        // A column of the path always goes by its own step, so it has exactly the path's height.
        let distance =
            if at == step.at { -1 } else { ((at - step.at) * ONE - step.offset).length_squared() };
        (distance, index as u32)
    }

    fn section(&self, at: IVec2, step: usize) -> Option<Section> {
        let (knot, y, half) = (&self.knots[step], self.path()[step].y, self.width * ONE / 2);
        let (mut aside, mut rise) = (0, 0);
        if at != knot.step.at {
            let from_line = (at - knot.step.at) * ONE - knot.step.offset;
            // The half unit gives a road of even width its last column on one side alone.
            let across = (2 * (from_line.dot(knot.step.along.perp()) / ONE) + 1).abs() / 2;
            // Beyond an end, the distance is that to the last point.
            aside = across.max(length(from_line) - 3 * ONE / 8);
            rise =
                (from_line.dot(knot.step.along) / ONE).clamp(-ONE / 2, ONE / 2) * knot.slope / ONE;
        }
        let (zone, gap) = match aside - half {
            gap @ ..0 => (Zone::Way, -gap),
            gap @ ..EDGE => (Zone::Edge, gap),
            gap if knot.kind.is_none() => (Zone::Bank, gap - EDGE),
            _ => return None,
        };
        let height = knot.fraction + rise;
        let (feet, fraction) = (y + height.div_euclid(ONE), height.rem_euclid(ONE));
        let heights = y - knot.below..y + knot.above + 1;
        Some(Section {
            at: at.into(),
            zone,
            gap,
            kind: knot.kind,
            feet,
            fraction,
            heights,
            pier: knot.pier,
            step,
            is_wide: self.width >= 3,
        })
    }
}
