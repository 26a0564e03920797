//! Reading and editing the loaded voxels.

use serde_json::{Value, json};
use voxstamp::{Word, chunk_hash::ChunkError, map_mesh::Padded, stream::Ray};

use super::{Edit, Stream};
use crate::{arrays::span, fault::Result, space::samples};

impl Stream {
    pub(super) fn get(&self, at: [i32; 3]) -> Result {
        Ok(self.streamer.table().get(at.into()).map(Word::bits).into())
    }

    pub(super) fn set(&mut self, edit: &Edit) -> Result {
        let (at, word) = edit.voxel();
        // A word of a material that the world lacks could be neither sent nor saved.
        self.streamer.draft([(at, word)])?;
        Ok(self.streamer.set(at, word)?.bits().into())
    }

    pub(super) fn read(&self, chunk: [i32; 3]) -> Result {
        let held = self.streamer.table().chunk(chunk.into());
        let map = held.ok_or_else(|| ChunkError::Missing(vec![chunk.into()]))?.map();
        Ok(json!({ "samples": samples(map.region()), "words": span(map.words()) }))
    }

    pub(super) fn cast(&self, origin: [f64; 3], direction: [f64; 3], reach: f64) -> Result {
        let hit = self.streamer.cast(&Ray::new(origin, direction, reach)?).map(|hit| {
            let (at, normal) = (hit.at.to_array(), hit.normal.to_array());
            json!({ "at": at, "word": hit.word.bits(), "normal": normal, "distance": hit.distance })
        });
        Ok(Value::from(hit))
    }

    pub(crate) fn padded(&self, chunk: [i32; 3]) -> Result<Padded> {
        Ok(Padded::copy(self.streamer.table(), chunk.into())?)
    }
}
