//! Traces the resident map into a picture, and draws that with lines and text over it.

mod font;
mod overlay;
mod palette;
mod pick;
mod plumbing;
mod scene;
mod sight;
mod sketch;

use glam::{DVec2, UVec2};
use voxstamp::{Gpu, World, wgpu};

use self::{
    overlay::Overlay,
    pick::Picker,
    plumbing::{draw, pipeline, pipeline_layout},
    scene::Scene,
};
pub(crate) use self::{
    pick::Picked,
    plumbing::texture,
    sight::Sight,
    sketch::{Color, Sketch},
};
use crate::map::Map;

/// Linear colour, with the depth in the fourth channel.
const PICTURE: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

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
