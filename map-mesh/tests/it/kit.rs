//! What the suites share.

use std::collections::HashMap;

use chunk_hash::{Chunk, ChunkSize, ChunkTable};
use glam::{IVec3, Vec3};
use map_format::{GridBox, GridPos, Iso, Lod, Material, Materials, Region, Word};
use map_mesh::{Mesh, Mesher, Meshes, Padded};

pub(crate) const ISO: Iso = Iso::DEFAULT;
const NAMES: [&str; 6] =
    ["stone", "water", "minecraft:glass", "minecraft:oak_slab[type=bottom]", "grass", "lava"];
pub(crate) const STONE: Material = Material::from_bits(1);
pub(crate) const WATER: Material = Material::from_bits(2);
pub(crate) const GLASS: Material = Material::from_bits(3);
pub(crate) const SLAB: Material = Material::from_bits(4);
pub(crate) const GRASS: Material = Material::from_bits(5);
pub(crate) const LAVA: Material = Material::from_bits(6);

pub(crate) fn materials() -> Materials {
    let mut materials = Materials::new();
    NAMES.iter().for_each(|name| _ = materials.intern(name, [255, 0, 255]).unwrap());
    materials
}

pub(crate) fn mesher() -> Mesher {
    Mesher::new(&materials(), ISO)
}

/// The word of stone ground that lies `depth` voxels under the surface.
pub(crate) fn ground(depth: f32) -> Word {
    Word::dry((127.5 + depth * 12.0).round() as u8, STONE)
}

/// Meshes a box at the origin.
pub(crate) fn mesh(mesher: &Mesher, size: [u32; 3], word: impl Fn(GridPos) -> Word) -> Meshes {
    mesher.mesh(&Padded::from_fn(Region::full([0; 3], size).unwrap(), word).unwrap())
}

/// A cube of chunks, and a shell of their neighbours.
pub(crate) struct Land {
    pub(crate) table: ChunkTable,
    /// The positions of the chunks within the shell.
    pub(crate) inner: GridBox,
}

impl Land {
    pub(crate) fn new(
        side: u32,
        inner: GridBox,
        mut level: impl FnMut(GridPos) -> u32,
        word: impl Fn(GridPos) -> Word,
    ) -> Self {
        let size = ChunkSize::new(side).unwrap();
        let mut table = ChunkTable::new(size, [3; 3]).unwrap();
        for at in inner.grown(IVec3::ONE, IVec3::ONE).positions() {
            let (pos, lod) = (at.to_vec().into(), Lod::new(level(at)).unwrap());
            // Beyond the world's edge there is no chunk.
            let Ok(region) = size.region(pos, lod) else { continue };
            let words = region.positions().map(&word).collect();
            _ = table.insert(Chunk::from_words(size, pos, lod, words).unwrap()).unwrap();
        }
        Self { table, inner }
    }

    /// The triangles of one mesh of every inner chunk.
    pub(crate) fn triangles(&self, mesher: &Mesher, which: fn(&Meshes) -> &Mesh) -> Vec<Triangle> {
        let of_chunk = |at: GridPos| {
            let chunk = Padded::copy(&self.table, at.to_vec().into()).unwrap();
            triangles(which(&mesher.mesh(&chunk)), chunk.region().first().to_vec())
        };
        self.inner.positions().flat_map(of_chunk).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle {
    pub(crate) corners: [Vec3; 3],
    pub(crate) normals: [Vec3; 3],
    pub(crate) occlusion: [u8; 3],
    pub(crate) material: Material,
}

impl Triangle {
    /// Outward, and as long as the area.
    pub(crate) fn area(&self) -> Vec3 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a) / 2.0
    }
}

pub(crate) fn triangles(mesh: &Mesh, origin: IVec3) -> Vec<Triangle> {
    let triangle = |indices: &[u32; 3]| {
        let indices = indices.map(|i| i as usize);
        Triangle {
            corners: indices.map(|i| origin.as_vec3() + Vec3::from(mesh.positions()[i])),
            normals: indices.map(|i| mesh.normals()[i].into()),
            occlusion: indices.map(|i| mesh.occlusion()[i]),
            material: mesh.materials()[indices[0]],
        }
    };
    mesh.indices().as_chunks().0.iter().map(triangle).collect()
}

pub(crate) fn area(mesh: &Mesh) -> f32 {
    triangles(mesh, IVec3::ZERO).iter().map(|triangle| triangle.area().length()).sum()
}

/// How many edges are walked more often one way than the other. A closed surface has none.
pub(crate) fn cracks(triangles: &[Triangle]) -> usize {
    let mut balance = HashMap::<_, i32>::new();
    for triangle in triangles {
        let [a, b, c] = triangle.corners.map(|corner| corner.to_array().map(f32::to_bits));
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_default() += from.cmp(&to) as i32;
        }
    }
    balance.values().filter(|&&balance| balance != 0).count()
}

/// A face of full detail: its voxel, its direction and its material.
pub(crate) type Face = ([i32; 3], [i32; 3], Material);

pub(crate) const DIRECTIONS: [IVec3; 6] =
    [IVec3::X, IVec3::Y, IVec3::Z, IVec3::NEG_X, IVec3::NEG_Y, IVec3::NEG_Z];

/// Cuts rectangles, of two triangles each, into faces of full detail. They come sorted.
pub(crate) fn faces(triangles: &[Triangle]) -> Vec<Face> {
    let mut faces = Vec::new();
    for [first, second] in triangles.as_chunks().0 {
        let [a, b, c] = first.corners.map(|corner| corner.as_ivec3());
        let normal = first.normals[0].as_ivec3();
        let inward = normal.max(IVec3::ZERO);
        let voxels = GridBox::from_corners(
            a.min(b).min(c) - inward,
            a.max(b).max(c) - inward + normal.abs(),
        );
        let area = normal.as_vec3() * voxels.size().element_product() as f32;
        assert_eq!([first.area(), second.area()], [area / 2.0; 2]);
        faces.extend(voxels.positions().map(|at| (at.to_array(), normal.into(), first.material)));
    }
    faces.sort();
    faces
}

/// The faces of a box's voxels for which `shows`, given their word and their neighbour's. They come sorted.
pub(crate) fn expected_faces(
    voxels: GridBox,
    word: impl Fn(GridPos) -> Word,
    shows: impl Fn(Word, Word) -> bool,
) -> Vec<Face> {
    let mut faces = Vec::new();
    for at in voxels.positions() {
        let own = word(at);
        let open = DIRECTIONS.into_iter().filter(|&way| shows(own, word(at + way)));
        faces.extend(open.map(|way| (at.to_array(), way.into(), own.material())));
    }
    faces.sort();
    faces
}

pub(crate) fn solid_shows(own: Word, other: Word) -> bool {
    own.is_solid(ISO) && !other.is_solid(ISO)
}

pub(crate) fn liquid_shows(own: Word, other: Word) -> bool {
    own.is_liquid(ISO) && other.density() < ISO.level()
}
