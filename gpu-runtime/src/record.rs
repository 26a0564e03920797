//! Records the commands of one batch. Nothing is read back between them, and nothing here can fail.

use std::{
    ops::Range,
    sync::{Arc, mpsc},
};

use map_format::Batch;
use struct_prune::Site;
use wgpu::CommandEncoder;

use crate::{
    Faults, Stage,
    job::{Frame, Job, TIMES_END},
    layout::{INDIRECT_BYTES, SEAL_AT, STATE_BYTES},
    passes::{Groups, Pass, Passes},
    room::Room,
};

/// A batch whose buffers and bind groups all exist.
pub(crate) struct Prepared {
    pub(crate) faults: Faults,
    pub(crate) frame: Frame,
    pub(crate) cleared: Vec<Transfer>,
    /// What the CPU gave, each with where it lies in the frame's parameters.
    pub(crate) uploads: Vec<(u64, Transfer)>,
    pub(crate) given: Arc<[Site]>,
    /// Where in the frame's parameters the state's first seal lies.
    pub(crate) first_seal_at: u64,
    pub(crate) state: wgpu::Buffer,
    pub(crate) indirect: wgpu::Buffer,
    /// One for each step, and then the seal.
    pub(crate) kernels: Vec<Bound>,
    pub(crate) passes: Passes,
    /// What is read back after the state and the times: the rows, and then the words.
    pub(crate) transfers: Vec<Transfer>,
    pub(crate) rows: Range<u64>,
    pub(crate) batch: Option<Batch>,
    pub(crate) room: Room,
}

/// A kernel with its buffers.
pub(crate) struct Bound {
    pub(crate) name: &'static str,
    pub(crate) pipeline: wgpu::ComputePipeline,
    pub(crate) group: wgpu::BindGroup,
    pub(crate) reads_dispatch: bool,
}

/// Bytes to clear, to upload or to read back.
pub(crate) struct Transfer {
    pub(crate) buffer: wgpu::Buffer,
    pub(crate) offset: u64,
    pub(crate) bytes: u64,
}

impl Prepared {
    /// Calls `pause` between the slices of a step, where the owner of the queue should submit.
    pub(crate) fn record(
        self,
        encoder: &mut CommandEncoder,
        mut pause: impl FnMut(&mut CommandEncoder),
    ) -> Job {
        if !self.faults.command.strikes() {
            for Transfer { buffer, offset, bytes } in &self.cleared {
                encoder.clear_buffer(buffer, *offset, Some(*bytes));
            }
            let params = &self.frame.params;
            for (from, Transfer { buffer, offset, bytes }) in &self.uploads {
                encoder.copy_buffer_to_buffer(params, *from, buffer, *offset, *bytes);
            }
            encoder.copy_buffer_to_buffer(params, self.first_seal_at, &self.state, SEAL_AT, 4);
        }
        let mut timed = Vec::new();
        for passes in self.passes.list.chunk_by(|a, b| a.stage == b.stage) {
            for (index, pass) in passes.iter().enumerate() {
                if pass.continues {
                    pause(encoder);
                }
                self.record_pass(encoder, pass, index == 0, index + 1 == passes.len());
            }
            if let Some(clock) = &self.frame.clock {
                let stage = passes[0].stage;
                let (first, at) = (2 * stage as u32, stage as u64 * Stage::BYTES);
                encoder.resolve_query_set(&clock.queries, first..first + 2, &clock.times, at);
                timed.push(stage);
            }
        }
        if !self.faults.command.strikes() {
            self.record_readback(encoder);
        }
        let end = TIMES_END + self.transfers.iter().map(|transfer| transfer.bytes).sum::<u64>();
        let (sender, mapped) = mpsc::channel();
        let Self { frame, batch, rows, given, room, passes, .. } = self;
        encoder.map_buffer_on_submit(&frame.staging, wgpu::MapMode::Read, ..end, move |result| {
            // Nobody listens once the job is dropped.
            sender.send(result).ok();
        });
        Job {
            frame,
            mapped: mapped.into(),
            batch,
            timed,
            rows,
            given,
            end,
            room,
            seal: passes.last_seal,
        }
    }

    /// `opens` and `closes` tell whether it is the first and the last pass of its stage.
    fn record_pass(&self, encoder: &mut CommandEncoder, pass: &Pass, opens: bool, closes: bool) {
        let (first, clock) = (2 * pass.stage as u32, self.frame.clock.as_ref());
        let timestamp_writes =
            clock.filter(|_| opens || closes).map(|clock| wgpu::ComputePassTimestampWrites {
                query_set: &clock.queries,
                beginning_of_pass_write_index: opens.then_some(first),
                end_of_pass_write_index: closes.then_some(first + 1),
            });
        let label = Some(self.kernels[pass.dispatches[0].step].name);
        let mut commands =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label, timestamp_writes });
        for dispatch in pass.dispatches.iter().take_while(|_| !self.faults.command.strikes()) {
            let kernel = &self.kernels[dispatch.step];
            let offset = kernel.reads_dispatch.then_some(dispatch.offset);
            commands.set_pipeline(&kernel.pipeline);
            commands.set_bind_group(0, &kernel.group, offset.as_slice());
            match dispatch.groups {
                Groups::Direct(groups) => commands.dispatch_workgroups(groups, 1, 1),
                Groups::Indirect(nth) => commands
                    .dispatch_workgroups_indirect(&self.indirect, u64::from(nth) * INDIRECT_BYTES),
            }
        }
    }

    fn record_readback(&self, encoder: &mut CommandEncoder) {
        let (staging, mut at) = (&self.frame.staging, TIMES_END);
        for Transfer { buffer, offset, bytes } in &self.transfers {
            encoder.copy_buffer_to_buffer(buffer, *offset, staging, at, *bytes);
            at += bytes;
        }
        if let Some(clock) = &self.frame.clock {
            let bytes = TIMES_END - STATE_BYTES;
            encoder.copy_buffer_to_buffer(&clock.times, 0, staging, STATE_BYTES, bytes);
        }
        // The state comes last, so that its seal also vouches for the copies before it.
        encoder.copy_buffer_to_buffer(&self.state, 0, staging, 0, STATE_BYTES);
    }
}
