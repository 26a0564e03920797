//! Compiles the kernels for a terrain, once for each device.

use std::{
    borrow::Cow,
    collections::HashMap,
    error::Error,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use naga::{AddressSpace, StorageAccess, valid};
use terrain_field::WgslTerrain;

use crate::{
    Gpu, GpuError,
    layout::{SLOTS, Slot},
};

/// Modules by their source, which leaves out a terrain's parameters.
#[derive(Default)]
pub(crate) struct Cache(Mutex<HashMap<String, Arc<Module>>>);

pub(crate) struct Module {
    shader: wgpu::ShaderModule,
    entries: HashMap<String, Entry>,
}

struct Entry {
    bindings: Vec<wgpu::BindGroupLayoutEntry>,
    kernel: OnceLock<Kernel>,
}

pub(crate) struct Kernel {
    pub(crate) pipeline: wgpu::ComputePipeline,
    pub(crate) layout: wgpu::BindGroupLayout,
    pub(crate) slots: Vec<Slot>,
}

impl Cache {
    pub(crate) fn module(&self, gpu: &Gpu, terrain: &WgslTerrain) -> Result<Arc<Module>, GpuError> {
        let source = gpu.faults.patched(crate::gpu::source(terrain));
        let mut modules = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(module) = modules.get(&source) {
            return Ok(module.clone());
        }
        let entries = reflect(&source, source.len() - terrain.source().len())?;
        let shader = gpu.allocate(|device| {
            let source = wgpu::ShaderSource::Wgsl(Cow::Borrowed(&source));
            let descriptor = wgpu::ShaderModuleDescriptor { label: Some("voxstamp"), source };
            device.create_shader_module(descriptor)
        })?;
        Ok(modules.entry(source).or_insert(Arc::new(Module { shader, entries })).clone())
    }
}

impl Module {
    /// A kernel of ours, compiled on first use.
    pub(crate) fn kernel(&self, gpu: &Gpu, name: &str) -> Result<&Kernel, GpuError> {
        let entry = &self.entries[name];
        if let Some(kernel) = entry.kernel.get() {
            return Ok(kernel);
        }
        let kernel = gpu.allocate(|device| {
            let (label, entries) = (Some(name), &entry.bindings);
            let layout = device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
            let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: Some(&device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    label,
                    bind_group_layouts: &[Some(&layout)],
                    immediate_size: 0,
                })),
                module: &self.shader,
                entry_point: label,
                compilation_options: Default::default(),
                cache: None,
            });
            let slots = entries.iter().map(|entry| SLOTS[entry.binding as usize].0).collect();
            Kernel { pipeline, layout, slots }
        })?;
        Ok(entry.kernel.get_or_init(|| kernel))
    }
}

/// Checks a module whose terrain starts at byte `own`, and lists the bindings that each kernel uses.
fn reflect(source: &str, own: usize) -> Result<HashMap<String, Entry>, GpuError> {
    let mistake = |spans: Vec<naga::Span>, mut message: String| {
        let start = spans.iter().find_map(|span| span.to_range().filter(|at| at.start >= own));
        let line = start.map(|at| source[own..at.start].matches('\n').count() as u32 + 1);
        if line.is_none() {
            message += "; define `terrain_word`, `terrain_biome` and `terrain_column` as \
                        `WgslTerrain` describes them";
        }
        GpuError::Shader { line, message }
    };
    let module = naga::front::wgsl::parse_str(source).map_err(|error| {
        mistake(error.labels().map(|(span, _)| span).collect(), error.message().to_owned())
    })?;
    let mut validator = valid::Validator::new(valid::ValidationFlags::all(), Default::default());
    let info = validator.validate(&module).map_err(|error| {
        let causes = std::iter::successors(Some(error.as_inner() as &dyn Error), |&e| e.source());
        // The last span is the narrowest.
        let mut spans: Vec<_> = error.spans().map(|&(span, _)| span).collect();
        spans.reverse();
        mistake(spans, causes.map(ToString::to_string).collect::<Vec<_>>().join(": "))
    })?;
    let globals = || module.global_variables.iter().filter(|(_, global)| global.binding.is_some());
    let mut spans = globals().map(|(handle, _)| module.global_variables.get_span(handle));
    if let Some(span) = spans.find(|span| span.to_range().is_some_and(|at| at.start >= own)) {
        let message = "a terrain declares no bindings; pass data with `with_params`";
        return Err(mistake(vec![span], message.to_owned()));
    }
    let entry = |(index, point): (usize, &naga::EntryPoint)| {
        let used = globals().filter(|&(handle, _)| !info.get_entry_point(index)[handle].is_empty());
        let bindings = used.filter_map(|(_, global)| binding(global)).collect();
        (point.name.clone(), Entry { bindings, kernel: OnceLock::new() })
    };
    Ok(module.entry_points.iter().enumerate().map(entry).collect())
}

fn binding(global: &naga::GlobalVariable) -> Option<wgpu::BindGroupLayoutEntry> {
    let binding = global.binding?.binding;
    let has_dynamic_offset = binding == Slot::Dispatch as u32;
    let buffer = |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None };
    let ty = match global.space {
        AddressSpace::Storage { access } => buffer(wgpu::BufferBindingType::Storage {
            read_only: !access.contains(StorageAccess::STORE),
        }),
        AddressSpace::Handle => wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        },
        _ => buffer(wgpu::BufferBindingType::Uniform),
    };
    Some(wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty,
        count: None,
    })
}
