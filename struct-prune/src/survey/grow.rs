//! Gives structures of pieces their layouts. It has no twin in WGSL.
//!
//! Such a site begins as a *seed*, whose box holds every layout that it could have. Only the seeds that
//! can matter are grown, and their boxes then shrink to their pieces.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use map_format::{GridBox, Hash};
use rayon::prelude::*;
use struct_assemble::{Failure, PieceLayout};

use super::{CacheKey, Kept, Neighbours, Standing, Surveyor, around, findings::Verdict};
use crate::{PruneError, Rule, Site, judge::whole, limits};

type Grown = Result<Arc<PieceLayout>, Failure>;

impl Kept for PieceLayout {
    fn bytes(&self) -> usize {
        PieceLayout::bytes(self)
    }
}

impl Surveyor<'_> {
    /// The layout of a site whose structure grows from pieces.
    pub(crate) fn layout(&self, site: &Site) -> Grown {
        let Site { structure, anchor, orientation, .. } = *site;
        let key = CacheKey::Layout { id: site.id(), structure, anchor, orientation };
        Grown::clone(&self.cache.get_or_make(key, || self.assemble(site)))
    }

    /// The same without the cache, for a site that no later question will meet.
    pub(crate) fn assemble(&self, site: &Site) -> Grown {
        let assembler = self.book.assembler(site.structure()).ok_or(Failure::Start)?;
        let hash = Hash::from_bits(site.id());
        let (tables, entry) = (&self.book.tables, &self.book.tables.entries[site.entry as usize]);
        let is_whole = |bounds: GridBox| {
            let piece =
                Site { min: bounds.min().to_vec(), size: bounds.size().as_ivec3(), ..*site };
            whole(tables, self.terrain, entry, &piece)
        };
        let is_tested = entry.whole != 0 && self.book.entry_of(site).whole_for_pieces == Some(true);
        let suits = is_tested.then_some(&is_whole as &dyn Fn(GridBox) -> bool);
        assembler
            .assemble_where(self.terrain, hash, site.anchor(), site.orientation(), suits)
            .map(Arc::new)
    }

    /// Grows a layer's seeds that may reach `area`, and then those that may crowd a site which does. The
    /// other seeds are left out. `pieces` counts those of the whole survey.
    pub(super) fn grow(
        &self,
        mut sites: Vec<Site>,
        area: GridBox,
        spacing: Option<u32>,
        pieces: &AtomicUsize,
    ) -> Result<Verdict, PruneError> {
        let seeds = sites.extract_if(.., |site| self.book.assembler(site.structure()).is_some());
        let (near, mut far): (Vec<_>, Vec<_>) = seeds.partition(|seed| seed.reach().meets(area));
        let kept = sites.into_iter().map(Standing::stamp).collect();
        let mut verdict = Verdict::of(kept);
        self.grow_all(near, pieces, &mut verdict)?;
        let Some(spacing) = spacing else {
            verdict.kept.retain(|own| own.reach().meets(area));
            return Ok(verdict);
        };
        let standing = Neighbours::new(&verdict.kept);
        far.retain(|seed| {
            let mut close = standing.meeting(around(seed.reach(), spacing as i32));
            close.any(|own| own.reach().meets(area) && seed.rank() > own.site().rank())
        });
        self.grow_all(far, pieces, &mut verdict)?;
        Ok(verdict)
    }

    fn grow_all(
        &self,
        seeds: Vec<Site>,
        pieces: &AtomicUsize,
        verdict: &mut Verdict,
    ) -> Result<(), PruneError> {
        let one = |seed: &Site| {
            let grown = self.layout(seed);
            let count = grown.as_ref().map_or(0, |layout| layout.pieces().len());
            let total = count + pieces.fetch_add(count, Ordering::Relaxed);
            if total > limits::GRACE * limits::PIECES {
                Err(PruneError::TooManyPieces)
            } else {
                Ok(grown)
            }
        };
        let all: Result<Vec<_>, _> = match self.parallel && seeds.len() > 1 {
            true => seeds.par_iter().map(one).collect(),
            false => seeds.iter().map(one).collect(),
        };
        for (seed, grown) in seeds.into_iter().zip(all?) {
            match grown {
                Ok(layout) => verdict.kept.push(Standing::grown(seed, layout)),
                Err(failure) => verdict.dropped.push((seed, rule_of(failure))),
            }
        }
        Ok(())
    }
}

/// The rule by which `explain` counts a layout that did not grow.
pub(crate) fn rule_of(failure: Failure) -> Rule {
    match failure {
        Failure::Fit => Rule::Fit,
        Failure::Caps => Rule::Caps,
        Failure::Count => Rule::Count,
        Failure::Pieces => Rule::Pieces,
        Failure::Locks => Rule::Locks,
        Failure::Loops => Rule::Loops,
        _ => Rule::Start,
    }
}
