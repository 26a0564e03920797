//! Runs a part's processors on one voxel of one placed piece.

use map_format::{Hash, Material, below};

use crate::{
    bake::Bake,
    composer::PartRow,
    palette::{Edit, Palette},
};

/// Purposes of draws. A rule's adds its index.
const DRAW_LIMIT: u32 = 0;
const DRAW_RANK: u32 = 1;
const DRAW_RULE: u32 = 2;

/// The processors of one placed part.
pub(crate) struct Chain<'a> {
    row: &'a PartRow,
    palette: &'a Palette,
    hash: Hash,
    /// For each processor with a limit, the sorted cells that it may change.
    picked: Vec<Option<Vec<u32>>>,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(row: &'a PartRow, palette: &'a Palette, bake: &Bake, hash: Hash) -> Self {
        let mut chain = Self { row, palette, hash, picked: Vec::new() };
        for (step, processor) in row.part.processors().iter().enumerate() {
            let picked = processor.limit().map(|limit| {
                let choices = (limit.end() - limit.start()).saturating_add(1);
                let count = limit.start() + below(hash.with(step as u32).draw(DRAW_LIMIT), choices);
                chain.pick(step, count as usize, bake)
            });
            chain.picked.push(picked);
        }
        chain
    }

    /// Picks among the cells that a processor would change. Every box must come to the same pick, and
    /// none knows the world outside itself, so no location is looked at here.
    fn pick(&self, step: usize, count: usize, bake: &Bake) -> Vec<u32> {
        let ruled = (0..).zip(&bake.cells).filter(|(_, cell)| *cell & 1 == 1);
        let changed = ruled.filter_map(|(index, cell)| {
            let entry = self.run(step, index, cell >> 1, &mut |_| false)?;
            let edit = self.edit(step, index, entry, &mut |_| true)?;
            let rank = self.dice(step, index).draw(DRAW_RANK);
            (edit.output != Some(entry)).then_some((rank, index))
        });
        let mut ranked: Vec<_> = changed.collect();
        if count < ranked.len() {
            ranked.select_nth_unstable(count);
        }
        let mut picked: Vec<_> = ranked.iter().take(count).map(|&(_, index)| index).collect();
        picked.sort_unstable();
        picked
    }

    /// The entry that the cell at `index` ends as, unless it is left out.
    /// `lies_in` says whether the world there is of one of some sorted materials.
    #[inline]
    pub(crate) fn apply(
        &self,
        index: u32,
        entry: u32,
        lies_in: &mut impl FnMut(&[Material]) -> bool,
    ) -> Option<u32> {
        self.run(self.picked.len(), index, entry, lies_in)
    }

    /// Runs the first `steps` processors.
    #[inline]
    fn run(
        &self,
        steps: usize,
        index: u32,
        mut entry: u32,
        lies_in: &mut impl FnMut(&[Material]) -> bool,
    ) -> Option<u32> {
        for (step, picked) in self.picked[..steps].iter().enumerate() {
            if picked.as_ref().is_none_or(|picked| picked.binary_search(&index).is_ok())
                && let Some(edit) = self.edit(step, index, entry, lies_in)
            {
                entry = edit.output?;
            }
        }
        Some(entry)
    }

    /// The first rule of a processor that passes.
    #[inline]
    fn edit(
        &self,
        step: usize,
        index: u32,
        entry: u32,
        lies_in: &mut impl FnMut(&[Material]) -> bool,
    ) -> Option<&'a Edit> {
        self.palette.steps[step][entry as usize].iter().find(|edit| {
            edit.chance.passes(self.dice(step, index).draw(DRAW_RULE + edit.rule as u32))
                && self.row.locations[step][edit.rule].as_ref().is_none_or(|set| lies_in(set))
        })
    }

    #[inline]
    fn dice(&self, step: usize, index: u32) -> Hash {
        self.hash.with(step as u32).with(index)
    }
}
