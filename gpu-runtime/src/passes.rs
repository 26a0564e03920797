//! Cuts a batch's steps into dispatches, and groups those into passes.
//!
//! Metal can kill a pass, run the ones after it and report nothing. So each pass ends with the kernel `seal`,
//! which advances a number in the state only if the pass before it did. The host expects the last number.

use std::sync::atomic::{AtomicU32, Ordering};

use crate::{
    Stage,
    buffers::{LEAST_BYTES, encode},
    layout::{DispatchRow, Slot},
    params::Params,
    steps::Step,
};

pub(crate) const SEAL_KERNEL: &str = "seal";

/// Shared by all pipelines, so that no buffer's old contents can pass for a new batch's.
static NEXT_SEAL: AtomicU32 = AtomicU32::new(0);

/// Dispatches of one stage, with at most one slice of each step.
#[derive(Debug)]
pub(crate) struct Pass {
    pub(crate) stage: Stage,
    /// Whether it goes on with a step that was cut. It then deserves a submission of its own.
    pub(crate) continues: bool,
    pub(crate) dispatches: Vec<Dispatch>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dispatch {
    /// The index of its step. The seal comes after the last.
    pub(crate) step: usize,
    pub(crate) groups: Groups,
    /// Where its `DispatchRow` lies, counted from the first.
    pub(crate) offset: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Groups {
    Direct(u32),
    /// This slice of what a scan has counted.
    Indirect(u32),
}

/// The passes of a batch, with the state's seal before the first and after the last.
pub(crate) struct Passes {
    pub(crate) list: Vec<Pass>,
    pub(crate) last_seal: u32,
}

impl Passes {
    /// Also adds each dispatch's row to `params`. The first row holds the seal that the state starts with.
    pub(crate) fn new(steps: &[Step], slices: u32, params: &mut Params) -> Self {
        let cuts = |step: &Step| step.groups.map_or(slices, |all| all.div_ceil(step.slice).max(1));
        let most_passes = steps.iter().map(cuts).sum::<u32>().max(1);
        // Never zero, which a new buffer holds.
        let first_seal = 1 + NEXT_SEAL.fetch_add(most_passes + 1, Ordering::Relaxed) % (1 << 31);
        let mut cutter = Cutter { list: Vec::new(), rows: Vec::new(), seal: first_seal };
        for (index, step) in steps.iter().enumerate() {
            for nth in 0..cuts(step) {
                if nth > 0 || cutter.list.last().is_none_or(|pass| pass.stage != step.stage) {
                    cutter.seal_pass(steps.len());
                    let (stage, continues) = (step.stage, nth > 0);
                    cutter.list.push(Pass { stage, continues, dispatches: Vec::new() });
                }
                let (round, slice, first_group) = (step.round, step.slice, nth * step.slice);
                let groups = match step.groups {
                    Some(all) => Groups::Direct(slice.min(all - first_group)),
                    None => Groups::Indirect(nth),
                };
                let row = DispatchRow { seal: cutter.seal, round, first_group, slice, slices };
                cutter.push(index, groups, row);
            }
        }
        if steps.is_empty() {
            // A box that no layer reaches still needs a row to take its seal from.
            cutter.list.push(Pass { stage: Stage::Find, continues: false, dispatches: Vec::new() });
        }
        cutter.seal_pass(steps.len());
        params.push(Slot::Dispatch, &cutter.rows);
        Self { list: cutter.list, last_seal: cutter.seal }
    }
}

struct Cutter {
    list: Vec<Pass>,
    rows: Vec<u8>,
    /// What the state holds while the last pass runs.
    seal: u32,
}

impl Cutter {
    fn push(&mut self, step: usize, groups: Groups, row: DispatchRow) {
        let Some(pass) = self.list.last_mut() else { return };
        let offset = self.rows.len();
        pass.dispatches.push(Dispatch { step, groups, offset: offset as u32 });
        self.rows.extend(encode(&row));
        self.rows.resize(offset + LEAST_BYTES as usize, 0);
    }

    fn seal_pass(&mut self, step: usize) {
        self.push(step, Groups::Direct(1), DispatchRow { seal: self.seal, ..Default::default() });
        self.seal += u32::from(!self.list.is_empty());
    }
}
