//! Liquid has the faces of cubes in every style, which keeps it level. This fits it to banks and to the sea.

use glam::{IVec3, UVec3};
use map_format::{Lod, Material};

use crate::{
    Mesh, Padded,
    looks::Looks,
    mask::{At, Mask, Rows, ones},
    merge::Patches,
    occlusion::Occlusion,
    side::Side,
    tile::Tile,
};

/// The liquid beside smooth ground, which falls short of its cubes and would leave a gap.
pub(crate) struct Shore<'a> {
    pub(crate) tile: &'a Tile<'a>,
    pub(crate) looks: &'a Looks,
    pub(crate) opaque: &'a Mask,
    pub(crate) liquid: &'a Mask,
}

impl Shore<'_> {
    /// Carries the surface on into the banks. The samples of `covering` hide the liquid under them.
    pub(crate) fn draw(&self, covering: &Mask, mesh: &mut Mesh) {
        let (tile, surface) = (self.tile, self.surface(covering));
        let material = |at| self.material(&surface, at);
        let (layers, mut banks) = (tile.layers(Side::UP), Rows::default());
        let (ys, zs) = ((1 << layers.end) - (1 << layers.start), (2 << tile.shape[2]) - 2);
        for x in 1..=tile.shape[0] {
            let near = surface.used(x - 1) | surface.used(x) | surface.used(x + 1);
            banks.extend(x, near & ys, |y| {
                let beside = surface.row(x - 1, y) | surface.row(x, y) | surface.row(x + 1, y);
                let solid = self.opaque.row(x, y) & (beside << 1 | beside | beside >> 1) & zs;
                ones(solid).filter(|&z| material([x, y, z]).is_some()).map(|z| 1 << z).sum()
            });
        }
        if !banks.is_empty() {
            let look = |at| (material(at).unwrap_or_default(), Occlusion::default());
            Patches::default().draw(tile, Side::UP, &banks, mesh, look);
        }
    }

    /// The uncovered samples that hold any liquid. In shallows they are mostly solid.
    fn surface(&self, covering: &Mask) -> Mask {
        let (tile, mut surface) = (self.tile, Mask::new());
        for x in 0..tile.shape[0] + 2 {
            let exposed = covering.used(x) & !(covering.full(x) >> 1);
            for y in ones(exposed & ((2 << tile.shape[1]) - 1)) {
                let open = !covering.row(x, y + 1);
                let wet = |z| u64::from(tile.word([x, y, z]).liquid() > 0) << z;
                let shallows: u64 = ones(self.opaque.row(x, y) & open).map(wet).sum();
                let bits = self.liquid.row(x, y) & open | shallows;
                if bits != 0 {
                    surface.insert(x, y, bits);
                }
            }
        }
        surface
    }

    /// The liquid that goes on into a solid sample by the surface, if any should.
    fn material(&self, surface: &Mask, [x, y, z]: At) -> Option<Material> {
        let tile = self.tile;
        // The top of a blocky quay would lie in the water's plane, and flicker.
        let is_quay = tile.word([x, y, z]).solid() == u8::MAX && !self.opaque.has([x, y + 1, z]);
        if is_quay && tile.padded.region().lod() == Lod::FULL {
            return None;
        }
        let mut around = (0..9).map(|i| [x + i / 3 - 1, y, z + i % 3 - 1]);
        let liquid = around.find(|&at| surface.has(at) && self.liquid.has(at));
        // A word has only the material of its solid part.
        liquid.map(|at| tile.word(at).material()).or(self.looks.water)
    }
}

/// Takes out of the border what a coarser neighbour's samples of the sea repeat above its level.
/// The layer under the chunk stays, since this chunk draws its top.
pub(crate) fn trim_border(tile: &Tile, liquid: &mut Mask, sea_level: i32) {
    let region = tile.padded.region();
    for x in 0..tile.shape[0] + 2 {
        for y in 1..tile.shape[1] + 2 {
            let height = (tile.offset.y as i32 + y as i32 - 1) * region.lod().step();
            let height = region.first().y + height;
            for z in ones(if height > sea_level { liquid.row(x, y) } else { 0 }) {
                let index = tile.offset + UVec3::new(x as u32, y as u32, z as u32);
                let chunk = IVec3::from(index.cmpgt(region.shape()))
                    - IVec3::from(index.cmpeq(UVec3::ZERO));
                if height & -tile.padded.level(chunk).step() <= sea_level {
                    liquid.remove([x, y, z]);
                }
            }
        }
    }
}

/// Lowers the top of the coarse cubes that hold the sea's highest voxel to the top of that voxel.
pub(crate) fn lower_to_sea(chunk: &Padded, sea_level: i32, mesh: &mut Mesh) {
    let region = chunk.region();
    let top = i64::from(sea_level) + 1 - i64::from(region.first().y);
    // The finer chunk draws the plane between two, so the cubes may be those of the chunk below.
    let below = if top < 0 { chunk.level(IVec3::NEG_Y) } else { Lod::FULL };
    let step = i64::from(region.lod().max(below).step());
    let coarse_top = (top + step - 1) & -step;
    for [_, y, _] in &mut mesh.positions {
        if *y == coarse_top as f32 {
            *y = top as f32;
        }
    }
}
