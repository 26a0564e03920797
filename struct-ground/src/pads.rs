use map_format::GridBox;

use crate::Pad;

/// Pads are filed under squares of 2⁶ columns.
const SHIFT: u32 = 6;

/// A set of pads, in which those near a box are quick to find.
#[derive(Clone, Debug, Default)]
pub struct Pads {
    pads: Vec<Pad>,
    /// Each square that a pad reaches, with the pad's index, in order.
    filed: Vec<([i32; 2], u32)>,
}

impl Pads {
    /// The set of these pads.
    pub fn new(pads: impl IntoIterator<Item = Pad>) -> Self {
        let (pads, mut filed): (Vec<Pad>, _) = (pads.into_iter().collect(), Vec::new());
        for (index, pad) in (0..).zip(&pads) {
            let [first, last] = squares(pad.reach());
            for x in first[0]..=last[0] {
                filed.extend((first[1]..=last[1]).map(|z| ([x, z], index)));
            }
        }
        filed.sort_unstable();
        Self { pads, filed }
    }

    /// The memory that it holds.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.pads[..]) + size_of_val(&self.filed[..])
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.pads.is_empty()
    }

    /// The pads that reach a column. A draped street asks this for each of its own.
    #[inline]
    pub(crate) fn at(&self, x: i32, z: i32) -> impl Iterator<Item = &Pad> {
        let square = (x >> SHIFT, z >> SHIFT);
        let first = self.filed.partition_point(|&([x, z], _)| (x, z) < square);
        let filed = self.filed[first..].iter().take_while(move |&&([x, z], _)| (x, z) == square);
        filed.map(|&(_, index)| &self.pads[index as usize]).filter(move |pad| {
            let (min, end) = (pad.reach().min(), pad.reach().end());
            (min.x <= x) & (x < end.x) & (min.z <= z) & (z < end.z)
        })
    }

    /// The pads whose [reach](Pad::reach) meets a box, each once.
    pub fn near(&self, area: GridBox) -> impl Iterator<Item = &Pad> {
        let [first, last] = squares(area);
        let mut rest = &self.filed[..];
        let mut skip_to = Some(first);
        let in_area = std::iter::from_fn(move || {
            loop {
                if let Some(square) = skip_to.take() {
                    rest = &rest[rest.partition_point(|&(filed, _)| filed < square)..];
                }
                match *rest.first()? {
                    ([x, _], _) if x > last[0] => return None,
                    ([x, z], _) if z < first[1] => skip_to = Some([x, first[1]]),
                    ([x, z], _) if z > last[1] => skip_to = Some([x + 1, first[1]]),
                    _ => return rest.split_off_first(),
                }
            }
        });
        in_area.filter_map(move |&(square, index)| {
            let pad = &self.pads[index as usize];
            let (reach, own) = (pad.reach(), squares(pad.reach())[0]);
            let is_first = square == [own[0].max(first[0]), own[1].max(first[1])];
            (is_first && reach.meets(area)).then_some(pad)
        })
    }
}

/// The first and last square that a box meets.
#[inline]
fn squares(area: GridBox) -> [[i32; 2]; 2] {
    let last = area.end().to_vec().saturating_sub(glam::IVec3::ONE);
    [area.min().to_vec(), last].map(|at| [at.x >> SHIFT, at.z >> SHIFT])
}
