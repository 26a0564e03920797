use glam::IVec3;

use crate::GridBox;

/// A list of boxes in which those that meet another box are quick to find.
///
/// The boxes are sorted into strips along X, each as wide as the widest box, and by Z within a strip.
/// So it suits boxes of like size that are spread over land.
#[derive(Clone, Debug)]
pub struct BoxIndex {
    rows: Box<[Row]>,
    widest: IVec3,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    strip: i32,
    bounds: GridBox,
    index: u32,
}

impl Row {
    #[inline]
    fn key(&self) -> (i32, i32) {
        (self.strip, self.bounds.min().z)
    }
}

impl BoxIndex {
    /// Indexes boxes by their place in the list.
    pub fn new(boxes: impl IntoIterator<Item = GridBox>) -> Self {
        let row = |(bounds, index)| Row { strip: 0, bounds, index };
        let mut rows: Box<[_]> = boxes.into_iter().zip(0..).map(row).collect();
        let widest =
            rows.iter().map(|row| row.bounds.size().as_ivec3()).fold(IVec3::ONE, IVec3::max);
        rows.iter_mut().for_each(|row| row.strip = row.bounds.min().x.div_euclid(widest.x));
        rows.sort_unstable_by_key(Row::key);
        Self { rows, widest }
    }

    /// The places of the boxes that meet `area`, in no useful order.
    #[inline]
    pub fn meeting(&self, area: GridBox) -> impl Iterator<Item = usize> {
        // A box that meets the area has its lowest corner in here.
        let (min, end) = (area.min().to_vec().saturating_sub(self.widest - 1), area.end());
        let strip_of = |x: i32| x.div_euclid(self.widest.x);
        let (first, last) = (strip_of(min.x), strip_of(end.x.saturating_sub(1)));
        let from =
            move |rows: &[Row], strip| rows.partition_point(|row| row.key() < (strip, min.z));
        let mut rest = &self.rows[from(&self.rows, first)..];
        std::iter::from_fn(move || {
            loop {
                let (strip, z) = rest.first().filter(|row| row.strip <= last)?.key();
                if z < min.z || z >= end.z {
                    rest = &rest[from(rest, strip + i32::from(z >= min.z))..];
                } else if let Some(row) =
                    rest.split_off_first().filter(|row| row.bounds.meets(area))
                {
                    return Some(row.index as usize);
                }
            }
        })
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.rows)
    }
}
