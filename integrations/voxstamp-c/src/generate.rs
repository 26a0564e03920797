//! Voxels, into the caller's buffer.

use std::cell::Cell;

use voxstamp::{DenseMap, GridBox, GridPos, Pipeline, Region};

use crate::{
    VsColumn, VsWorld,
    arguments::{buffer, one, out},
    fault::{Result, status},
    space::read_region,
};

/// A thread keeps a map of up to this many words, which is 4 MiB, for its next call.
const KEPT_WORDS: u128 = 1 << 20;

thread_local! {
    // Taken while in use, since a terrain may start another call on this thread.
    static SPARE: Cell<Option<DenseMap>> = const { Cell::new(None) };
}

/// Lends a map that holds any words. The core writes only into maps that own their storage.
pub(crate) fn with_map<T>(
    region: Region,
    work: impl FnOnce(&mut DenseMap) -> Result<T>,
) -> Result<T> {
    let is_kept = region.voxels() <= KEPT_WORDS;
    let mut map = DenseMap::aligned(region, is_kept.then(|| SPARE.take()).flatten())?;
    let outcome = work(&mut map);
    if is_kept {
        SPARE.set(Some(map));
    }
    outcome
}

/// Writes the word of each of a box's samples, in the order that `VsSamples` gives. At `lod` 0 every voxel is one.
///
/// `count` is the room in `words`, and a failure leaves them as they were. A box of up to 32 samples a side is
/// made on the calling thread, and a larger one on the workers.
///
/// Threads: any.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_generate(
    world: *const VsWorld,
    min: *const i32,
    size: *const u32,
    lod: u32,
    words: *mut u32,
    count: usize,
) -> i32 {
    status(|| generate(world, read_region(min, size, lod)?, false, words, count))
}

/// Like `vs_world_generate`, with the far look: a coarse sample takes the highest voxel that is not air, from its own
/// up to the next sample. So grass, roofs and woods keep their colours.
///
/// Threads: any.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_generate_far(
    world: *const VsWorld,
    min: *const i32,
    size: *const u32,
    lod: u32,
    words: *mut u32,
    count: usize,
) -> i32 {
    status(|| generate(world, read_region(min, size, lod)?, true, words, count))
}

unsafe fn generate(
    world: *const VsWorld,
    region: Region,
    far: bool,
    words: *mut u32,
    count: usize,
) -> Result<()> {
    let (world, words) =
        (&one(world, "world")?.world, buffer(words, count, region.voxels(), "words")?);
    with_map(region, |map| {
        Pipeline::new(world).with_far(far).fill(map)?;
        words.write_copy_of_slice(bytemuck::cast_slice(map.words()));
        Ok(())
    })
}

/// Like `vs_world_generate`, for words that hold your base terrain: it shapes the ground and adds the structures.
///
/// Where they stand is judged on the world's terrain, so open the world with yours.
///
/// Threads: any.
/// cbindgen:ptrs-as-arrays=[[min;3],[size;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_place(
    world: *const VsWorld,
    min: *const i32,
    size: *const u32,
    lod: u32,
    words: *mut u32,
    count: usize,
) -> i32 {
    status(|| {
        let (world, region) = (&one(world, "world")?.world, read_region(min, size, lod)?);
        let words = buffer(words, count, region.voxels(), "words")?.assume_init_mut();
        with_map(region, |map| {
            map.words_mut().copy_from_slice(bytemuck::cast_slice(words));
            Pipeline::new(world).place(map)?;
            words.copy_from_slice(bytemuck::cast_slice(map.words()));
            Ok(())
        })
    })
}

/// Gives the top of a column of the base terrain, before any structure has shaped it.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_column(
    world: *const VsWorld,
    x: i32,
    z: i32,
    column: *mut VsColumn,
) -> i32 {
    status(|| {
        let (terrain, column) = (one(world, "world")?.world.terrain()?, out(column, "column")?);
        GridBox::new([x, 0, z], [1; 3])?;
        let found = terrain.column(x, z);
        let top = found.soil();
        column.write(VsColumn {
            top,
            soil_depth: top.abs_diff(found.rock()),
            water_depth: top.abs_diff(found.water()),
            biome: terrain.biome(GridPos::new(x, top + 1, z)).index().into(),
        });
        Ok(())
    })
}
