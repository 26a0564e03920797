//! Triangles, in the handedness and the winding of the caller's engine.

use std::sync::{Mutex, PoisonError};

use voxstamp::{
    GridBox, IVec3, Pipeline, Region, Word,
    map_mesh::{Mesh, Mesher, Meshes, Padded, Style},
};

use crate::{
    VsPos, VsStreamer, VsWorld,
    answer::{Answer, Arena},
    arguments::{Growing, bad, check_length, many, one, read_growing},
    fault::{Result, free, handle, pointer},
    generate::with_map,
    space::read_region,
};

/// Ground is a smooth surface, and not cubes.
pub const VS_MESH_SMOOTH: u32 = 1;
/// Corners get no occlusion, so more faces merge.
pub const VS_MESH_NO_OCCLUSION: u32 = 2;
/// Every material is an opaque cube, as a collider may want.
pub const VS_MESH_NO_SHAPES: u32 = 4;
/// Z is negated in `origin`, positions and normals, so a left-handed engine shows the world unmirrored.
pub const VS_MESH_LEFT_HANDED: u32 = 8;
/// Triangles run clockwise as seen from outside, in the chosen handedness.
pub const VS_MESH_CLOCKWISE: u32 = 16;

/// The most samples in a box with its border, which is about 500 a side.
const MAX_SAMPLES: u128 = 1 << 27;

/// Turns chunks into triangles, and holds the last ones. Give each thread its own.
pub struct VsMesher {
    mesher: Mesher,
    flags: u32,
    /// The core's buffers, and what the caller reads.
    last: Mutex<(Meshes, Option<Answer<VsMeshes>>)>,
}

/// How to mesh. Start it with `struct_size`, and zero for the rest.
#[repr(C)]
pub struct VsMeshOptions {
    /// `sizeof(VsMeshOptions)`.
    pub struct_size: usize,
    /// Any of `VS_MESH_*`, joined by `|`.
    pub flags: u32,
    /// Leave it 0.
    pub reserved: u32,
}

// SAFETY: its fields are numbers, and the last ends on a multiple of 8.
unsafe impl Growing for VsMeshOptions {}

/// Indexed triangles, with an array for each attribute of a vertex.
#[repr(C)]
pub struct VsMesh {
    /// Three for each vertex, from the origin. A unit is one voxel, at every detail level.
    pub positions: *const f32,
    /// Three for each vertex.
    pub normals: *const f32,
    /// Four for each vertex: its material's linear colour, darkened by occlusion, and its opacity.
    pub colors: *const f32,
    /// Each vertex's material id.
    pub materials: *const u16,
    /// How hemmed in each vertex is, from 0 to 3.
    pub occlusion: *const u8,
    /// The number of vertices, which may be 0.
    pub vertex_count: usize,
    /// Three vertices for each triangle.
    pub indices: *const u32,
    /// The number of indices.
    pub index_count: usize,
}

/// The triangles of a chunk or a box, in the passes that a renderer draws apart.
#[repr(C)]
pub struct VsMeshes {
    /// What is opaque.
    pub solid: *const VsMesh,
    /// Glass and ice, to be blended.
    pub clear: *const VsMesh,
    /// Liquid, to be blended and drawn from both sides.
    pub water: *const VsMesh,
    /// Where to put them.
    pub origin: VsPos,
    /// Their detail level.
    pub lod: u32,
}

impl VsMesher {
    fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    fn mesh(&self, padded: &Padded) -> *const VsMeshes {
        let (meshes, answer) = &mut *self.last.lock().unwrap_or_else(PoisonError::into_inner);
        *answer = None;
        self.mesher.mesh_into(padded, meshes);
        let first = VsPos::from(padded.region().first());
        let z = if self.has(VS_MESH_LEFT_HANDED) { -first.z } else { first.z };
        let made = Answer::new(|arena| VsMeshes {
            solid: arena.one(self.convert(arena, meshes.solid())),
            clear: arena.one(self.convert(arena, meshes.clear())),
            water: arena.one(self.convert(arena, meshes.water())),
            origin: VsPos { z, ..first },
            lod: padded.region().lod().level(),
        });
        answer.insert(made).lend()
    }

    /// A mirror in Z and a left-handed camera undo each other, so handedness leaves the winding as it looks.
    fn convert(&self, arena: &Arena, mesh: &Mesh) -> VsMesh {
        let sign = if self.has(VS_MESH_LEFT_HANDED) { -1.0 } else { 1.0 };
        let vectors =
            |all: &[[f32; 3]]| arena.collect(all.iter().map(|&[x, y, z]| [x, y, z * sign]));
        let is_clockwise = self.has(VS_MESH_CLOCKWISE);
        let wound = |&[a, b, c]: &[u32; 3]| if is_clockwise { [a, c, b] } else { [a, b, c] };
        VsMesh {
            positions: vectors(mesh.positions()).cast(),
            normals: vectors(mesh.normals()).cast(),
            colors: arena.collect(self.mesher.colors(mesh)).cast(),
            materials: arena.collect(mesh.materials().iter().map(|material| material.id())),
            occlusion: arena.array(mesh.occlusion()),
            vertex_count: mesh.positions().len(),
            indices: arena.collect(mesh.indices().as_chunks().0.iter().map(wound)).cast(),
            index_count: mesh.indices().len(),
        }
    }
}

/// The number of samples in a region with a border of one.
fn padded_samples(region: Region) -> Result<u128> {
    let count = region.shape().to_array().map(|side| u128::from(side) + 2).iter().product();
    if count > MAX_SAMPLES {
        let cure = "mesh it in parts, or at a coarser detail level";
        return Err(bad(format!(
            "the box has {count} samples and the limit is {MAX_SAMPLES}; {cure}"
        )));
    }
    Ok(count)
}

/// Makes a mesher for a world's materials. With NULL options it gives cubes, right-handed and counter-clockwise.
/// It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_mesher_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_mesher_new(
    world: *const VsWorld,
    options: *const VsMeshOptions,
) -> *mut VsMesher {
    handle(|| {
        let world = &one(world, "world")?.world;
        let options = (!options.is_null()).then(|| read_growing(options, "options")).transpose()?;
        let (flags, reserved) = options.map_or((0, 0), |given| (given.flags, given.reserved));
        if flags >= 2 * VS_MESH_CLOCKWISE || reserved != 0 {
            return Err(bad("`options` sets an unknown flag, or `reserved`; use only `VS_MESH_*`"));
        }
        let mesher = Mesher::new(world.materials(), world.iso())
            .with_style(if flags & VS_MESH_SMOOTH == 0 { Style::Cubes } else { Style::Smooth })
            .with_occlusion(flags & VS_MESH_NO_OCCLUSION == 0)
            .with_shapes(flags & VS_MESH_NO_SHAPES == 0);
        let mesher = world.terrain()?.sea_level().into_iter().fold(mesher, Mesher::with_sea_level);
        Ok(VsMesher { mesher, flags, last: Mutex::default() })
    })
}

/// Frees a mesher, with its last meshes. NULL is allowed.
///
/// Threads: any, once no other call uses the mesher.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_mesher_free(mesher: *mut VsMesher) {
    free(mesher);
}

/// Generates a box of a world and meshes it. Boxes of one detail level meet with no gap. It returns NULL on failure.
///
/// Threads: one at a time for each mesher. The mesher owns the result, which lasts until its next call.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_mesh_box(
    mesher: *mut VsMesher,
    world: *const VsWorld,
    min: *const i32,
    size: *const u32,
    lod: u32,
) -> *const VsMeshes {
    pointer(|| {
        let (mesher, world) = (one(mesher, "mesher")?, &one(world, "world")?.world);
        let region = read_region(min, size, lod)?;
        padded_samples(region)?;
        let step = IVec3::splat(region.lod().step());
        let around = region.bounds().grown(step, step).intersection(GridBox::WORLD);
        let padded = with_map(Region::new(around, region.lod())?, |map| {
            Pipeline::new(world).fill(map)?;
            Ok(Padded::from_fn(region, |at| map.get(at).unwrap_or_default())?)
        })?;
        Ok(mesher.mesh(&padded))
    })
}

/// Meshes words of your own. They hold the box's samples and one more on every side, so 34 a side for a chunk of
/// 32. It returns NULL on failure.
///
/// Threads: one at a time for each mesher. The mesher owns the result, which lasts until its next call.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_mesh_words(
    mesher: *mut VsMesher,
    min: *const i32,
    size: *const u32,
    lod: u32,
    words: *const u32,
    count: usize,
) -> *const VsMeshes {
    pointer(|| {
        let (mesher, region) = (one(mesher, "mesher")?, read_region(min, size, lod)?);
        check_length(words, count, padded_samples(region)?, "words")?;
        let (words, shape) = (many(words, count, "words")?, region.shape() + 2);
        let padded = Padded::from_fn(region, |at| {
            let index = (((at.to_vec() - region.first().to_vec()) >> lod) + 1).as_uvec3();
            Word::from_bits(words[((index.x * shape.y + index.y) * shape.z + index.z) as usize])
        })?;
        Ok(mesher.mesh(&padded))
    })
}

/// Meshes a streamer's chunk, with its edits and with seams to other detail levels. It returns NULL on failure,
/// with `VS_NOT_LOADED` unless the chunk and its 26 neighbours are loaded.
///
/// Threads: one at a time for each mesher. It holds the streamer up only while it copies the chunk. The mesher
/// owns the result, which lasts until its next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_mesh_chunk(
    mesher: *mut VsMesher,
    streamer: *const VsStreamer,
    chunk: VsPos,
) -> *const VsMeshes {
    pointer(|| {
        let (mesher, streamer) = (one(mesher, "mesher")?, one(streamer, "streamer")?);
        let padded = Padded::copy(streamer.lock().streamer.table(), chunk.chunk())?;
        Ok(mesher.mesh(&padded))
    })
}
