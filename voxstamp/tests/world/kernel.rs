//! Runs a test's own compute kernel, which answers each question of a list.

use bytemuck::Pod;
use voxstamp::wgpu::{self, BufferUsages, util::DeviceExt};

use crate::kit::gpu;

/// Compiles WGSL with one entry point of 64 invocations, and takes its bindings from the text.
pub(crate) fn compile(source: &str) -> wgpu::ComputePipeline {
    compile_on(gpu(), source, None)
}

pub(crate) fn compile_on(
    gpu: &voxstamp::Gpu,
    source: &str,
    layout: Option<&wgpu::PipelineLayout>,
) -> wgpu::ComputePipeline {
    let (device, source) = (gpu.device(), wgpu::ShaderSource::Wgsl(source.into()));
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    })
}

/// The group that follows `groups` holds the questions at binding 0, and the answers at binding 1.
pub(crate) fn run<Question: Pod, Answer: Pod>(
    kernel: &wgpu::ComputePipeline,
    groups: &[&wgpu::BindGroup],
    questions: &[Question],
) -> Vec<Answer> {
    run_on(gpu(), kernel, groups, questions)
}

pub(crate) fn run_on<Question: Pod, Answer: Pod>(
    gpu: &voxstamp::Gpu,
    kernel: &wgpu::ComputePipeline,
    groups: &[&wgpu::BindGroup],
    questions: &[Question],
) -> Vec<Answer> {
    let device = gpu.device();
    let buffer = |contents: &[u8], usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
    };
    let blank = vec![0; size_of::<Answer>() * questions.len()];
    let input = buffer(bytemuck::cast_slice(questions), BufferUsages::STORAGE);
    let output = buffer(&blank, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let staging = buffer(&blank, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let entries = &[(0, &input), (1, &output)]
        .map(|(binding, b)| wgpu::BindGroupEntry { binding, resource: b.as_entire_binding() });
    let own = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &kernel.get_bind_group_layout(groups.len() as u32),
        entries,
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(kernel);
    for (index, &group) in (0..).zip(groups.iter().chain([&&own])) {
        pass.set_bind_group(index, group, &[]);
    }
    pass.dispatch_workgroups(questions.len().div_ceil(64) as u32, 1, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&output, 0, &staging, 0, None);
    let (sender, mapped) = std::sync::mpsc::channel();
    encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
        sender.send(result).unwrap()
    });
    let submission_index = gpu.queue().submit([encoder.finish()]);
    device.poll(wgpu::PollType::Wait { submission_index, timeout: None }).unwrap();
    mapped.recv().unwrap().unwrap();
    bytemuck::cast_slice(&staging.get_mapped_range(..).unwrap()).to_vec()
}
