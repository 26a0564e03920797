//! Finds the nearest instance of a structure, by surveys of boxes that spread outward.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::IVec3;
use map_format::{GridBox, GridPos};

use super::{cube, obstacles};
use crate::{
    PruneError, Query, Standing, UnknownName,
    rulebook::Rulebook,
    survey::{Surveyor, around},
};

/// The terrain queries, roughly, that a search to the default radius may cost when it finds nothing.
const BUDGET: u128 = 1 << 25;
/// The candidates in a box that is searched whole.
const BOX_CANDIDATES: u128 = 1 << 15;

/// What [`Pruner::search`](crate::Pruner::search) does.
pub(crate) fn locate(
    surveyor: Surveyor,
    (structure, piece): (&str, Option<&str>),
    near: GridPos,
    radius: u32,
    progress: &mut dyn FnMut(u32),
) -> Result<Option<(Standing, usize)>, PruneError> {
    let book = surveyor.book;
    let sought = Sought::new(book, structure, near)?;
    if let Some(piece) = piece {
        let assembler = book.assembler(sought.structure);
        let names = assembler.into_iter().flat_map(|assembler| assembler.piece_names());
        if !names.clone().any(|name| name == piece) {
            return Err(UnknownName::new("piece", piece, names).into());
        } else if assembler.is_some_and(|own| own.absences().any(|(name, _)| name == piece)) {
            return Ok(None);
        }
    }
    if obstacles(book, surveyor.terrain, structure).is_some() {
        return Ok(None);
    }
    let distance = |to: IVec3| {
        let apart = (to.as_i64vec3() - near.to_vec().as_i64vec3()).to_array();
        apart.iter().map(|side| side.unsigned_abs().pow(2)).sum::<u64>()
    };
    let entry = |area: GridBox| {
        let (min, end) = (area.min(), area.end());
        Reverse((distance(near.to_vec().clamp(min.to_vec(), end.to_vec() - 1)), min, end))
    };
    // Boxes wait by their distance, so the search spreads outward and stops at the first sure answer.
    let mut waiting = BinaryHeap::from([entry(cube(near, radius, sought.anchors))]);
    let mut best = ((u64::from(radius).pow(2), u64::MAX, usize::MAX), None);
    let least = book.load(&sought.query(cube(near, 0, sought.anchors)));
    while let Some(Reverse((nearest, min, end))) = waiting.pop()
        && nearest <= best.0.0
    {
        progress(nearest.isqrt() as u32);
        let area = GridBox::from_corners(min, end);
        let query = sought.query(area);
        // The load also counts the ground, which is all that most boxes have of a rare structure.
        if book.candidates(book.needs(&query)) == 0 {
            continue;
        }
        if book.load(&query) > BOX_CANDIDATES.max(8 * least) && area.size().max_element() > 32 {
            waiting.extend(area.halves().map(entry));
            continue;
        }
        for standing in surveyor.survey(&query)?.standing() {
            for (at, number) in anchors_in_world(standing, piece) {
                let score = (distance(at.to_vec()), standing.site().id(), number);
                if score <= best.0 && area.contains(at) {
                    best = (score, Some((standing.clone(), number)));
                }
            }
        }
    }
    Ok(best.1)
}

/// What [`Pruner::default_radius`](crate::Pruner::default_radius) does.
pub(crate) fn default_radius(
    book: &Rulebook,
    structure: &str,
    near: GridPos,
) -> Result<u32, PruneError> {
    let sought = Sought::new(book, structure, near)?;
    let needs = book.needs(&sought.query(GridBox::WORLD));
    let layers = book.plans.iter().zip(needs).filter(|(_, need)| need.is_some());
    if layers.map(|(plan, _)| plan.points.is_some()).min() == Some(true) {
        return Ok(u32::MAX);
    }
    let cost = |radius| {
        let tasks =
            book.costly_tasks(&sought.query(cube(near, radius, GridBox::WORLD))).into_iter();
        tasks
            .map(|task| book.slots(task) * u128::from(book.costs[task.layer as usize]))
            .sum::<u128>()
    };
    Ok((6..=14).rev().map(|power| 1 << power).find(|&r| cost(r) <= BUDGET).unwrap_or(32))
}

/// The structure that a search looks for.
struct Sought {
    structure: usize,
    longest: u32,
    /// How far an anchor can lie outside its instance's box.
    overhang: i32,
    /// Holds the anchor of every instance that reaches the world, which may itself lie beyond the edge.
    anchors: GridBox,
}

impl Sought {
    fn new(book: &Rulebook, name: &str, near: GridPos) -> Result<Self, PruneError> {
        GridBox::new(near, [1; 3])?;
        let structure = book.structure_index(name)?;
        let design = book.design(structure);
        let widest = book.plans.iter().map(|plan| plan.reach.size.max_element()).max().unwrap_or(0);
        let (longest, overhang) = (design.longest_side(), design.overhang());
        Ok(Self {
            structure,
            longest,
            overhang,
            anchors: around(GridBox::WORLD, widest + overhang),
        })
    }

    /// Finds every instance whose anchor, or that of one of its pieces, lies in a box.
    fn query(&self, area: GridBox) -> Query {
        let (area, only) = (around(area, self.overhang), Some(self.structure as u32));
        Query { area, min_size: self.longest, only, parallel: true }
    }
}

/// The anchors of an instance's pieces of this name, each with its index, or without a name its own anchor.
/// What lies wholly beyond the world's edge has none.
fn anchors_in_world(
    standing: &Standing,
    piece: Option<&str>,
) -> impl Iterator<Item = (GridPos, usize)> {
    let pieces = standing.layout().map_or(&[][..], |layout| layout.pieces()).iter().enumerate();
    let named = pieces.filter(move |(_, own)| Some(own.name()) == piece);
    let named = named.map(|(index, own)| (own.reach(), own.anchor(), index));
    let all = named.chain(piece.is_none().then(|| (standing.reach(), standing.site().anchor(), 0)));
    all.filter(|(reach, ..)| reach.meets(GridBox::WORLD)).map(|(_, anchor, index)| (anchor, index))
}
