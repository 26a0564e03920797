//! The buffers of a resident map, and the writes that bring them up to date.

use std::{borrow::Cow, collections::BTreeMap, ops::Range};

use chunk_hash::{
    ChunkTable,
    gpu::{self as lookup, ChunkEntry, ChunkHeader},
};
use map_format::{DenseMap, Lod, Region};
use wgpu::{Buffer, BufferBindingType, BufferUsages, ShaderStages};

use super::seats::Seats;
use crate::{
    Gpu, GpuError,
    buffers::{create, encode, write},
};

/// wgpu allocates for each write, so those below this size travel together.
const SMALL_BYTES: usize = 16 << 10;
const CARRIER_BYTES: usize = 1 << 20;
/// So few writes cost less than a submission.
const FEW_WRITES: usize = 8;

pub(super) struct Storage {
    /// An entry for each slot, and then a note for each.
    pub(super) directory: Buffer,
    pub(super) words: Buffer,
    /// Takes many small writes at once, to be copied to their places.
    carrier: Buffer,
    pub(super) layout: wgpu::BindGroupLayout,
    pub(super) group: wgpu::BindGroup,
}

impl Storage {
    pub(super) fn new(gpu: &Gpu, table: &ChunkTable, word_bytes: u64) -> Result<Self, GpuError> {
        gpu.check()?;
        let (header, copies) =
            (ChunkHeader::with_notes(table), BufferUsages::COPY_DST | BufferUsages::COPY_SRC);
        let directory = create(gpu, header.directory_bytes(), BufferUsages::STORAGE | copies)?;
        let words = create(gpu, word_bytes, BufferUsages::STORAGE | copies)?;
        let carrier = create(gpu, CARRIER_BYTES as u64, copies)?;
        let bytes = encode(&header);
        let header = create(gpu, bytes.len() as u64, BufferUsages::UNIFORM | copies)?;
        write(gpu, &header, 0, &bytes)?;
        let (layout, group) = gpu.allocate(|device| bind(device, &header, &directory, &words))?;
        Ok(Self { directory, words, carrier, layout, group })
    }

    pub(super) fn bytes(&self) -> u64 {
        self.directory.size() + self.words.size() + self.carrier.size()
    }

    /// Writes the stale slots, ahead of the next submission's commands.
    pub(super) fn refresh(
        &self,
        gpu: &Gpu,
        table: &ChunkTable,
        seats: &mut Seats,
    ) -> Result<(), GpuError> {
        if seats.stale.is_empty() {
            return Ok(());
        }
        // A write that finds no memory loses the device, so no change is taken and then missed.
        let stale = std::mem::take(&mut seats.stale);
        gpu.guarded(|| self.write_slots(gpu, table, seats, stale))
    }

    fn write_slots(
        &self,
        gpu: &Gpu,
        table: &ChunkTable,
        seats: &Seats,
        stale: BTreeMap<usize, Option<Range<usize>>>,
    ) -> Result<(), GpuError> {
        let mut parcel =
            Parcel { gpu, carrier: &self.carrier, bytes: Vec::new(), runs: Vec::new() };
        let (mut entries, mut notes) = (Vec::new(), Vec::new());
        for (slot, part) in stale {
            let seat = seats.seat(slot);
            let shown = seat.shown.zip(table.chunk(seat.pos));
            let Some(((block, lod), chunk)) = shown.filter(|(shown, held)| shown.1 >= held.lod())
            else {
                entries.push((slot, ChunkEntry::ABSENT));
                continue;
            };
            let (map, first) = (sampled(chunk.map(), lod)?, seats.heap.first_word(block));
            let part = part.unwrap_or(0..map.words().len());
            let offset = 4 * (u64::from(first) + part.start as u64);
            parcel.put(&self.words, offset, bytemuck::cast_slice(&map.words()[part]))?;
            entries.push((slot, ChunkEntry::new(seat.pos, lod)));
            notes.push((
                table.slot_count() + slot,
                ChunkEntry::note(first, table.chunk_size(), &map),
            ));
        }
        for (index, entry) in entries.into_iter().chain(notes) {
            parcel.put(&self.directory, index as u64 * ChunkEntry::BYTES, &encode(&entry))?;
        }
        parcel.send()
    }
}

/// A map at its own detail level or a coarser one.
fn sampled(map: &DenseMap, lod: Lod) -> Result<Cow<'_, DenseMap>, GpuError> {
    if map.region().lod() == lod {
        return Ok(Cow::Borrowed(map));
    }
    let region = Region::new(map.region().bounds(), lod)?;
    let words = region.positions().filter_map(|at| map.get(at)).collect();
    Ok(Cow::Owned(DenseMap::from_words(region, words)?))
}

/// Writes that never overlap, so that their order is free.
struct Parcel<'a> {
    gpu: &'a Gpu,
    carrier: &'a Buffer,
    bytes: Vec<u8>,
    /// A buffer, an offset in it, and the part of `bytes` that goes there.
    runs: Vec<(&'a Buffer, u64, Range<usize>)>,
}

impl<'a> Parcel<'a> {
    fn put(&mut self, buffer: &'a Buffer, offset: u64, data: &[u8]) -> Result<(), GpuError> {
        self.gpu.count_upload(data.len());
        if data.len() >= SMALL_BYTES {
            self.gpu.queue().write_buffer(buffer, offset, data);
            return Ok(());
        } else if self.bytes.len() + data.len() > CARRIER_BYTES {
            self.send()?;
        }
        let part = self.bytes.len()..self.bytes.len() + data.len();
        self.bytes.extend_from_slice(data);
        match self.runs.last_mut() {
            Some((last, start, run)) if *last == buffer && *start + run.len() as u64 == offset => {
                run.end = part.end;
            }
            _ => self.runs.push((buffer, offset, part)),
        }
        Ok(())
    }

    fn send(&mut self) -> Result<(), GpuError> {
        let (queue, bytes, runs) =
            (self.gpu.queue(), std::mem::take(&mut self.bytes), std::mem::take(&mut self.runs));
        if runs.len() <= FEW_WRITES {
            runs.into_iter()
                .for_each(|(to, offset, run)| queue.write_buffer(to, offset, &bytes[run]));
            return Ok(());
        }
        queue.write_buffer(self.carrier, 0, &bytes);
        let mut encoder = self.gpu.device().create_command_encoder(&Default::default());
        for (to, offset, run) in runs {
            encoder.copy_buffer_to_buffer(
                self.carrier,
                run.start as u64,
                to,
                offset,
                run.len() as u64,
            );
        }
        self.gpu.submit(Some(encoder))
    }
}

fn bind(
    device: &wgpu::Device,
    header: &Buffer,
    directory: &Buffer,
    words: &Buffer,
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
