//! Traces the resident map into a picture, and draws that with lines and text over it.

mod font;
mod overlay;
mod palette;
mod pick;
mod scene;
mod sketch;

use glam::{DVec2, UVec2};
use voxstamp::{Gpu, World, wgpu};

use self::{overlay::Overlay, pick::Picker, scene::Scene};
pub(crate) use self::{
    pick::Picked,
    sketch::{Color, Sketch},
};
use crate::{camera::Camera, map::Map};

/// Linear colour, with the depth in the fourth channel.
const PICTURE: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

/// All that the picture depends on, apart from the map.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Sight {
    pub(crate) camera: Camera,
    pub(crate) size: UVec2,
    /// The highest voxel that is drawn.
    pub(crate) cut: Option<i32>,
}

/// One ray for each pixel.
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    /// The share of the full width and height that is traced.
    pub(crate) scale: f32,
    /// Sample 0 starts a picture, and later ones are averaged into it.
    pub(crate) sample: u32,
}

pub(crate) struct Renderer {
    pub(crate) picker: Picker,
    gpu: Gpu,
    scene: Scene,
    tracer: wgpu::RenderPipeline,
    overlay: Overlay,
    picture: wgpu::TextureView,
    /// The part of `picture` that the last pass filled.
    traced: UVec2,
}

impl Renderer {
    pub(crate) fn new(gpu: &Gpu, map: &Map, format: wgpu::TextureFormat) -> Self {
        let scene = Scene::new(gpu, map.world());
        let module = scene::module(gpu, include_str!("../../shaders/shade.wgsl"));
        let layouts = [map.resident().bind_group_layout(), scene.layout()];
        let layout = pipeline_layout(gpu, &layouts);
        let average = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::Constant,
            dst_factor: wgpu::BlendFactor::OneMinusConstant,
            operation: wgpu::BlendOperation::Add,
        };
        let blend = Some(wgpu::BlendState { color: average, alpha: average });
        let target = wgpu::ColorTargetState { blend, ..PICTURE.into() };
        Self {
            picker: Picker::new(gpu, layouts),
            gpu: gpu.clone(),
            tracer: pipeline(gpu, &module, Some(&layout), &[], target),
            scene,
            overlay: Overlay::new(gpu, format),
            picture: picture(gpu, UVec2::ONE),
            traced: UVec2::ONE,
        }
    }

    pub(crate) fn set_world(&mut self, world: &World) {
        self.scene = Scene::new(&self.gpu, world);
    }

    /// Keeps `picker` up with the pointer.
    pub(crate) fn pick(&mut self, map: &Map, sight: &Sight, is_changed: bool) {
        if let Some(pointer) = self.picker.due(is_changed) {
            self.scene.write(&self.gpu, map, sight, pointer, 0);
            self.picker.start(&self.gpu, [map.resident().bind_group(), self.scene.group()]);
        }
    }

    pub(crate) fn trace(&mut self, map: &Map, sight: &Sight, Pass { scale, sample }: Pass) {
        if self.picture_size() != sight.size {
            self.picture = picture(&self.gpu, sight.size);
        }
        self.traced = (sight.size.as_vec2() * scale).ceil().as_uvec2();
        self.scene.write(&self.gpu, map, sight, DVec2::ZERO, sample);
        let (size, share) = (self.traced.as_vec2(), 1.0 / f64::from(sample + 1));
        let load =
            if sample == 0 { wgpu::LoadOp::Clear(wgpu::Color::BLACK) } else { wgpu::LoadOp::Load };
        draw(&self.gpu, &self.picture, load, |pass| {
            pass.set_pipeline(&self.tracer);
            pass.set_viewport(0.0, 0.0, size.x, size.y, 0.0, 1.0);
            pass.set_blend_constant(wgpu::Color { r: share, g: share, b: share, a: share });
            pass.set_bind_group(0, map.resident().bind_group(), &[]);
            pass.set_bind_group(1, self.scene.group(), &[]);
            pass.draw(0..3, 0..1);
        });
    }

    /// A sketch that holds only the traced picture.
    pub(crate) fn sketch(&self, sight: &Sight, zoom: f64) -> Sketch {
        Sketch::new(*sight, self.traced, self.picture_size(), zoom)
    }

    pub(crate) fn compose(&mut self, target: &wgpu::TextureView, sketch: &Sketch) {
        self.overlay.draw(&self.gpu, target, &self.picture, sketch);
    }

    fn picture_size(&self) -> UVec2 {
        UVec2::new(self.picture.texture().width(), self.picture.texture().height())
    }
}

fn picture(gpu: &Gpu, size: UVec2) -> wgpu::TextureView {
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
    texture(gpu, size, PICTURE, usage).create_view(&Default::default())
}

pub(crate) fn texture(
    gpu: &Gpu,
    size: UVec2,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::Texture {
    gpu.device().create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

fn buffer(gpu: &Gpu, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
    let (label, size) = (None, size as u64);
    gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label,
        size,
        usage,
        mapped_at_creation: false,
    })
}

/// A group of buffers, with bindings from 0 up.
fn buffer_layout(
    gpu: &Gpu,
    visibility: wgpu::ShaderStages,
    types: &[wgpu::BufferBindingType],
) -> wgpu::BindGroupLayout {
    let entry = |(binding, &ty)| {
        let ty =
            wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
    };
    let entries = &Vec::from_iter((0..).zip(types).map(entry));
    gpu.device().create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries })
}

fn bind_group<const N: usize>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: [wgpu::BindingResource; N],
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries = &Vec::from_iter((0..).zip(resources).map(entry));
    gpu.device().create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}

fn pipeline_layout(gpu: &Gpu, groups: &[&wgpu::BindGroupLayout]) -> wgpu::PipelineLayout {
    let bind_group_layouts = &Vec::from_iter(groups.iter().copied().map(Some));
    gpu.device().create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts,
        ..Default::default()
    })
}

fn pipeline(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    layout: Option<&wgpu::PipelineLayout>,
    buffers: &[Option<wgpu::VertexBufferLayout>],
    target: wgpu::ColorTargetState,
) -> wgpu::RenderPipeline {
    let (entry_point, targets) = (None, &[Some(target)]);
    let options = wgpu::PipelineCompilationOptions::default;
    gpu.device().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout,
        vertex: wgpu::VertexState { module, entry_point, compilation_options: options(), buffers },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point,
            compilation_options: options(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

/// Records and submits one pass.
fn draw(
    gpu: &Gpu,
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
    record: impl FnOnce(&mut wgpu::RenderPass),
) {
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    let attachment =
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    record(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment)],
        ..Default::default()
    }));
    gpu.queue().submit([encoder.finish()]);
}
