//! Which slots have changed.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;
use map_format::{GridBox, GridPos};

#[derive(Debug, Default)]
pub(crate) struct Dirty {
    /// The dirty slots. Each of them holds a chunk.
    pub(crate) marks: BTreeMap<usize, Mark>,
    /// Reserved slots whose old chunk was uploaded, perhaps over the new one.
    pub(crate) overwritten: BTreeSet<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Mark {
    pub(crate) edits: Option<GridBox>,
    pub(crate) whole: bool,
}

impl Dirty {
    pub(crate) fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    pub(crate) fn mark_edit(&mut self, slot: usize, at: GridPos) {
        let voxel = GridBox::from_corners(at, at + IVec3::ONE);
        let edits = &mut self.marks.entry(slot).or_default().edits;
        *edits = Some(edits.map_or(voxel, |edits| edits.union(voxel)));
    }

    pub(crate) fn mark_whole(&mut self, slot: usize) {
        self.marks.entry(slot).or_default().whole = true;
    }

    pub(crate) fn forget(&mut self, slot: usize) {
        self.marks.remove(&slot);
        self.overwritten.remove(&slot);
    }

    /// Whether a GPU has the slot's words as they were last uploaded or generated.
    pub(crate) fn is_clean(&self, slot: usize) -> bool {
        !self.marks.contains_key(&slot) && !self.overwritten.contains(&slot)
    }

    /// Notes that a slot now holds the words that were generated for it.
    pub(crate) fn landed(&mut self, slot: usize) {
        self.marks.remove(&slot);
        if self.overwritten.remove(&slot) {
            self.mark_whole(slot);
        }
    }
}
