//! What `trace.wgsl` reads besides the map: the camera and the materials.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3};
use voxstamp::{Gpu, World, chunk_hash, map_format, wgpu};

use super::{
    palette::Palette,
    plumbing::{bind_group, buffer, buffer_layout},
    sight::Sight,
};
use crate::{camera::HALF_HEIGHT, map::Map};

/// The twin of `Scene` in `trace.wgsl`, which describes the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    eye: [i32; 3],
    iso: u32,
    origin: [f32; 3],
    range: f32,
    right: [f32; 3],
    floor: i32,
    up: [f32; 3],
    ceiling: i32,
    forward: [f32; 3],
    is_cut: u32,
    pointer: [f32; 2],
    jitter: [f32; 2],
    sun_offset: [f32; 2],
    material_count: u32,
    padding: u32,
}

/// A shader that can call `trace`.
pub(super) fn module(gpu: &Gpu, own: &str) -> wgpu::ShaderModule {
    let trace = include_str!("../../shaders/trace.wgsl");
    let source = [map_format::gpu::WGSL, &chunk_hash::gpu::source(0), trace, own].concat();
    let source = wgpu::ShaderSource::Wgsl(source.into());
    gpu.device().create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
}

pub(super) struct Scene {
    layout: wgpu::BindGroupLayout,
    uniforms: wgpu::Buffer,
    group: wgpu::BindGroup,
    material_count: u32,
}

impl Scene {
    pub(super) fn new(gpu: &Gpu, world: &World) -> Self {
        use wgpu::{BufferBindingType::*, BufferUsages as Usages, ShaderStages as Stages};
        let types = [Uniform, Storage { read_only: true }];
        let layout = buffer_layout(gpu, Stages::FRAGMENT | Stages::COMPUTE, &types);
        let uniforms = buffer(gpu, size_of::<Uniforms>(), Usages::UNIFORM | Usages::COPY_DST);

        let Palette { rows, material_count } = Palette::new(world.materials());
        let rows: &[u8] = bytemuck::cast_slice(&rows);
        let palette = buffer(gpu, rows.len(), Usages::STORAGE | Usages::COPY_DST);
        gpu.queue().write_buffer(&palette, 0, rows);
        let group = bind_group(gpu, &layout, [&uniforms, &palette].map(|b| b.as_entire_binding()));
        Self { layout, uniforms, group, material_count }
    }

    pub(super) fn layout(&self) -> &wgpu::BindGroupLayout {
        &self.layout
    }

    pub(super) fn group(&self) -> &wgpu::BindGroup {
        &self.group
    }

    /// Sets the camera for the next submission.
    pub(super) fn write(&self, gpu: &Gpu, map: &Map, sight: &Sight, pointer: DVec2, sample: u32) {
        let (camera, size) = (sight.camera, sight.size.as_dvec2());
        let ([right, up, forward], [floor, top]) = (camera.axes(), map.heights());
        let floats = |vector: DVec3| vector.as_vec3().to_array();
        // The R2 sequence, which covers a square evenly after any number of samples and starts in its middle.
        let spread = (DVec2::new(0.754_877_7, 0.569_840_3) * f64::from(sample) + 0.5).fract() - 0.5;
        let uniforms = Uniforms {
            eye: camera.voxel().to_array(),
            iso: map.world().iso().level().into(),
            origin: floats(camera.position() - camera.position().floor()),
            range: map.range(),
            right: floats(right * HALF_HEIGHT * size.x / size.y),
            floor,
            up: floats(up * HALF_HEIGHT),
            ceiling: sight.cut.map_or(top, |cut| cut.min(top)),
            forward: floats(forward),
            is_cut: sight.cut.is_some().into(),
            pointer: pointer.as_vec2().to_array(),
            jitter: (spread * 2.0 / size).as_vec2().to_array(),
            sun_offset: spread.as_vec2().to_array(),
            material_count: self.material_count,
            padding: 0,
        };
        gpu.queue().write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&uniforms));
    }
}
