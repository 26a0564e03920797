//! `--screenshot`: the window's picture, without the window and its text.

use std::{fs, io, path::Path, sync::mpsc, thread, time::Duration};

use glam::UVec2;
use voxstamp::wgpu;

use crate::{
    args::Args,
    device::Device,
    failure::{Failure, Result, note},
    render::{Pass, texture},
    viewer::{Start, Viewer},
};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
const SAMPLES: u32 = 4;
const PAUSE: Duration = Duration::from_millis(2);

pub(crate) fn run(args: &Args, file: &Path) -> Result {
    let start = Start::new(args)?;
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let device = Device::open(&instance, None)?;
    let mut viewer = Viewer::new(args, start, &device, FORMAT)?;
    while viewer.update()?.picture || !viewer.is_settled() {
        thread::sleep(PAUSE);
    }
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let target = texture(&device.gpu, args.resolution, FORMAT, usage);
    let view = target.create_view(&Default::default());
    for sample in 0..SAMPLES {
        viewer.draw(&view, Some(Pass { scale: 1.0, sample }), None);
    }
    let png = encode(&read(&device, &target)?, args.resolution).map_err(io::Error::from);
    png.and_then(|png| fs::write(file, png)).map_err(|error| Failure::Write(file.into(), error))?;
    note(format_args!("Wrote {}, drawn on {}", file.display(), device.gpu.adapter()));
    Ok(())
}

/// The red, green and blue of each pixel.
fn read(device: &Device, target: &wgpu::Texture) -> Result<Vec<u8>> {
    let stride = (4 * target.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = &device.gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: Some("screenshot"),
        size: u64::from(stride) * u64::from(target.height()),
        usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
    let mut encoder = device.gpu.device().create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        target.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer, layout },
        target.size(),
    );
    let (sender, mapped) = mpsc::channel();
    encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., move |_| _ = sender.send(()));
    device.gpu.queue().submit([encoder.finish()]);
    while mapped.recv_timeout(PAUSE * 10).is_err() {
        device.poll()?;
    }
    let bytes = buffer.get_mapped_range(..).map_err(|error| Failure::Gpu(error.to_string()))?;
    let pixels =
        bytes.chunks(stride as usize).flat_map(|row| row.chunks(4).take(target.width() as usize));
    Ok(pixels.flat_map(|pixel| &pixel[..3]).copied().collect())
}

fn encode(pixels: &[u8], size: UVec2) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.x, size.y);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
