//! Whether the terrain suits a piece.

use glam::IVec3;
use map_format::GridBox;
use struct_model::Ground;
use terrain_field::{Column, columns_at};

use super::{Growth, Node, holds};
use crate::{Grade, compile::Kind};

/// The most columns between probes of slope, and between probes of level or water alone.
const SLOPE_STRIDE: i32 = 4;
const STRIDE: i32 = 8;
/// The most probes along one side of a box. Those of a larger piece lie further apart.
const MAX_PROBES: usize = 65;
/// The work of one question to the terrain, which costs far more than a look at a box.
const PROBE_WORK: u64 = 16;
/// The deepest that the ground is cut or filled for a graded piece, at its probes.
const MAX_EARTHWORKS: i32 = 8;
/// The steepest that a graded piece ever is, in 256ths.
const GRADED_SLOPE: u32 = 128;
/// The most columns that are put to the terrain at once.
const BATCH: usize = 256;
/// Heights are cut this far from the start, which no piece reaches, so that no difference overflows.
const HEIGHT_LIMIT: i32 = 1 << 16;

impl Growth<'_> {
    /// A column's highest solid voxel, and its highest voxel of solid or water.
    fn tops(&self, x: i32, z: i32) -> (i32, i32) {
        self.tops_of(self.terrain.column(x, z))
    }

    fn tops_of(&self, column: Column) -> (i32, i32) {
        let middle = self.start.anchor.y;
        let cut = |top: i32| top.clamp(middle - HEIGHT_LIMIT, middle + HEIGHT_LIMIT);
        (cut(column.soil()), cut(column.water()))
    }

    /// The first free voxel of a draped piece in a point's column: over the profile, the ground or the water.
    pub(super) fn surface(&self, at: IVec3) -> i32 {
        match self.catalog.graded {
            true => self.grade().surface(at.x, at.z),
            false => self.tops(at.x, at.z).1 + 1,
        }
    }

    /// The height at which streets leave the start.
    pub(super) fn height_at_start(&self) -> i32 {
        let (kind, anchor) = (self.start_kind(), self.start.anchor);
        let levels = matches!(kind.own_ground.or(kind.shared_ground), Some(Ground::Level(_)));
        if self.catalog.graded && levels { anchor.y } else { self.tops(anchor.x, anchor.z).1 + 1 }
    }

    fn start_kind(&self) -> &Kind {
        &self.catalog.kinds[self.catalog.poses[self.start.pose].kind]
    }

    pub(super) fn grade(&self) -> &Grade {
        self.grade.get_or_init(|| {
            let plateau = (!self.start_kind().drapes).then_some(self.start.bounds);
            Grade::new(self.terrain, self.outer.union(self.start.bounds), self.flat, plateau)
        })
    }

    /// The node with what the terrain decides of it, unless the terrain rules it out.
    pub(super) fn stand(&mut self, mut node: Node) -> Option<Node> {
        let pose = &self.catalog.poses[node.pose];
        let kind = &self.catalog.kinds[pose.kind];
        let levels = matches!(node.ground, Some(Ground::Level(_)));
        if kind.drapes && self.catalog.graded {
            let can_grade = self.can_grade(kind, node.bounds);
            self.was_hemmed_in |= !can_grade;
            can_grade.then_some(())?;
        } else if levels || kind.max_slope.is_some() || kind.water_depth.is_some() {
            let [low, high] = self.probe(kind, &node)?;
            if kind.drapes {
                let (below, above) = (node.anchor.y - low, high - node.anchor.y);
                node.bounds = node.bounds.grown(IVec3::Y * below, IVec3::Y * above);
            }
        }
        if !holds(self.outer.union(self.start.bounds), node.bounds) {
            return None;
        }
        node.covered = self.covering(kind, &node)?;
        if !self.is_in_its_biomes(kind, &node)
            || self.suits.is_some_and(|suits| !suits(node.bounds))
        {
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

    /// Whether the ground under a graded piece can be cut and filled to the profile.
    fn can_grade(&mut self, kind: &Kind, bounds: GridBox) -> bool {
        let [low, high] = self.grade().range(bounds);
        let (outer, run) = (self.outer.union(self.start.bounds), bounds.size().x + bounds.size().z);
        let is_too_steep =
            |slope: u32| slope < GRADED_SLOPE && high.abs_diff(low) << 8 > slope * run;
        if low < outer.min().y || high > outer.end().y || kind.max_slope.is_some_and(is_too_steep) {
            return false;
        }
        let water_depth = kind.water_depth.clone().unwrap_or(0..=0);
        let (places, _) = lattice(bounds, SLOPE_STRIDE);
        let (mut all, mut holes) = (0, 0);
        for (&[x, z], column) in places.iter().zip(columns_at(self.terrain, &places)) {
            self.work += PROBE_WORK;
            let cut = column.water().saturating_sub(self.grade().surface(x, z) - 1);
            // A cutting in water would drown the street, and one beside a river would drain that.
            let is_wet = column.is_waterside() || column.water() > column.soil();
            let deepest = if is_wet { 0 } else { MAX_EARTHWORKS };
            if cut > deepest || !water_depth.contains(&column.water().abs_diff(column.soil())) {
                return false;
            }
            (all, holes) = (all + 1, holes + u32::from(cut < -MAX_EARTHWORKS));
        }
        // It may bridge a hole, but not run along in the air.
        4 * holes <= all
    }

    /// Whether a `cover` holds for a piece. It is `None` if one should and does not.
    fn covering(&mut self, kind: &Kind, node: &Node) -> Option<bool> {
        let parent = node.parent.map(|parent| self.nodes[parent as usize]);
        let of_whole = self.catalog.assembly.cover.filter(|_| parent.is_some());
        let Some(cover) = kind.piece.0.cover.or(of_whole) else { return Some(false) };
        if self.lies_under(node.bounds, cover) {
            return Some(true);
        }
        let ports = &self.catalog.poses[node.pose].ports;
        let leads_down = || ports.iter().any(|port| port.at.y < ports[node.port as usize].at.y);
        let is_way_down = parent.is_some_and(|parent| !parent.covered)
            && (self.catalog.names[kind.name].is_cap || leads_down());
        (is_way_down && kind.piece.0.cover.is_none()).then_some(false)
    }

    /// Whether every column of a box has at least `cover` voxels of ground over the box.
    fn lies_under(&mut self, bounds: GridBox, cover: u32) -> bool {
        let (min, last) = (bounds.min(), bounds.end().to_vec() - 1);
        let (terrain, least) = (self.terrain, last.y + cover as i32);
        let is_deep = |&[x, z]: &[i32; 2]| terrain.column(x, z).soil() >= least;
        // The work counts whether or not the terrain knows its range, so that no layout depends on that.
        self.work += u64::from(bounds.size().x) * u64::from(bounds.size().z);
        if terrain.top_range().is_some_and(|tops| *tops.start() >= least) {
            return true;
        }
        // A piece that fails mostly does so at a corner.
        if ![[min.x, min.z], [last.x, last.z]].iter().all(is_deep) {
            return false;
        }
        let columns = (min.x..=last.x).flat_map(|x| (min.z..=last.z).map(move |z| [x, z]));
        let columns: Vec<_> = columns.collect();
        let all_deep = |batch| columns_at(terrain, batch).all(|column| column.soil() >= least);
        columns.chunks(BATCH).all(all_deep)
    }

    fn is_in_its_biomes(&mut self, kind: &Kind, node: &Node) -> bool {
        let Some(biomes) = &kind.biomes else { return true };
        let (min, last) = (node.bounds.min().to_vec(), node.bounds.end().to_vec() - 1);
        let columns = [min, last, min.with_x(last.x), min.with_z(last.z), min + (last - min) / 2];
        self.work += 5 * PROBE_WORK;
        columns.into_iter().all(|at| {
            biomes.contains(&self.terrain.biome(at.with_y(node.anchor.y).into()).index().into())
        })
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
        let (places, len) = lattice(node.bounds, stride);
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
        let mut columns = columns_at(self.terrain, &places);
        for (i, row) in places.chunks(len).enumerate() {
            let mut before = None;
            for ((line, &[x, z]), column) in lines.iter_mut().zip(row).zip(&mut columns) {
                self.work += PROBE_WORK;
                let (soil, water) = self.tops_of(column);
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

/// The columns at which a box is probed, in rows along Z, and the length of a row.
fn lattice(bounds: GridBox, stride: i32) -> (Vec<[i32; 2]>, usize) {
    let [xs, zs] = [0, 2].map(|axis| probes(bounds, axis, stride));
    let len = zs.len();
    let mut places = Vec::with_capacity(xs.len() * len);
    xs.for_each(|x| places.extend(zs.clone().map(|z| [x, z])));
    (places, len.max(1))
}

/// Coordinates along one side of a box: both ends, the middle, and more at even gaps of at most `stride`.
fn probes(bounds: GridBox, axis: usize, stride: i32) -> impl ExactSizeIterator<Item = i32> + Clone {
    let (first, span) = (bounds.min().to_array()[axis], bounds.size()[axis] as i32 - 1);
    let even = 2 * ((span + 2 * stride - 1) / (2 * stride));
    let gaps = even.min(span).min(MAX_PROBES as i32 - 1);
    (0..gaps + 1).map(move |gap| first + span * gap / gaps.max(1))
}
