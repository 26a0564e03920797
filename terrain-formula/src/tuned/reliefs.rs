//! The reliefs of a list of columns, with their valleys.

use std::sync::Arc;

use fearless_simd::{Level, Simd};
use map_format::dispatch;

use super::{
    block::{BLOCK, LANES},
    machine::Machine,
    noise::{self, Spots},
    tile::Lanes,
};
use crate::{
    column::Relief,
    land::Land,
    rivers::{Heights, Network, PLOT_BITS, Segment, Valley, Valleys},
};

/// Columns and their reliefs, field by field. All hold whole vectors, and a spare one at the end.
#[derive(Default)]
pub(super) struct Reliefs {
    pub(super) x: Vec<i32>,
    pub(super) z: Vec<i32>,
    pub(super) ground: Vec<i32>,
    pub(super) water: Vec<i32>,
    pub(super) river: Vec<i32>,
}

impl Reliefs {
    /// Works out the rest, once `x` and `z` list some columns.
    pub(super) fn fill(&mut self, level: Level, land: &Land, machine: &mut Machine) {
        let count = self.x.len().next_multiple_of(LANES);
        // Spare lanes repeat a true column, so that every value keeps to its interval.
        let pad = |values: &mut Vec<i32>| values.resize(count + LANES, values[values.len() - 1]);
        pad(&mut self.x);
        pad(&mut self.z);
        heights(level, land, machine, [&self.x[..count], &self.z[..count]], &mut self.ground);
        pad(&mut self.ground);
        let plain = Relief::plain(0, land.sea);
        for (values, value) in [(&mut self.water, plain.water), (&mut self.river, plain.river)] {
            values.clear();
            values.resize(count + LANES, value);
        }
        if let Some(rivers) = &land.rivers {
            self.carve(level, rivers, count, &mut |columns| {
                scattered_heights(level, land, machine, columns)
            });
        }
    }

    fn carve(&mut self, level: Level, rivers: &Network, count: usize, heights: &mut Heights) {
        // The last few plots, since neighbouring columns mostly share them.
        let mut recent: Vec<([i32; 2], Arc<[Segment]>)> = Vec::new();
        for first in (0..count).step_by(LANES) {
            let mut left = u16::MAX;
            while left != 0 {
                let lane = first + left.trailing_zeros() as usize;
                let plot = [self.x[lane] >> PLOT_BITS, self.z[lane] >> PLOT_BITS];
                let known = recent.iter().position(|known| known.0 == plot).unwrap_or_else(|| {
                    recent.truncate(8);
                    recent.insert(0, (plot, rivers.plot(plot, heights)));
                    0
                });
                let segments = &recent[known].1;
                left = dispatch!(level, simd => self.carve_plot(simd, &rivers.valleys, segments, plot, first, left));
            }
        }
    }

    /// Shapes those lanes of a vector that are `left` and that a plot's segments cover. It gives the rest.
    #[inline(always)]
    fn carve_plot<S: Simd>(
        &mut self,
        simd: S,
        all: &Valleys,
        segments: &[Segment],
        plot: [i32; 2],
        first: usize,
        left: u16,
    ) -> u16 {
        let read = |values: &[i32]| {
            Lanes::try_from(&values[first..first + LANES]).expect("it is one vector")
        };
        let (x, z, height) = (read(&self.x), read(&self.z), read(&self.ground));
        let (mut own, mut min, mut max) = (0, [i32::MAX; 2], [i32::MIN; 2]);
        for lane in 0..LANES {
            let covers = |at: i32, plot: i32| {
                at.wrapping_sub(plot << PLOT_BITS).wrapping_add(1).cast_unsigned()
                    < (1 << PLOT_BITS) + 2
            };
            own |= u16::from(covers(x[lane], plot[0]) & covers(z[lane], plot[1])) << lane;
            (min, max) = (
                [min[0].min(x[lane]), min[1].min(z[lane])],
                [max[0].max(x[lane]), max[1].max(z[lane])],
            );
        }
        let mut near = segments.iter().filter(|segment| segment.reaches(min, max)).peekable();
        if near.peek().is_some() {
            let (mut wander, mut sums) = ([0; LANES], Sums::new());
            noise::plane(simd, &all.shores, Spots { at: [&x, &z], by: None }, &mut wander);
            for segment in near {
                for lane in 0..LANES {
                    sums.set(
                        lane,
                        sums.get(lane).with(
                            all,
                            segment,
                            [x[lane], z[lane]],
                            height[lane],
                            wander[lane],
                        ),
                    );
                }
            }
            for lane in (0..LANES).filter(|lane| (own & left) >> lane & 1 != 0) {
                let (Relief { ground, water, river }, index) =
                    (sums.get(lane).relief(all, height[lane]), first + lane);
                (self.ground[index], self.water[index], self.river[index]) = (ground, water, river);
            }
        }
        left & !own
    }
}

/// The valleys of a vector of columns, field by field.
struct Sums([Lanes; 6]);

impl Sums {
    #[inline(always)]
    fn new() -> Self {
        let mut sums = Self([[0; LANES]; 6]);
        (0..LANES).for_each(|lane| sums.set(lane, Valley::NONE));
        sums
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Valley {
        let of = |field: usize| self.0[field][lane];
        Valley {
            edge: of(0),
            nearest: of(1),
            level: of(2),
            weights: of(3),
            moment: of(4),
            bank: of(5),
        }
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, Valley { edge, nearest, level, weights, moment, bank }: Valley) {
        for (field, value) in self.0.iter_mut().zip([edge, nearest, level, weights, moment, bank]) {
            field[lane] = value;
        }
    }
}

/// What the `height` formula gives at whole vectors of columns.
fn heights(
    level: Level,
    land: &Land,
    machine: &mut Machine,
    [x, z]: [&[i32]; 2],
    out: &mut Vec<i32>,
) {
    out.clear();
    for (x, z) in x.chunks(BLOCK).zip(z.chunks(BLOCK)) {
        machine.run(level, &land.height, &land.sources, [x, z], x.len());
        out.extend_from_slice(&machine.value(land.height.outputs[0])[..x.len()]);
    }
}

pub(super) fn scattered_heights(
    level: Level,
    land: &Land,
    machine: &mut Machine,
    columns: &[[i32; 2]],
) -> Vec<i32> {
    let [x, z] = [0, 1].map(|axis| {
        let mut values: Vec<_> = columns.iter().map(|at| at[axis]).collect();
        values.resize(columns.len().next_multiple_of(LANES), 0);
        values
    });
    let mut found = Vec::new();
    heights(level, land, machine, [&x, &z], &mut found);
    found.truncate(columns.len());
    found
}
