//! One `noise3` over a part of a stack: worked out at the points of its grid, and blended between them.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};

use super::{block::LANES, tile::Lanes, words::Stack};
use crate::noise::Noise3;

/// The points of a noise's grid that some samples along an axis lie between.
#[derive(Default)]
struct Axis {
    points: Vec<i32>,
    /// For each sample, the indices of the points before and after it, and the voxels from the first.
    samples: Vec<([usize; 2], i32)>,
}

impl Axis {
    fn new(noise: &Noise3, first: i32, step: i32, count: usize) -> Self {
        let size = 1 << noise.grid;
        let mut axis =
            Self { points: Vec::with_capacity(count + 1), samples: Vec::with_capacity(count) };
        for at in (0..count as i32).map(|index| first + index * step) {
            let past = at & (size - 1);
            let indices = [at - past, if past > 0 { at - past + size } else { at }].map(|point| {
                if axis.points.last().is_none_or(|&last| last < point) {
                    axis.points.push(point);
                }
                axis.points
                    .iter()
                    .rposition(|&known| known == point)
                    .expect("samples rise, so none is skipped")
            });
            axis.samples.push((indices, past));
        }
        axis
    }
}

#[derive(Default)]
pub(super) struct Volume {
    grid: u32,
    x: Axis,
    y: Axis,
    /// Already blended along Z. They go by the strip within a row, the point along X, and the point along Y.
    lanes: Vec<Lanes>,
}

impl Volume {
    #[inline(always)]
    pub(super) fn new(noise: &Noise3, stack: &Stack, rows: &Range<usize>) -> Self {
        let grid = stack.grid;
        let [x, z] =
            [0, 1].map(|axis| Axis::new(noise, grid.first[axis], grid.step, grid.counts[axis]));
        let y = Axis::new(noise, stack.y(rows.start), grid.step, rows.len());
        let count = x.points.len() * y.points.len() * z.points.len();
        let [mut xs, mut ys, mut zs] = [(); 3].map(|()| Vec::with_capacity(count));
        for (&x, &y) in x.points.iter().flat_map(|x| y.points.iter().map(move |y| (x, y))) {
            zs.extend_from_slice(&z.points);
            xs.resize(zs.len(), x);
            ys.resize(zs.len(), y);
        }
        let mut values = vec![0; count];
        for (index, &octave) in noise.octaves.iter().enumerate() {
            // The compiler turns this loop into vector code.
            for (((value, &x), &y), &z) in values.iter_mut().zip(&xs).zip(&ys).zip(&zs) {
                *value += octave.value([x, y, z]) >> index;
            }
        }
        for value in &mut values {
            *value = Noise3::finish(*value);
        }

        let mut lanes = Vec::with_capacity(grid.strips_in_row() * count / z.points.len());
        for samples in z.samples.chunks(LANES) {
            for line in values.chunks_exact(z.points.len()) {
                let blended = lanes.push_mut([0; LANES]);
                for (value, &([before, after], past)) in blended.iter_mut().zip(samples) {
                    *value = (line[before] << noise.grid) + (line[after] - line[before]) * past;
                }
            }
        }
        Self { grid: noise.grid, x, y, lanes }
    }

    /// The values of the strip that starts at the grid's column `[x, z]`, in the rows from `first` on.
    #[inline(always)]
    pub(super) fn blend<S: Simd>(
        &self,
        simd: S,
        [x, z]: [usize; 2],
        first: usize,
        rows: &mut [Lanes],
    ) {
        let (points, across) = self.x.samples[x];
        let column =
            |x: usize| &self.lanes[(z / LANES * self.x.points.len() + x) * self.y.points.len()..];
        let (west, east) = (column(points[0]), column(points[1]));
        let (mut known, mut layers) = (None, [i32x16::splat(simd, 0); 2]);
        for (lanes, &(points, up)) in rows.iter_mut().zip(&self.y.samples[first..]) {
            if known.replace(points) != Some(points) {
                for (layer, y) in layers.iter_mut().zip(points) {
                    let (west, east) =
                        (i32x16::from_slice(simd, &west[y]), i32x16::from_slice(simd, &east[y]));
                    *layer = (west << self.grid) + (east - west) * across;
                }
            }
            (((layers[0] << self.grid) + (layers[1] - layers[0]) * up) >> (3 * self.grid))
                .store_slice(lanes);
        }
    }
}
