//! Reading and editing the loaded voxels.

use voxstamp::{Word, chunk_hash::ChunkError, stream::Ray};

use super::VsStreamer;
use crate::{
    VsPos, VsSamples,
    arguments::{Growing, buffer, one, out, three, write_growing},
    fault::status,
};

/// Where a ray has met a voxel. Set `struct_size` before the call.
#[repr(C)]
pub struct VsHit {
    /// `sizeof(VsHit)`.
    pub struct_size: usize,
    /// 1 if the ray has met a voxel. Otherwise this and the rest are 0.
    pub has_hit: u32,
    /// The voxel's word.
    pub word: u32,
    /// The voxel.
    pub at: VsPos,
    /// Out of the face that was met, so `at + normal` is where to build. It is 0 if the ray starts inside.
    pub normal: VsPos,
    /// How far from the origin, in voxels.
    pub distance: f64,
}

// SAFETY: its fields are numbers, and the last ends on a multiple of 8.
unsafe impl Growing for VsHit {}

/// Gives the word of a voxel, or returns `VS_NOT_LOADED`. A coarse chunk answers with its sample at or below.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_get(
    streamer: *const VsStreamer,
    at: VsPos,
    word: *mut u32,
) -> i32 {
    status(|| {
        let (state, word) = (one(streamer, "streamer")?.lock(), out(word, "word")?);
        let (table, at) = (state.streamer.table(), at.voxel());
        let missing = || ChunkError::Missing(vec![table.chunk_size().chunk_of(at)]);
        word.write(table.get(at).ok_or_else(missing)?.bits());
        Ok(())
    })
}

/// Edits a voxel, or returns `VS_NOT_LOADED` if no loaded chunk has a sample there. The word gets `VS_EDITED`,
/// and the next update reports the change.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_set(streamer: *mut VsStreamer, at: VsPos, word: u32) -> i32 {
    status(|| {
        one(streamer, "streamer")?.lock().streamer.set(at.voxel(), Word::from_bits(word))?;
        Ok(())
    })
}

/// Copies a chunk's words, and tells which samples they are. Room for the cube of the chunk size is always enough.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_read(
    streamer: *const VsStreamer,
    chunk: VsPos,
    samples: *mut VsSamples,
    words: *mut u32,
    count: usize,
) -> i32 {
    status(|| {
        let (state, samples) = (one(streamer, "streamer")?.lock(), out(samples, "samples")?);
        let held = state.streamer.table().chunk(chunk.chunk());
        let map = held.ok_or_else(|| ChunkError::Missing(vec![chunk.chunk()]))?.map();
        let words = buffer(words, count, map.region().voxels(), "words")?;
        words.write_copy_of_slice(bytemuck::cast_slice(map.words()));
        samples.write(map.region().into());
        Ok(())
    })
}

/// Finds the first solid voxel on a ray, at most `reach` away. The ray passes liquid and the gaps of shapes such as
/// stairs, and ends where full detail does. The voxel 0,0,0 fills the cube from there to 1,1,1.
///
/// Threads: any.
/// cbindgen:ptrs-as-arrays=[[origin;3],[direction;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_cast(
    streamer: *const VsStreamer,
    origin: *const f64,
    direction: *const f64,
    reach: f64,
    hit: *mut VsHit,
) -> i32 {
    status(|| {
        let ray = Ray::new(three(origin, "origin")?, three(direction, "direction")?, reach)?;
        let zero = VsPos { x: 0, y: 0, z: 0 };
        let miss =
            VsHit { struct_size: 0, has_hit: 0, word: 0, at: zero, normal: zero, distance: 0.0 };
        let found = one(streamer, "streamer")?.lock().streamer.cast(&ray).map(|found| VsHit {
            has_hit: 1,
            word: found.word.bits(),
            at: found.at.into(),
            normal: found.normal.into(),
            distance: found.distance,
            ..miss
        });
        write_growing(hit, "hit", &found.unwrap_or(miss))
    })
}
