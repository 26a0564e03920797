//! Asks the GPU which voxel is under the pointer. Far chunks exist only there.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec3};
use voxstamp::{Gpu, GridPos, Word, wgpu};

use super::{
    plumbing::{bind_group, buffer, buffer_layout, pipeline_layout},
    scene,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Picked {
    pub(crate) voxel: GridPos,
    pub(crate) word: Word,
    /// Out of the face that was hit.
    pub(crate) normal: IVec3,
}

/// The twin of `Pick` in `pick.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Row {
    voxel: [i32; 3],
    word: u32,
    normal: [i32; 3],
    found: u32,
}

pub(crate) struct Picker {
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    result: wgpu::Buffer,
    readback: wgpu::Buffer,
    /// Signals when the readback can be read.
    in_flight: Option<Receiver<()>>,
    pointer: Option<DVec2>,
    /// The pointer of the last question.
    asked: Option<DVec2>,
    is_stale: bool,
    picked: Option<Picked>,
}

impl Picker {
    pub(super) fn new(gpu: &Gpu, [map, scene]: [&wgpu::BindGroupLayout; 2]) -> Self {
        use wgpu::BufferUsages as Usages;
        let storage = wgpu::BufferBindingType::Storage { read_only: false };
        let layout = buffer_layout(gpu, wgpu::ShaderStages::COMPUTE, &[storage]);
        let result = buffer(gpu, size_of::<Row>(), Usages::STORAGE | Usages::COPY_SRC);
        let pipeline = gpu.device().create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("pick"),
            layout: Some(&pipeline_layout(gpu, &[map, scene, &layout])),
            module: &scene::module(gpu, include_str!("../../shaders/pick.wgsl")),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        Self {
            pipeline,
            group: bind_group(gpu, &layout, [result.as_entire_binding()]),
            result,
            readback: buffer(gpu, size_of::<Row>(), Usages::MAP_READ | Usages::COPY_DST),
            in_flight: None,
            pointer: None,
            asked: None,
            is_stale: false,
            picked: None,
        }
    }

    /// The last answer, which trails the pointer by a frame or so.
    pub(crate) fn picked(&self) -> Option<Picked> {
        self.pointer.and(self.picked)
    }

    /// Whether the answer is for the pointer as it is, with no later one on its way.
    pub(crate) fn has_answer(&self) -> bool {
        self.in_flight.is_none() && (self.pointer.is_none() || self.asked == self.pointer)
    }

    /// Takes in a finished answer, and notes where the pointer is now.
    pub(crate) fn collect(&mut self, pointer: Option<DVec2>) {
        self.pointer = pointer;
        if self.in_flight.take_if(|done| done.try_recv() != Err(TryRecvError::Empty)).is_some() {
            self.picked = self.read();
        }
    }

    /// The pointer, if it is time to ask again.
    pub(super) fn due(&mut self, is_changed: bool) -> Option<DVec2> {
        self.is_stale |= is_changed;
        if self.pointer.is_none() {
            self.asked = None;
        }
        let is_due = self.is_stale || self.asked != self.pointer;
        self.pointer.filter(|_| is_due && self.in_flight.is_none())
    }

    pub(super) fn start(&mut self, gpu: &Gpu, [map, scene]: [&wgpu::BindGroup; 2]) {
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.pipeline);
        for (index, group) in (0..).zip([map, scene, &self.group]) {
            pass.set_bind_group(index, group, &[]);
        }
        pass.dispatch_workgroups(1, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&self.result, 0, &self.readback, 0, None);
        let (sender, done) = mpsc::channel();
        encoder.map_buffer_on_submit(&self.readback, wgpu::MapMode::Read, .., move |_| {
            _ = sender.send(())
        });
        gpu.queue().submit([encoder.finish()]);
        (self.in_flight, self.asked, self.is_stale) = (Some(done), self.pointer, false);
    }

    fn read(&self) -> Option<Picked> {
        // Mapping fails only with the device, and that is reported elsewhere.
        let row: Row = bytemuck::pod_read_unaligned(&self.readback.get_mapped_range(..).ok()?);
        self.readback.unmap();
        let (voxel, word, normal) =
            (row.voxel.into(), Word::from_bits(row.word), row.normal.into());
        (row.found != 0).then_some(Picked { voxel, word, normal })
    }
}
