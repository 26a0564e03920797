//! What the kernels read beside their parameters: the pixels, and the rivers near each batch.

use std::{collections::BTreeSet, sync::Arc};

use map_format::{Region, mix};
use terrain_field::gpu::TerrainData;

use crate::{
    land::Land,
    rivers::{PLOT_BITS, Segment},
    tuned::Tuned,
};

#[derive(Debug)]
pub(super) struct Data(pub(super) Arc<Land>, pub(super) Tuned);

impl TerrainData for Data {
    /// The pixels of one image after the other, two to a word.
    fn lasting(&self) -> Vec<u32> {
        let images = self.0.sources.images.iter();
        let mut pixels = images.flat_map(|image| {
            image.pixels.values().iter().map(|&value| u32::from(value ^ image.flip))
        });
        std::iter::from_fn(|| Some(pixels.next()? | pixels.next().unwrap_or(0) << 16)).collect()
    }

    /// The mask of a hash table, its rows, and then the segments. A row has a plot's X and Z, and where its
    /// segments start and end. Plots without any are left out.
    fn for_batch(&self, chunks: &[Region]) -> Vec<u32> {
        let mut plots = BTreeSet::new();
        for chunk in chunks.iter().filter(|_| self.0.rivers.is_some()) {
            let (first, level) = (chunk.first(), chunk.lod().level());
            let along = |first: i32, count: u32| -> BTreeSet<_> {
                (0..count as i32).map(|index| (first + (index << level)) >> PLOT_BITS).collect()
            };
            let (xs, zs) = (along(first.x, chunk.shape().x), along(first.z, chunk.shape().z));
            plots.extend(xs.iter().flat_map(|&x| zs.iter().map(move |&z| [x, z])));
        }
        let lists = plots
            .into_iter()
            .map(|plot| (plot.map(i32::cast_unsigned), self.1.plot(&self.0, plot)));
        let lists: Vec<_> = lists.filter(|list| !list.1.is_empty()).collect();

        // At most a quarter full, so that a search soon ends.
        let mask = (4 * lists.len()).next_power_of_two() - 1;
        let mut words = vec![0; 1 + 4 * (mask + 1)];
        words[0] = mask as u32;
        for ([x, z], segments) in lists {
            let home = mix(mix(x) ^ z) as usize & mask;
            let row = (home..).map(|slot| 1 + 4 * (slot & mask)).find(|&row| words[row + 3] == 0);
            let (row, start) = (row.expect("the table has room"), words.len() as u32);
            words.extend(segments.iter().flat_map(Segment::words));
            let end = words.len() as u32;
            words[row..row + 4].copy_from_slice(&[x, z, start, end]);
        }
        words
    }
}
