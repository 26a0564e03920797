//! Generates chunks in the background on the CPU.
//!
//! All work that grows with a chunk's size happens on the workers, allocation included.

use std::{
    collections::HashMap,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, Mutex, PoisonError},
};

use chunk_hash::{Chunk, ChunkSize, ChunkTable, Landing, Ticket, View};
use map_format::{DenseMap, MapPool, Word};

use super::{
    generate::{Lot, Markers, Surveys},
    news::News,
};
use crate::{Error, World};

/// A chunk to make, with storage to reuse.
type Order = (Ticket, Vec<Word>);
type Made = (Ticket, Chunk, Markers);
/// How many orders a job had, and their chunks or why there are none.
type Done = (usize, std::thread::Result<Result<Vec<Made>, Error>>);

pub(super) struct Workers {
    shop: Arc<Shop>,
    waiting: Vec<Order>,
    in_flight: usize,
}

/// What the jobs share.
struct Shop {
    world: World,
    size: ChunkSize,
    surveys: Surveys,
    /// Locked only for a push or a swap.
    done: Mutex<Vec<Done>>,
}

impl Workers {
    pub(super) fn new(world: &World, view: View) -> Result<Self, Error> {
        world.terrain()?;
        let (size, surveys, done) = (view.chunk_size(), Surveys::new(view), Mutex::default());
        let shop = Arc::new(Shop { world: world.clone(), size, surveys, done });
        Ok(Self { shop, waiting: Vec::new(), in_flight: 0 })
    }

    pub(super) fn in_flight(&self) -> usize {
        self.in_flight
    }

    pub(super) fn request(&mut self, ticket: Ticket, storage: Vec<Word>) {
        self.waiting.push((ticket, storage));
        self.in_flight += 1;
    }

    /// Starts the waiting orders. A worker cuts them into jobs, so that the caller wakes just one.
    pub(super) fn start(&mut self) {
        if !self.waiting.is_empty() {
            let (shop, orders) = (self.shop.clone(), std::mem::take(&mut self.waiting));
            self.shop.world.spawn(move || shop.hand_out(orders));
        }
    }

    /// Puts finished chunks into the table, and marks them if they are to be uploaded.
    pub(super) fn land(
        &mut self,
        table: &mut ChunkTable,
        uploads: bool,
        pool: &mut MapPool,
        news: &mut News,
    ) -> Result<(), Error> {
        let done = self.shop.done.lock();
        let done = std::mem::take(&mut *{ done }.unwrap_or_else(PoisonError::into_inner));
        self.in_flight -= done.iter().map(|(orders, _)| orders).sum::<usize>();
        for (_, outcome) in done {
            for (ticket, chunk, markers) in outcome.unwrap_or_else(|panic| resume_unwind(panic))? {
                let was_on_gpu = table.gpu_only(ticket.pos()).is_some();
                match table.land_chunk(ticket, chunk)? {
                    Landing::Landed(old) => {
                        if uploads {
                            table.mark_dirty(ticket.pos());
                        }
                        let replaced = old.is_some() || was_on_gpu;
                        news.landed(ticket.pos(), ticket.region().lod(), replaced, || markers);
                        old.into_iter().for_each(|map| pool.give(map));
                    }
                    Landing::Stale(map) | Landing::KeptEdited(map) => pool.give(map),
                }
            }
        }
        Ok(())
    }
}

impl Shop {
    /// The orders of one lot make one job.
    fn hand_out(self: Arc<Self>, orders: Vec<Order>) {
        let (mut jobs, mut places) = (Vec::<(Lot, Vec<Order>)>::new(), HashMap::new());
        for order in orders {
            let lot = self.surveys.lot(order.0.region());
            let place = *places.entry(lot).or_insert(jobs.len());
            jobs.resize_with(places.len(), || (lot, Vec::new()));
            jobs[place].1.push(order);
        }
        for (lot, orders) in jobs {
            let shop = self.clone();
            rayon::spawn_fifo(move || {
                // Rayon would abort on a terrain's panic, and take the edits with it.
                let done =
                    (orders.len(), catch_unwind(AssertUnwindSafe(|| shop.make(lot, orders))));
                shop.done.lock().unwrap_or_else(PoisonError::into_inner).push(done);
            });
        }
    }

    fn make(&self, lot: Lot, mut orders: Vec<Order>) -> Result<Vec<Made>, Error> {
        // Chunks of a column share the terrain's work when they follow each other.
        orders.sort_by_key(|(ticket, _)| (ticket.pos().x, ticket.pos().z, ticket.region().lod()));
        let (mut tickets, mut maps) = (Vec::new(), Vec::new());
        for (ticket, storage) in orders {
            tickets.push(ticket);
            maps.push(DenseMap::recycled(ticket.region(), storage)?);
        }
        let markers = self.surveys.generate(&self.world, lot, &mut maps)?;
        let made = |((ticket, map), markers)| Ok((ticket, Chunk::new(self.size, map)?, markers));
        tickets.into_iter().zip(maps).zip(markers).map(made).collect()
    }
}
