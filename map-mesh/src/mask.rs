//! Sets of a tile's samples: dense as a [`Mask`], and sparse as [`Rows`].

use std::hint::select_unpredictable;

/// The samples along a tile, and the same with its border.
pub(crate) const SIDE: usize = 32;
pub(crate) const PADDED: usize = SIDE + 2;

/// A sample's index on each axis.
pub(crate) type At = [usize; 3];

/// One bit for each sample: `mask.row(x, y) >> z & 1`.
///
/// Most rows lie wholly in the sky or in rock. The two summaries let a search pass them unread.
#[derive(Clone)]
pub(crate) struct Mask {
    rows: [[u64; PADDED]; PADDED],
    /// For each `x`, a bit for each `y` whose row may hold a sample.
    used: [u64; PADDED],
    /// For each `x`, a bit for each `y` whose row is known to hold all its samples.
    full: [u64; PADDED],
}

pub(crate) static EMPTY: Mask = Mask::new();

impl Mask {
    pub(crate) const fn new() -> Self {
        Self { rows: [[0; PADDED]; PADDED], used: [0; PADDED], full: [0; PADDED] }
    }

    /// Sets the first `height` rows at an `x`. `whole` is a row with all its samples.
    #[inline(always)]
    pub(crate) fn set_slab(
        &mut self,
        x: usize,
        height: usize,
        whole: u64,
        row: impl Fn(usize) -> u64,
    ) {
        let (mut used, mut full) = (0, 0);
        for (y, bits) in self.rows[x][..height].iter_mut().enumerate().rev() {
            *bits = row(y) & whole;
            used = used * 2 + u64::from(*bits != 0);
            full = full * 2 + u64::from(*bits == whole);
        }
        (self.used[x], self.full[x]) = (used, full);
    }

    #[inline(always)]
    pub(crate) fn row(&self, x: usize, y: usize) -> u64 {
        self.rows[x][y]
    }

    #[inline(always)]
    pub(crate) fn used(&self, x: usize) -> u64 {
        self.used[x]
    }

    #[inline(always)]
    pub(crate) fn full(&self, x: usize) -> u64 {
        self.full[x]
    }

    #[inline(always)]
    pub(crate) fn has(&self, [x, y, z]: At) -> bool {
        self.rows[x][y] >> z & 1 != 0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.used.iter().fold(0, |any, used| any | used) == 0
    }

    /// Adds some samples of one row.
    #[inline(always)]
    pub(crate) fn insert(&mut self, x: usize, y: usize, bits: u64) {
        self.rows[x][y] |= bits;
        self.used[x] |= 1 << y;
    }

    pub(crate) fn remove(&mut self, [x, y, z]: At) {
        self.rows[x][y] &= !(1 << z);
        self.full[x] &= !(1 << y);
    }

    /// Adds all samples of another mask.
    pub(crate) fn include(&mut self, other: &Self) {
        for x in (0..PADDED).filter(|&x| other.used[x] != 0) {
            self.rows[x].iter_mut().zip(&other.rows[x]).for_each(|(row, other)| *row |= other);
            self.used[x] |= other.used[x];
            self.full[x] |= other.full[x];
        }
    }

    /// Lists its samples.
    pub(crate) fn list(&self, rows: &mut Rows) {
        for x in 0..PADDED {
            rows.extend(x, self.used[x], |y| self.rows[x][y]);
        }
    }
}

/// A list of rows that are not empty. Each number has a row's bits at the bottom, then `x`, then `y`.
#[derive(Default)]
pub(crate) struct Rows {
    /// Only the first `len` count. The rest is room that is written before it is known to be needed.
    packed: Vec<u64>,
    len: usize,
}

const BITS: u64 = (1 << PADDED) - 1;

#[inline(always)]
fn unpack(row: u64) -> (usize, usize, u64) {
    (usize::from((row >> 48) as u8), (row >> 56) as usize, row & BITS)
}

impl Rows {
    /// Adds those of the rows at `x`, with a bit in `ys`, that are not empty.
    #[inline(always)]
    pub(crate) fn extend(&mut self, x: usize, ys: u64, row: impl Fn(usize) -> u64) {
        if self.packed.len() < self.len + PADDED {
            self.packed.resize((self.len + PADDED) * 2, 0);
        }
        let (packed, mut len) = (&mut self.packed[..], self.len);
        for y in ones(ys) {
            let bits = row(y);
            packed[len] = bits | (x as u64) << 48 | (y as u64) << 56;
            len += usize::from(bits != 0);
        }
        self.len = len;
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// `x`, `y` and the bits of each row.
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, usize, u64)> {
        self.packed[..self.len].iter().map(|&row| unpack(row))
    }

    /// The number of samples.
    pub(crate) fn count(&self) -> usize {
        self.iter().map(|(_, _, bits)| bits.count_ones() as usize).sum()
    }

    /// Every sample, in index order. A row has few, so a loop for each row would end in a mispredicted
    /// branch every few samples. This is one loop, which moves to the next row without a branch.
    #[inline(always)]
    pub(crate) fn samples(&self) -> impl Iterator<Item = At> {
        let packed = &self.packed[..self.len];
        let read = move |index: usize| packed.get(index).copied().unwrap_or(0);
        let (mut row, mut next) = (read(0), 1);
        std::iter::from_fn(move || {
            let (x, y, _) = unpack(row);
            let z = std::num::NonZero::new(row)?.trailing_zeros() as usize;
            let rest = row & (row - 1);
            let is_done = rest & BITS == 0;
            row = select_unpredictable(is_done, read(next), rest);
            next += usize::from(is_done);
            Some([x, y, z])
        })
    }
}

/// The places of the set bits, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = std::num::NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(place as usize)
    })
}
