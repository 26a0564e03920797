//! Draws a sketch.

use voxstamp::{Gpu, wgpu};

use super::{
    font,
    plumbing::{bind_group, buffer, draw, pipeline, texture},
    sketch::{Corner, Sketch},
};

const CORNERS: wgpu::BufferUsages = wgpu::BufferUsages::VERTEX.union(wgpu::BufferUsages::COPY_DST);

pub(super) struct Overlay {
    pipeline: wgpu::RenderPipeline,
    font: wgpu::TextureView,
    sampler: wgpu::Sampler,
    corners: wgpu::Buffer,
}

impl Overlay {
    pub(super) fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let module =
            gpu.device().create_shader_module(wgpu::include_wgsl!("../../shaders/overlay.wgsl"));
        let layout = wgpu::VertexBufferLayout {
            array_stride: size_of::<Corner>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![
                0 => Float32x2, 1 => Float32x2, 2 => Float32, 3 => Unorm8x4, 4 => Uint32
            ],
        };
        let blend = Some(wgpu::BlendState::ALPHA_BLENDING);
        let target = wgpu::ColorTargetState { blend, ..format.into() };

        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let atlas = texture(gpu, font::ATLAS, wgpu::TextureFormat::R8Unorm, usage);
        let rows = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(font::ATLAS.x),
            ..Default::default()
        };
        gpu.queue().write_texture(atlas.as_image_copy(), &font::atlas(), rows, atlas.size());
        let (mag_filter, min_filter) = (wgpu::FilterMode::Linear, wgpu::FilterMode::Linear);
        let sampler = wgpu::SamplerDescriptor { mag_filter, min_filter, ..Default::default() };
        Self {
            pipeline: pipeline(gpu, &module, None, &[Some(layout)], target),
            font: atlas.create_view(&Default::default()),
            sampler: gpu.device().create_sampler(&sampler),
            corners: buffer(gpu, 1 << 16, CORNERS),
        }
    }

    pub(super) fn draw(
        &mut self,
        gpu: &Gpu,
        target: &wgpu::TextureView,
        picture: &wgpu::TextureView,
        sketch: &Sketch,
    ) {
        use wgpu::BindingResource::{Sampler, TextureView};
        let bytes: &[u8] = bytemuck::cast_slice(sketch.corners());
        if self.corners.size() < bytes.len() as u64 {
            self.corners = buffer(gpu, bytes.len().next_power_of_two(), CORNERS);
        }
        gpu.queue().write_buffer(&self.corners, 0, bytes);
        let resources = [TextureView(picture), TextureView(&self.font), Sampler(&self.sampler)];
        let group = bind_group(gpu, &self.pipeline.get_bind_group_layout(0), resources);
        draw(gpu, target, wgpu::LoadOp::Clear(wgpu::Color::BLACK), |pass| {
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.set_vertex_buffer(0, self.corners.slice(..));
            pass.draw(0..sketch.corners().len() as u32, 0..1);
        });
    }
}
