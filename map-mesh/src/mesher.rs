//! The settings of meshing, and the order of its steps.

use std::{cell::Cell, sync::Arc};

use fearless_simd::Level;
use glam::UVec3;
use map_format::{Iso, Materials};

use crate::{
    Mesh, Meshes, Padded,
    classes::{Class, Classes},
    cubes,
    looks::Looks,
    mask::{EMPTY, Mask, SIDE},
    shapes,
    smooth::Net,
    tile::Tile,
    water::{self, Shore},
};

/// The share of light that reaches a vertex, by its occlusion.
const LIGHT: [f32; 4] = [1.0, 0.7, 0.5, 0.35];

/// A thread keeps no room for larger meshes than this from one call to the next.
const MAX_DRAFT_VERTICES: usize = 1 << 16;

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
    /// `None` runs the plain reference.
    level: Option<Level>,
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
            level: Some(map_format::simd::level()),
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

    /// Holds it to one SIMD level, or with `None` to the plain reference. All give the same triangles.
    #[doc(hidden)]
    #[must_use]
    pub fn with_simd(self, level: Option<Level>) -> Self {
        Self { level, ..self }
    }

    /// The triangles of a chunk.
    pub fn mesh(&self, chunk: &Padded) -> Meshes {
        thread_local! {
            static DRAFT: Cell<Meshes> = Cell::default();
        }
        // Lists that grow are moved many times and end up too large. A copy of finished ones is neither.
        let mut draft = DRAFT.take();
        self.mesh_into(chunk, &mut draft);
        if draft.iter().any(|(_, mesh)| mesh.positions.len() > MAX_DRAFT_VERTICES) {
            return draft;
        }
        let meshes = draft.clone();
        DRAFT.set(draft);
        meshes
    }

    /// Replaces `meshes` with the triangles of a chunk, and reuses their memory.
    pub fn mesh_into(&self, chunk: &Padded, meshes: &mut Meshes) {
        meshes.reset();
        let classes = Classes::new(self.level, &chunk.own().words, &self.looks, self.iso);
        if self.level.is_some() && classes.is_plain() {
            return;
        }
        let starts = |axis: usize| (0..chunk.region().shape()[axis]).step_by(SIDE);
        for x in starts(0) {
            for y in starts(1) {
                for z in starts(2) {
                    self.mesh_tile(
                        &Tile::new(chunk, &classes, self.level, UVec3::new(x, y, z)),
                        meshes,
                    );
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

    fn mesh_tile(&self, tile: &Tile, meshes: &mut Meshes) {
        let (looks, is_smooth) = (&*self.looks, self.style == Style::Smooth);
        let opaque = &mut Mask::new();
        tile.select(Class::Opaque, opaque);
        let shading = self.occlusion.then_some(&*opaque);
        if is_smooth {
            Net::new(tile, looks, self.iso, shading).draw(self.level, opaque, &mut meshes.solid);
        } else {
            cubes::draw(tile, opaque, [&*opaque; 2], shading, &mut meshes.solid);
        }

        let has_special = tile.classes.has(Class::Glass) || tile.classes.has(Class::Shaped);
        let has_shore = is_smooth && tile.classes.may_be_wet;
        if !(has_special || has_shore || tile.classes.has(Class::Liquid)) {
            return;
        }
        let [glass, shaped, liquid] = &mut [const { Mask::new() }; 3];
        tile.select(Class::Glass, glass);
        tile.select(Class::Shaped, shaped);
        tile.select(Class::Liquid, liquid);
        if has_special {
            // A smooth surface need not cover the face of a neighbour.
            let hiding = if is_smooth { &EMPTY } else { &*opaque };
            let mut around_glass = hiding.clone();
            around_glass.include(glass);
            cubes::draw(tile, glass, [&around_glass; 2], None, &mut meshes.clear);
            shapes::draw(tile, looks, shaped, hiding, meshes);
        }

        if let Some(sea_level) = self.sea_level.filter(|_| tile.padded.has_coarser_neighbour()) {
            water::trim_border(tile, liquid, sea_level);
        }
        // A lily pad leaves the surface under it in sight, while seaweed has no walls of water around it.
        let (covering, dense) = (glass, shaped);
        covering.include(opaque);
        covering.include(liquid);
        dense.include(covering);
        if !liquid.is_empty() {
            cubes::draw(tile, liquid, [dense, covering], None, &mut meshes.water);
        }
        if has_shore {
            Shore { tile, looks, opaque, liquid }.draw(covering, &mut meshes.water);
        }
    }
}
