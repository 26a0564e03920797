//! Sorts pads by the workgroups whose columns they reach, so that a column meets only its neighbours.
//!
//! Any number of pads may reach one column. So the kernel runs in rounds, each of which takes a few of a bin.

use std::cmp::Reverse;

use map_format::{Batch, Region};
use struct_ground::{Pad, Pads};

use crate::{
    GpuError,
    buffers::bytes_of,
    error::within,
    layout::{BinRow, GROUP, ROUND_PADS},
    params::{stack_groups, stacks},
};

/// The most bytes of pads and their lists in one batch.
const MAX_BYTES: u64 = 1 << 25;

/// The pads of a batch, as the kernel `shape_ground` reads them.
#[derive(Debug, Default)]
pub(crate) struct Bins {
    /// One for each workgroup that any pad reaches. The fullest come first, so a round takes a prefix.
    pub(crate) rows: Vec<BinRow>,
    /// The lists of the rows, as indices of `pads`.
    pub(crate) lists: Vec<u32>,
    /// A pad is here once for each stack that it reaches.
    pub(crate) pads: Vec<Pad>,
}

impl Bins {
    pub(crate) fn new(batch: &Batch, pads: &Pads) -> Result<Self, GpuError> {
        let mut bins = Self::default();
        if pads.is_empty() {
            return Ok(bins);
        }
        let groups = stack_groups(batch);
        for (nth, chunks) in (0..).zip(stacks(batch)) {
            let (bottom, top) = (chunks[0], chunks[chunks.len() - 1]);
            let stack = Region::new(bottom.bounds().union(top.bounds()), bottom.lod())?;
            bins.add_stack(stack, nth * groups, pads)?;
        }
        bins.rows.sort_by_key(|row| Reverse(row.end - row.first));
        Ok(bins)
    }

    /// The workgroups of each round.
    pub(crate) fn rounds(&self) -> Vec<u32> {
        let with_more = |done: u32| self.rows.partition_point(|row| row.end - row.first > done);
        let counts = (0..).map(|round| with_more(round * ROUND_PADS) as u32);
        counts.take_while(|&count| count > 0).collect()
    }

    fn add_stack(&mut self, stack: Region, first_group: u32, pads: &Pads) -> Result<(), GpuError> {
        let mut near: Vec<_> = pads.near(stack.bounds()).collect();
        near.sort_by_key(|pad| !pad.levels());
        // Each workgroup with each pad that reaches it.
        let mut pairs = Vec::new();
        for &pad in near {
            let Some(reached) = stack.clipped(pad.reach()) else { continue };
            let index = self.pads.len() as u32;
            pairs.extend(groups_of(stack, reached).map(|group| (first_group + group, index)));
            self.pads.push(pad);
            let words = (self.lists.len() + pairs.len()) as u32;
            let (bytes, cure) = (
                bytes_of::<Pad>(index + 1) + bytes_of::<u32>(words),
                "use smaller chunks, less `blend`, or the CPU backend",
            );
            within("bytes of ground pads in a batch, at least", bytes, MAX_BYTES, cure)?;
        }
        pairs.sort_unstable();
        for bin in pairs.chunk_by(|a, b| a.0 == b.0) {
            let levels = bin.partition_point(|&(_, index)| self.pads[index as usize].levels());
            let first = self.lists.len() as u32;
            let (buries, end) = (first + levels as u32, first + bin.len() as u32);
            self.rows.push(BinRow { group: bin[0].0, first, buries, end });
            self.lists.extend(bin.iter().map(|&(_, index)| index));
        }
        Ok(())
    }
}

/// The workgroups of a stack that hold a column of a part of it, each once.
fn groups_of(stack: Region, part: Region) -> impl Iterator<Item = u32> {
    let start = (part.first().to_vec() - stack.first().to_vec()).as_uvec3() >> stack.lod().level();
    let mut unseen = 0;
    (start.x..start.x + part.shape().x).flat_map(move |x| {
        let column = x * stack.shape().z + start.z;
        let groups = (column / GROUP).max(unseen)..(column + part.shape().z).div_ceil(GROUP);
        unseen = groups.end;
        groups
    })
}
