//! The boxes that a layout has taken.

use map_format::GridBox;

/// The cells along X and along Z. Cells this far apart share a list, so the radius costs no memory.
const SIDE: i32 = 64;
const END: u32 = u32::MAX;

/// A box, and the space from which it is taken.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub(super) bounds: GridBox,
    /// How much higher the box lies than it would on flat ground.
    ///
    /// Two claims also clash if they would on flat ground. Otherwise a street could pass over or under
    /// a house on a hillside, and then drape right through it.
    pub(super) rise: i32,
    /// The piece inside which it lies, if any.
    pub(super) space: Option<u32>,
}

impl Claim {
    #[inline]
    fn clashes(&self, other: &Self) -> bool {
        let (a, a_end, b, b_end) =
            (self.bounds.min(), self.bounds.end(), other.bounds.min(), other.bounds.end());
        let level = |up: i32| (a.y + up < b_end.y) & (b.y < a_end.y + up);
        (a.x < b_end.x)
            & (b.x < a_end.x)
            & (a.z < b_end.z)
            & (b.z < a_end.z)
            & (level(0) | level(other.rise - self.rise))
            & (self.space == other.space)
    }
}

pub(super) struct Index {
    cell_bits: u32,
    /// Each claim, and whether it holds at present.
    claims: Vec<(Claim, bool)>,
    /// For each cell, its newest entry.
    heads: Vec<u32>,
    entries: Vec<Entry>,
    /// The claim that was last in the way. The next piece tried at a connector mostly meets it too.
    blocker: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    claim: u32,
    cell: u32,
    older: u32,
}

impl Index {
    pub(super) fn new(cell_bits: u32) -> Self {
        let heads = vec![END; (SIDE * SIDE) as usize];
        Self { cell_bits, claims: Vec::new(), heads, entries: Vec::new(), blocker: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.claims.len()
    }

    /// The first cell and the number of cells that a box covers, along X and along Z.
    #[inline]
    fn cells(&self, bounds: GridBox) -> [(i32, i32); 2] {
        let (min, end) = (bounds.min(), bounds.end());
        [(min.x, end.x), (min.z, end.z)].map(|(min, end)| {
            let first = min >> self.cell_bits;
            (first, (((end - 1) >> self.cell_bits) - first + 1).min(SIDE))
        })
    }

    /// Whether a claim clashes with none that holds. Each box that it looks at adds to `work`.
    #[inline]
    pub(super) fn is_free(&mut self, claim: &Claim, work: &mut u64) -> bool {
        let in_way = |(other, holds): &(Claim, bool)| claim.clashes(other) & holds;
        if self.claims.get(self.blocker).is_some_and(in_way) {
            return false;
        }
        let [(first_x, along_x), (first_z, along_z)] = self.cells(claim.bounds);
        *work += (along_x * along_z) as u64;
        for x in first_x..first_x + along_x {
            for z in first_z..first_z + along_z {
                let mut next = self.heads[cell(x, z)];
                while let Some(entry) = self.entries.get(next as usize) {
                    *work += 1;
                    if in_way(&self.claims[entry.claim as usize]) {
                        self.blocker = entry.claim as usize;
                        return false;
                    }
                    next = entry.older;
                }
            }
        }
        true
    }

    /// Takes a box, and gives the claim's number.
    pub(super) fn take(&mut self, claim: Claim, work: &mut u64) -> usize {
        let number = self.claims.len();
        self.claims.push((claim, true));
        let [(first_x, along_x), (first_z, along_z)] = self.cells(claim.bounds);
        // Entries are memory too, so they weigh more than a look does.
        *work += 8 * (along_x * along_z) as u64;
        for x in first_x..first_x + along_x {
            for z in first_z..first_z + along_z {
                let cell = cell(x, z);
                let older = std::mem::replace(&mut self.heads[cell], self.entries.len() as u32);
                self.entries.push(Entry { claim: number as u32, cell: cell as u32, older });
            }
        }
        number
    }

    pub(super) fn set_holds(&mut self, number: usize, holds: bool) {
        self.claims[number].1 = holds;
    }

    /// Forgets all but the first `len` claims.
    pub(super) fn truncate(&mut self, len: usize) {
        self.claims.truncate(len);
        while let Some(entry) = self.entries.pop_if(|entry| entry.claim as usize >= len) {
            self.heads[entry.cell as usize] = entry.older;
        }
    }
}

#[inline]
fn cell(x: i32, z: i32) -> usize {
    ((x & (SIDE - 1)) * SIDE + (z & (SIDE - 1))) as usize
}
