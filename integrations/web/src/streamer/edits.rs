//! Edits as bytes, for a network or a save.

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{GridPos, Word, stream::Edits};

use super::Stream;
use crate::{
    arrays::Arrays,
    fault::{Fault, Result, Status},
};

/// The most edits that a message is read into. A few bytes can name all 2^24 voxels of the largest chunk,
/// and an object for each would exhaust JavaScript's heap.
const MAX_READ: usize = 1 << 21;

#[derive(Deserialize)]
pub(crate) struct Edit {
    at: [i32; 3],
    word: u32,
}

impl Edit {
    pub(super) fn voxel(&self) -> (GridPos, Word) {
        (self.at.into(), Word::from_bits(self.word))
    }
}

fn message(edits: &Edits, viewers: &[u64], arrays: &mut Arrays) -> Value {
    let bytes = arrays.give(edits.to_bytes());
    json!({ "chunk": edits.pos().to_array(), "bytes": bytes, "viewers": viewers })
}

impl Stream {
    pub(super) fn draft(&self, edits: &[Edit], arrays: &mut Arrays) -> Result {
        let drafts = self.streamer.draft(edits.iter().map(Edit::voxel))?;
        Ok(drafts.iter().map(|edits| message(edits, &[], arrays)).collect())
    }

    pub(super) fn notices(&self, arrays: &mut Arrays) -> Value {
        Value::from_iter(self.last.notices().iter().filter_map(|notice| {
            let edits = self.streamer.edits_since(notice.pos(), notice.since())?;
            Some(message(&edits, notice.viewers(), arrays))
        }))
    }

    pub(super) fn apply(&mut self, bytes: &[u8]) -> Result {
        self.streamer.apply(&Edits::from_bytes(bytes)?)?;
        Ok(Value::Null)
    }

    /// A message for each edited chunk, loaded or not.
    pub(super) fn save(&mut self, arrays: &mut Arrays) -> Result {
        self.streamer.save(&mut self.store)?;
        let mut all = Vec::new();
        for chunk in self.store.values() {
            all.extend(self.streamer.draft(chunk.map().iter().filter(|(_, word)| word.flag()))?);
        }
        all.sort_unstable_by_key(Edits::pos);
        Ok(all.iter().map(|edits| message(edits, &[], arrays)).collect())
    }
}

/// A message's chunk, and four numbers for each edit: its voxel and its word.
pub(super) fn read_message(bytes: &[u8], arrays: &mut Arrays) -> Result {
    let edits = Edits::from_bytes(bytes)?;
    if edits.count() > MAX_READ {
        let count = edits.count();
        let message = format!("the message has {count} edits; send at most {MAX_READ} in one");
        return Err(Fault::new(Status::BadEdits, message));
    }
    let rows = edits.voxels().map(|(at, word)| [at.x, at.y, at.z, word.bits().cast_signed()]);
    Ok(json!({ "chunk": edits.pos().to_array(), "edits": arrays.give(rows.collect()) }))
}
