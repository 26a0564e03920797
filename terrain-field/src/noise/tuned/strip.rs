//! The profiles of 16 columns at once.

use fearless_simd::{i32x16, prelude::*, u32x16};

use super::octaves::Octaves;
use crate::{
    Column,
    noise::profile::{OCTAVES, Settings, shape},
};

pub(super) const LANES: usize = 16;

/// The profiles of 16 columns, field by field. Materials are shifted to their place in a word.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Strip {
    pub(super) ground: [i32; LANES],
    pub(super) middles: [[i32; LANES]; 3],
    pub(super) radii: [[i32; LANES]; 3],
    pub(super) rock_line: [i32; LANES],
    pub(super) dry_line: [i32; LANES],
    pub(super) cover: [i32; LANES],
    pub(super) subsoil: [i32; LANES],
    pub(super) biome: [i32; LANES],
}

impl Strip {
    /// The twin of `terrain_profile`.
    #[inline(always)]
    pub(super) fn fill<S: Simd>(
        &mut self,
        settings: &Settings,
        octaves: &Octaves,
        x: u32x16<S>,
        z: u32x16<S>,
    ) {
        let mut noises = [[0; LANES]; OCTAVES];
        octaves.at_columns(x, z, &mut noises);
        // The compiler turns this loop into vector code, since `shape` has no branches.
        for lane in 0..LANES {
            let mut column = [0; OCTAVES];
            for (value, values) in column.iter_mut().zip(&noises) {
                *value = values[lane];
            }
            let profile = shape(settings, column);
            self.ground[lane] = profile.ground;
            for hollow in 0..3 {
                self.middles[hollow][lane] = profile.middles[hollow];
                self.radii[hollow][lane] = profile.radii[hollow];
            }
            self.rock_line[lane] = profile.rock_line;
            self.dry_line[lane] = profile.dry_line;
            self.cover[lane] = profile.cover << 16;
            self.subsoil[lane] = profile.subsoil << 16;
            self.biome[lane] = profile.biome;
        }
    }

    /// The twin of `column_of`.
    #[inline(always)]
    pub(super) fn tops<S: Simd>(&self, simd: S, sea: i32) -> impl Iterator<Item = Column> {
        let soil = self.floor_from(i32x16::from_slice(simd, &self.ground) >> 8);
        let rock = self.floor_from(soil.min(i32x16::from_slice(simd, &self.rock_line)));
        let (soil, rock) = ((soil + sea).to_array(), (rock + sea).to_array());
        (0..LANES).map(move |lane| Column::new(soil[lane]).with_rock(rock[lane]).with_water(sea))
    }

    #[inline(always)]
    fn floor_from<S: Simd>(&self, mut y: i32x16<S>) -> i32x16<S> {
        for hollow in [0, 1, 0] {
            let middle = i32x16::from_slice(y.simd, &self.middles[hollow]);
            let radius = i32x16::from_slice(y.simd, &self.radii[hollow]);
            y = ((y << 8) - middle).abs().simd_lt(radius).select((middle - radius) >> 8, y);
        }
        y
    }
}
