//! Moving the viewers, and what comes of it.

use voxstamp::{ChunkPos, stream::Update};

use super::{State, VsStreamer};
use crate::{
    VsPos,
    answer::{Answer, Arena},
    arguments::{many, one, out},
    fault::{pointer, status},
};

/// A player, or anything else around which chunks are kept. It never grows.
#[repr(C)]
pub struct VsViewer {
    /// A number of your choice. Give a player who connects again a new one.
    pub id: u64,
    /// Its voxel.
    pub at: VsPos,
}

/// Some chunks. A chunk's position is its lowest voxel over the chunk size. It never grows.
#[repr(C)]
pub struct VsChunks {
    /// The chunks.
    pub items: *const VsPos,
    /// Their number.
    pub count: usize,
}

/// What has happened since the last update. Handle the lists in their order.
#[repr(C)]
pub struct VsUpdate {
    /// The chunks that left.
    pub evicted: VsChunks,
    /// The chunks that arrived.
    pub loaded: VsChunks,
    /// The chunks that were edited, or got another detail level.
    pub changed: VsChunks,
    /// The chunks to mesh: those that have all 26 neighbours, and arrived or changed or have one that did.
    pub to_mesh: VsChunks,
}

/// How a viewer's view moved in the last update. It follows the viewer at once, before the chunks load.
#[repr(C)]
pub struct VsSight {
    /// The chunks that went out of it. They stay loaded while another viewer sees them.
    pub left: VsChunks,
    /// The chunks that came into it.
    pub entered: VsChunks,
}

/// The last update, and what the caller reads of it.
#[derive(Default)]
pub(super) struct Reported {
    pub(super) update: Update,
    lists: Option<Answer<VsUpdate>>,
    sight: Option<Answer<VsSight>>,
}

fn chunks(arena: &Arena, all: impl IntoIterator<Item = ChunkPos>) -> VsChunks {
    let all: Vec<_> = all.into_iter().map(VsPos::from).collect();
    VsChunks { items: arena.array(&all), count: all.len() }
}

impl State {
    fn report(&mut self, update: Update) -> *const VsUpdate {
        let lists = Answer::new(|arena| VsUpdate {
            evicted: chunks(arena, update.evicted().iter().copied()),
            loaded: chunks(arena, update.loaded().iter().map(|chunk| chunk.pos())),
            changed: chunks(arena, update.changed().iter().copied()),
            to_mesh: chunks(arena, update.to_mesh(self.streamer.table())),
        });
        self.reported.update = update;
        self.reported.lists.insert(lists).lend()
    }
}

/// Moves the viewers, takes in finished chunks, and starts at most `budget` more. Call it once a frame: it never
/// waits for a chunk. A viewer that is left out has gone.
///
/// It returns NULL on failure. No edit is lost then, and the next update reports all that has happened.
///
/// Threads: any. The streamer owns the result, which lasts until its next update.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_update(
    streamer: *mut VsStreamer,
    viewers: *const VsViewer,
    count: usize,
    budget: u32,
) -> *const VsUpdate {
    pointer(|| {
        let state = &mut *one(streamer, "streamer")?.lock();
        let viewers = many(viewers, count, "viewers")?.iter().map(|own| (own.id, own.at.voxel()));
        let viewers: Vec<_> = viewers.collect();
        let update = state.streamer.update_many(&viewers, budget, state.storage.store())?;
        Ok(state.report(update))
    })
}

/// Reports what failed updates have not, as if it were an update. So a game can go on while its disk is full.
/// It returns NULL on failure.
///
/// Threads: any. The streamer owns the result, which lasts until its next update.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_take_update(streamer: *mut VsStreamer) -> *const VsUpdate {
    pointer(|| {
        let mut state = one(streamer, "streamer")?.lock();
        let update = state.streamer.take_update();
        Ok(state.report(update))
    })
}

/// Tells how one viewer's view moved in the last update. It returns NULL on failure.
///
/// Threads: any. The streamer owns the result, which lasts until the next call of this function on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_sight(
    streamer: *mut VsStreamer,
    viewer: u64,
) -> *const VsSight {
    pointer(|| {
        let Reported { update, sight, .. } = &mut one(streamer, "streamer")?.lock().reported;
        let answer = Answer::new(|arena| VsSight {
            left: chunks(arena, update.left(viewer)),
            entered: chunks(arena, update.entered(viewer)),
        });
        Ok(sight.insert(answer).lend())
    })
}

/// Gives 1 if a viewer has a chunk in view, loaded or not, and else 0.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_streamer_sees(
    streamer: *const VsStreamer,
    viewer: u64,
    chunk: VsPos,
    sees: *mut u32,
) -> i32 {
    status(|| {
        let streamer = &one(streamer, "streamer")?.lock().streamer;
        out(sees, "sees")?.write(streamer.viewers_of(chunk.chunk()).any(|id| id == viewer).into());
        Ok(())
    })
}
