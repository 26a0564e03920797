//! The settings of meshing, and the order of its steps.

use std::sync::Arc;

use glam::UVec3;
use map_format::{Iso, Materials};

use crate::{
    Mesh, Meshes, Padded, cubes,
    looks::Looks,
    shapes, smooth,
    tile::{EMPTY, SIDE, Tile, union},
    water,
};

/// The share of light that reaches a vertex, by its occlusion.
const LIGHT: [f32; 4] = [1.0, 0.7, 0.5, 0.35];

/// How opaque voxels are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// As cubes, whose faces merge into rectangles.
    #[default]
    Cubes,
    /// As the surface on which the solid amount crosses the iso level. At full detail, full voxels keep
    /// their sharp edges, so a blocky house stays blocky on smooth ground.
    Smooth,
}

/// Turns padded chunks into triangles. It is cheap to clone, and threads can share one.
#[derive(Clone, Debug)]
pub struct Mesher {
    looks: Arc<Looks>,
    /// The looks with their shapes, which `looks` may have lost.
    shaped: Arc<Looks>,
    iso: Iso,
    style: Style,
    occlusion: bool,
    sea_level: Option<i32>,
}

impl Mesher {
    /// A mesher of cubes with occlusion. An id that `materials` lacks is an opaque cube.
    pub fn new(materials: &Materials, iso: Iso) -> Self {
        let looks = Arc::new(Looks::new(materials));
        Self {
            shaped: looks.clone(),
            looks,
            iso,
            style: Style::Cubes,
            occlusion: true,
            sea_level: None,
        }
    }

    /// Sets how opaque voxels are drawn.
    #[must_use]
    pub fn with_style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Sets whether the corners of cubes get [occlusion](Mesh::occlusion). Without it more faces merge.
    #[must_use]
    pub fn with_occlusion(self, occlusion: bool) -> Self {
        Self { occlusion, ..self }
    }

    /// Sets whether materials have their [shapes](map_format::Shape). Without, each is opaque and whole.
    #[must_use]
    pub fn with_shapes(self, shapes: bool) -> Self {
        let looks = if shapes { self.shaped.clone() } else { self.shaped.without_shapes().into() };
        Self { looks, ..self }
    }

    /// Sets the height of the sea's highest voxel, which keeps the sea level across detail levels. Without
    /// it, coarse water fills its whole cube, and so rises in steps with the distance.
    #[must_use]
    pub fn with_sea_level(self, sea_level: i32) -> Self {
        Self { sea_level: Some(sea_level), ..self }
    }

    /// The triangles of a chunk.
    pub fn mesh(&self, chunk: &Padded) -> Meshes {
        let mut meshes = Meshes::default();
        self.mesh_into(chunk, &mut meshes);
        meshes
    }

    /// Replaces `meshes` with the triangles of a chunk, and reuses their memory.
    pub fn mesh_into(&self, chunk: &Padded, meshes: &mut Meshes) {
        meshes.reset();
        let starts = |axis: usize| (0..chunk.region().shape()[axis]).step_by(SIDE);
        for x in starts(0) {
            for y in starts(1) {
                for z in starts(2) {
                    self.mesh_tile(&mut Tile::new(chunk, UVec3::new(x, y, z)), meshes);
                }
            }
        }
        if let Some(sea_level) = self.sea_level {
            water::lower_to_sea(chunk, sea_level, &mut meshes.water);
        }
    }

    /// The linear colour of each vertex: its material's, darkened by its occlusion. The fourth part is the
    /// opacity of the material's shape, which is 1 for liquid.
    pub fn colors<'a>(&'a self, mesh: &'a Mesh) -> impl ExactSizeIterator<Item = [f32; 4]> + 'a {
        mesh.materials.iter().zip(&mesh.occlusion).map(|(&material, &occlusion)| {
            let [red, green, blue, opacity] = self.looks.color(material);
            let light = LIGHT[usize::from(occlusion)];
            [red * light, green * light, blue * light, opacity]
        })
    }

    fn mesh_tile(&self, tile: &mut Tile, meshes: &mut Meshes) {
        tile.classify(&self.looks, self.iso);
        let is_smooth = self.style == Style::Smooth;
        if is_smooth {
            smooth::draw(tile, &self.looks, self.iso, self.occlusion, &mut meshes.solid);
        } else {
            cubes::draw(tile, &tile.opaque, &tile.opaque, self.occlusion, &mut meshes.solid);
        }
        if tile.has_special {
            // A smooth surface need not cover the face of a neighbour.
            let hiding = if is_smooth { &EMPTY } else { &tile.opaque };
            cubes::draw(tile, &tile.glass, &union(hiding, &tile.glass), false, &mut meshes.clear);
            shapes::draw(tile, &self.looks, hiding, meshes);
        }
        if tile.has_liquid || is_smooth {
            if let Some(sea_level) = self.sea_level.filter(|_| tile.padded.has_coarser_neighbour())
            {
                water::trim_border(tile, sea_level);
            }
            water::draw(tile, &self.looks, is_smooth, &mut meshes.water);
        }
    }
}
