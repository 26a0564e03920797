//! The small tables that describe one batch, packed into one buffer.

use std::ops::Range;

use glam::UVec4;
use map_format::{Batch, Region};
use struct_plan::Span;
use struct_prune::gpu::Work;

use crate::{
    GpuError,
    buffers::{LEAST_BYTES, encode},
    error::within,
    layout::{CellRow, GROUP, MAX_TURNS, MAX_UNITS, Slot, SpanRow, StackRow},
};

/// The most samples along a side of a chunk, and in the height of a stack. It bounds a kernel's loops.
const MAX_SIDE: u32 = 256;

#[derive(Default)]
pub(crate) struct Params {
    pub(crate) bytes: Vec<u8>,
    sections: Vec<(Slot, Range<u64>)>,
    pub(crate) groups: u32,
    pub(crate) stacks: u32,
    /// The most columns in a chunk.
    pub(crate) columns: u32,
}

impl Params {
    pub(crate) fn push(&mut self, slot: Slot, bytes: &[u8]) {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        // Every binding offset that a device may demand divides 256.
        self.bytes.resize((start + bytes.len().max(1)).next_multiple_of(LEAST_BYTES as usize), 0);
        self.sections.push((slot, start as u64..self.bytes.len() as u64));
    }

    /// Where the `nth` table for a binding lies.
    pub(crate) fn section(&self, slot: Slot, nth: usize) -> Option<Range<u64>> {
        let sections = self.sections.iter().filter(|section| section.0 == slot);
        sections.map(|section| section.1.clone()).nth(nth)
    }

    pub(crate) fn push_spans(&mut self, work: &Work) -> Result<(), GpuError> {
        let spans = &work.spans;
        let groups = spans.iter().map(|(_, span)| span.slots().div_ceil(GROUP.into()));
        let slots = (groups.sum::<u128>() * u128::from(GROUP)).try_into().unwrap_or(u64::MAX);
        let limit = u64::from(MAX_UNITS) * u64::from(GROUP) / 2;
        within("candidates in a batch", slots, limit, "ask for a smaller box or smaller chunks")?;
        let row = |&(layer, span): &(u32, Span)| {
            let (first_group, slots) = (self.groups, span.slots() as u32);
            let turns =
                work.turns.get(layer as usize).map_or(1, |&turns| turns.clamp(1, MAX_TURNS));
            self.groups += slots.div_ceil(GROUP * turns);
            SpanRow { span, layer, first_group, slots, turns }
        };
        let rows: Vec<_> = spans.iter().map(row).collect();
        self.push(Slot::Spans, &encode(&rows));
        Ok(())
    }

    pub(crate) fn push_rounds(&mut self, rounds: &[u32]) {
        rounds.iter().for_each(|&round| self.push(Slot::Turn, &encode(&UVec4::splat(round))));
    }

    /// `slot_of` gives a chunk's slot in a resident map. Without one, words are packed as keys are.
    pub(crate) fn push_chunks(
        &mut self,
        batch: &Batch,
        slot_of: impl Fn(Region) -> Option<u32>,
    ) -> Result<(), GpuError> {
        let (mut rows, mut keys) = (Vec::new(), 0);
        for &chunk in batch.chunks() {
            let (shape, slot) = (chunk.shape(), slot_of(chunk));
            let side = shape.max_element().into();
            within("samples along a chunk", side, MAX_SIDE.into(), "use smaller chunks")?;
            rows.push(CellRow {
                first: chunk.first().to_vec(),
                lod: chunk.lod().level(),
                shape,
                keys,
                pos: batch.cell_of(chunk.first()).to_vec(),
                words: slot.map_or(keys, |slot| slot * batch.span().pow(3)),
                slot: slot.unwrap_or(0),
            });
            keys += shape.element_product();
            self.columns = self.columns.max(shape.x * shape.z);
        }
        let row = |chunk: Option<u32>| chunk.map_or_else(CellRow::default, |i| rows[i as usize]);
        self.push(
            Slot::Cells,
            &encode(&batch.directory().into_iter().map(row).collect::<Vec<_>>()),
        );
        let stacks = stacks(batch, &rows);
        self.stacks = stacks.len() as u32;
        self.push(Slot::Stacks, &encode(&stacks));
        Ok(())
    }
}

/// `rows` come column by column, each from the bottom up.
fn stacks(batch: &Batch, rows: &[CellRow]) -> Vec<StackRow> {
    let columns = |row: &CellRow| (row.first.with_y(0), row.shape.with_y(0), row.lod);
    let (mut stacks, mut height) = (Vec::<StackRow>::new(), 0);
    for (i, row) in rows.iter().enumerate() {
        let rests_on =
            |below: &CellRow| columns(below) == columns(row) && below.pos.y + 1 == row.pos.y;
        height += row.shape.y;
        match stacks.last_mut() {
            Some(stack) if height <= MAX_SIDE && rests_on(&rows[i - 1]) => stack.count += 1,
            _ => {
                let (at, cells) =
                    ((row.pos - batch.first_cell().to_vec()).as_uvec3(), batch.cells());
                stacks.push(StackRow { cell: (at.x * cells.y + at.y) * cells.z + at.z, count: 1 });
                height = row.shape.y;
            }
        }
    }
    stacks
}
