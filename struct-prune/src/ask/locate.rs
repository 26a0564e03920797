//! Finds the nearest instance of a structure, by surveys of boxes that spread outward.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::IVec3;
use map_format::{Chance, GridBox, GridPos};

use super::{cube, obstacles};
use crate::{
    PruneError, Query, Site, Standing, UnknownName,
    judge::{Judge, sift},
    rulebook::{Rulebook, tables::Task},
    survey::{Surveyor, around},
};

/// The terrain queries, roughly, that a search to the default radius may cost when it finds nothing.
const BUDGET: f64 = (1 << 25) as f64;
/// The candidates in a box that is searched whole.
const BOX_CANDIDATES: u128 = 1 << 15;
/// The candidates in a box that is sifted for the seeds of a structure of pieces.
const SIFTED_CANDIDATES: u128 = 1 << 10;
/// The default radius passes this only until it holds [`ENOUGH_ORIGINS`] that the structure can expect
/// to take. Few structures have land so rare that none of those suits them.
const USUAL_RADIUS: u32 = 1 << 14;
const ENOUGH_ORIGINS: f64 = 1024.0;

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
    // `is_seeded` says that the box is what one seed of the structure can have anchors in.
    let entry = |area: GridBox, is_seeded: bool| {
        let (min, end) = (area.min(), area.end());
        let nearest = distance(near.to_vec().clamp(min.to_vec(), end.to_vec() - 1));
        Reverse((nearest, min, end, is_seeded))
    };
    // Boxes wait by their distance, so the search spreads outward and stops at the first sure answer.
    let mut waiting = BinaryHeap::from([entry(cube(near, radius, sought.anchors), false)]);
    let mut best = ((u64::from(radius).pow(2), u64::MAX, usize::MAX), None);
    let least = book.load(&sought.query(cube(near, 0, sought.anchors)));
    let slots = |area| sought.tasks(book, area).map(|task| book.slots(task)).sum::<u128>();
    let least_slots = slots(cube(near, 0, sought.anchors));
    let grows = book.assembler(sought.structure).is_some();
    while let Some(Reverse((nearest, min, end, is_seeded))) = waiting.pop()
        && nearest <= best.0.0
    {
        progress(nearest.isqrt() as u32);
        let area = GridBox::from_corners(min, end);
        let query = sought.query(area);
        // The load also counts the ground, which is all that most boxes have of a rare structure.
        if book.candidates(book.needs(&query)) == 0 {
            continue;
        }
        // A survey grows every layout in its box. Sifting grows none, and leaves only small boxes to survey.
        let is_sifted = grows && !is_seeded;
        let is_large = match is_sifted {
            true => slots(area) > SIFTED_CANDIDATES.max(8 * least_slots),
            false => book.load(&query) > BOX_CANDIDATES.max(8 * least),
        };
        if is_large && area.size().max_element() > 32 {
            waiting.extend(area.halves().map(|half| entry(half, is_seeded)));
            continue;
        }
        if is_sifted {
            let anchors = |seed: &Site| match piece {
                Some(_) => around(seed.reach(), sought.overhang),
                None => GridBox::from_corners(seed.anchor(), seed.anchor() + IVec3::ONE),
            };
            let seeds = sought.seeds(surveyor, area);
            let boxes = seeds.iter().map(anchors).filter(|own| own.meets(area));
            waiting.extend(boxes.map(|own| entry(own.intersection(area), true)));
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
    if layers.map(|(plan, _)| plan.points.is_some() && plan.roads.is_none()).min() == Some(true) {
        return Ok(u32::MAX);
    }
    let area = |radius| cube(near, radius, GridBox::WORLD);
    let origins = |radius| {
        let tasks = sought.tasks(book, area(radius));
        tasks.map(|task| book.slots(task) as f64 * sought.share(book, task).own).sum::<f64>()
    };
    let cost = |radius| {
        let of_all =
            |task: Task| book.slots(task) as f64 * f64::from(book.costs[task.layer as usize]);
        if book.assembler(sought.structure).is_none() {
            return book.costly_tasks(&sought.query(area(radius))).into_iter().map(of_all).sum();
        }
        // Only its own layouts are grown, but each origin is offered to every entry.
        let of_own = |task: Task| {
            let Share { own, all } = sought.share(book, task);
            let offers = book.slots(task) as f64 * f64::from(task.rules.entries);
            offers + if own > 0.0 { of_all(task) * own / all } else { 0.0 }
        };
        sought.tasks(book, area(radius)).map(of_own).sum::<f64>()
    };
    let is_worth = |radius: u32| {
        let is_rare = || origins(radius / 2) < ENOUGH_ORIGINS && origins(radius) > 0.0;
        cost(radius) <= BUDGET && (radius <= USUAL_RADIUS || is_rare())
    };
    Ok((6..=30).map(|power| 1 << power).take_while(|&radius| is_worth(radius)).last().unwrap_or(32))
}

/// How many of a layer's origins go to some entries, where the land suits them all.
struct Share {
    /// The part that the sought structure takes.
    own: f64,
    /// The sum of all entries' frequencies.
    all: f64,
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
        Query { area, min_size: self.longest, only, parallel: true, far: 0 }
    }

    /// The tasks of the layers that hold it, for that query.
    fn tasks<'a>(&self, book: &'a Rulebook, area: GridBox) -> impl Iterator<Item = Task> + use<'a> {
        let needs = book.needs(&self.query(area)).into_iter().enumerate();
        needs.filter_map(|(layer, need)| Some(book.task(layer, need?)))
    }

    /// The sites of a structure of pieces that pass their own rules. Every instance grows from one.
    fn seeds(&self, surveyor: Surveyor, area: GridBox) -> Vec<Site> {
        let (book, mut sites) = (surveyor.book, Vec::new());
        let judge = Judge::on_base(book, surveyor.terrain);
        for task in self.tasks(book, area) {
            book.spans(task).for_each(|span| sift(judge, &task, span, &mut sites));
        }
        sites.retain(|site| site.structure() == self.structure);
        sites
    }

    fn share(&self, book: &Rulebook, task: Task) -> Share {
        let (mut all, mut own_claim, mut claims) = (0.0, 0.0, 0.0);
        for entry in book.entries_of(&task.rules) {
            let frequency = f64::from(entry.peak) / f64::from(Chance::ALWAYS.threshold());
            let claim = frequency * f64::from(entry.weight);
            (all, claims) = (all + frequency, claims + claim);
            own_claim += if entry.structure as usize == self.structure { claim } else { 0.0 };
        }
        Share { own: if own_claim > 0.0 { all.min(1.0) * own_claim / claims } else { 0.0 }, all }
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
