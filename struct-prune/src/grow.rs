//! Gives the sites of assembled structures their layouts. It has no twin in WGSL.
//!
//! Such a site begins as a *seed*, whose box holds every layout that it could have. Only the seeds that
//! can matter are assembled, and their boxes then shrink to their pieces.

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use glam::IVec3;
use map_format::{GridBox, Hash};
use rayon::prelude::*;
use struct_assemble::{Failure, PieceLayout};
use terrain_field::Terrain;

use crate::{
    LayoutCache, PruneError, Pruner, Query, Rule, Site, cache::Grown, site::SiteKey,
    space::Neighbours, tables::NONE,
};

/// The layouts of the sites that one question has met.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layouts {
    table: HashMap<SiteKey, Arc<PieceLayout>>,
    pieces: usize,
}

impl Layouts {
    #[inline]
    pub(crate) fn get(&self, site: &Site) -> Option<&Arc<PieceLayout>> {
        if self.table.is_empty() { None } else { self.table.get(&site.key()) }
    }

    pub(crate) fn insert(&mut self, site: &Site, layout: Arc<PieceLayout>) {
        self.pieces += layout.pieces().len();
        self.table.insert(site.key(), layout);
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.pieces += other.pieces;
        self.table.extend(other.table);
    }

    /// Whether two sites whose reaches lie within `gap` of each other have pieces that do too.
    #[inline]
    pub(crate) fn are_within(&self, a: &Site, b: &Site, gap: u32) -> bool {
        let around = |area: GridBox| area.grown(IVec3::splat(gap as i32), IVec3::splat(gap as i32));
        match (self.get(a), self.get(b)) {
            (None, None) => true,
            (Some(layout), None) => layout.meets(around(b.reach())),
            (None, Some(layout)) => layout.meets(around(a.reach())),
            (Some(a), Some(b)) => {
                a.pieces_in(around(b.reach())).any(|piece| b.meets(around(piece.reach())))
            }
        }
    }
}

/// Assembles the seeds of one question.
pub(crate) struct Grower<'a> {
    pub(crate) pruner: &'a Pruner,
    pub(crate) terrain: &'a dyn Terrain,
    pub(crate) cache: &'a LayoutCache,
    pub(crate) parallel: bool,
    pub(crate) layouts: Layouts,
}

impl Grower<'_> {
    /// A layer's sites with its seeds grown: those that may reach `area`, and then those that may crowd
    /// a site which does. The other seeds are left out.
    pub(crate) fn grow(
        &mut self,
        mut sites: Vec<Site>,
        area: GridBox,
        spacing: u32,
        dropped: &mut Vec<(Site, Rule)>,
    ) -> Result<Vec<Site>, PruneError> {
        let seeds = sites.extract_if(.., |site| self.pruner.assembler(site.structure()).is_some());
        let (near, mut far): (Vec<_>, Vec<_>) = seeds.partition(|seed| seed.reach().meets(area));
        sites.extend(self.assemble(near, dropped)?);
        if spacing == NONE {
            sites.retain(|site| site.reach().meets(area));
            return Ok(sites);
        }
        let needed = Neighbours::new(sites.iter().filter(|site| site.reach().meets(area)));
        let gap = IVec3::splat(spacing as i32);
        far.retain(|seed| needed.any(seed.reach().grown(gap, gap), |own| seed.rank() > own.rank()));
        sites.extend(self.assemble(far, dropped)?);
        Ok(sites)
    }

    fn assemble(
        &mut self,
        seeds: Vec<Site>,
        dropped: &mut Vec<(Site, Rule)>,
    ) -> Result<Vec<Site>, PruneError> {
        let pieces = AtomicUsize::new(self.layouts.pieces);
        let one = |seed: &Site| {
            let grown = self.pruner.grown(self.terrain, self.cache, seed);
            let count = grown.as_ref().map_or(0, |layout| layout.pieces().len());
            let is_over = count + pieces.fetch_add(count, Ordering::Relaxed) > Query::MAX_PIECES;
            if is_over { Err(PruneError::TooManyPieces) } else { Ok(grown) }
        };
        let all: Result<Vec<_>, _> = match self.parallel && seeds.len() > 1 {
            true => seeds.par_iter().map(one).collect(),
            false => seeds.iter().map(one).collect(),
        };
        self.layouts.pieces = pieces.into_inner();
        let mut sites = Vec::new();
        for (seed, grown) in seeds.into_iter().zip(all?) {
            match grown {
                Ok(layout) => {
                    sites.push(seed.around(&layout));
                    self.layouts.table.insert(seed.key(), layout);
                }
                Err(failure) => dropped.push((seed, rule(failure))),
            }
        }
        Ok(sites)
    }
}

impl Pruner {
    /// The layout of one of its sites, if that is of an assembled structure.
    #[doc(hidden)]
    pub fn layout(
        &self,
        terrain: &dyn Terrain,
        cache: &LayoutCache,
        site: &Site,
    ) -> Option<Arc<PieceLayout>> {
        self.assembler(site.structure())?;
        self.grown(terrain, cache, site).ok()
    }

    fn grown(&self, terrain: &dyn Terrain, cache: &LayoutCache, site: &Site) -> Grown {
        let assembler = self.assembler(site.structure()).ok_or(Failure::Start)?;
        cache.get_or_grow(site.key(), || {
            let hash = Hash::from_bits(site.id());
            assembler.assemble(terrain, hash, site.anchor(), site.orientation()).map(Arc::new)
        })
    }
}

fn rule(failure: Failure) -> Rule {
    match failure {
        Failure::Fit => Rule::Fit,
        Failure::Caps => Rule::Caps,
        Failure::Count => Rule::Count,
        Failure::Pieces => Rule::Pieces,
        _ => Rule::Start,
    }
}
