//! Refuses a box that holds too much, before the work of finding it all.
//!
//! How many sites and pieces a box holds depends on its terrain, so they are counted in a random sample of
//! its origins. The sample grows until it is clear on which side of the limit the whole lies.

use map_format::{GridBox, Hash};
use rayon::prelude::*;
use struct_assemble::Assembly;
use struct_plan::Span;

use super::{Demand, Need, Network, STAGES, Surveyor};
use crate::{
    PruneError, Site,
    judge::{Judge, Spot, choose::choose, prune::prune},
    limits,
    rulebook::{Seeds, tables::Task},
};

/// No stage works long on a box that is shorter than this, so a later one may refuse it in its turn.
const QUICK_SIDE: u32 = 1024;
const FIRST_SAMPLE: u32 = 16;
const LAST_SAMPLE: u32 = 1 << 16;
/// A sample also ends once it has grown this many layouts, or pieces.
const SAMPLE_LAYOUTS: u128 = 1 << 9;
const SAMPLE_PIECES: u128 = 1 << 18;

impl Surveyor<'_> {
    /// Fails if any stage would, so that no earlier stage works in vain.
    pub(crate) fn refuse_if_too_large(&self, demand: &Demand) -> Result<(), PruneError> {
        let mut areas = demand.layers.iter().flatten().map(|need| need.area);
        if areas.all(|area| area.size().max_element() <= QUICK_SIDE) {
            return Ok(());
        }
        for layers in self.book.stage_layers(&STAGES, demand).into_iter().rev() {
            let mut room = limits::PIECES as u128;
            for (layer, need) in layers.into_iter().enumerate() {
                let Some(need) = need else { continue };
                if let Some(network) = Network::of(*self, layer) {
                    network.refuse_if_too_large(need.area)?;
                    continue;
                }
                let task = self.book.task(layer, need);
                room -= self.estimate(task, self.book.slots(task), need, room)?.min(room);
            }
        }
        Ok(())
    }

    /// Fails if one layer has too much in a box, in which it has this many `slots`.
    pub(crate) fn refuse_origins(
        &self,
        layer: usize,
        area: GridBox,
        slots: u128,
    ) -> Result<(), PruneError> {
        let (need, room) = (Need::all(area), limits::PIECES as u128);
        self.estimate(self.book.task(layer, need), slots, need, room).map(drop)
    }

    /// Fails if a task has too many `slots` or sites, or more pieces than there is `room` for. Otherwise it
    /// gives the pieces that it is sure to have.
    pub(super) fn estimate(
        &self,
        task: Task,
        slots: u128,
        need: Need,
        room: u128,
    ) -> Result<u128, PruneError> {
        if slots > limits::CANDIDATES {
            return Err(PruneError::TooManyCandidates(slots));
        }
        if slots > limits::SITES as u128 {
            self.sample(task, limits::SITES as u128, 1, |_| Some(1))
                .ok_or(PruneError::TooManySites)?;
        }
        let most = u128::from(Assembly::MAX_PIECES);
        if self.book.seed_load(task) / u128::from(Seeds::WEIGHT) * most <= room {
            return Ok(0);
        }
        // The cache keeps these layouts, so a survey that goes ahead has lost nothing.
        let pieces = |seed: Site| {
            let grows =
                self.book.assembler(seed.structure()).is_some() && seed.reach().meets(need.area);
            grows.then(|| self.layout(&seed).map_or(0, |layout| layout.pieces().len() as u128))
        };
        self.sample(task, room, most, pieces).ok_or(PruneError::TooManyPieces)
    }

    /// The least that `measure`, which is at most `most`, adds up to over a task's sites. It is `None` if
    /// that is above the limit.
    fn sample(
        &self,
        task: Task,
        limit: u128,
        most: u128,
        measure: impl Fn(Site) -> Option<u128> + Sync,
    ) -> Option<u128> {
        let spans: Vec<_> = self.book.spans(task).collect();
        let slots: u128 = spans.iter().map(Span::slots).sum();
        let draw = |number: u32| {
            let dice = Hash::new(task.layer.into()).with(number);
            let mut slot = u128::from(dice.bits()).checked_rem(slots)?;
            let mut holds =
                |span: &&Span| slot.checked_sub(span.slots()).map(|rest| slot = rest).is_none();
            let origin = spans.iter().find(&mut holds)?.sample(dice)?;
            let mut spot = Spot::new(Judge::on_base(self.book, self.terrain), &task.rules, &origin);
            let entry = choose(&mut spot, &task.rules, &mut |_, _| {})?;
            measure(prune(&spot, &task, entry).ok()?)
        };
        let (mut values, mut drawn) = (Vec::new(), 0);
        loop {
            let round = drawn..(2 * drawn).max(FIRST_SAMPLE);
            drawn = round.end;
            match self.parallel {
                true => values.par_extend(round.into_par_iter().filter_map(draw)),
                false => values.extend(round.filter_map(draw)),
            }
            let (count, sum) = (u128::from(drawn), values.iter().sum::<u128>());
            // Three standard deviations, and room for large values that the sample has happened to miss.
            let variance =
                values.iter().map(|value| value * value).sum::<u128>() - sum * sum / count;
            let largest = values.iter().copied().max().filter(|&value| value > 0).unwrap_or(most);
            let doubt = 3 * variance.isqrt() + 3 * largest;
            let [least, highest] =
                [sum.saturating_sub(doubt), sum + doubt].map(|sum| sum * slots / count);
            let is_spent = drawn >= LAST_SAMPLE
                || count >= slots
                || (most > 1 && (values.len() as u128 >= SAMPLE_LAYOUTS || sum >= SAMPLE_PIECES));
            if least > limit {
                return None;
            } else if highest <= limit || is_spent {
                return Some(least);
            }
        }
    }
}
