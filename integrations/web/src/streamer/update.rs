//! Moving the viewers, and what comes of it.

use rayon::Yield;
use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::ChunkPos;

use super::Stream;
use crate::{
    fault::{Fault, Result, Status},
    structures::marker,
};

#[derive(Deserialize)]
pub(crate) struct Viewer {
    id: u64,
    at: [i32; 3],
}

impl Stream {
    pub(super) fn update(&mut self, viewers: &[Viewer], budget: u32) -> Result {
        let viewers = Vec::from_iter(viewers.iter().map(|own| (own.id, own.at.into())));
        let update = self.streamer.update_many(&viewers, budget, &mut self.store);
        // This is rayon's only thread, so the jobs that the update has started run only if it steps aside.
        while rayon::yield_now() == Some(Yield::Executed) {}
        self.last = update?;
        Ok(json!({
            "evicted": chunks(self.last.evicted().iter().copied()),
            "loaded": chunks(self.last.loaded().iter().map(|chunk| chunk.pos())),
            "changed": chunks(self.last.changed().iter().copied()),
            "toMesh": chunks(self.last.to_mesh(self.streamer.table())),
        }))
    }

    pub(super) fn sight(&self, viewer: u64) -> Value {
        json!({ "left": chunks(self.last.left(viewer)), "entered": chunks(self.last.entered(viewer)) })
    }

    pub(super) fn unmet(&mut self) -> Value {
        let spawns = self.streamer.unmet(&self.store);
        let list = Value::from_iter(spawns.iter().map(|spawn| {
            let mut object = marker(spawn.instance(), spawn.marker());
            object["key"] = spawn.key().into();
            object
        }));
        self.offered = spawns.into_iter().map(|spawn| (spawn.key().to_owned(), spawn)).collect();
        list
    }

    pub(super) fn meet(&mut self, key: &str) -> Result {
        let spawn = self.offered.get(key).ok_or_else(|| {
            let message =
                format!("`{key}` is not among the last unmet markers; ask for them again");
            Fault::new(Status::NotFound, message)
        })?;
        self.streamer.meet(spawn, &mut self.store)?;
        Ok(Value::Null)
    }
}

fn chunks(all: impl IntoIterator<Item = ChunkPos>) -> Value {
    all.into_iter().map(|pos| json!(pos.to_array())).collect()
}
