//! The small tables that describe one batch, packed into one buffer.

use std::ops::Range;

use map_format::{Batch, Region};
use struct_plan::Span;
use struct_prune::gpu::Work;

use crate::{
    GpuError,
    buffers::{LEAST_BYTES, encode},
    error::within,
    layout::{CellRow, GROUP, MAX_TURNS, MAX_UNITS, Slot, SpanRow, StackRow},
    steps::Extent,
};

/// Where a chunk lies in a resident map.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) slot: u32,
    pub(crate) first_word: u32,
}

/// The most samples along a side of a chunk, and in the height of a stack. It bounds a kernel's loops.
const MAX_SIDE: u32 = 256;

#[derive(Default)]
pub(crate) struct Params {
    pub(crate) bytes: Vec<u8>,
    sections: Vec<(Slot, Range<u64>)>,
    pub(crate) extent: Extent,
}

impl Params {
    /// Adds the table of a binding.
    pub(crate) fn push(&mut self, slot: Slot, bytes: &[u8]) {
        let start = self.carry(bytes);
        self.sections.push((slot, start..self.bytes.len() as u64));
    }

    /// Adds bytes that no kernel reads from here, and tells where they start.
    pub(crate) fn carry(&mut self, bytes: &[u8]) -> u64 {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        // Every binding offset that a device may demand divides 256.
        self.bytes.resize((start + bytes.len().max(1)).next_multiple_of(LEAST_BYTES as usize), 0);
        start as u64
    }

    /// Where the table for a binding lies.
    pub(crate) fn section(&self, slot: Slot) -> Option<Range<u64>> {
        self.sections.iter().find(|section| section.0 == slot).map(|section| section.1.clone())
    }

    /// Gives the most origins that the spans can hold.
    pub(crate) fn push_spans(&mut self, work: &Work) -> Result<u64, GpuError> {
        let spans = &work.spans;
        let groups = spans.iter().map(|(_, span)| span.slots().div_ceil(GROUP.into()));
        let slots = (groups.sum::<u128>() * u128::from(GROUP)).try_into().unwrap_or(u64::MAX);
        let limit = u64::from(MAX_UNITS) * u64::from(GROUP) / 2;
        within("candidates in a batch", slots, limit, "ask for a smaller box or smaller chunks")?;
        let row = |&(layer, span): &(u32, Span)| {
            let (first_group, slots) = (self.extent.origin_groups, span.slots() as u32);
            let turns =
                work.turns.get(layer as usize).map_or(1, |&turns| turns.clamp(1, MAX_TURNS));
            self.extent.origin_groups += slots.div_ceil(GROUP * turns);
            self.extent.turns = self.extent.turns.max(turns);
            SpanRow { span, layer, first_group, slots, turns }
        };
        let rows: Vec<_> = spans.iter().map(row).collect();
        self.push(Slot::Spans, &encode(&rows));
        Ok(slots)
    }

    /// `place_of` gives a chunk's place in a resident map. Without one, words are packed as keys are.
    pub(crate) fn push_chunks(
        &mut self,
        batch: &Batch,
        place_of: impl Fn(Region) -> Option<Place>,
    ) -> Result<(), GpuError> {
        let (mut rows, mut keys) = (Vec::new(), 0);
        for &chunk in batch.chunks() {
            let (shape, place) = (chunk.shape(), place_of(chunk));
            let side = shape.max_element().into();
            within("samples along a chunk", side, MAX_SIDE.into(), "use smaller chunks")?;
            rows.push(CellRow {
                first: chunk.first().to_vec(),
                lod: chunk.lod().level(),
                shape,
                keys,
                pos: batch.cell_of(chunk.first()).to_vec(),
                words: place.map_or(keys, |place| place.first_word),
                slot: place.map_or(0, |place| place.slot),
            });
            keys += shape.element_product();
        }
        let row = |chunk: Option<u32>| chunk.map_or_else(CellRow::default, |i| rows[i as usize]);
        self.push(
            Slot::Cells,
            &encode(&batch.directory().into_iter().map(row).collect::<Vec<_>>()),
        );
        let stack_row = |chunks: &[Region]| {
            let height = chunks.iter().map(|chunk| chunk.shape().y).sum();
            self.extent.height = self.extent.height.max(height);
            let at = batch.cell_of(chunks[0].first()).to_vec() - batch.first_cell().to_vec();
            let (at, cells) = (at.as_uvec3(), batch.cells());
            StackRow { cell: (at.x * cells.y + at.y) * cells.z + at.z, count: chunks.len() as u32 }
        };
        let stacks: Vec<_> = stacks(batch).map(stack_row).collect();
        (self.extent.stacks, self.extent.stack_groups) = (stacks.len() as u32, stack_groups(batch));
        self.extent.cells = batch.cells().element_product();
        self.push(Slot::Stacks, &encode(&stacks));
        Ok(())
    }
}

/// The workgroups that each stack gets: enough for the widest.
pub(crate) fn stack_groups(batch: &Batch) -> u32 {
    let columns = batch.chunks().iter().map(|chunk| chunk.shape().x * chunk.shape().z);
    columns.max().unwrap_or(0).div_ceil(GROUP)
}

/// Runs of chunks that have the same columns and lie in cells above each other, each from the bottom up.
pub(crate) fn stacks(batch: &Batch) -> impl Iterator<Item = &[Region]> {
    let columns = |r: &Region| (r.first().to_vec().with_y(0), r.shape().with_y(0), r.lod());
    let storey = |chunk: &Region| batch.cell_of(chunk.first()).y;
    // The height of the stack below its last chunk.
    let mut under = 0;
    batch.chunks().chunk_by(move |below, above| {
        under += below.shape().y;
        let rests = columns(below) == columns(above) && storey(below) + 1 == storey(above);
        let joins = rests && under + above.shape().y <= MAX_SIDE;
        under = if joins { under } else { 0 };
        joins
    })
}
