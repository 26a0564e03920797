//! The buffers that a pipeline's batches share, and how rows become bytes.

use encase::{ShaderSize, ShaderType, StorageBuffer, internal::CreateFrom, internal::WriteInto};
use wgpu::BufferUsages;

use crate::{
    Gpu, GpuError,
    error::within,
    layout::{SLOTS, Slot},
};

/// Room for the largest row, so that an empty table can still be bound.
pub(crate) const LEAST_BYTES: u64 = 256;

/// At most one buffer for each binding. They only grow.
pub(crate) struct Buffers(Vec<Option<wgpu::Buffer>>);

impl Buffers {
    pub(crate) fn new() -> Self {
        Self(vec![None; SLOTS.len()])
    }

    pub(crate) fn get(&self, slot: Slot) -> Option<&wgpu::Buffer> {
        self.0[slot as usize].as_ref()
    }

    /// A buffer of at least `bytes`. A new one is zero.
    pub(crate) fn reserve(
        &mut self,
        gpu: &Gpu,
        slot: Slot,
        bytes: u64,
    ) -> Result<&wgpu::Buffer, GpuError> {
        let limit = gpu.binding_limit();
        within("bytes in one GPU buffer", bytes, limit, "use smaller chunks, or the CPU backend")?;
        let kind = match slot {
            Slot::Terrain => BufferUsages::UNIFORM,
            Slot::Indirect => BufferUsages::STORAGE | BufferUsages::INDIRECT,
            _ => BufferUsages::STORAGE,
        };
        let usage = kind | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let buffer = &mut self.0[slot as usize];
        let old = buffer.take();
        Ok(buffer.insert(grown(gpu, old, bytes, usage)?))
    }

    /// Writes a buffer before the next submission.
    pub(crate) fn write(&mut self, gpu: &Gpu, slot: Slot, bytes: &[u8]) -> Result<(), GpuError> {
        write(gpu, self.reserve(gpu, slot, bytes.len() as u64)?, 0, bytes)
    }

    /// A buffer with room for `more` bytes after its first `kept`, which outlast its growth and any failure.
    pub(crate) fn extend(
        &mut self,
        gpu: &Gpu,
        slot: Slot,
        kept: u64,
        more: u64,
    ) -> Result<wgpu::Buffer, GpuError> {
        let old = self.get(slot).cloned();
        let grow = |buffers: &mut Self| {
            let buffer = buffers.reserve(gpu, slot, kept + more)?;
            if let Some(old) = old.as_ref().filter(|&old| old != buffer && kept > 0) {
                let mut encoder = gpu.encoder()?;
                encoder.copy_buffer_to_buffer(old, 0, buffer, 0, kept);
                gpu.submit(Some(encoder))?;
            }
            Ok(buffer.clone())
        };
        grow(self).inspect_err(|_| self.0[slot as usize] = old.clone())
    }
}

/// The old buffer if it is large enough. Otherwise that is freed first, and a new one made.
pub(crate) fn grown(
    gpu: &Gpu,
    old: Option<wgpu::Buffer>,
    bytes: u64,
    usage: BufferUsages,
) -> Result<wgpu::Buffer, GpuError> {
    let size = bytes.max(LEAST_BYTES).next_power_of_two().min(gpu.binding_limit()).max(bytes);
    old.filter(|old| old.size() >= bytes).map_or_else(|| create(gpu, size, usage), Ok)
}

pub(crate) fn create(gpu: &Gpu, size: u64, usage: BufferUsages) -> Result<wgpu::Buffer, GpuError> {
    let (label, mapped_at_creation) = (Some("voxstamp"), false);
    let descriptor = wgpu::BufferDescriptor { label, size, usage, mapped_at_creation };
    gpu.allocate(|device| device.create_buffer(&descriptor))
}

/// Writes before the next submission. wgpu allocates a buffer to carry the bytes.
pub(crate) fn write(
    gpu: &Gpu,
    buffer: &wgpu::Buffer,
    offset: u64,
    bytes: &[u8],
) -> Result<(), GpuError> {
    gpu.count_upload(bytes.len());
    gpu.allocate(|_| gpu.queue().write_buffer(buffer, offset, bytes))
}

pub(crate) fn encode<T: ShaderType + WriteInto + ?Sized>(value: &T) -> Vec<u8> {
    let mut bytes = StorageBuffer::new(Vec::new());
    bytes.write(value).expect("a vector grows to hold any value");
    bytes.into_inner()
}

pub(crate) fn decode<T: ShaderSize + CreateFrom>(bytes: &[u8]) -> impl Iterator<Item = T> {
    let rows = bytes.chunks_exact(bytes_of::<T>(1) as usize);
    rows.map(|row| StorageBuffer::new(row).create().expect("a row has its type's size"))
}

/// The size of `count` rows.
pub(crate) fn bytes_of<T: ShaderSize>(count: u32) -> u64 {
    T::SHADER_SIZE.get() * u64::from(count)
}
