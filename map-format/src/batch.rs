use std::collections::{BTreeMap, BTreeSet};

use glam::{IVec3, UVec3};

use crate::{Cells, ChunkPos, GridBox, GridPos, MapError, Region, cells::cell_of};

/// Nearby chunks that are planned and pruned together.
///
/// The world is cut at every multiple of `span` grid units. Each chunk lies within one cell of that
/// lattice and no two share a cell, so a voxel finds its chunk by division. Detail levels may differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch {
    cells: Cells,
    bounds: GridBox,
    chunks: Vec<Region>,
    indices: Vec<usize>,
}

impl Batch {
    /// The widest chunk, in grid units.
    pub const MAX_SPAN: u32 = 1 << 16;
    /// The most cells along one side of a batch.
    pub const MAX_SIDE: u32 = 16;

    /// Sorts any chunks into batches, so that planning never covers the space between distant ones.
    pub fn group(span: u32, chunks: &[Region]) -> Result<Vec<Self>, MapError> {
        if !(1..=Self::MAX_SPAN).contains(&span) {
            return Err(MapError::Span(span));
        }
        let cell = |at: GridPos| cell_of(at, span);
        let mut lowest = IVec3::MAX;
        for bounds in chunks.iter().map(|chunk| chunk.bounds()) {
            if cell(bounds.min()) != cell(bounds.end() + IVec3::NEG_ONE) {
                return Err(MapError::OffLattice(bounds, span));
            }
            lowest = lowest.min(cell(bounds.min()));
        }
        let mut taken = BTreeSet::new();
        let mut blocks = BTreeMap::<_, Vec<_>>::new();
        for (index, &chunk) in chunks.iter().enumerate() {
            let cell = cell(chunk.bounds().min());
            // A cell that is asked for again goes into a further batch.
            let repeat = (0usize..).find(|&repeat| taken.insert((cell.to_array(), repeat)));
            let block = cell.wrapping_sub(lowest).as_uvec3() / Self::MAX_SIDE;
            let members = blocks.entry((block.to_array(), repeat)).or_default();
            members.push((index, chunk));
        }
        let batches = blocks.into_values();
        Ok(batches.filter_map(|members| Self::of(span, members)).collect())
    }

    fn of(span: u32, mut members: Vec<(usize, Region)>) -> Option<Self> {
        // Chunks of one column come together, so that they can share its terrain.
        members.sort_by_key(|(_, chunk)| {
            let min = chunk.bounds().min();
            (min.x, min.z, min.y)
        });
        let (indices, chunks): (Vec<_>, Vec<_>) = members.into_iter().unzip();
        let bounds = chunks.iter().map(|c| c.bounds()).reduce(GridBox::union)?;
        Some(Self { cells: Cells::new(bounds, span), bounds, chunks, indices })
    }

    /// The batch cut in two, unless it is a single chunk.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let [lower, _] = self.cells.halves()?;
        let members = self.indices.iter().copied().zip(self.chunks.iter().copied());
        let (low, high) = members.partition(|(_, chunk)| lower.contains(chunk.bounds().min()));
        Some([Self::of(self.span(), low)?, Self::of(self.span(), high)?])
    }

    /// The side of a lattice cell, in grid units.
    pub fn span(&self) -> u32 {
        self.cells.span()
    }

    /// The smallest box around the chunks.
    pub fn bounds(&self) -> GridBox {
        self.bounds
    }

    /// The chunks, column by column.
    pub fn chunks(&self) -> &[Region] {
        &self.chunks
    }

    /// For each chunk, its index in the slice given to [`Batch::group`].
    pub fn indices(&self) -> &[usize] {
        &self.indices
    }

    /// The number of samples in all chunks.
    pub fn voxels(&self) -> u128 {
        self.chunks.iter().map(|chunk| chunk.voxels()).sum()
    }

    /// The lattice cell that holds a voxel.
    #[inline]
    pub fn cell_of(&self, at: GridPos) -> ChunkPos {
        cell_of(at, self.span()).into()
    }

    /// The lowest cell of the bounds.
    pub fn first_cell(&self) -> ChunkPos {
        self.cells.first()
    }

    /// How many cells the bounds cover along each axis.
    pub fn cells(&self) -> UVec3 {
        self.cells.count()
    }

    /// For each cell of the bounds, in index order, which of [`Batch::chunks`] lies there.
    pub fn directory(&self) -> Vec<Option<u32>> {
        let mut directory = vec![None; self.cells.total()];
        for (i, chunk) in (0..).zip(&self.chunks) {
            directory[self.cells.index(chunk.bounds().min())] = Some(i);
        }
        directory
    }
}
