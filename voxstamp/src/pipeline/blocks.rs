//! Cuts a region into blocks of chunks. A block's candidates are planned and pruned once.

use glam::UVec3;
use map_format::{Cells, Region};
use struct_prune::Pruner;

use super::{Job, MAX_CANDIDATES};

impl Job<'_> {
    /// The region in blocks of at most `side` chunks each way, with their number.
    pub(super) fn blocks(&self, side: u32) -> (u128, impl Iterator<Item = Region> + Send + use<>) {
        let (region, cells) = (self.region, Cells::new(self.region.bounds(), self.span.get()));
        let count = cells.count().map(|cells| cells.div_ceil(side));
        let corners = (0..count.x).flat_map(move |x| {
            (0..count.z).flat_map(move |z| (0..count.y).map(move |y| UVec3::new(x, y, z) * side))
        });
        let blocks =
            corners.filter_map(move |at| region.clipped(cells.part(at, UVec3::splat(side))));
        (count.to_array().map(u128::from).iter().product(), blocks)
    }

    /// A block in parts that each have few enough candidates.
    pub(super) fn thinned(&self, pruner: &Pruner, block: Region) -> Vec<Region> {
        let candidates = |area| pruner.load(&self.query(area));
        let (mut done, mut todo) = (Vec::new(), vec![block]);
        while let Some(block) = todo.pop() {
            let cells = Cells::new(block.bounds(), self.span.get());
            let all = candidates(block.bounds());
            // Where margins make up most candidates, halving would only repeat them.
            let middle = || candidates(cells.part(cells.count() / 2, UVec3::ONE));
            match cells.halves().filter(|_| all > MAX_CANDIDATES && all > 4 * middle()) {
                Some(halves) => {
                    todo.extend(halves.iter().rev().filter_map(|&half| block.clipped(half)))
                }
                None => done.push(block),
            }
        }
        done
    }
}
