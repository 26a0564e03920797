//! What outlasts a run: edits, the game's records, and the markers that were met.

use std::{
    collections::HashMap,
    ffi::{c_char, c_void},
};

use voxstamp::{
    ChunkPos,
    chunk_hash::Chunk,
    map_format::MaterialInfo,
    stream::{DiskStore, Store},
};

use super::{State, VsStreamer};
use crate::{
    VsMarker, VsMarkers,
    answer::Answer,
    arguments::{bad, many, one, text},
    fault::{Fault, Result, VS_NOT_FOUND, pointer, status},
};

/// Bytes of the game's own, under a key.
#[repr(C)]
pub struct VsRecord {
    /// The key.
    pub key: *const c_char,
    /// The bytes.
    pub bytes: *const u8,
    /// Their number.
    pub byte_count: usize,
}

/// A list of records.
#[repr(C)]
pub struct VsRecords {
    /// The records.
    pub items: *const *const VsRecord,
    /// Their number.
    pub count: usize,
}

pub(super) enum Storage {
    Memory(HashMap<ChunkPos, Chunk>),
    Disk(Box<DiskStore>),
}

impl Storage {
    pub(super) fn store(&mut self) -> &mut dyn Store {
        match self {
            Self::Memory(store) => store,
            Self::Disk(store) => &mut **store,
        }
    }

    pub(super) fn as_disk(&self) -> Option<&DiskStore> {
        if let Self::Disk(store) = self { Some(store) } else { None }
    }

    fn disk(&mut self) -> Result<&mut DiskStore> {
        match self {
            Self::Memory(_) => Err(bad("the streamer has no save; make it with the path of one")),
            Self::Disk(store) => Ok(store),
        }
    }

    pub(super) fn missing_materials(&self) -> impl Iterator<Item = &MaterialInfo> {
        self.as_disk().into_iter().flat_map(|disk| {
            let is_missing = |name: &str| disk.missing_materials().iter().any(|own| own == name);
            disk.materials().iter().filter(move |row| is_missing(row.name()))
        })
    }
}

impl State {
    pub(super) fn save(&mut self, waits: bool) -> Result {
        let disk = self.storage.disk()?;
        self.streamer.save(disk)?;
        if waits { Ok(disk.flush()?) } else { Ok(()) }
    }
}

/// Hands every edit to the save, whose own thread writes it. Unless `wait` is 0, it returns only once all is on
/// the disk. Call it now and then, since edits in view reach the save no other way.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_save(streamer: *mut VsStreamer, wait: u32) -> i32 {
    status(|| one(streamer, "streamer")?.lock().save(wait != 0))
}

/// Makes the streamer's world the save's own, which clears `VS_STATE_WORLD_CHANGED`.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_accept_world(streamer: *mut VsStreamer) -> i32 {
    status(|| one(streamer, "streamer")?.lock().storage.disk().map(DiskStore::accept_world))
}

/// Keeps a copy of some bytes in the save, in place of any under that key. Key and bytes have at most 1 MiB.
/// Keys that start with `voxstamp/` are the library's.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_set_record(
    streamer: *mut VsStreamer,
    key: *const c_char,
    bytes: *const c_void,
    count: usize,
) -> i32 {
    status(|| {
        let (key, bytes) = (text(key, "key")?, many(bytes.cast(), count, "bytes")?);
        Ok(one(streamer, "streamer")?.lock().storage.disk()?.set_record(key, bytes)?)
    })
}

/// Removes a record, if there is one.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_remove_record(
    streamer: *mut VsStreamer,
    key: *const c_char,
) -> i32 {
    status(|| {
        one(streamer, "streamer")?.lock().storage.disk()?.remove_record(text(key, "key")?);
        Ok(())
    })
}

/// Copies the records whose keys start with `prefix`, in the order of their keys. So one whose key is `prefix`
/// itself comes first. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_records_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_records(
    streamer: *const VsStreamer,
    prefix: *const c_char,
) -> *const VsRecords {
    pointer(|| {
        let mut state = one(streamer, "streamer")?.lock();
        let found = state.storage.disk()?.records(text(prefix, "prefix")?);
        let answer = Answer::new(|arena| {
            let (items, count) = arena.list(found.map(|(key, bytes)| VsRecord {
                key: arena.text(key),
                bytes: arena.array(bytes),
                byte_count: bytes.len(),
            }));
            VsRecords { items, count }
        });
        Ok(answer.give())
    })
}

/// Frees a list, with all that it points to. NULL is allowed.
///
/// Threads: any, once no other reads the list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_records_free(records: *const VsRecords) {
    Answer::free(records);
}

/// The markers that nobody has met, in the chunks at full detail. Each comes in every call until you meet it.
/// It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_markers_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_unmet(streamer: *mut VsStreamer) -> *const VsMarkers {
    pointer(|| {
        let state = &mut *one(streamer, "streamer")?.lock();
        let spawns = state.streamer.unmet(state.storage.store());
        let answer = Answer::new(|arena| {
            let markers = spawns.iter().map(|spawn| VsMarker {
                key: arena.text(spawn.key()),
                ..VsMarker::new(arena, spawn.instance(), spawn.marker())
            });
            VsMarkers::new(arena, markers)
        });
        state.offered = spawns.into_iter().map(|spawn| (spawn.key().to_owned(), spawn)).collect();
        Ok(answer.give())
    })
}

/// Notes that a marker of the last `vs_streamer_unmet` was met, for good if there is a save. Save what it spawned
/// first, and a crash can repeat a marker but cannot lose one.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_meet(streamer: *mut VsStreamer, key: *const c_char) -> i32 {
    status(|| {
        let (state, key) = (&mut *one(streamer, "streamer")?.lock(), text(key, "key")?);
        let spawn = state.offered.get(key).ok_or_else(|| {
            let message =
                format!("`{key}` is not among the last unmet markers; ask for them again");
            Fault::new(VS_NOT_FOUND, message)
        })?;
        Ok(state.streamer.meet(spawn, state.storage.store())?)
    })
}
