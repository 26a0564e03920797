//! Streamers, each with a store in memory.

mod edits;
mod update;
mod voxels;

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{
    ChunkPos, World,
    chunk_hash::{Chunk, ChunkSize},
    stream::{Edits, Spawn, Streamer, Update, View},
};

use self::{edits::Edit, update::Viewer};
use crate::{
    arrays::Arrays,
    fault::{Result, bad},
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Options {
    radius: [u32; 3],
    chunk_size: Option<u32>,
    full_detail: Option<u32>,
    #[serde(default)]
    far: bool,
}

impl Options {
    fn view(&self, usual: ChunkSize) -> Result<View> {
        let size = self.chunk_size.map_or(Ok(usual), ChunkSize::new)?;
        let view = View::new(self.radius).with_chunk_size(size).with_far(self.far);
        Ok(self.full_detail.into_iter().fold(view, View::with_full_detail))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Request {
    Update { viewers: Vec<Viewer>, budget: u32 },
    IsSettled {},
    SetView { viewer: u64, view: Options },
    Sight { viewer: u64 },
    Sees { viewer: u64, chunk: [i32; 3] },
    Unmet {},
    Meet { key: String },
    Get { at: [i32; 3] },
    Set(Edit),
    Read { chunk: [i32; 3] },
    Cast { origin: [f64; 3], direction: [f64; 3], reach: f64 },
    Digest {},
    Draft(Vec<Edit>),
    Notices {},
    Apply {},
    ReadMessage {},
    Save {},
}

pub(crate) struct Stream {
    streamer: Streamer,
    store: HashMap<ChunkPos, Chunk>,
    last: Update,
    /// The markers that were offered last, by key.
    offered: HashMap<String, Spawn>,
}

impl Stream {
    pub(crate) fn answer(&mut self, request: Request, arrays: &mut Arrays) -> Result {
        match request {
            Request::Update { viewers, budget } => self.update(&viewers, budget),
            Request::IsSettled {} => Ok(self.streamer.is_settled().into()),
            Request::SetView { viewer, view } => {
                self.streamer.set_view(viewer, view.view(self.streamer.table().chunk_size())?)?;
                Ok(Value::Null)
            }
            Request::Sight { viewer } => Ok(self.sight(viewer)),
            Request::Sees { viewer, chunk } => {
                Ok(self.streamer.viewers_of(chunk.into()).any(|id| id == viewer).into())
            }
            Request::Unmet {} => Ok(self.unmet()),
            Request::Meet { key } => self.meet(&key),
            Request::Get { at } => self.get(at),
            Request::Set(edit) => self.set(&edit),
            Request::Read { chunk } => self.read(chunk),
            Request::Cast { origin, direction, reach } => self.cast(origin, direction, reach),
            Request::Digest {} => Ok(self.streamer.digest().to_string().into()),
            Request::Draft(edits) => self.draft(&edits, arrays),
            Request::Notices {} => Ok(self.notices(arrays)),
            Request::Apply {} => self.apply(&arrays.take()),
            Request::ReadMessage {} => edits::read_message(&arrays.take(), arrays),
            Request::Save {} => self.save(arrays),
        }
    }
}

/// The streamers of a world, each under a number that is never used again.
#[derive(Default)]
pub(crate) struct Streamers {
    all: HashMap<u32, Stream>,
    last: u32,
}

impl Streamers {
    pub(crate) fn add(&mut self, world: &World, options: &Options) -> Result {
        let view = options.view(ChunkSize::DEFAULT)?;
        let (streamer, size) = (Streamer::new(world, view)?, view.chunk_size());
        let (store, last, offered) = Default::default();
        self.last += 1;
        self.all.insert(self.last, Stream { streamer, store, last, offered });
        let most = Edits::max_bytes(size);
        Ok(json!({ "handle": self.last, "chunkSize": size.get(), "maxMessageBytes": most }))
    }

    pub(crate) fn get(&mut self, handle: u32) -> Result<&mut Stream> {
        self.all.get_mut(&handle).ok_or_else(|| bad("the streamer was freed; make another"))
    }

    pub(crate) fn free(&mut self, handle: u32) -> Value {
        self.all.remove(&handle);
        Value::Null
    }
}
