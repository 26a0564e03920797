//! Generates chunks in the background on the CPU.

use std::{
    collections::HashMap,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, Mutex, PoisonError},
};

use chunk_hash::{ChunkTable, Landing, Ticket};
use map_format::{DenseMap, GridBox, MapPool};
use struct_place::PlacedMarker;
use struct_prune::Query;

use super::Update;
use crate::{Error, Instance, World, pipeline::Cpu};

type Order = (Ticket, DenseMap);
type Markers = Vec<(Instance, PlacedMarker)>;
/// The markers of each order, or why there are none.
type Outcome = std::thread::Result<Result<Vec<Markers>, Error>>;
type Done = (Vec<Order>, Outcome);

pub(super) struct Workers {
    world: World,
    waiting: Vec<Order>,
    /// Locked only for a push or a swap.
    done: Arc<Mutex<Vec<Done>>>,
    in_flight: usize,
}

impl Workers {
    pub(super) fn new(world: &World) -> Result<Self, Error> {
        world.terrain()?;
        Ok(Self { world: world.clone(), waiting: Vec::new(), done: Arc::default(), in_flight: 0 })
    }

    pub(super) fn in_flight(&self) -> usize {
        self.in_flight
    }

    pub(super) fn request(&mut self, ticket: Ticket, map: DenseMap) {
        self.waiting.push((ticket, map));
        self.in_flight += 1;
    }

    /// Starts the waiting orders. Those of 2×2 columns go together, and share their planning.
    pub(super) fn start(&mut self) {
        let (mut jobs, mut places) = (Vec::<Vec<Order>>::new(), HashMap::new());
        for order in self.waiting.drain(..) {
            let pos = order.0.pos();
            let place = *places.entry((pos.x >> 1, pos.y >> 3, pos.z >> 1)).or_insert(jobs.len());
            jobs.resize_with(places.len(), Vec::new);
            jobs[place].push(order);
        }
        for mut orders in jobs {
            let (world, done) = (self.world.clone(), self.done.clone());
            rayon::spawn_fifo(move || {
                // Rayon would abort on a terrain's panic, and take the edits with it.
                let outcome = catch_unwind(AssertUnwindSafe(|| generate(&world, &mut orders)));
                done.lock().unwrap_or_else(PoisonError::into_inner).push((orders, outcome));
            });
        }
    }

    /// Puts finished chunks into the table, and marks them for upload.
    pub(super) fn land(
        &mut self,
        table: &mut ChunkTable,
        pool: &mut MapPool,
        update: &mut Update,
    ) -> Result<(), Error> {
        let done = std::mem::take(&mut *self.done.lock().unwrap_or_else(PoisonError::into_inner));
        self.in_flight -= done.iter().map(|(orders, _)| orders.len()).sum::<usize>();
        for (orders, outcome) in done {
            let markers = outcome.unwrap_or_else(|panic| resume_unwind(panic))?;
            for ((ticket, map), markers) in orders.into_iter().zip(markers) {
                match table.land(ticket, map)? {
                    Landing::Landed(old) => {
                        table.mark_dirty(ticket.pos());
                        update.landed(ticket.pos(), old.is_some(), || markers);
                        old.into_iter().for_each(|map| pool.give(map));
                    }
                    Landing::Stale(map) | Landing::KeptEdited(map) => pool.give(map),
                }
            }
        }
        Ok(())
    }
}

fn generate(world: &World, orders: &mut [Order]) -> Result<Vec<Markers>, Error> {
    // Chunks of a column share the terrain's work when they follow each other.
    orders.sort_by_key(|(ticket, _)| (ticket.pos().x, ticket.pos().z, ticket.region().lod()));
    let boxes = orders.iter().map(|(ticket, _)| ticket.region().bounds());
    let Some(bounds) = boxes.reduce(GridBox::union) else { return Ok(Vec::new()) };
    let cpu = Cpu::new(world, false)?;
    let sites = cpu.find(&Query::new(bounds))?;
    let fill = |(ticket, map): &mut Order| {
        cpu.fill(map, &sites);
        world.markers_of(&sites, ticket.region().bounds())
    };
    Ok(orders.iter_mut().map(fill).collect())
}
