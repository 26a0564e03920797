//! Records the kernels of one batch. Nothing is read back between them.

use std::{num::NonZeroU64, sync::mpsc};

use glam::UVec3;
use map_format::{Batch, Region};
use struct_place::gpu::{PlacementRow, RulesRow};
use struct_plan::{Origin, Span};
use struct_prune::{Query, Site, gpu::Work};
use wgpu::BufferUsages;

use crate::{
    GpuError, GpuPipeline, Stage,
    buffers::{self, bytes_of, encode},
    job::{Frame, Job},
    layout::{BLOCK, BatchRow, GROUP, ROW_GROUPS, STATE_BYTES, Slot},
    params::Params,
};

/// A resident map's buffers, and the slot of each chunk.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub(crate) words: &'a wgpu::Buffer,
    pub(crate) directory: &'a wgpu::Buffer,
    pub(crate) slot_of: &'a dyn Fn(Region) -> u32,
}

pub(crate) enum Request<'a> {
    Plan(Span),
    Find(Query),
    /// The words, and this many placements, are in their buffers.
    Place(Batch, u32),
    Generate(Batch, Option<Target<'a>>),
}

/// One dispatch. Without a size, the scan before it has set one.
struct Step {
    stage: Stage,
    kernel: &'static str,
    groups: Option<[u32; 2]>,
    round: usize,
}

impl GpuPipeline {
    pub(crate) fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        request: Request,
    ) -> Result<Job, GpuError> {
        let (batch, target) = match &request {
            Request::Place(batch, _) => (Some(batch), None),
            Request::Generate(batch, target) => (Some(batch), *target),
            Request::Plan(_) | Request::Find(_) => (None, None),
        };
        let (params, work) = self.describe(&request, batch, target)?;
        let steps = self.steps(&request, &params, &work);
        let (rows, row_bytes) = match request {
            Request::Plan(span) => (Slot::Origins, bytes_of::<Origin>(span.slots() as u32)),
            _ if work.spans.is_empty() => (Slot::Sites, 0),
            _ => (Slot::Sites, bytes_of::<Site>(self.capacity)),
        };
        let word_bytes = 4 * batch.map_or(0, Batch::voxels) as u64;
        self.reserve(rows, row_bytes, word_bytes, target.is_none())?;
        let mut frame = self.idle.pop().unwrap_or_default();
        let usage = BufferUsages::UNIFORM | BufferUsages::STORAGE | BufferUsages::COPY_DST;
        let buffer = buffers::grow(&self.gpu, &mut frame.params, params.bytes.len() as u64, usage);
        self.gpu.queue().write_buffer(buffer, 0, &params.bytes);

        encoder.clear_buffer(self.buffer(Slot::State), 0, None);
        encoder.clear_buffer(self.buffer(Slot::Marks), 0, None);
        let timed = self.dispatch(encoder, &mut frame, &params, &steps, target)?;

        let start = STATE_BYTES + u64::from(Stage::COUNT) * Stage::BYTES;
        let (mut at, end) = (start + row_bytes, start + row_bytes + word_bytes);
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let staging = buffers::grow(&self.gpu, &mut frame.staging, end, usage).clone();
        encoder.copy_buffer_to_buffer(self.buffer(Slot::State), 0, &staging, 0, STATE_BYTES);
        if let Some((_, times)) = frame.clock.as_ref().filter(|_| self.timed) {
            encoder.copy_buffer_to_buffer(times, 0, &staging, STATE_BYTES, start - STATE_BYTES);
        }
        encoder.copy_buffer_to_buffer(self.buffer(rows), 0, &staging, start, row_bytes);
        if let (Some(batch), Some(target)) = (batch, target) {
            for &chunk in batch.chunks() {
                let from = 4 * u64::from((target.slot_of)(chunk) * batch.span().pow(3));
                let bytes = 4 * chunk.voxels() as u64;
                encoder.copy_buffer_to_buffer(target.words, from, &staging, at, bytes);
                at += bytes;
            }
        } else {
            encoder.copy_buffer_to_buffer(self.buffer(Slot::Words), 0, &staging, at, word_bytes);
        }
        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, ..end, move |result| {
            // Nobody listens once the job is dropped.
            sender.send(result).ok();
        });
        let (batch, rows) = (batch.cloned(), start..start + row_bytes);
        Ok(Job { frame, staging, mapped: mapped.into(), batch, timed, rows, end })
    }

    fn describe(
        &self,
        request: &Request,
        batch: Option<&Batch>,
        target: Option<Target>,
    ) -> Result<(Params, Work), GpuError> {
        let query = match request {
            Request::Find(query) => Some(*query),
            _ => batch.map(|batch| Query::new(batch.bounds()).with_min_size(self.min_size)),
        };
        let mut row =
            BatchRow { rules: self.rules.into(), capacity: self.capacity, ..BatchRow::default() };
        let mut work = Work::default();
        match (request, &self.pruner, query) {
            (&Request::Plan(span), ..) => work.spans.push((0, span)),
            (&Request::Place(_, given), ..) => row.given = given,
            (_, Some(pruner), Some(query)) => work = struct_prune::gpu::work(pruner, &query),
            _ => {}
        }
        let mut params = Params::default();
        params.push_spans(&work)?;
        params.push(Slot::Tasks, &encode(&work.tasks));
        params.push_rounds(&work.rounds);
        row.spans = work.spans.len() as u32;
        if let Some(query) = query {
            (row.min, row.end) = (query.area().min().to_vec(), query.area().end().to_vec());
            row.min_size = query.min_size();
        }
        if let Some(batch) = batch {
            params.push_chunks(batch, |chunk| Some((target?.slot_of)(chunk)))?;
            row.corner = batch.first_cell().to_vec() * batch.span() as i32;
            (row.span, row.cells, row.voxels) =
                (batch.span(), batch.cells(), batch.voxels() as u32);
        }
        params.push(Slot::Batch, &encode(&row));
        Ok((params, work))
    }

    fn steps(&self, request: &Request, params: &Params, work: &Work) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut add =
            |stage, kernel, groups, round| steps.push(Step { stage, kernel, groups, round });
        let origins = Some([params.groups.min(ROW_GROUPS), params.groups.div_ceil(ROW_GROUPS)]);
        let (tiles, blocks, one) = (self.capacity / GROUP, self.capacity / BLOCK, Some([1, 1]));
        let columns = Some([params.columns.div_ceil(GROUP), params.stacks]);
        let finds = !work.spans.is_empty();
        if matches!(request, Request::Plan(_)) {
            add(Stage::Find, "plan_origins", origins, 0);
            return steps;
        } else if finds {
            add(Stage::Find, "find_sites", origins, 0);
            if work.foundations {
                add(Stage::Space, "count_feet", Some([blocks, 1]), 0);
                add(Stage::Space, "scan_blocks", one, 0);
                add(Stage::Space, "measure_gaps", None, 0);
                add(Stage::Space, "settle_foundations", Some([tiles, 1]), 0);
            }
            if !work.rounds.is_empty() {
                add(Stage::Space, "bound_tiles", Some([tiles.div_ceil(GROUP), 1]), 0);
            }
            for round in 0..work.rounds.len() {
                add(Stage::Space, "space_sites", Some([tiles, tiles.div_ceil(GROUP)]), round);
            }
            add(Stage::Space, "keep_sites", Some([tiles, 1]), 0);
        }
        let paints =
            matches!((request, finds), (Request::Place(..), _) | (Request::Generate(..), true));
        if paints {
            add(Stage::Paint, "count_units", Some([blocks, 1]), 0);
            add(Stage::Paint, "scan_blocks", one, 0);
            add(Stage::Paint, "paint_keys", None, 0);
        }
        if matches!(request, Request::Generate(..)) {
            add(Stage::Terrain, "fill_terrain", columns, 0);
        }
        if paints {
            add(Stage::Resolve, "resolve_keys", columns, 0);
        }
        if let Request::Generate(batch, Some(_)) = request {
            let groups = batch.cells().element_product().div_ceil(GROUP);
            add(Stage::Resolve, "publish", Some([groups, 1]), 0);
        }
        steps
    }

    fn reserve(
        &mut self,
        rows: Slot,
        row_bytes: u64,
        words: u64,
        packed: bool,
    ) -> Result<(), GpuError> {
        let capacity = self.capacity;
        let sizes = [
            (Slot::State, STATE_BYTES + bytes_of::<u32>(Batch::MAX_SIDE.pow(3))),
            (rows, row_bytes),
            (Slot::Marks, bytes_of::<u32>(2 * capacity)),
            (Slot::Tiles, bytes_of::<UVec3>(3 * capacity / GROUP)),
            (Slot::Starts, bytes_of::<u32>(capacity + capacity / BLOCK)),
            (Slot::Indirect, bytes_of::<UVec3>(1)),
            (Slot::Placements, bytes_of::<PlacementRow>(capacity)),
            (Slot::Keys, words * u64::from(RulesRow::from(self.rules).channels)),
            (Slot::Words, if packed { words } else { 0 }),
        ];
        let reserve = |(slot, bytes)| self.buffers.reserve(&self.gpu, slot, bytes).map(drop);
        sizes.into_iter().try_for_each(reserve)
    }

    fn buffer(&self, slot: Slot) -> &wgpu::Buffer {
        self.buffers.get(slot).expect("a kernel's buffers are made before it is recorded")
    }

    /// Records one pass for each stage, and gives the stages that were timed.
    fn dispatch(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        frame: &mut Frame,
        params: &Params,
        steps: &[Step],
        target: Option<Target>,
    ) -> Result<Vec<Stage>, GpuError> {
        let clock = self.timed.then(|| &*frame.clock.get_or_insert_with(|| self.clock()));
        let resource = |slot, round| {
            let section = params.section(slot, if slot == Slot::Turn { round } else { 0 });
            match (slot, section.zip(frame.params.as_ref()), target) {
                (_, Some((range, buffer)), _) => {
                    let (offset, size) = (range.start, NonZeroU64::new(range.end - range.start));
                    wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
                }
                (Slot::Words, _, Some(target)) => target.words.as_entire_binding(),
                (Slot::Directory, _, Some(target)) => target.directory.as_entire_binding(),
                _ => self.buffer(slot).as_entire_binding(),
            }
        };
        let mut timed = Vec::new();
        for steps in steps.chunk_by(|a, b| a.stage == b.stage) {
            let (stage, first) = (steps[0].stage, 2 * steps[0].stage as u32);
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(steps[0].kernel),
                timestamp_writes: clock.map(|(query_set, _)| wgpu::ComputePassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: Some(first),
                    end_of_pass_write_index: Some(first + 1),
                }),
            });
            for step in steps {
                let kernel = self.kernel(step.kernel)?;
                let entry = |&slot| wgpu::BindGroupEntry {
                    binding: slot as u32,
                    resource: resource(slot, step.round),
                };
                let group = self.gpu.device().create_bind_group(&wgpu::BindGroupDescriptor {
                    label: Some(step.kernel),
                    layout: &kernel.layout,
                    entries: &kernel.slots.iter().map(entry).collect::<Vec<_>>(),
                });
                pass.set_pipeline(&kernel.pipeline);
                pass.set_bind_group(0, &group, &[]);
                match step.groups {
                    Some([x, y]) => pass.dispatch_workgroups(x, y, 1),
                    None => pass.dispatch_workgroups_indirect(self.buffer(Slot::Indirect), 0),
                }
            }
            drop(pass);
            if let Some((queries, times)) = clock {
                encoder.resolve_query_set(
                    queries,
                    first..first + 2,
                    times,
                    stage as u64 * Stage::BYTES,
                );
                timed.push(stage);
            }
        }
        Ok(timed)
    }

    fn clock(&self) -> (wgpu::QuerySet, wgpu::Buffer) {
        let (label, ty, count) = (Some("voxstamp"), wgpu::QueryType::Timestamp, 2 * Stage::COUNT);
        let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
        let times = buffers::create(&self.gpu, u64::from(Stage::COUNT) * Stage::BYTES, usage);
        (self.gpu.device().create_query_set(&wgpu::QuerySetDescriptor { label, ty, count }), times)
    }
}
