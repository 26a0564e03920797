use std::fmt;

use crate::{GridPos, MapError, Region, Word};

/// One word for each sample of a [`Region`], in the order `x·sy·sz + y·sz + z`.
#[derive(Clone)]
pub struct DenseMap {
    region: Region,
    /// The words, after `start` others that only align them.
    storage: Vec<Word>,
    start: usize,
}

/// The words in a cache line.
const LINE: usize = 16;

impl DenseMap {
    /// The most voxels in one map: 8 GiB of words.
    pub const MAX_VOXELS: u128 = 1 << 31;

    /// A map of air.
    pub fn new(region: Region) -> Result<Self, MapError> {
        Self::recycled(region, Vec::new())
    }

    /// A map that reuses `words` as storage. Words already there keep their values; the rest are air.
    pub fn recycled(region: Region, mut words: Vec<Word>) -> Result<Self, MapError> {
        let len = reserve(region, &mut words, 0)?;
        words.resize(len, Word::AIR);
        Ok(Self { region, storage: words, start: 0 })
    }

    /// A map of any words, in the storage of `old`. It starts on a cache line, since a vector that crosses
    /// one costs double.
    #[doc(hidden)]
    pub fn aligned(region: Region, old: Option<Self>) -> Result<Self, MapError> {
        let mut storage = old.map(|old| old.storage).unwrap_or_default();
        let len = reserve(region, &mut storage, LINE)?;
        let start = storage.as_ptr().addr().wrapping_neg() / size_of::<Word>() % LINE;
        storage.resize(start + len, Word::AIR);
        Ok(Self { region, storage, start })
    }

    /// A map of the caller's words, one for each sample.
    pub fn from_words(region: Region, words: Vec<Word>) -> Result<Self, MapError> {
        MapError::check_length(region, words.len())?;
        Ok(Self { region, storage: words, start: 0 })
    }

    /// The samples that the map holds.
    #[inline]
    pub fn region(&self) -> Region {
        self.region
    }

    /// The words, in index order.
    #[inline]
    pub fn words(&self) -> &[Word] {
        &self.storage[self.start..]
    }

    /// The words, in index order, for writing.
    #[inline]
    pub fn words_mut(&mut self) -> &mut [Word] {
        &mut self.storage[self.start..]
    }

    /// Gives up the storage.
    pub fn into_words(mut self) -> Vec<Word> {
        self.storage.drain(..self.start);
        self.storage
    }

    /// The word at a grid position, if the map has a sample there.
    #[inline]
    pub fn get(&self, at: GridPos) -> Option<Word> {
        Some(self.words()[self.region.index(self.region.map_pos(at)?)])
    }

    /// The word at a grid position, for writing.
    #[inline]
    pub fn get_mut(&mut self, at: GridPos) -> Option<&mut Word> {
        Some(&mut self.storage[self.start + self.region.index(self.region.map_pos(at)?)])
    }

    /// Every sample with its grid position, in index order.
    pub fn iter(&self) -> impl Iterator<Item = (GridPos, Word)> + '_ {
        self.region.positions().zip(self.words().iter().copied())
    }

    /// Copies the samples that both maps have. Their detail levels may differ.
    pub fn copy_from(&mut self, source: &Self) {
        let (to, from) = (self.region, source.region);
        let shared = to.bounds().intersection(from.bounds());
        let Ok(shared) = Region::new(shared, to.lod().max(from.lod())) else {
            return;
        };
        let stride = |region: Region| 1 << (shared.lod().level() - region.lod().level());
        let len = shared.shape().z as usize;
        for x in 0..shared.shape().x {
            for y in 0..shared.shape().y {
                let at = shared.grid_pos([x, y, 0].into());
                let start = |region: Region| {
                    region.index(region.map_pos(at).expect("both maps have this sample"))
                };
                let (row, source) =
                    (&mut self.words_mut()[start(to)..], &source.words()[start(from)..]);
                if to.lod() == from.lod() {
                    row[..len].copy_from_slice(&source[..len]);
                } else {
                    (0..len).for_each(|z| row[z * stride(to)] = source[z * stride(from)]);
                }
            }
        }
    }
}

/// Makes room for a region's words and some `spare` ones, and gives the number of the first.
fn reserve(region: Region, storage: &mut Vec<Word>, spare: usize) -> Result<usize, MapError> {
    let too_large = || MapError::TooLarge(region.voxels());
    if region.voxels() > DenseMap::MAX_VOXELS {
        return Err(too_large());
    }
    let len = region.voxels() as usize;
    let more = (len + spare).saturating_sub(storage.len());
    storage.try_reserve_exact(more).map_err(|_| too_large())?;
    Ok(len)
}

impl PartialEq for DenseMap {
    fn eq(&self, other: &Self) -> bool {
        self.region == other.region && self.words() == other.words()
    }
}

impl Eq for DenseMap {}

impl fmt::Debug for DenseMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bounds, level) = (self.region.bounds(), self.region.lod().level());
        write!(f, "DenseMap({bounds} at detail level {level})")
    }
}
