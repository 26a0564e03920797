use std::{collections::HashMap, fmt};

use chunk_hash::{
    Change, Chunk, ChunkSize, ChunkTable, Evicted, Landing, Ticket,
    gpu::{self as lookup, ChunkEntry, ChunkHeader},
};
use glam::UVec3;
use map_format::{Batch, ChunkPos, Lod, MapPool, Region};
use struct_prune::Site;
use wgpu::{BufferBindingType, BufferUsages, ShaderStages};

use crate::{
    Gpu, GpuError, GpuPipeline,
    buffers::{create, encode},
    error::within,
    job::{Job, Outcome},
    record::{Request, Target},
};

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
    directory: wgpu::Buffer,
    words: wgpu::Buffer,
    layout: wgpu::BindGroupLayout,
    group: wgpu::BindGroup,
    /// The chunk that each slot of the directory names, or soon will.
    published: Vec<Option<ChunkPos>>,
    /// Each group is recorded apart from the others, so a batch that was cut stays cut.
    waiting: Vec<Vec<Ticket>>,
    flying: Vec<(Job, HashMap<ChunkPos, Ticket>)>,
    /// Outlives a failed poll, so that the next one still reports it.
    landed: Vec<Landed>,
}

/// A chunk whose readback has reached the table.
#[derive(Clone, Debug)]
pub struct Landed {
    pos: ChunkPos,
    replaced: bool,
    sites: Vec<Site>,
}

impl Landed {
    /// The chunk.
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// Whether the table held it before, at another detail level.
    pub fn replaced(&self) -> bool {
        self.replaced
    }

    /// The sites that reach it.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }
}

impl ResidentMap {
    /// An empty map for a view that reaches `radius` chunks each way. It must fit one storage binding.
    pub fn new(gpu: &Gpu, size: ChunkSize, radius: impl Into<UVec3>) -> Result<Self, GpuError> {
        let table = ChunkTable::new(size, radius)?;
        let (bytes, limit) =
            (4 * table.slot_count() as u64 * size.voxels() as u64, gpu.binding_limit());
        let cure = "use a smaller radius or chunk size, or raise the device's limits on buffers";
        within("bytes of the view in one GPU buffer", bytes, limit, cure)?;
        let header = ChunkHeader::new(&table)?;
        gpu.check()?;
        gpu.guarded(|| {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST | BufferUsages::COPY_SRC;
            let directory = create(gpu, header.directory_bytes(), usage);
            let words = create(gpu, header.words_bytes(), usage);
            let bytes = encode(&header);
            let header =
                create(gpu, bytes.len() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
            gpu.queue().write_buffer(&header, 0, &bytes);
            let (layout, group) = bind(gpu.device(), &header, &directory, &words);
            let (gpu, published) = (gpu.clone(), vec![None; table.slot_count()]);
            let (waiting, flying, landed) = Default::default();
            Ok(Self {
                gpu,
                table,
                directory,
                words,
                layout,
                group,
                published,
                waiting,
                flying,
                landed,
            })
        })
    }

    /// The CPU's copy. It outlives the device.
    pub fn table(&self) -> &ChunkTable {
        &self.table
    }

    /// The CPU's copy, to edit, insert and remove chunks. [`upload`](Self::upload) brings the GPU up to date.
    pub fn table_mut(&mut self) -> &mut ChunkTable {
        &mut self.table
    }

    /// The layout of [`bind_group`](Self::bind_group), visible to compute and fragment shaders.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.layout
    }

    /// The bindings of the WGSL lookup. They never change.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.group
    }

    /// Reserves a chunk's slot, for the next [`record`](Self::record) to generate into.
    pub fn request(&mut self, pos: ChunkPos, lod: Lod) -> Result<Evicted, GpuError> {
        let (ticket, evicted) = self.table.reserve(pos, lod)?;
        match self.waiting.last_mut() {
            Some(group) => group.push(ticket),
            None => self.waiting.push(vec![ticket]),
        }
        Ok(evicted)
    }

    /// Queues the table's changes for the next submission, and gives them.
    pub fn upload(&mut self) -> Result<Vec<Change>, GpuError> {
        let Self { gpu, table, directory, words, published, .. } = self;
        gpu.check()?;
        gpu.guarded(|| {
            let publish = |slot: usize, entry: ChunkEntry| {
                gpu.queue().write_buffer(
                    directory,
                    slot as u64 * ChunkEntry::BYTES,
                    &encode(&entry),
                );
            };
            for (slot, named) in published.iter_mut().enumerate() {
                let gone =
                    |pos: &mut _| table.chunk(*pos).is_none() && table.pending(*pos).is_none();
                named.take_if(gone).inspect(|_| publish(slot, ChunkEntry::ABSENT));
            }
            let changes = table.drain_dirty();
            for (change, chunk) in changes.iter().filter_map(|c| Some((c, table.chunk(c.pos())?))) {
                let slot = table.slot_of(chunk.pos());
                let first = slot * table.chunk_size().voxels() + change.words().start;
                let bytes = bytemuck::cast_slice(&chunk.map().words()[change.words()]);
                gpu.queue().write_buffer(words, 4 * first as u64, bytes);
                publish(slot, ChunkEntry::new(chunk.pos(), chunk.lod()));
                published[slot] = Some(chunk.pos());
            }
            Ok(changes)
        })
    }

    /// Records the generation of the requested chunks. Later commands see them, unless a buffer
    /// overflowed; they then follow in a later frame. Submit the encoder before the next
    /// [`upload`](Self::upload). If it is dropped instead, its chunks are recorded again.
    pub fn record(
        &mut self,
        pipeline: &mut GpuPipeline,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), GpuError> {
        pipeline.terrain.as_ref().ok_or(GpuError::Lacks("with_terrain"))?;
        if pipeline.gpu.device() != self.gpu.device() {
            return Err(GpuError::Mismatch(
                "the pipeline is on another device; build it on the map's",
            ));
        }
        let (table, size) = (&self.table, self.table.chunk_size());
        let slot_of = |chunk: Region| table.slot_of(size.chunk_of(chunk.first())) as u32;
        let target = Target { words: &self.words, directory: &self.directory, slot_of: &slot_of };
        while let Some(mut tickets) = self.waiting.pop() {
            tickets.retain(|&ticket| table.pending(ticket.pos()) == Some(ticket));
            // An edited chunk keeps its slot until its edits have been merged into the new words.
            let is_edited =
                |ticket: &Ticket| table.chunk(ticket.pos()).is_some_and(Chunk::is_edited);
            let merges = tickets.first().is_some_and(is_edited);
            let others: Vec<_> =
                tickets.extract_if(.., |ticket| is_edited(ticket) != merges).collect();
            self.waiting.extend(Some(others).filter(|others| !others.is_empty()));
            let regions: Vec<_> = tickets.iter().map(|ticket| ticket.region()).collect();
            let mut batches = Batch::group(size.get(), &regions)?;
            while let Some(batch) = batches.pop() {
                let batch = pipeline.fitted(batch, &mut batches);
                let own = batch.indices().iter().map(|&i| (tickets[i].pos(), tickets[i]));
                let own: HashMap<_, _> = own.collect();
                own.keys().for_each(|&pos| self.published[table.slot_of(pos)] = Some(pos));
                let request = Request::Generate(batch, (!merges).then_some(target));
                self.flying.push((self.gpu.guarded(|| pipeline.record(encoder, request))?, own));
            }
        }
        Ok(())
    }

    /// Submits the uploads on an encoder of its own. With a pipeline, it also [records](Self::record).
    pub fn submit(&mut self, pipeline: Option<&mut GpuPipeline>) -> Result<(), GpuError> {
        let gpu = self.gpu.clone();
        gpu.guarded(|| {
            let mut encoder = gpu.device().create_command_encoder(&Default::default());
            pipeline.map_or(Ok(()), |pipeline| self.record(pipeline, &mut encoder))?;
            gpu.queue().submit([encoder.finish()]).map(drop).ok_or(GpuError::DeviceLost)
        })
    }

    /// Lands the readbacks that have arrived. One whose slot was reused is discarded.
    /// Their storage comes from `pool`, and storage that they replace goes there.
    pub fn poll(
        &mut self,
        pipeline: &mut GpuPipeline,
        pool: &mut MapPool,
    ) -> Result<Vec<Landed>, GpuError> {
        self.gpu.poll(None)?;
        let size = self.table.chunk_size();
        for (job, tickets) in std::mem::take(&mut self.flying) {
            let mut result = Ok(());
            let outcome = pipeline.finish(job, &mut |readback| {
                let sites: Vec<_> = readback.sites().collect();
                result = readback.chunks().try_for_each(|(region, words)| {
                    let (ticket, mut map) =
                        (tickets[&size.chunk_of(region.first())], pool.take(region)?);
                    map.words_mut().copy_from_slice(words);
                    match self.table.land(ticket, map)? {
                        Landing::Landed(old) => {
                            let near =
                                sites.iter().filter(|site| site.reach().meets(region.bounds()));
                            let (replaced, sites) = (old.is_some(), near.copied().collect());
                            self.landed.push(Landed { pos: ticket.pos(), replaced, sites });
                            old.into_iter().for_each(|map| pool.give(map));
                        }
                        Landing::Stale(map) | Landing::KeptEdited(map) => pool.give(map),
                    }
                    Ok::<_, GpuError>(())
                });
            })?;
            result?;
            let mut again = Vec::new();
            match outcome {
                Outcome::Pending(job) => self.flying.push((*job, tickets)),
                outcome => {
                    outcome.requeue(&mut again)?;
                    let ticket = |chunk: &Region| tickets[&size.chunk_of(chunk.first())];
                    let groups =
                        again.iter().map(|batch| batch.chunks().iter().map(ticket).collect());
                    self.waiting
                        .splice(..0, groups.chain([Vec::new()]).filter(|_| !again.is_empty()));
                }
            }
        }
        Ok(std::mem::take(&mut self.landed))
    }

    /// How many chunks are requested or in flight, those whose slot was reused included.
    pub fn in_flight(&self) -> usize {
        let flying = self.flying.iter().map(|(_, tickets)| tickets.len());
        flying.chain(self.waiting.iter().map(Vec::len)).sum()
    }
}

fn bind(
    device: &wgpu::Device,
    header: &wgpu::Buffer,
    directory: &wgpu::Buffer,
    words: &wgpu::Buffer,
) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let (label, storage) = (Some("voxstamp map"), BufferBindingType::Storage { read_only: true });
    let bindings = [
        (lookup::HEADER_BINDING, BufferBindingType::Uniform, header),
        (lookup::DIRECTORY_BINDING, storage, directory),
        (lookup::WORDS_BINDING, storage, words),
    ];
    let entries = &bindings.map(|(binding, ty, _)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: ShaderStages::COMPUTE | ShaderStages::FRAGMENT,
        ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
        count: None,
    });
    let layout =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
    let entries = &bindings.map(|(binding, _, buffer)| wgpu::BindGroupEntry {
        binding,
        resource: buffer.as_entire_binding(),
    });
    let group =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout: &layout, entries });
    (layout, group)
}

impl fmt::Debug for ResidentMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResidentMap").field("table", &self.table).finish_non_exhaustive()
    }
}
