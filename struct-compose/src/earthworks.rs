//! Cuts and fills the ground to meet a graded layout's profile.
//!
//! ```text
//!   ‾‾--_                    Under a draped piece the ground is at the profile. Beside it, the ground may lie
//!        \_street_           one voxel further from the profile with each step, so it stands in banks.
//!                 \__--‾
//! ```

use std::ops::Range;

use glam::IVec3;
use map_format::{GridBox, GridPos, Iso, Material, Word};
use struct_assemble::{Grade, PieceLayout};
use struct_model::{Ground, Voxel};
use terrain_field::{Column, Terrain, columns_at};

use crate::samples::Samples;

/// The gap of a column that no draped piece is near.
const FAR: i32 = i32::MAX;
/// The voxels above a surface that can hold some of its solid.
pub(crate) const SHELL: i32 = 2;
/// What the solid amount of a new surface loses with each voxel upward.
const RAMP: i32 = 128;

/// Hands each sample of a region that the earthworks change to `put`.
pub(crate) fn dig(
    layout: &PieceLayout,
    terrain: &dyn Terrain,
    (region, iso): (&Samples, Iso),
    mut put: impl FnMut(IVec3, Word),
) {
    let Some(grade) = layout.grade() else { return };
    let (bounds, step) = (region.bounds(), region.rise());
    let mut works = Vec::new();
    for ([x, z], gap) in gaps(layout, region) {
        let (surface, fraction) = grade.finely(x, z);
        let low = bounds.min().y.max(surface - Grade::REACH);
        let end = bounds.end().y.min(surface + Grade::REACH);
        works.extend((low < end).then_some(([x, z], gap, (surface - 1, fraction), low..end)));
    }
    let places: Vec<_> = works.iter().map(|work| work.0).collect();
    let columns = columns_at(terrain, &places);
    for (([x, z], gap, (street, fraction), heights), column) in works.into_iter().zip(columns) {
        let (old, is_wet) = (column.soil(), column.water() > column.soil());
        let new = old.clamp(street - gap, street + gap);
        let is_hole = old < street - Grade::REACH;
        // Water keeps its bed and its banks. A hole is bridged, by the street alone.
        if new == old || is_wet || (gap > 0 && (is_hole || column.is_waterside())) {
            continue;
        }
        let heap = Heap::new(column, (new, fraction), is_hole);
        let (low, end) =
            (heap.heights().start.max(heights.start), heap.heights().end.min(heights.end));
        let first = low + (low.wrapping_neg() & (step - 1));
        if first >= end {
            continue;
        }
        let heap = heap.of_land(terrain, [x, z], iso);
        for y in (first..end).step_by(step as usize) {
            put(IVec3::new(x, y, z), Voxel::forced(heap.word(y, iso)).word());
        }
    }
}

/// A column whose surface is moved, under a street or a road or beside one.
pub(crate) struct Heap {
    /// Its highest solid voxel, before and after.
    old: i32,
    new: i32,
    fraction: i32,
    /// Whether it is two voxels thick, and not filled down to the old surface.
    is_slab: bool,
    /// Under the top voxel, and in it.
    materials: [Material; 2],
}

impl Heap {
    /// One that has no materials yet, since those cost a look at the terrain.
    pub(crate) fn new(column: Column, (new, fraction): (i32, i32), is_slab: bool) -> Self {
        Self { old: column.soil(), new, fraction, is_slab, materials: [Material::AIR; 2] }
    }

    /// The old column's two top layers make the new one.
    pub(crate) fn of_land(self, terrain: &dyn Terrain, [x, z]: [i32; 2], iso: Iso) -> Self {
        let mut layers = [Word::AIR; 2];
        terrain.fill_column(GridPos::new(x, self.old - 1, z), &mut layers);
        let materials =
            layers.map(|word| if word.is_solid(iso) { word } else { layers[1] }.material());
        Self { materials, ..self }
    }

    pub(crate) fn topped(self, top: Material) -> Self {
        Self { materials: [self.materials[0], top], ..self }
    }

    /// The voxels that change.
    pub(crate) fn heights(&self) -> Range<i32> {
        let low = if self.is_slab { self.new - 1 } else { self.old.min(self.new - 1) };
        low..self.old.max(self.new) + SHELL + 1
    }

    pub(crate) fn word(&self, y: i32, iso: Iso) -> Word {
        ramp(y - self.new, self.fraction, iso, self.materials)
    }
}

/// The word that lies `over` voxels above the top voxel of a new surface, whose amounts make it smooth in a mesh.
pub(crate) fn ramp(over: i32, fraction: i32, iso: Iso, [under, top]: [Material; 2]) -> Word {
    let amount = i32::from(iso.level()) + (((fraction - over * 256) * RAMP) >> 8);
    let material = match over {
        ..0 => under,
        0 => top,
        _ => Material::AIR,
    };
    Word::dry(amount.clamp(0, 255) as u8, material)
}

/// The region's columns that have earthworks, each with its distance from the nearest draped piece.
fn gaps(layout: &PieceLayout, region: &Samples) -> impl Iterator<Item = ([i32; 2], i32)> + use<> {
    let (first, level, row) = (region.first(), region.lod().level(), region.shape().z as usize);
    let every_height = |bounds: GridBox, by: i32| {
        let (min, end) = (bounds.min().to_vec() - by, bounds.end().to_vec() + by);
        GridBox::from_corners(min.with_y(i32::MIN), end.with_y(i32::MAX))
    };
    let mut gaps = vec![FAR; region.shape().x as usize * row];
    let mut visit = |area: GridBox, change: &dyn Fn(IVec3, i32) -> i32| {
        let Some(part) = region.clipped(area) else { return };
        let (min, end, step) = (part.first(), part.bounds().end(), 1 << level);
        for x in (min.x..end.x).step_by(step) {
            for z in (min.z..end.z).step_by(step) {
                let gap = &mut gaps
                    [((x - first.x) >> level) as usize * row + ((z - first.z) >> level) as usize];
                *gap = change(IVec3::new(x, 0, z), *gap);
            }
        }
    };
    // A column's fate must not depend on the heights that were asked for.
    let pieces = layout.pieces_in(every_height(region.bounds(), 0));
    for piece in pieces.clone().filter(|piece| piece.piece().drapes()) {
        let (min, last) = (piece.bounds().min().to_vec(), piece.bounds().end().to_vec() - 1);
        let nearer =
            |at: IVec3, gap: i32| (at - at.clamp(min, last)).with_y(0).abs().max_element().min(gap);
        visit(every_height(piece.bounds(), Grade::BANK), &nearer);
    }
    // A building keeps the level ground that it has made.
    for piece in pieces.filter(|piece| matches!(piece.ground(), Some((Ground::Level(_), _)))) {
        visit(every_height(piece.bounds(), 0), &|_, _| FAR);
    }
    let place = move |index: usize| {
        [first.x + (((index / row) as i32) << level), first.z + (((index % row) as i32) << level)]
    };
    gaps.into_iter().enumerate().filter(|&(_, gap)| gap != FAR).map(move |(i, gap)| (place(i), gap))
}
