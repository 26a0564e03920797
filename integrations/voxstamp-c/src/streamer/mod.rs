//! A streamer, together with its store.

mod edits;
mod saves;
mod update;
mod voxels;

use std::{
    collections::HashMap,
    ffi::c_char,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use voxstamp::{
    chunk_hash::ChunkSize,
    stream::{DiskStore, Edits, Identity, Spawn, Streamer, View},
};

pub use self::{edits::*, saves::*, update::*, voxels::*};
use self::{saves::Storage, update::Reported};
use crate::{
    VsMaterial, VsWorld,
    answer::Answer,
    arguments::{Growing, bad, one, optional_text, out, read_growing, three},
    fault::{free, handle, pointer, status},
    terrain::Tether,
};

/// Every view is complete, and no chunk is being made.
pub const VS_STATE_SETTLED: u32 = 1;
/// All that was saved is on the disk, or there is no save.
pub const VS_STATE_FLUSHED: u32 = 2;
/// The save was made with another definition of the world. It stays so until `vs_streamer_accept_world`.
pub const VS_STATE_WORLD_CHANGED: u32 = 4;

/// Keeps the chunks around any number of viewers, with their edits. Calls on one streamer take turns.
pub struct VsStreamer {
    state: Mutex<State>,
    info: Answer<VsStreamerInfo>,
    _tether: Option<Arc<Tether>>,
}

pub(crate) struct State {
    pub(crate) streamer: Streamer,
    storage: Storage,
    reported: Reported,
    /// The markers that were offered last, by key.
    offered: HashMap<String, Spawn>,
}

/// What a streamer keeps. Start it with `struct_size`, and zero for the rest.
#[repr(C)]
pub struct VsStreamerOptions {
    /// `sizeof(VsStreamerOptions)`.
    pub struct_size: usize,
    /// The save file, which is made if there is none. With NULL, edits are kept in memory.
    pub save_path: *const c_char,
    /// How many chunks a view reaches from the viewer's, on each axis. The outermost cannot be meshed.
    pub radius: [u32; 3],
    /// The side of a chunk: a power of two up to 256. 0 is 32.
    pub chunk_size: u32,
    /// How many chunks full detail reaches. Each doubling beyond is one level coarser. 0 is 4.
    pub full_detail: u32,
    /// 1 gives coarse chunks the far look, in which grass, roofs and woods keep their colours. With 0 they are exact.
    pub far_look: u32,
}

// SAFETY: its fields are numbers and a nullable pointer, and the last ends on a multiple of 8.
unsafe impl Growing for VsStreamerOptions {}

/// What never changes about a streamer.
#[repr(C)]
pub struct VsStreamerInfo {
    /// The materials that the save has used and the world lacks. Each has a free id for this run.
    pub missing_materials: *const *const VsMaterial,
    /// Their number.
    pub missing_material_count: usize,
    /// The most bytes that the edits of one chunk can take. Refuse a longer message before reading it.
    pub max_message_bytes: usize,
    /// The side of a chunk.
    pub chunk_size: u32,
}

impl VsStreamer {
    /// The core's streamer goes on after a terrain has failed, so a poisoned lock is taken too.
    pub(crate) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn view(radius: [u32; 3], size: ChunkSize, full_detail: u32) -> View {
    let view = View::new(radius).with_chunk_size(size);
    if full_detail == 0 { view } else { view.with_full_detail(full_detail) }
}

/// Makes a streamer, and opens its save. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_streamer_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_new(
    world: *const VsWorld,
    options: *const VsStreamerOptions,
) -> *mut VsStreamer {
    handle(|| {
        let VsWorld { world, tether, .. } = one(world, "world")?;
        let options = read_growing(options, "options")?;
        if options.far_look > 1 {
            return Err(bad("`options.far_look` is neither 0 nor 1; give one of those"));
        }
        let size = match options.chunk_size {
            0 => ChunkSize::DEFAULT,
            side => ChunkSize::new(side)?,
        };
        let view = view(options.radius, size, options.full_detail).with_far(options.far_look == 1);
        let streamer = Streamer::new(world, view)?;
        let storage = match optional_text(options.save_path, "options.save_path")? {
            Some(path) => {
                let versioned =
                    |id: Identity, own: &Arc<Tether>| id.with_digest("own terrain", own.version);
                let identity = tether.iter().fold(world.into(), versioned);
                Storage::Disk(DiskStore::open(path, identity, size)?.into())
            }
            None => Storage::Memory(HashMap::new()),
        };
        let info = Answer::new(|arena| {
            let missing = storage.missing_materials().map(|row| VsMaterial::new(arena, row));
            let (missing_materials, missing_material_count) = arena.list(missing);
            let (max_message_bytes, chunk_size) = (Edits::max_bytes(size), size.get());
            VsStreamerInfo {
                missing_materials,
                missing_material_count,
                max_message_bytes,
                chunk_size,
            }
        });
        let state =
            State { streamer, storage, reported: Reported::default(), offered: HashMap::new() };
        Ok(VsStreamer { state: state.into(), info, _tether: tether.clone() })
    })
}

/// Saves a streamer's edits if it has a save, and frees it. NULL is allowed.
///
/// It is freed whatever the status. To be able to try again, call `vs_streamer_save` first.
///
/// Threads: any, once no other call uses the streamer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_free(streamer: *mut VsStreamer) -> i32 {
    let saved = status(|| match streamer.as_ref().map(VsStreamer::lock) {
        Some(mut state) if state.storage.as_disk().is_some() => state.save(true),
        _ => Ok(()),
    });
    free(streamer);
    saved
}

/// The streamer's chunk size, and what its save lacks. It returns NULL on failure.
///
/// Threads: any. The streamer owns the result, which lasts as long as it does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_info(streamer: *const VsStreamer) -> *const VsStreamerInfo {
    pointer(|| Ok(one(streamer, "streamer")?.info.lend()))
}

/// Gives those of `VS_STATE_*` that hold.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_state(streamer: *const VsStreamer, flags: *mut u32) -> i32 {
    status(|| {
        let state = one(streamer, "streamer")?.lock();
        let disk = state.storage.as_disk();
        let flag = |flag: u32, holds: bool| if holds { flag } else { 0 };
        out(flags, "flags")?.write(
            flag(VS_STATE_SETTLED, state.streamer.is_settled())
                | flag(VS_STATE_FLUSHED, disk.is_none_or(DiskStore::is_flushed))
                | flag(VS_STATE_WORLD_CHANGED, disk.is_some_and(DiskStore::world_changed)),
        );
        Ok(())
    })
}

/// Gives a viewer a smaller view than the streamer's, until it has gone. The numbers are as in `VsStreamerOptions`.
///
/// Threads: any.
/// cbindgen:ptrs-as-arrays=[[radius;3]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_set_view(
    streamer: *mut VsStreamer,
    viewer: u64,
    radius: *const u32,
    full_detail: u32,
) -> i32 {
    status(|| {
        let streamer = &mut one(streamer, "streamer")?.lock().streamer;
        let view = view(three(radius, "radius")?, streamer.table().chunk_size(), full_detail);
        Ok(streamer.set_view(viewer, view)?)
    })
}
