//! Whether the terrain suits a piece.

use glam::IVec3;
use map_format::GridBox;
use struct_model::Ground;

use super::{Growth, Node, holds};
use crate::compile::Kind;

/// The most columns between probes of slope, and between probes of level or water alone.
const SLOPE_STRIDE: i32 = 4;
const STRIDE: i32 = 8;
/// The most probes along one side of a box. Those of a larger piece lie further apart.
const MAX_PROBES: usize = 65;
/// The work of one question to the terrain, which costs far more than a look at a box.
const PROBE_WORK: u64 = 16;
/// Heights are cut this far from the start, which no piece reaches, so that no difference overflows.
const HEIGHT_LIMIT: i32 = 1 << 16;

impl Growth<'_> {
    /// A column's highest solid voxel, and its highest voxel of solid or water.
    fn tops(&self, x: i32, z: i32) -> (i32, i32) {
        let (column, middle) = (self.terrain.column(x, z), self.start.anchor.y);
        let cut = |top: i32| top.clamp(middle - HEIGHT_LIMIT, middle + HEIGHT_LIMIT);
        (cut(column.soil()), cut(column.water()))
    }

    /// The first free voxel over the ground or the water of a point's column.
    pub(super) fn surface(&self, at: IVec3) -> i32 {
        self.tops(at.x, at.z).1 + 1
    }

    /// The node with what the terrain decides of it, unless the terrain rules it out.
    pub(super) fn stand(&mut self, mut node: Node) -> Option<Node> {
        let pose = &self.catalog.poses[node.pose];
        let kind = &self.catalog.kinds[pose.kind];
        let levels = matches!(node.ground, Some(Ground::Level(_)));
        if levels || kind.max_slope.is_some() || kind.water_depth.is_some() {
            let [low, high] = self.probe(kind, &node)?;
            if kind.drapes {
                let (below, above) = (node.anchor.y - low, high - node.anchor.y);
                node.bounds = node.bounds.grown(IVec3::Y * below, IVec3::Y * above);
            }
        }
        if !holds(self.outer.union(self.start.bounds), node.bounds) {
            return None;
        }
        let world = |offset| node.anchor + pose.orientation.turn_offset(offset);
        let iso = self.catalog.iso;
        for (check, material) in &kind.checks {
            self.work += PROBE_WORK;
            if !check.passes(self.terrain.word(world(check.at()).into()), iso, *material) {
                return None;
            }
        }
        let mut foundation = 0;
        for foot in self.catalog.shapes[pose.shape].feet.iter().map(|&foot| world(foot)) {
            let is_ground = |gap: &i32| match foot - IVec3::Y * (gap + 1) {
                under if levels => under.y < node.level,
                under => self.terrain.word(under.into()).is_solid(iso),
            };
            let gap = (0..=kind.foundation_depth).find(is_ground);
            self.work += PROBE_WORK * (gap.unwrap_or(kind.foundation_depth) as u64 + 1);
            foundation = foundation.max(gap?);
        }
        node.foundation = foundation;
        if kind.carves {
            let (soil, water) = self.tops(node.anchor.x, node.anchor.z);
            node.flood = (water > soil).then_some(water);
        }
        Some(node)
    }

    /// The lowest and highest surface under a piece, if every probe passes its limits.
    fn probe(&mut self, kind: &Kind, node: &Node) -> Option<[i32; 2]> {
        let max_change = match node.ground {
            Some(Ground::Level(level)) => Some(level.max_change()),
            _ => None,
        };
        let must_be_dry = kind.drapes || max_change.is_some();
        let water_depth = kind.water_depth.clone().or(must_be_dry.then_some(0..=0));
        let stride = if kind.max_slope.is_some() { SLOPE_STRIDE } else { STRIDE };
        let [xs, zs] = [0, 2].map(|axis| probes(node.bounds, axis, stride));
        let too_steep = |(from, height): (i32, i32), to: i32, top: i32| {
            let rise = u64::from(top.abs_diff(height)) << 8;
            // Ground is made of whole voxels, so even the gentlest slope has steps of one.
            let allowed =
                |slope| (u64::from(slope) * (to - from) as u64).max(u64::from(slope > 0) << 8);
            kind.max_slope.is_some_and(|slope| rise > allowed(slope))
        };

        // The X and the height of the last probe on each line along X.
        let mut lines = [(0, 0); MAX_PROBES];
        let mut range = [i32::MAX, i32::MIN];
        for (i, x) in xs.enumerate() {
            let mut before = None;
            for (line, z) in lines.iter_mut().zip(zs.clone()) {
                self.work += PROBE_WORK;
                let (soil, water) = self.tops(x, z);
                let top = if kind.drapes { water } else { soil };
                if water_depth.as_ref().is_some_and(|depth| !depth.contains(&water.abs_diff(soil)))
                    || max_change.is_some_and(|most| soil.abs_diff(node.level - 1) > most)
                    || before.is_some_and(|before| too_steep(before, z, top))
                    || (i > 0 && too_steep(*line, x, top))
                {
                    return None;
                }
                (*line, before) = ((x, top), Some((z, top)));
                range = [range[0].min(water + 1), range[1].max(water + 1)];
            }
        }
        Some(range)
    }
}

/// Coordinates along one side of a box: both ends, the middle, and more at even gaps of at most `stride`.
fn probes(bounds: GridBox, axis: usize, stride: i32) -> impl Iterator<Item = i32> + Clone {
    let (first, span) = (bounds.min().to_array()[axis], bounds.size()[axis] as i32 - 1);
    let even = 2 * ((span + 2 * stride - 1) / (2 * stride));
    let gaps = even.min(span).min(MAX_PROBES as i32 - 1);
    (0..=gaps).map(move |gap| first + span * gap / gaps.max(1))
}
