//! Does the CPU's part of the GPU's batches in the background: surveying, composing and finding rivers.
//!
//! ```text
//! update: tickets ─▶ workers: batches, each with a brief and its markers ─▶ update: record ─▶ GPU
//! ```

use std::{
    collections::{HashMap, HashSet},
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, Mutex, PoisonError},
};

use chunk_hash::{ChunkSize, Ticket, View};
use gpu_runtime::{Brief, Briefer, ResidentMap};
use map_format::{Batch, ChunkPos, Lod, MapPool};
use struct_prune::Query;

use super::{generate::Markers, news::News, workers::Workers};
use crate::{Error, World, scene::Scene};

/// A batch's box is surveyed whole, and each batch costs the calling thread some time. So a box may hold
/// twice the columns of its chunks, and this many more, before the batch is cut in two.
const SPARE_COLUMNS: u32 = 16;

pub(super) struct Briefing {
    shop: Arc<Shop>,
    waiting: Vec<Ticket>,
    /// The tickets that wait, or are with a job.
    in_flight: usize,
    /// Those of the briefed chunks that have any, until they land.
    markers: HashMap<ChunkPos, Markers>,
    /// Makes the chunks for which the device cannot hold a brief, to be uploaded.
    refused: Workers,
}

/// What the jobs share.
struct Shop {
    world: World,
    size: ChunkSize,
    is_far: bool,
    briefer: Briefer,
    /// Locked only for a push or a swap.
    done: Mutex<Vec<Done>>,
}

type Done = (Vec<Ticket>, std::thread::Result<Result<Made, Error>>);

enum Made {
    Brief(Box<Brief>, Vec<(ChunkPos, Markers)>),
    Refusal,
}

impl Briefing {
    pub(super) fn new(world: &World, view: View, briefer: Briefer) -> Result<Self, Error> {
        let (size, is_far) = (view.chunk_size(), view.is_far());
        let shop =
            Arc::new(Shop { world: world.clone(), size, is_far, briefer, done: Mutex::default() });
        let (waiting, markers) = Default::default();
        Ok(Self { shop, waiting, in_flight: 0, markers, refused: Workers::new(world, view)? })
    }

    pub(super) fn in_flight(&self) -> usize {
        self.in_flight + self.refused.in_flight()
    }

    pub(super) fn request(&mut self, ticket: Ticket) {
        self.waiting.push(ticket);
        self.in_flight += 1;
    }

    /// Starts the waiting tickets. A worker cuts them into batches, so that the caller wakes just one.
    pub(super) fn start(&mut self) {
        self.refused.start();
        if !self.waiting.is_empty() {
            let (shop, tickets) = (self.shop.clone(), std::mem::take(&mut self.waiting));
            rayon::spawn_fifo(move || shop.hand_out(tickets));
        }
    }

    /// Gives the map the briefs that are done. The chunks of a job that failed are started again.
    pub(super) fn collect(
        &mut self,
        map: &mut ResidentMap,
        pool: &mut MapPool,
        news: &mut News,
    ) -> Result<(), Error> {
        let done = self.shop.done.lock();
        let done = std::mem::take(&mut *{ done }.unwrap_or_else(PoisonError::into_inner));
        let mut failure = None;
        for (mut tickets, outcome) in done {
            self.in_flight -= tickets.len();
            tickets.retain(|&ticket| map.table().pending(ticket.pos()) == Some(ticket));
            match outcome {
                Ok(Ok(Made::Brief(brief, markers))) => {
                    self.markers.extend(markers);
                    map.enqueue(tickets, *brief);
                }
                Ok(Ok(Made::Refusal)) => {
                    tickets.into_iter().for_each(|ticket| self.refused.request(ticket, Vec::new()));
                }
                failed => {
                    tickets.into_iter().for_each(|ticket| self.request(ticket));
                    failure.get_or_insert(failed);
                }
            }
        }
        failure.map(|failed| failed.unwrap_or_else(|panic| resume_unwind(panic))).transpose()?;
        self.refused.land(map.table_in_place(), true, pool, news)
    }

    /// The markers of a chunk that has landed.
    pub(super) fn take_markers(&mut self, pos: ChunkPos) -> Markers {
        self.markers.remove(&pos).unwrap_or_default()
    }

    /// Drops the markers of the chunks that are no longer coming.
    pub(super) fn tidy(&mut self, map: &ResidentMap) {
        self.markers.retain(|&pos, _| map.table().pending(pos).is_some());
    }
}

impl Shop {
    fn hand_out(self: Arc<Self>, mut tickets: Vec<Ticket>) {
        // The far look of each level has a survey of its own.
        let level = |ticket: &Ticket| self.is_far.then(|| ticket.region().lod());
        tickets.sort_by_key(level);
        tickets.chunk_by(|a, b| level(a) == level(b)).for_each(|alike| self.cut(alike));
    }

    fn cut(self: &Arc<Self>, tickets: &[Ticket]) {
        let regions: Vec<_> = tickets.iter().map(|ticket| ticket.region()).collect();
        let batches = Batch::group(self.size.get(), &regions)
            .expect("a table's chunks lie on the lattice of its chunk size");
        let tickets = Arc::from(tickets);
        batches.into_iter().for_each(|batch| self.spawn(batch, &tickets));
    }

    /// Starts a job for a batch, or for each of its compact parts. Its indices point into `tickets`.
    fn spawn(self: &Arc<Self>, batch: Batch, tickets: &Arc<[Ticket]>) {
        if let Some(halves) = is_sparse(&batch).then(|| batch.halves()).flatten() {
            return halves.into_iter().for_each(|half| self.spawn(half, tickets));
        }
        let (shop, tickets) = (self.clone(), tickets.clone());
        rayon::spawn_fifo(move || {
            // Rayon would abort on a terrain's panic, and take the edits with it.
            let outcome = catch_unwind(AssertUnwindSafe(|| shop.make(&batch)));
            // A box that is too much for the survey or the device may fit in parts.
            let is_too_much = matches!(outcome, Ok(Err(_) | Ok(Made::Refusal)));
            if let Some(halves) = is_too_much.then(|| batch.halves()).flatten() {
                return halves.into_iter().for_each(|half| shop.spawn(half, &tickets));
            }
            let own = batch.indices().iter().map(|&index| tickets[index]).collect();
            shop.done.lock().unwrap_or_else(PoisonError::into_inner).push((own, outcome));
        });
    }

    fn make(&self, batch: &Batch) -> Result<Made, Error> {
        let lod = if self.is_far { batch.chunks()[0].lod() } else { Lod::FULL };
        let scene = Scene::new(&self.world, &Query::new(batch.bounds()).with_far(lod))?;
        let Ok(brief) = scene.brief(&self.briefer, batch) else { return Ok(Made::Refusal) };
        let positions = batch.chunks().iter().map(|chunk| self.size.chunk_of(chunk.first()));
        let markers = positions.zip(scene.markers_by_chunk(batch));
        Ok(Made::Brief(brief.into(), markers.filter(|(_, own)| !own.is_empty()).collect()))
    }
}

fn is_sparse(batch: &Batch) -> bool {
    let columns: HashSet<_> =
        batch.chunks().iter().map(|chunk| (chunk.first().x, chunk.first().z)).collect();
    batch.cells().x * batch.cells().z > 2 * columns.len() as u32 + SPARE_COLUMNS
}
