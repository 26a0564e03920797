//! Edits as bytes, for a network.

use std::ffi::c_void;

use voxstamp::{Word, stream::Edits};

use super::VsStreamer;
use crate::{
    VsPos,
    answer::Answer,
    arguments::{buffer, many, one, out},
    fault::{Result, pointer, status},
};

/// A voxel and its new word. It never grows.
#[repr(C)]
pub struct VsEdit {
    /// The voxel.
    pub at: VsPos,
    /// The word.
    pub word: u32,
}

/// Some edits of one chunk, ready to send.
#[repr(C)]
pub struct VsMessage {
    /// What to send. They are the same on every platform, and later releases read them.
    pub bytes: *const u8,
    /// Their number.
    pub byte_count: usize,
    /// From `vs_streamer_notices`, the viewers who lack these edits.
    pub viewers: *const u64,
    /// Their number.
    pub viewer_count: usize,
    /// The chunk.
    pub chunk: VsPos,
}

/// A list of messages.
#[repr(C)]
pub struct VsMessages {
    /// The messages.
    pub items: *const *const VsMessage,
    /// Their number.
    pub count: usize,
}

fn give<'a>(all: impl Iterator<Item = (Edits, &'a [u64])>) -> *const VsMessages {
    let answer = Answer::new(|arena| {
        let (items, count) = arena.list(all.map(|(edits, viewers)| {
            let bytes = edits.to_bytes();
            VsMessage {
                bytes: arena.array(&bytes),
                byte_count: bytes.len(),
                viewers: arena.array(viewers),
                viewer_count: viewers.len(),
                chunk: edits.pos().into(),
            }
        }));
        VsMessages { items, count }
    });
    answer.give()
}

unsafe fn decode(bytes: *const c_void, count: usize) -> Result<Edits> {
    Ok(Edits::from_bytes(many(bytes.cast(), count, "bytes")?)?)
}

/// Gives a number that two streamers share if they have the same world and chunk size. Compare it when a player
/// joins. It may differ between releases.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_digest(streamer: *const VsStreamer, digest: *mut u64) -> i32 {
    status(|| {
        out(digest, "digest")?.write(one(streamer, "streamer")?.lock().streamer.digest());
        Ok(())
    })
}

/// What a server must send after the last update: new edits to all who see them, and all edits of a chunk to
/// whoever meets it. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_messages_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_notices(streamer: *const VsStreamer) -> *const VsMessages {
    pointer(|| {
        let state = one(streamer, "streamer")?.lock();
        Ok(give(state.reported.update.notices().iter().filter_map(|notice| {
            Some((state.streamer.edits_since(notice.pos(), notice.since())?, notice.viewers()))
        })))
    })
}

/// What a client sends: a message for each chunk that the edits lie in. It changes nothing, and the chunks need
/// not be loaded. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_messages_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_draft(
    streamer: *const VsStreamer,
    edits: *const VsEdit,
    count: usize,
) -> *const VsMessages {
    pointer(|| {
        let voxels =
            many(edits, count, "edits")?.iter().map(|e| (e.at.voxel(), Word::from_bits(e.word)));
        let drafts = one(streamer, "streamer")?.lock().streamer.draft(voxels)?;
        Ok(give(drafts.into_iter().map(|edits| (edits, &[][..]))))
    })
}

/// Frees a list, with all that it points to. NULL is allowed.
///
/// Threads: any, once no other reads the list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_messages_free(messages: *const VsMessages) {
    Answer::free(messages);
}

/// Makes the edits of one message, whether or not their chunk is loaded. Applying twice is harmless. The bytes
/// need not be trusted: bad ones give `VS_BAD_EDITS` and change nothing.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_apply(
    streamer: *mut VsStreamer,
    bytes: *const c_void,
    count: usize,
) -> i32 {
    status(|| Ok(one(streamer, "streamer")?.lock().streamer.apply(&decode(bytes, count)?)?))
}

/// Gives a message's chunk and its number of edits, for a server to judge.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_message_peek(
    bytes: *const c_void,
    count: usize,
    chunk: *mut VsPos,
    edit_count: *mut usize,
) -> i32 {
    status(|| {
        let (chunk, edit_count) = (out(chunk, "chunk")?, out(edit_count, "edit_count")?);
        let found = decode(bytes, count)?;
        chunk.write(found.pos().into());
        edit_count.write(found.count());
        Ok(())
    })
}

/// Writes a message's edits into a buffer with room for `edit_count`.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_message_read(
    bytes: *const c_void,
    count: usize,
    edits: *mut VsEdit,
    edit_count: usize,
) -> i32 {
    status(|| {
        let found = decode(bytes, count)?;
        let edits = buffer(edits, edit_count, found.count() as u128, "edits")?;
        for (place, (at, word)) in edits.iter_mut().zip(found.voxels()) {
            place.write(VsEdit { at: at.into(), word: word.bits() });
        }
        Ok(())
    })
}
