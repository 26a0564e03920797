//! Spares a search from asking the terrain about a column twice.
//!
//! Layouts that are tried a column apart probe much the same land, and probing is most of their cost.

use std::{ops::RangeInclusive, sync::OnceLock};

use glam::IVec3;
use map_format::{GridPos, Word};
use terrain_field::{Biome, Column, Terrain};

/// The columns along a tile, and the tiles along the square that is remembered. Full, it takes 20 MiB.
const SIDE: usize = 32;

type Tile = Box<[OnceLock<Column>]>;

/// A terrain that keeps the columns around one place, as they are asked for.
pub(super) struct Remembered<'a> {
    terrain: &'a dyn Terrain,
    corner: IVec3,
    tiles: Box<[OnceLock<Tile>]>,
}

fn square<T>() -> Box<[OnceLock<T>]> {
    (0..SIDE * SIDE).map(|_| OnceLock::new()).collect()
}

impl<'a> Remembered<'a> {
    pub(super) fn around(terrain: &'a dyn Terrain, center: IVec3) -> Self {
        Self { terrain, corner: center - (SIDE * SIDE / 2) as i32, tiles: square() }
    }
}

/// It has only what assembling asks of a terrain.
impl Terrain for Remembered<'_> {
    fn column(&self, x: i32, z: i32) -> Column {
        let [i, j] = [x.wrapping_sub(self.corner.x), z.wrapping_sub(self.corner.z)]
            .map(|offset| offset.cast_unsigned() as usize);
        if i.max(j) >= SIDE * SIDE {
            return self.terrain.column(x, z);
        }
        let tile = self.tiles[i / SIDE * SIDE + j / SIDE].get_or_init(square);
        *tile[i % SIDE * SIDE + j % SIDE].get_or_init(|| self.terrain.column(x, z))
    }

    fn word(&self, at: GridPos) -> Word {
        self.terrain.word(at)
    }

    fn biome(&self, at: GridPos) -> Biome {
        self.terrain.biome(at)
    }

    fn scattered(&self, at: &[[i32; 2]]) -> Option<Vec<(Column, Biome)>> {
        self.terrain.scattered(at)
    }

    fn top_range(&self) -> Option<RangeInclusive<i32>> {
        self.terrain.top_range()
    }
}
