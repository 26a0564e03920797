use std::{cmp::Reverse, collections::BinaryHeap};

use glam::IVec3;
use map_format::{GridBox, GridPos};
use struct_assemble::PieceLayout;
use struct_model::Stamp;
use terrain_field::Terrain;

use crate::{LayoutCache, PruneError, Pruner, Query, Site, UnknownName};

/// The terrain queries, roughly, that a search to the default radius may cost when it finds nothing.
const BUDGET: u128 = 1 << 25;
/// The candidates in a box that is searched whole.
const BOX_CANDIDATES: u128 = 1 << 15;

impl Pruner {
    /// The instance of a structure whose anchor is nearest to `near` and at most `radius` away.
    /// Of two equally near, the lower [`Site::id`] wins. It runs on the current rayon pool.
    /// Where the definition shows that the structure can never appear, it searches nothing.
    pub fn locate(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Option<Site>, PruneError> {
        let found = self.search(terrain, (structure, None), near, radius, &mut |_| {});
        Ok(found?.map(|(site, _)| site))
    }

    /// Like [`Pruner::locate`], for the nearest anchor of a piece of this name. It gives the site, and
    /// the piece's index in its [layout](Pruner::layout). For a piece that can never appear it searches
    /// nothing.
    pub fn locate_piece(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
        piece: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Option<(Site, usize)>, PruneError> {
        self.search(terrain, (structure, Some(piece)), near, radius, &mut |_| {})
    }

    /// [`Pruner::locate_piece`], or without a piece [`Pruner::locate`]. `progress` hears each distance
    /// within which everything has been searched.
    #[doc(hidden)]
    pub fn search(
        &self,
        terrain: &dyn Terrain,
        (structure, piece): (&str, Option<&str>),
        near: GridPos,
        radius: u32,
        progress: &mut dyn FnMut(u32),
    ) -> Result<Option<(Site, usize)>, PruneError> {
        let query = self.query_for(structure, near)?;
        if let Some(piece) = piece {
            let assembler = self.assembler(self.structure_index(structure)?);
            let names = assembler.into_iter().flat_map(|assembler| assembler.piece_names());
            if !names.clone().any(|name| name == piece) {
                return Err(UnknownName::new("piece", piece, names).into());
            } else if assembler.is_some_and(|own| own.absences().any(|(name, _)| name == piece)) {
                return Ok(None);
            }
        }
        if self.obstacles(terrain, structure)?.is_some() {
            return Ok(None);
        }
        let cache = LayoutCache::default();
        let distance = |to: IVec3| {
            let apart = (to.as_i64vec3() - near.to_vec().as_i64vec3()).to_array();
            apart.iter().map(|side| side.unsigned_abs().pow(2)).sum::<u64>()
        };
        let entry = |area: GridBox| {
            let (min, end) = (area.min(), area.end());
            Reverse((distance(near.to_vec().clamp(min.to_vec(), end.to_vec() - 1)), min, end))
        };
        // Boxes wait by their distance, so the search spreads outward and stops at the first sure answer.
        let mut waiting = BinaryHeap::from([entry(around(near, radius))]);
        let mut best = ((u64::from(radius).pow(2), u64::MAX, usize::MAX), None);
        let least = self.load(&query(around(near, 0)));
        while let Some(Reverse((nearest, min, end))) = waiting.pop()
            && nearest <= best.0.0
        {
            progress(nearest.isqrt() as u32);
            let area = GridBox::from_corners(min, end);
            // The load also counts the ground, which is all that most boxes have of a rare structure.
            if self.candidates(&query(area)) == 0 {
                continue;
            }
            let candidates = self.load(&query(area));
            if candidates > BOX_CANDIDATES.max(8 * least) && area.size().max_element() > 32 {
                waiting.extend(area.halves().map(entry));
            } else {
                let survey = self.survey_unchecked(terrain, &cache, &query(area))?;
                for site in survey.sites() {
                    for (at, number) in points(site, survey.layout(site).map(|own| &**own), piece) {
                        let score = (distance(at.to_vec()), site.id(), number);
                        if score <= best.0 && area.contains(at) {
                            best = (score, Some((*site, number)));
                        }
                    }
                }
            }
        }
        Ok(best.1)
    }

    /// The largest radius, up to 16,384, that [`Pruner::locate`] exhausts within a few seconds.
    /// For a structure that only fixed layers have, it covers the whole world.
    pub fn default_radius(&self, structure: &str, near: GridPos) -> Result<u32, PruneError> {
        let query = self.query_for(structure, near)?;
        let needs = self.needs(&query(GridBox::WORLD));
        let layers = self.plans.iter().zip(needs).filter(|(_, need)| need.is_some());
        if layers.map(|(plan, _)| plan.points.is_some()).min() == Some(true) {
            return Ok(u32::MAX);
        }
        let cost = |radius| {
            let tasks = self.tasks(self.costly_needs(&query(around(near, radius))));
            let costs = tasks.into_iter().map(|task| {
                let slots: u128 = self.spans(task).map(|span| span.slots()).sum();
                slots * u128::from(self.costs[task.layer as usize])
            });
            costs.sum::<u128>()
        };
        Ok((6..=14).rev().map(|power| 1 << power).find(|&r| cost(r) <= BUDGET).unwrap_or(32))
    }

    /// Makes queries that find every instance whose anchor, or that of one of its pieces, lies in a box.
    fn query_for(
        &self,
        structure: &str,
        near: GridPos,
    ) -> Result<impl Fn(GridBox) -> Query + use<>, PruneError> {
        GridBox::new(near, [1; 3])?;
        let index = self.structure_index(structure)?;
        let outside = |stamp: &Stamp| {
            (-stamp.anchor()).max(stamp.anchor() - stamp.size().as_ivec3() + 1).max_element()
        };
        let mut margin = self.structures[index].1.variants().iter().map(outside).fold(0, i32::max);
        if let Some(assembler) = self.assembler(index) {
            let stamps = assembler.pieces().flat_map(|own| own.parts()[0].structure().variants());
            // The start may be lifted or moved off the anchor, but never beyond its reach.
            margin = stamps.map(outside).fold(assembler.longest_side() as i32 / 2, i32::max);
            margin += (assembler.reach().min().y + assembler.reach().end().y).abs();
        }
        let margin = IVec3::splat(margin);
        let (only, min_size) = (Some(index as u32), self.longest_side(index).unwrap_or(0));
        Ok(move |area: GridBox| Query {
            area: area.grown(margin, margin),
            min_size,
            only,
            parallel: true,
        })
    }
}

/// The anchors of a site's pieces of this name, each with its index. Without a name, the site's own anchor.
fn points(
    site: &Site,
    layout: Option<&PieceLayout>,
    piece: Option<&str>,
) -> impl Iterator<Item = (GridPos, usize)> {
    let pieces = layout.map_or(&[][..], PieceLayout::pieces).iter().enumerate();
    let named = pieces.filter(move |(_, own)| Some(own.name()) == piece);
    named
        .map(|(index, own)| (own.anchor(), index))
        .chain(piece.is_none().then(|| (site.anchor(), 0)))
}

pub(crate) fn around(centre: GridPos, radius: u32) -> GridBox {
    let radius = IVec3::splat(radius.min(i32::MAX as u32) as i32);
    let voxel = GridBox::from_corners(centre, centre + IVec3::ONE);
    voxel.grown(radius, radius).intersection(GridBox::WORLD)
}
