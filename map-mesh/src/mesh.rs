//! What meshing gives.

use map_format::Material;

/// The two ways to cut a quad into triangles: from its first corner, and from its second.
pub(crate) const CUTS: [[u32; 6]; 2] = [[0, 1, 2, 0, 2, 3], [1, 2, 3, 1, 3, 0]];

/// Indexed triangles, with one list for each attribute of a vertex.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<[f32; 3]>,
    pub(crate) normals: Vec<[f32; 3]>,
    pub(crate) materials: Vec<Material>,
    pub(crate) occlusion: Vec<u8>,
    pub(crate) indices: Vec<u32>,
}

impl Mesh {
    /// Where each vertex lies, from the chunk's first sample. A unit is one voxel of full detail, at every
    /// detail level.
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.positions
    }

    /// Each vertex's outward direction, of length 1.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// Each vertex's material. On a smooth surface, those of one triangle may differ.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// How hemmed in each vertex is by the cubes around it: from 0 in the open to 3 in a corner.
    pub fn occlusion(&self) -> &[u8] {
        &self.occlusion
    }

    /// Three vertices for each triangle, counter-clockwise as seen from outside.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// Whether it has no triangle.
    pub fn is_empty(&self) -> bool {
        self.indices.is_empty()
    }

    /// Adds quads that all look one way. It makes room first, so that its loop has nothing to check.
    #[inline(always)]
    pub(crate) fn push_quads<T>(&mut self, all: &[T], normal: [f32; 3], quad: impl Fn(&T) -> Quad) {
        let (first, count) = (self.positions.len() as u32, all.len());
        let positions = room::<_, 4>(&mut self.positions, count);
        self.normals.resize(self.normals.len() + 4 * count, normal);
        let materials = room::<_, 4>(&mut self.materials, count);
        let occlusions = room::<_, 4>(&mut self.occlusion, count);
        let indices = room::<_, 6>(&mut self.indices, count);
        for index in 0..count {
            let Quad { corners, material, occlusion } = quad(&all[index]);
            positions[index] = corners;
            (materials[index], occlusions[index]) = ([material; 4], occlusion);
            // The cut joins the lighter pair of corners. Otherwise one dark corner would streak across.
            let [a, b, c, d] = occlusion;
            let mut order = CUTS[usize::from(a + c > b + d)];
            for corner in &mut order {
                *corner += first + 4 * index as u32;
            }
            indices[index] = order;
        }
    }

    #[inline]
    pub(crate) fn push_vertex(
        &mut self,
        position: [f32; 3],
        normal: [f32; 3],
        material: Material,
        occlusion: u8,
    ) -> u32 {
        self.positions.push(position);
        self.normals.push(normal);
        self.materials.push(material);
        self.occlusion.push(occlusion);
        self.positions.len() as u32 - 1
    }

    /// Drops vertices from the end, or adds blank ones.
    pub(crate) fn set_vertex_count(&mut self, count: usize) {
        self.positions.resize(count, [0.0; 3]);
        self.normals.resize(count, [0.0; 3]);
        self.materials.resize(count, Material::AIR);
        self.occlusion.resize(count, 0);
    }

    fn clear(&mut self) {
        self.set_vertex_count(0);
        self.indices.clear();
    }
}

/// A flat face, whose corners run counter-clockwise.
#[derive(Clone, Copy)]
pub(crate) struct Quad {
    pub(crate) corners: [[f32; 3]; 4],
    pub(crate) material: Material,
    pub(crate) occlusion: [u8; 4],
}

/// Adds some groups of `N` blanks to a list.
#[inline(always)]
fn room<T: Copy + Default, const N: usize>(list: &mut Vec<T>, groups: usize) -> &mut [[T; N]] {
    let old = list.len();
    list.resize(old + N * groups, T::default());
    &mut list[old..].as_chunks_mut().0[..groups]
}

/// The meshes of a chunk that a renderer draws apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Pass {
    /// What is solid and opaque.
    Solid,
    /// What is solid and lets light through, such as glass and ice.
    Clear,
    /// Liquid of any material.
    Water,
}

impl Pass {
    /// `solid`, `clear` or `water`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solid => "solid",
            Self::Clear => "clear",
            Self::Water => "water",
        }
    }
}

/// One chunk's triangles, in a mesh for each [`Pass`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Meshes {
    pub(crate) solid: Mesh,
    pub(crate) clear: Mesh,
    pub(crate) water: Mesh,
}

impl Meshes {
    /// The mesh of [`Pass::Solid`].
    pub fn solid(&self) -> &Mesh {
        &self.solid
    }

    /// The mesh of [`Pass::Clear`].
    pub fn clear(&self) -> &Mesh {
        &self.clear
    }

    /// The mesh of [`Pass::Water`].
    pub fn water(&self) -> &Mesh {
        &self.water
    }

    /// The meshes that are not empty, with the opaque one first.
    pub fn iter(&self) -> impl Iterator<Item = (Pass, &Mesh)> {
        [(Pass::Solid, &self.solid), (Pass::Clear, &self.clear), (Pass::Water, &self.water)]
            .into_iter()
            .filter(|(_, mesh)| !mesh.is_empty())
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    pub(crate) fn reset(&mut self) {
        [&mut self.solid, &mut self.clear, &mut self.water].into_iter().for_each(Mesh::clear);
    }
}
