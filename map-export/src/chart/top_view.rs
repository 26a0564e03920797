//! A stamp as it looks from above.

use glam::{DVec2, UVec2, Vec3, Vec3Swizzles};
use map_format::{Iso, Material};
use struct_model::{Orientation, Stamp};

use super::ink::{from_bytes, to_bytes};

/// The lit colour of each column's highest voxel.
pub struct TopView {
    pub(super) size: UVec2,
    /// Row by row along Z.
    colors: Vec<Option<[u8; 3]>>,
}

impl TopView {
    /// A turned stamp. `color` gives the sRGB colour of each of its own material ids.
    pub fn new(stamp: &Stamp, turn: Orientation, color: impl Fn(Material) -> [u8; 3]) -> Self {
        let size = turn.turn_size(stamp.size()).xz();
        let row = size.y as usize;
        let mut tops = vec![None; size.x as usize * row];
        for (at, voxel) in stamp.voxels() {
            let (at, word) = (turn.turn_voxel(at, stamp.size()), voxel.word());
            if word.density() >= Iso::DEFAULT.level() {
                let top = &mut tops[at.x as usize * row + at.z as usize];
                *top = Some((at.y, word.material())).max(*top);
            }
        }
        let lit = |index: usize| {
            let (height, material) = tops[index]?;
            // What rises from its neighbour to the north-west faces the sun.
            let before = index.checked_sub(row + 1).filter(|_| !index.is_multiple_of(row));
            let rise = before.and_then(|before| tops[before]).map_or(1, |top| height - top.0);
            Some(to_bytes(from_bytes(color(material)) * (0.95 + 0.09 * rise.clamp(-3, 2) as f32)))
        };
        Self { size, colors: (0..tops.len()).map(lit).collect() }
    }

    /// The colour at a point from its lowest corner, if a voxel is there.
    pub(super) fn color(&self, at: DVec2) -> Option<Vec3> {
        let column = at.as_uvec2();
        let is_inside = at.min_element() >= 0.0 && column.cmplt(self.size).all();
        let index =
            is_inside.then(|| column.x as usize * self.size.y as usize + column.y as usize)?;
        self.colors[index].map(from_bytes)
    }

    pub(super) fn mean_color(&self) -> Vec3 {
        let colors = self.colors.iter().flatten().map(|&color| from_bytes(color));
        colors.clone().sum::<Vec3>() / colors.count().max(1) as f32
    }
}
