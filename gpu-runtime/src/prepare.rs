//! Makes everything that one batch needs, before any of it is recorded.
//!
//! A single invalid buffer or bind group spoils a whole encoder, which may be an engine's. So all that can
//! fail happens here, and `record.rs` only writes commands.

use std::num::NonZeroU64;

use map_format::{Batch, Region};
use struct_place::gpu::{PlacementRow, RulesRow};
use struct_plan::{Origin, Span};
use struct_prune::{Query, Site, gpu::Work};
use wgpu::BufferUsages;

use crate::{
    GpuError, GpuPipeline, Stage,
    buffers::{self, LEAST_BYTES, bytes_of, encode},
    given::Given,
    job::{Clock, Frame, TIMES_END},
    layout::{
        BLOCK, BatchRow, CELL_WORDS, GROUP, INDIRECT_BYTES, MARK_BYTES, Node, PULL_BYTES,
        STATE_BYTES, Slot, TREE_NODES, TREE_SITES,
    },
    params::{Params, Place},
    passes::{Passes, SEAL_KERNEL},
    record::{Bound, Prepared, Transfer},
    room::Room,
    sheet,
    steps::{Extent, Outline},
};

/// A resident map's buffers, and the place of each chunk.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub(crate) words: &'a wgpu::Buffer,
    pub(crate) directory: &'a wgpu::Buffer,
    pub(crate) place_of: &'a dyn Fn(Region) -> Place,
    /// Whether the words are read back too, or only the sites.
    pub(crate) reads_back: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Request<'a> {
    Plan(Span),
    Find(Query),
    /// The words are in their buffer.
    Place(&'a Batch, &'a Given),
    /// If nothing is given, the kernels find the sites.
    Generate(&'a Batch, Option<Target<'a>>, Option<&'a Given>),
}

impl<'a> Request<'a> {
    fn batch(self) -> Option<&'a Batch> {
        match self {
            Self::Place(batch, ..) | Self::Generate(batch, ..) => Some(batch),
            Self::Plan(_) | Self::Find(_) => None,
        }
    }

    fn target(self) -> Option<Target<'a>> {
        if let Self::Generate(_, target, _) = self { target } else { None }
    }

    fn given(self) -> Option<&'a Given> {
        match self {
            Self::Place(_, given) => Some(given),
            Self::Generate(.., given) => given,
            Self::Plan(_) | Self::Find(_) => None,
        }
    }
}

impl GpuPipeline {
    /// After an error the pipeline is as good as before, and holds nothing invalid.
    pub(crate) fn prepare(&mut self, request: Request) -> Result<Prepared, GpuError> {
        let (mut params, outline, room) = self.describe(request)?;
        let steps = outline.steps(room);
        let passes = Passes::new(&steps, room.slices, &mut params);

        let (rows, row_bytes) = match request {
            Request::Plan(span) => (Slot::Origins, bytes_of::<Origin>(span.slots() as u32)),
            _ => (Slot::Sites, if outline.finds { bytes_of::<Site>(room.sites) } else { 0 }),
        };
        let word_bytes = 4 * request.batch().map_or(0, Batch::voxels) as u64;
        let key_bytes = word_bytes * u64::from(self.rules(request).channels);
        let trees = if outline.rounds.is_empty() { 0 } else { room.sites.div_ceil(TREE_SITES) };
        let crowded_bins = outline.shaping.get(1).copied().unwrap_or(0);
        // These must start as zero. Keys are cleared because a batch that was killed may have left some.
        let cleared = [
            (Slot::Keys, if outline.paints { key_bytes } else { 0 }),
            (Slot::Marks, MARK_BYTES * u64::from(room.sites)),
            (Slot::State, STATE_BYTES + bytes_of::<u32>(CELL_WORDS * outline.extent.cells.max(1))),
        ];
        let overwritten = [
            (rows, row_bytes),
            (Slot::Nodes, bytes_of::<Node>(trees * TREE_NODES)),
            (Slot::Starts, bytes_of::<u32>(room.sites + room.sites / BLOCK)),
            (Slot::Indirect, INDIRECT_BYTES * u64::from(room.slices)),
            (Slot::Placements, bytes_of::<PlacementRow>(room.sites)),
            (Slot::Pulls, PULL_BYTES * u64::from(GROUP * crowded_bins)),
            (Slot::Words, if request.target().is_none() { word_bytes } else { 0 }),
        ];
        for (slot, bytes) in cleared.into_iter().chain(overwritten) {
            self.buffers.reserve(&self.gpu, slot, bytes)?;
        }

        let uploads = request.given().map(|given| self.uploads(given, &mut params)).transpose()?;

        let mut transfers = vec![self.transfer(rows, row_bytes)];
        match request {
            Request::Generate(batch, Some(target), _) => {
                let chunks = batch.chunks().iter().filter(|_| target.reads_back);
                transfers.extend(chunks.map(|&chunk| Transfer {
                    buffer: target.words.clone(),
                    offset: 4 * u64::from((target.place_of)(chunk).first_word),
                    bytes: 4 * chunk.voxels() as u64,
                }));
            }
            _ => transfers.push(self.transfer(Slot::Words, word_bytes)),
        }
        let end = TIMES_END + transfers.iter().map(|transfer| transfer.bytes).sum::<u64>();
        let chunks = request.batch().map_or(&[][..], Batch::chunks);
        let ready = request.given().and_then(|given| given.sheet.as_deref());
        let sheet = self.data.as_ref().map(|(data, _)| {
            sheet::upload(&self.gpu, ready.map_or_else(|| data.for_batch(chunks), <[u32]>::to_vec))
        });
        let (sheet, frame) = (sheet.transpose()?, self.frame(&params, end)?);
        let kernels = steps.iter().map(|step| step.kernel).chain([SEAL_KERNEL]);
        let bind = |name| self.bind(name, &params, &frame.params, request.target(), sheet.as_ref());
        let kernels = kernels.map(bind);
        let kernels = kernels.collect::<Result<_, _>>()?;
        // On a lost device every call above gave something invalid, and reported nothing.
        self.gpu.check()?;
        Ok(Prepared {
            faults: self.gpu.faults.clone(),
            cleared: cleared.map(|(slot, bytes)| self.transfer(slot, bytes)).into(),
            uploads: uploads.unwrap_or_default(),
            given: request.given().map(|given| given.sites.clone()).unwrap_or_default(),
            first_seal_at: params.section(Slot::Dispatch).map_or(0, |rows| rows.start),
            state: self.buffer(Slot::State).clone(),
            indirect: self.buffer(Slot::Indirect).clone(),
            batch: request.batch().cloned(),
            rows: TIMES_END..TIMES_END + row_bytes,
            frame,
            kernels,
            passes,
            transfers,
            room,
        })
    }

    pub(crate) fn describe(&self, request: Request) -> Result<(Params, Outline, Room), GpuError> {
        let (batch, target, given) = (request.batch(), request.target(), request.given());
        let query = match request {
            Request::Find(query) => Some(query),
            _ => batch.map(|batch| Query::new(batch.bounds()).with_min_size(self.min_size)),
        };
        let mut row = BatchRow { rules: self.rules(request), ..BatchRow::default() };
        let mut work = Work::default();
        match (request, &self.pruner, query) {
            (Request::Plan(span), ..) => work.spans.push((0, span)),
            _ if given.is_some() => row.given = given.map_or(0, Given::placements),
            _ if !self.can_site => {
                return Err(GpuError::Mismatch(
                    "these layers are sited on the CPU; take the pipeline from voxstamp's \
                     `World::gpu_pipeline`, or find their sites there and call `place`",
                ));
            }
            (_, Some(pruner), Some(query)) => work = struct_prune::gpu::work(pruner, &query),
            _ => {}
        }
        let mut params = Params::default();
        let origins = params.push_spans(&work)?;
        params.push(Slot::Tasks, &encode(&work.tasks));
        let room = match given {
            Some(_) => self.needs.room_to_place(row.given),
            None => self.needs.room_to_find(origins),
        };
        (row.spans, row.capacity) = (work.spans.len() as u32, room.sites);
        if let Some(query) = query {
            (row.min, row.end) = (query.area().min().to_vec(), query.area().end().to_vec());
            row.min_size = query.min_size();
        }
        if let Some(batch) = batch {
            params.push_chunks(batch, |chunk| Some((target?.place_of)(chunk)))?;
            row.lod = batch.chunks().iter().map(|chunk| chunk.lod().level()).min().unwrap_or(0);
            row.corner = batch.first_cell().to_vec() * batch.span() as i32;
            (row.span, row.cells) = (batch.span(), batch.cells());
            (row.voxels, row.stack_groups) = (batch.voxels() as u32, params.extent.stack_groups);
        }
        params.push(Slot::Batch, &encode(&row));
        let plans = matches!(request, Request::Plan(_));
        let (finds, fills) =
            (!plans && !work.spans.is_empty(), matches!(request, Request::Generate(..)));
        let outline = Outline {
            plans,
            finds,
            foundations: work.foundations,
            rounds: work.rounds,
            paints: row.given > 0 || (finds && fills),
            fills,
            covers: given.is_some_and(|given| given.is_far),
            shaping: given.map(|given| given.bins.rounds()).unwrap_or_default(),
            publishes: target.is_some(),
            extent: Extent { costs: self.costs, ..params.extent },
        };
        Ok((params, outline, room))
    }

    fn rules(&self, request: Request) -> RulesRow {
        request.given().map_or_else(|| self.catalog.rules(), |given| given.guests.rules)
    }

    /// A frame that holds `params`, and can read back this many bytes.
    fn frame(&mut self, params: &Params, readback: u64) -> Result<Frame, GpuError> {
        let gpu = &self.gpu;
        let (old_params, old_staging, old_clock) = match self.idle.pop() {
            Some(frame) => (Some(frame.params), Some(frame.staging), frame.clock),
            None => (None, None, None),
        };
        let copies = BufferUsages::COPY_DST | BufferUsages::COPY_SRC;
        let usage = BufferUsages::UNIFORM | BufferUsages::STORAGE | copies;
        let buffer = buffers::grown(gpu, old_params, params.bytes.len() as u64, usage)?;
        buffers::write(gpu, &buffer, 0, &params.bytes)?;
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let staging = buffers::grown(gpu, old_staging, readback, usage)?;
        let clock = self.timed.then(|| old_clock.map_or_else(|| self.clock(), Ok)).transpose()?;
        Ok(Frame { params: buffer, staging, clock })
    }

    fn clock(&self) -> Result<Clock, GpuError> {
        let (label, ty, count) = (Some("voxstamp"), wgpu::QueryType::Timestamp, 2 * Stage::COUNT);
        let descriptor = wgpu::QuerySetDescriptor { label, ty, count };
        let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
        Ok(Clock {
            queries: self.gpu.allocate(|device| device.create_query_set(&descriptor))?,
            times: buffers::create(&self.gpu, u64::from(Stage::COUNT) * Stage::BYTES, usage)?,
        })
    }

    /// Binds the buffers that a kernel uses. `tables` holds `params`, and `sheet` the terrain's data for the batch.
    fn bind(
        &self,
        name: &'static str,
        params: &Params,
        tables: &wgpu::Buffer,
        target: Option<Target>,
        sheet: Option<&wgpu::TextureView>,
    ) -> Result<Bound, GpuError> {
        let resource = |slot| match (slot, params.section(slot), target) {
            (_, Some(range), _) => {
                // Each dispatch moves this binding to its own row.
                let size =
                    if slot == Slot::Dispatch { LEAST_BYTES } else { range.end - range.start };
                let (buffer, offset, size) = (tables, range.start, NonZeroU64::new(size));
                wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
            }
            (Slot::Words, _, Some(target)) => target.words.as_entire_binding(),
            (Slot::Directory, _, Some(target)) => target.directory.as_entire_binding(),
            (Slot::LastingData, ..) if let Some((_, lasting)) = &self.data => {
                wgpu::BindingResource::TextureView(lasting)
            }
            (Slot::BatchData, ..) if let Some(sheet) = sheet => {
                wgpu::BindingResource::TextureView(sheet)
            }
            _ => self.buffer(slot).as_entire_binding(),
        };
        let kernel = self.kernel(name)?;
        let entry = |&slot| wgpu::BindGroupEntry { binding: slot as u32, resource: resource(slot) };
        let entries = &kernel.slots.iter().map(entry).collect::<Vec<_>>();
        let descriptor =
            wgpu::BindGroupDescriptor { label: Some(name), layout: &kernel.layout, entries };
        Ok(Bound {
            name,
            pipeline: kernel.pipeline.clone(),
            group: self.gpu.allocate(|device| device.create_bind_group(&descriptor))?,
            reads_dispatch: kernel.slots.contains(&Slot::Dispatch),
        })
    }

    fn transfer(&self, slot: Slot, bytes: u64) -> Transfer {
        Transfer { buffer: self.buffer(slot).clone(), offset: 0, bytes }
    }

    fn buffer(&self, slot: Slot) -> &wgpu::Buffer {
        self.buffers.get(slot).expect("a kernel's buffers are made before it is bound")
    }
}
