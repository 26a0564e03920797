//! Meshing beside the fastest crates for each style. Every side begins with a chunk's padded words and ends
//! with positions, normals and indices, in buffers that it reuses.

use std::{hint::black_box, time::Instant};

use binary_greedy_meshing::{self as greedy, Face};
use fast_surface_nets::{SurfaceNetsBuffer, ndshape::ConstShape3u32, surface_nets};
use voxstamp::{
    GridBox, IVec3, Iso, Region, Word, World,
    map_format::simd,
    map_mesh::{Mesher, Meshes, Padded, Style},
};

use crate::{
    Result,
    measure::{Target, median_round, row},
    revisions::TARGET_LEVEL,
    worlds::Worlds,
};

const PADDED: usize = 34;

pub(crate) fn rows(worlds: &Worlds) -> Result {
    let world = &World::open(worlds.scratch.path().join("countryside.toml"))?;
    let (words, chunks) = surface_chunks(world)?;
    let mesher = Mesher::new(world.materials(), world.iso());
    let (mut cubes, mut nets) = (Cubes::new(), Nets::default());
    let compare = |name: String, mesher: Mesher, target, peer: &mut dyn FnMut(&[Word]) -> usize| {
        let (mut meshes, mut triangles) = (Meshes::default(), [0; 2]);
        let [our_triangles, their_triangles] = &mut triangles;
        let mut mesh = |chunk: &Padded| {
            mesher.mesh_into(chunk, &mut meshes);
            black_box(&meshes).solid().indices().len()
        };
        let [ours, theirs] =
            median_round([&mut || Ok(time_each(&chunks, our_triangles, &mut mesh)), &mut || {
                Ok(time_each(&words, their_triangles, |words| peer(words)))
            }])?;
        let [a, b] = [ours, theirs].map(|seconds| seconds * 1e6);
        let figure = format!("{a:.0} µs against {b:.0} µs, for {triangles:?} triangles");
        row(&name, &figure, ours / theirs, target);
        Result::Ok(())
    };
    for (level_name, level) in simd::levels() {
        let (mesher, iso) = (mesher.clone().with_simd(Some(level)), world.iso());
        let at_most =
            |most| if level_name == TARGET_LEVEL { Target::AtMost(most) } else { Target::None };
        let plain = mesher.clone().with_occlusion(false);
        let name = format!("mesh: cubes with {level_name}, against binary-greedy-meshing");
        compare(name, plain.clone(), Target::AtMost(1.5), &mut |words| cubes.mesh(words, iso))?;
        let name = "mesh: the same with occlusion, which the peer lacks".to_owned();
        compare(name, mesher, at_most(0.7), &mut |words| cubes.mesh(words, iso))?;
        let name = format!("mesh: smooth with {level_name}, against fast-surface-nets");
        let smooth = plain.with_style(Style::Smooth);
        compare(name, smooth, at_most(0.5), &mut |words| nets.mesh(words, iso))?;
    }
    Ok(())
}

/// The mean time for a chunk. `mesh` counts indices, from which `triangles` gets the mean number.
fn time_each<T>(chunks: &[T], triangles: &mut usize, mesh: impl FnMut(&T) -> usize) -> f64 {
    let start = Instant::now();
    *triangles = chunks.iter().map(mesh).sum::<usize>() / 3 / chunks.len();
    start.elapsed().as_secs_f64() / chunks.len() as f64
}

/// The chunks around the origin that are between a tenth and nine tenths solid, as words and as [`Padded`].
/// They are drained, since the peers draw no water.
fn surface_chunks(world: &World) -> Result<(Vec<Vec<Word>>, Vec<Padded>)> {
    let (mut words, mut chunks) = (Vec::new(), Vec::new());
    for at in GridBox::new([-4, -1, -4], [8, 3, 8])?.positions() {
        let min = at.to_vec() * 32;
        let mut map = world.generate(Region::full(min - IVec3::ONE, [PADDED as u32; 3])?)?;
        map.words_mut()
            .iter_mut()
            .for_each(|word| *word = Word::dry(word.solid(), word.material()));
        let solid = map.words().iter().filter(|word| word.is_solid(world.iso())).count();
        if (1..9).contains(&(solid * 10 / map.words().len())) {
            let region = Region::full(min, [32; 3])?;
            chunks.push(Padded::from_fn(region, |at| map.get(at).unwrap_or_default())?);
            words.push(map.into_words());
        }
    }
    Ok((words, chunks))
}

struct Cubes {
    mesher: greedy::Mesher<32>,
    voxels: Vec<u16>,
    opaque: Vec<u64>,
    transparent: Vec<u64>,
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    materials: Vec<u16>,
    indices: Vec<u32>,
}

impl Cubes {
    fn new() -> Self {
        Self {
            mesher: greedy::Mesher::new(),
            voxels: vec![0; PADDED.pow(3)],
            opaque: vec![0; PADDED.pow(2)],
            transparent: vec![0; PADDED.pow(2)],
            positions: Vec::new(),
            normals: Vec::new(),
            materials: Vec::new(),
            indices: Vec::new(),
        }
    }

    /// It takes the peer's faster path, and builds the masks with a tighter loop than the peer's own.
    fn mesh(&mut self, words: &[Word], iso: Iso) -> usize {
        for (voxel, word) in self.voxels.iter_mut().zip(words) {
            *voxel = if word.density() >= iso.level() { word.material().id() } else { 0 };
        }
        for (mask, row) in self.opaque.iter_mut().zip(self.voxels.as_chunks::<PADDED>().0) {
            *mask = (0..).zip(row).fold(0, |bits, (z, &voxel)| bits | u64::from(voxel != 0) << z);
        }
        self.mesher.clear();
        self.mesher.fast_mesh(&self.voxels, &self.opaque, &self.transparent);

        self.positions.clear();
        self.normals.clear();
        self.materials.clear();
        self.indices.clear();
        for (face, quads) in (0..).map(Face::from).take(6).zip(&self.mesher.quads) {
            for &quad in quads {
                let first = self.positions.len() as u32;
                let corners = face.vertices_packed(quad);
                self.positions.extend(corners.map(|corner| corner.xyz().map(|c| c as f32)));
                self.normals.extend([face.n().map(|c| c as f32); 4]);
                self.materials.extend([quad.voxel_id() as u16; 4]);
                self.indices.extend([2, 0, 1, 1, 3, 2].map(|corner| first + corner));
            }
        }
        black_box(self).indices.len()
    }
}

#[derive(Default)]
struct Nets {
    distances: Vec<f32>,
    mesh: SurfaceNetsBuffer,
}

impl Nets {
    fn mesh(&mut self, words: &[Word], iso: Iso) -> usize {
        let level = f32::from(iso.level()) - 0.5;
        self.distances.clear();
        self.distances.extend(words.iter().map(|word| level - f32::from(word.density())));
        let shape = ConstShape3u32::<34, 34, 34> {};
        surface_nets(&self.distances, &shape, [0; 3], [33; 3], &mut self.mesh);
        black_box(self).mesh.indices.len()
    }
}
