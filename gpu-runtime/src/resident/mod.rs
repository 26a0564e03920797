mod flight;
mod heap;
mod seats;
mod storage;

use std::{fmt, sync::Arc};

use chunk_hash::{Change, ChunkSize, ChunkTable, Evicted, Ticket, View};
use glam::UVec3;
use map_format::{ChunkPos, DenseMap, Lod};

pub use self::flight::Landed;
use self::{
    flight::{Flight, Group},
    heap::Heap,
    seats::Seats,
    storage::Storage,
};
use crate::{Brief, Gpu, GpuError, GpuPipeline};

/// The chunks around a viewer, in a GPU buffer that shaders read through [`chunk_hash::gpu`], and in a
/// table on the CPU.
///
/// A chunk is generated straight into its slot, and is true there until its readback lands. From then on
/// the table's copy is true: edit that, and the edits flow back. No call waits on the GPU.
///
/// Each frame: [`poll`](Self::poll), [`request`](Self::request), [`upload`](Self::upload),
/// [`record`](Self::record), and submit the encoder.
pub struct ResidentMap {
    gpu: Gpu,
    table: ChunkTable,
    storage: Storage,
    seats: Seats,
    /// Whether the table was lent out since the last upload, so that any chunk may have left it.
    was_lent: bool,
    /// Each group is recorded apart from the others, so a batch that was cut stays cut.
    waiting: Vec<Group>,
    flying: Vec<Flight>,
    /// Outlives a failed poll, so that the next one still reports it.
    landed: Vec<Landed>,
}

impl ResidentMap {
    /// An empty map for a view that reaches `radius` chunks each way. Every slot has room for full detail,
    /// and all must fit one storage binding. voxstamp's streamer makes maps that need far less.
    pub fn new(gpu: &Gpu, size: ChunkSize, radius: impl Into<UVec3>) -> Result<Self, GpuError> {
        let table = ChunkTable::new(size, radius)?;
        let heap = Heap::dense(size, table.slot_count(), gpu.binding_limit())?;
        Self::with(gpu, table, heap, None)
    }

    /// An empty map whose memory follows the view's detail levels. It must be told of each
    /// [move](Self::follow), and hold only chunks of the view.
    #[doc(hidden)]
    pub fn for_view(gpu: &Gpu, view: View) -> Result<Self, GpuError> {
        let table = ChunkTable::new(view.chunk_size(), view.radius())?;
        let heap = Heap::for_view(view, table.slot_count(), gpu.binding_limit())?;
        Self::with(gpu, table, heap, Some(view))
    }

    fn with(
        gpu: &Gpu,
        table: ChunkTable,
        heap: Heap,
        view: Option<View>,
    ) -> Result<Self, GpuError> {
        let storage = Storage::new(gpu, &table, heap.bytes())?;
        let (gpu, seats) = (gpu.clone(), Seats::new(heap, view, table.slot_count()));
        let (was_lent, waiting, flying, landed) = Default::default();
        Ok(Self { gpu, table, storage, seats, was_lent, waiting, flying, landed })
    }

    /// The GPU memory of its buffers. It never changes.
    pub fn bytes(&self) -> u64 {
        self.storage.bytes()
    }

    /// The CPU's copy. It outlives the device.
    pub fn table(&self) -> &ChunkTable {
        &self.table
    }

    /// The CPU's copy, to edit, insert and remove chunks. [`upload`](Self::upload) brings the GPU up to date.
    pub fn table_mut(&mut self) -> &mut ChunkTable {
        self.was_lent = true;
        &mut self.table
    }

    /// Like [`table_mut`](Self::table_mut), for changes that empty no slot. It spares the next upload a
    /// look at every slot.
    #[doc(hidden)]
    pub fn table_in_place(&mut self) -> &mut ChunkTable {
        &mut self.table
    }

    /// Takes a chunk out of the table, and frees its room.
    #[doc(hidden)]
    pub fn remove(&mut self, pos: ChunkPos) -> Evicted {
        let evicted = self.table.remove(pos);
        self.seats.tidy(&self.table, self.table.slot_of(pos));
        evicted
    }

    /// Moves the centre of the view.
    #[doc(hidden)]
    pub fn follow(&mut self, center: ChunkPos) {
        self.seats.follow(center);
    }

    /// Whether a chunk is near enough to get a CPU copy.
    #[doc(hidden)]
    pub fn reads_back(&self, pos: ChunkPos) -> bool {
        self.seats.reads_back(pos)
    }

    /// Gives up the CPU copy of a chunk beyond the readback, if the GPU has the same words.
    #[doc(hidden)]
    pub fn leave_to_gpu(&mut self, pos: ChunkPos) -> Option<DenseMap> {
        let (slot, chunk) = (self.table.slot_of(pos), self.table.chunk(pos)?);
        let is_spare = !self.seats.reads_back(pos) && self.seats.shows(slot, chunk);
        is_spare.then(|| self.table.leave_to_gpu(pos))?
    }

    /// The layout of [`bind_group`](Self::bind_group), visible to compute and fragment shaders.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.storage.layout
    }

    /// The bindings of the WGSL lookup. They never change.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.storage.group
    }

    /// Reserves a chunk's slot, for the next [`record`](Self::record) to generate into.
    pub fn request(&mut self, pos: ChunkPos, lod: Lod) -> Result<Evicted, GpuError> {
        let (ticket, evicted) = self.table.reserve(pos, lod)?;
        let has_room = self.seats.expect(&self.table, pos, lod);
        assert!(has_room, "only a map for a view runs out of room, and `try_request` looks first");
        self.join_queue(ticket);
        Ok(evicted)
    }

    fn join_queue(&mut self, ticket: Ticket) {
        match self.waiting.last_mut().filter(|group| group.brief.is_none()) {
            Some(group) => group.tickets.push(ticket),
            None => self.waiting.push(Group { tickets: vec![ticket], brief: None }),
        }
    }

    /// Like [`request`](Self::request), for a chunk of the view whose slot holds no other. It gives `false`
    /// while the level has no room, which chunks that are due for a coarser level will free.
    #[doc(hidden)]
    pub fn try_request(&mut self, pos: ChunkPos, lod: Lod) -> Result<bool, GpuError> {
        Ok(self.try_reserve(pos, lod)?.map(|ticket| self.join_queue(ticket)).is_some())
    }

    /// Like [`try_request`](Self::try_request), but nothing is generated until the ticket comes back
    /// [with a brief](Self::enqueue).
    #[doc(hidden)]
    pub fn try_reserve(&mut self, pos: ChunkPos, lod: Lod) -> Result<Option<Ticket>, GpuError> {
        let has_room = self.seats.expect(&self.table, pos, lod);
        Ok(has_room.then(|| self.table.reserve(pos, lod)).transpose()?.map(|(ticket, _)| ticket))
    }

    /// Has the next [`record`](Self::record) generate reserved chunks from a brief that covers them all.
    /// They land with no sites.
    #[doc(hidden)]
    pub fn enqueue(&mut self, tickets: Vec<Ticket>, brief: Brief) {
        self.waiting.push(Group { tickets, brief: Some(Arc::new(brief)) });
    }

    /// Queues the table's changes ahead of the next submission, and gives them.
    pub fn upload(&mut self) -> Result<Vec<Change>, GpuError> {
        self.gpu.check()?;
        if std::mem::take(&mut self.was_lent) {
            (0..self.table.slot_count()).for_each(|slot| self.seats.tidy(&self.table, slot));
        }
        let changes = self.table.drain_dirty();
        self.seats.accept(&self.table, &changes);
        self.storage.refresh(&self.gpu, &self.table, &mut self.seats).map(|()| changes)
    }

    /// Submits the uploads on an encoder of its own. With a pipeline, it also [records](Self::record).
    pub fn submit(&mut self, pipeline: Option<&mut GpuPipeline>) -> Result<(), GpuError> {
        let mut encoder = self.gpu.encoder()?;
        let recorded = pipeline.map_or(Ok(()), |pipeline| self.record(pipeline, &mut encoder));
        self.gpu.submit(Some(encoder)).and(recorded)
    }

    /// How many chunks are requested or in flight, those whose slot was reused included.
    pub fn in_flight(&self) -> usize {
        let flying = self.flying.iter().map(|flight| flight.tickets.len());
        flying.chain(self.waiting.iter().map(|group| group.tickets.len())).sum()
    }
}

impl fmt::Debug for ResidentMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResidentMap").field("table", &self.table).finish_non_exhaustive()
    }
}
