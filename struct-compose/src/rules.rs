//! Runs a part's processors on one voxel of one placed piece.

use glam::IVec3;
use map_format::{Hash, Material, below};
use struct_assemble::BlockRule;
use struct_model::Marker;

use crate::{
    bake::Bake,
    composer::PlacedPart,
    palette::{Edit, Palette},
};

/// Purposes of draws. A rule's adds its index.
const DRAW_LIMIT: u32 = 0;
const DRAW_RANK: u32 = 1;
const DRAW_RULE: u32 = 2;
const DRAW_PLACE: u32 = 1 << 31;

/// The processors of one placed part.
pub(crate) struct Chain<'a> {
    part: &'a PlacedPart<'a>,
    palette: &'a Palette,
    bake: &'a Bake,
    /// For each processor with a limit, the sorted cells that it may change.
    picked: Vec<Option<Vec<u32>>>,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(part: &'a PlacedPart<'a>, palette: &'a Palette, bake: &'a Bake) -> Self {
        let (mut chain, hash) = (Self { part, palette, bake, picked: Vec::new() }, part.hash);
        for (step, processor) in part.row.part.processors().iter().enumerate() {
            let picked = processor.limit().map(|limit| {
                let choices = (limit.end() - limit.start()).saturating_add(1);
                let count = limit.start() + below(hash.with(step as u32).draw(DRAW_LIMIT), choices);
                chain.pick(step, count as usize)
            });
            chain.picked.push(picked);
        }
        chain
    }

    /// Picks among the cells that a processor would change. Every box must come to the same pick, and
    /// none knows the world outside itself, so no location is looked at here.
    fn pick(&self, step: usize, count: usize) -> Vec<u32> {
        let ruled = (0..).zip(&self.bake.cells).filter(|(_, cell)| *cell & 1 == 1);
        let changed = ruled.filter_map(|(index, cell)| {
            let ran = self.run(step, index, cell >> 1, &mut |_| false, &mut |_, _| ());
            let (entry, _) = ran.filter(|&(_, next)| next == step)?;
            let edit = self.edit(step, index, entry, &mut |_| true)?;
            let rank = self.dice(step, index).draw(DRAW_RANK);
            (edit.output != Some(entry) || edit.changes_marker).then_some((rank, index))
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
        self.run(self.picked.len(), index, entry, lies_in, &mut |_, _| ()).map(|(entry, _)| entry)
    }

    /// Like [`Chain::apply`], for the marker that the cell's block may have.
    pub(crate) fn marker(
        &self,
        index: u32,
        entry: u32,
        mut marker: Option<Marker>,
        lies_in: &mut impl FnMut(&[Material]) -> bool,
    ) -> Option<Marker> {
        self.run(self.picked.len(), index, entry, lies_in, &mut |step, edit| {
            if let Some(change) = self.rule(step, edit).marker_change() {
                marker = change.apply(marker.take());
            }
        });
        marker
    }

    /// Runs the processors before `end`, and tells `passed` of each rule that passes. It gives the entry,
    /// and the step that comes next for it, which a jump may put beyond `end`.
    #[inline]
    fn run(
        &self,
        end: usize,
        index: u32,
        mut entry: u32,
        lies_in: &mut impl FnMut(&[Material]) -> bool,
        passed: &mut impl FnMut(usize, &Edit),
    ) -> Option<(u32, usize)> {
        let mut step = 0;
        while step < end {
            if self.picked[step].as_ref().is_none_or(|picked| picked.binary_search(&index).is_ok())
                && let Some(edit) = self.edit(step, index, entry, lies_in)
            {
                passed(step, edit);
                (entry, step) = (edit.output?, step + edit.jump);
            }
            step += 1;
        }
        Some((entry, step))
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
            let is_drawn = match edit.is_placed {
                false => {
                    edit.chance.passes(self.dice(step, index).draw(DRAW_RULE + edit.rule as u32))
                }
                true => self.is_drawn_here(step, index, edit),
            };
            is_drawn
                && self.part.row.locations[step][edit.rule].as_ref().is_none_or(|set| lies_in(set))
        })
    }

    /// The draws of a rule whose chance depends on the piece or on the place.
    #[inline(never)]
    fn is_drawn_here(&self, step: usize, index: u32, edit: &Edit) -> bool {
        let (rule, purpose) = (self.rule(step, edit), DRAW_RULE + edit.rule as u32);
        let dice = if rule.has_one_draw() {
            self.part.hash.with(step as u32)
        } else {
            self.dice(step, index)
        };
        edit.chance.passes(dice.draw(purpose))
            && rule.falloff().is_none_or(|falloff| {
                let from = if falloff.from_piece {
                    IVec3::ZERO
                } else {
                    self.part.start - self.part.origin
                };
                falloff
                    .chance(self.bake.position(index) - from)
                    .passes(dice.draw(DRAW_PLACE + purpose))
            })
    }

    fn rule(&self, step: usize, edit: &Edit) -> &'a BlockRule {
        &self.part.row.part.processors()[step].rules()[edit.rule]
    }

    #[inline]
    fn dice(&self, step: usize, index: u32) -> Hash {
        self.part.hash.with(step as u32).with(index)
    }
}
