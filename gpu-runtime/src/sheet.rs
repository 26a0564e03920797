//! A terrain's data on the device: a texture whose texels are words, row after row.

use crate::{Gpu, GpuError, error::within};

/// The words in a row.
pub(crate) const WIDTH: u32 = 4096;

/// A new texture, which is written before the next submission. Batches in one encoder cannot share one.
pub(crate) fn upload(gpu: &Gpu, mut words: Vec<u32>) -> Result<wgpu::TextureView, GpuError> {
    let most = u64::from(WIDTH) * u64::from(gpu.device().limits().max_texture_dimension_2d);
    let cure = "use smaller images or a smaller box, or the CPU backend";
    within("words of a terrain's images or rivers", words.len() as u64, most, cure)?;
    let height = (words.len() as u32).div_ceil(WIDTH).max(1);
    let width = (words.len() as u32).clamp(1, WIDTH);
    words.resize((width * height) as usize, 0);
    gpu.count_upload(size_of_val(&words[..]));
    let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
    let texture = gpu.allocate(|device| {
        device.create_texture(&wgpu::TextureDescriptor {
            label: Some("voxstamp"),
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::R32Uint,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    })?;
    gpu.allocate(|_| {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() };
        gpu.queue().write_texture(
            texture.as_image_copy(),
            bytemuck::cast_slice(&words),
            layout,
            size,
        );
        texture.create_view(&Default::default())
    })
}
