//! Cuts the disc of a search into rings, so that only one ring's columns are held and sorted at a time.

use std::ops::RangeInclusive;

use glam::IVec2;

/// The most squared distances in a ring, which then has about 800,000 columns.
const MAX_WIDTH: i32 = 1 << 18;

/// The offsets whose squared length lies in a range.
pub(super) struct Ring(RangeInclusive<i32>);

/// The rings of a disc, from its centre. The first are small, since most searches end in them.
pub(super) fn rings(radius: u32) -> impl Iterator<Item = Ring> {
    let last = radius.pow(2) as i32;
    let from = move |low: i32| Ring(low..=(low + (3 * low).min(MAX_WIDTH - 1)).min(last));
    std::iter::successors(Some(from(0)), move |ring| {
        (*ring.0.end() < last).then(|| from(ring.0.end() + 1))
    })
}

impl Ring {
    /// The furthest that it reaches along an axis.
    pub(super) fn radius(&self) -> i32 {
        self.0.end().isqrt()
    }

    /// Its offsets with these Xs, and with coordinates that are multiples of `stride`. Neighbours in the
    /// list are mostly neighbours in the world.
    pub(super) fn offsets(&self, xs: RangeInclusive<i32>, stride: i32) -> Vec<IVec2> {
        let (low, last) = (*self.0.start(), *self.0.end());
        let (mut south, mut north) = (Vec::new(), Vec::new());
        for x in xs.filter(|x| x % stride == 0 && x * x <= last) {
            let inner = if low > x * x { (low - x * x - 1).isqrt() + 1 } else { 0 };
            let first = (inner + stride - 1) / stride * stride;
            for z in (first..=(last - x * x).isqrt()).step_by(stride as usize) {
                south.push(IVec2::new(x, z));
                north.extend((z > 0).then_some(IVec2::new(x, -z)));
            }
        }
        south.append(&mut north);
        south
    }
}

/// The order of a search: the nearest first, and equally near ones by X and then Z.
pub(super) fn order(offset: &IVec2) -> (i32, i32, i32) {
    (offset.length_squared(), offset.x, offset.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rings_hold_each_column_of_the_disc_once_and_in_order() {
        for (radius, stride) in [(0, 1), (1, 1), (64, 1), (150, 1), (900, 8)] {
            let side = (-radius..=radius).filter(|at| at % stride == 0);
            let square = side.clone().flat_map(|x| side.clone().map(move |z| IVec2::new(x, z)));
            let mut disc: Vec<_> =
                square.filter(|at| at.length_squared() <= radius * radius).collect();
            disc.sort_by_key(|at| at.length_squared());
            let sorted = |ring: Ring| {
                let mut offsets = ring.offsets(-ring.radius()..=ring.radius(), stride);
                offsets.sort_by_key(order);
                offsets
            };
            assert_eq!(rings(radius as u32).flat_map(sorted).collect::<Vec<_>>(), disc);
        }
    }
}
