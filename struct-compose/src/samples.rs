use std::ops::Range;

use glam::{IVec3, UVec3};
use map_format::{GridBox, GridPos, Lod, Region};

/// The voxels that are composed: a region's samples, or for the far look every voxel of its columns.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    /// One layer, at the height 0.
    columns: Region,
    /// From the first sample's.
    heights: Range<i32>,
    /// The detail level along Y.
    rise: u32,
}

impl From<Region> for Samples {
    fn from(region: Region) -> Self {
        let (heights, rise) = (region.first().y..region.bounds().end().y, region.lod().level());
        let columns = Region::new(at_heights(region.bounds(), 0..1), region.lod());
        Self {
            columns: columns.expect("a region has a column, and 0 is a sample's height"),
            heights,
            rise,
        }
    }
}

fn at_heights(area: GridBox, heights: Range<i32>) -> GridBox {
    GridBox::from_corners(
        area.min().to_vec().with_y(heights.start),
        area.end().to_vec().with_y(heights.end),
    )
}

impl Samples {
    /// Each voxel from a region's samples up to the next ones.
    pub(crate) fn tall(region: Region) -> Self {
        let first = region.first().y;
        let end = first.saturating_add_unsigned(region.shape().y << region.lod().level());
        Self { heights: first..end.min(GridBox::WORLD.end().y), rise: 0, ..region.into() }
    }

    /// The region, unless it is [tall](Samples::tall).
    pub(crate) fn region(&self) -> Region {
        Region::new(self.bounds(), self.lod()).expect("it was made from a region")
    }

    pub(crate) fn columns(&self) -> Region {
        self.columns
    }

    /// The detail level along X and Z.
    #[inline]
    pub(crate) fn lod(&self) -> Lod {
        self.columns.lod()
    }

    /// The distance between samples along Y.
    #[inline]
    pub(crate) fn rise(&self) -> i32 {
        1 << self.rise
    }

    #[inline]
    pub(crate) fn bounds(&self) -> GridBox {
        at_heights(self.columns.bounds(), self.heights.clone())
    }

    #[inline]
    pub(crate) fn first(&self) -> GridPos {
        GridPos { y: self.heights.start, ..self.columns.first() }
    }

    #[inline]
    pub(crate) fn shape(&self) -> UVec3 {
        self.columns
            .shape()
            .with_y(((self.heights.end - self.heights.start - 1) >> self.rise) as u32 + 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.shape().as_i64vec3().element_product() as usize
    }

    /// The index of one of its samples, in the order of a map's words.
    #[inline]
    pub(crate) fn index(&self, at: IVec3) -> usize {
        let (offset, level, shape) =
            ((at - self.first().to_vec()).as_uvec3(), self.lod().level(), self.shape());
        let row =
            (offset.x >> level) as usize * shape.y as usize + (offset.y >> self.rise) as usize;
        row * shape.z as usize + (offset.z >> level) as usize
    }

    /// Those that also lie in a box, if any do.
    pub(crate) fn clipped(&self, area: GridBox) -> Option<Self> {
        let (low, end) = (area.min().y.max(self.heights.start), area.end().y.min(self.heights.end));
        let first = (low < end)
            .then(|| low + (low.wrapping_neg() & (self.rise() - 1)))
            .filter(|&first| first < end)?;
        Some(Self {
            columns: self.columns.clipped(at_heights(area, 0..1))?,
            heights: first..end,
            rise: self.rise,
        })
    }

    /// The height of each sample in a column.
    pub(crate) fn heights(&self) -> impl Iterator<Item = i32> + use<> {
        self.heights.clone().step_by(self.rise() as usize)
    }

    pub(crate) fn positions(self) -> impl Iterator<Item = GridPos> {
        self.columns
            .positions()
            .flat_map(move |at| self.heights().map(move |y| GridPos { y, ..at }))
    }
}
