//! Paints a loose prefab, whose voxels already lie in rows as the map's do.

use map_format::{MapPos, Region};

use super::{Canvas, PAD};
use crate::{
    Placement,
    loose::Samples,
    paint::flood,
    resolve::{combine, key_of},
};

/// The words that are tested for emptiness at once.
const STRETCH: usize = 8;

impl Canvas<'_> {
    /// `None` if the coding has no room for one of the voxels.
    #[inline(never)]
    pub(super) fn paint_loose(&mut self, placement: &Placement, samples: &Samples) -> Option<()> {
        let (rules, coding, map, own) = (self.rules, self.coding, self.region, samples.region);
        let both = map.bounds().intersection(own.bounds());
        let Ok(part) = Region::new(both, map.lod().max(own.lod())) else { return Some(()) };
        let [map_shift, own_shift] = [map, own].map(|of| part.lod().level() - of.lod().level());
        let [to, from] = [map, own].map(|of| of.map_pos(part.first()).unwrap_or_default().to_vec());
        let len = ((part.shape().z as usize - 1) << own_shift) + 1;
        for (x, y) in (0..part.shape().x).flat_map(|x| (0..part.shape().y).map(move |y| (x, y))) {
            let at = MapPos::new(x, y, 0);
            let first = own.index((from + (at.to_vec() << own_shift)).into());
            let start = to + (at.to_vec() << map_shift);
            let row = start.x as usize * map.shape().y as usize + start.y as usize;
            let keys = &mut self.keys[row * self.stride + PAD + start.z as usize..];
            let height = part.grid_pos(at).y;
            // Neighbours are mostly alike, so a word is coded only where it changes.
            let (mut last, mut coded) = (0, 0);
            for (i, words) in samples.words[first..][..len].chunks(STRETCH).enumerate() {
                if words.iter().fold(0, |any, word| any | word.bits()) == 0 {
                    continue;
                }
                self.touched[row] = 1;
                for (z, &word) in (i * STRETCH..).zip(words) {
                    if word.bits() != last {
                        let key = flood(rules, placement, height, key_of(word));
                        (last, coded) =
                            (word.bits(), coding.holds_key(key).then(|| coding.encode(key))?);
                    }
                    if z.trailing_zeros() >= own_shift {
                        let held = &mut keys[z >> own_shift << map_shift];
                        *held = combine(rules.blend, *held, coded);
                    }
                }
            }
        }
        Some(())
    }
}
