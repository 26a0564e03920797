//! Runs a program on a block of columns or voxels at once, one operation after the other.

use fearless_simd::{Level, Simd};
use map_format::dispatch;

use super::{
    block::BLOCK,
    noise::{self, Spots},
};
use crate::{
    fixed,
    formula::{Id, Input, Op, Probe, Program, Sources, gap},
};

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([i32; BLOCK]);

/// A block for each value of one program.
#[derive(Default)]
pub(super) struct Machine(Vec<Block>);

impl Machine {
    pub(super) fn new(program: &Program) -> Self {
        let block = |op: &Op| Block([if let Op::Constant(value) = op { *value } else { 0 }; BLOCK]);
        Self(program.ops.iter().map(block).collect())
    }

    /// The blocks that the caller must fill.
    #[inline(always)]
    pub(super) fn inputs<'a>(
        &'a mut self,
        program: &'a Program,
    ) -> impl Iterator<Item = (Input, &'a mut [i32; BLOCK])> {
        program.ops.iter().zip(&mut self.0).filter_map(|(op, block)| match op {
            Op::Input(input) => Some((*input, &mut block.0)),
            _ => None,
        })
    }

    #[inline(always)]
    pub(super) fn value(&self, id: Id) -> &[i32; BLOCK] {
        &self.0[id].0
    }

    /// Runs the first `count` lanes, which are whole vectors. Only probes read `columns`.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        level: Level,
        program: &Program,
        sources: &Sources,
        columns: [&[i32]; 2],
        count: usize,
    ) {
        dispatch!(level, simd => self.run_at(simd, program, sources, columns, count));
    }

    /// The compiler turns each plain loop here into vector code. Intervals rule out overflow, and wrapping
    /// only spares a debug build its checks.
    #[inline(always)]
    fn run_at<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        sources: &Sources,
        columns: [&[i32]; 2],
        count: usize,
    ) {
        for (id, &op) in program.ops.iter().enumerate() {
            let (earlier, own) = self.0.split_at_mut(id);
            let (out, of) = (&mut own[0].0[..count], |id: Id| &earlier[id].0[..count]);
            // In the expression, each operand's name stands for its value in one lane.
            macro_rules! each {
                ($($operand:ident),* => $value:expr) => {{
                    $(let $operand = of($operand);)*
                    for (lane, out) in out.iter_mut().enumerate() {
                        $(let $operand = $operand[lane];)*
                        *out = $value;
                    }
                }};
            }
            match op {
                Op::Constant(_) | Op::Input(_) => {}
                Op::Probe(probe, by) => {
                    let spots = Spots { at: columns, by: by.map(|by| by.map(of)) };
                    match probe {
                        Probe::Noise(index) if noise::knows(&sources.noises[index]) => {
                            noise::plane(simd, &sources.noises[index], spots, out);
                        }
                        Probe::Distance(from) if by.is_none() => {
                            let [x, z] = columns.map(|at| &at[..count]);
                            for (lane, out) in out.iter_mut().enumerate() {
                                *out = fixed::distance_from(from, [x[lane], z[lane]], [0; 2]);
                            }
                        }
                        _ => one_by_one(probe, sources, spots, out),
                    }
                }
                Op::Add(a, b) => each!(a, b => a.wrapping_add(b)),
                Op::Sub(a, b) => each!(a, b => a.wrapping_sub(b)),
                Op::Mul(a, b) => each!(a, b => fixed::mul(a, b)),
                Op::Div(a, b) => each!(a, b => fixed::div(a, b)),
                Op::Min(a, b) => each!(a, b => a.min(b)),
                Op::Max(a, b) => each!(a, b => a.max(b)),
                Op::Abs(a) => each!(a => a.wrapping_abs()),
                Op::Floor(a) => each!(a => a & -fixed::ONE),
                Op::Ease(a) => each!(a => fixed::ease(a)),
                Op::Scale(a, factor) => each!(a => factor.of(a) as i32),
                Op::Gap(a, power) => each!(a => gap(a, power)),
                Op::Select(test, yes, no) => {
                    each!(test, yes, no => if test > 0 { yes } else { no })
                }
            }
        }
    }
}

fn one_by_one(probe: Probe, sources: &Sources, spots: Spots, out: &mut [i32]) {
    for (index, out) in out.iter_mut().enumerate() {
        let by = spots.by.map_or([0; 2], |by| by.map(|by| by[index]));
        *out = probe.value(sources, spots.at.map(|at| at[index]), by);
    }
}
