use glam::IVec3;
use map_format::{GridBox, GridPos, Region, WORLD_LIMIT, wgsl_struct};
use struct_model::{Ground, Level};
use terrain_field::{Column, Terrain};

/// The `blend` of a pad that buries.
pub(crate) const BURIES: i32 = -1;
/// The level of water where there is none.
pub(crate) const DRY: i32 = -i32::MAX;
/// Heights are cut here, so that no sum overflows.
pub(crate) const TOP_LIMIT: i32 = WORLD_LIMIT + (1 << 20);

wgsl_struct! {
    /// What one structure asks of the ground.
    pub struct Pad {
        /// The structure's box with its margin.
        pub(crate) min: IVec3,
        pub(crate) margin: i32,
        pub(crate) end: IVec3,
        pub(crate) blend: i32,
        pub(crate) top: i32,
        pub(crate) max_change: i32,
        /// The water that runs into what it cuts: its level, and its material.
        pub(crate) flood: i32,
        pub(crate) liquid: u32,
    }
}

impl Pad {
    /// The pad of a structure with this box. Level ground has its highest voxel at `top`.
    ///
    /// Values past the limits that [`Ground::validate`] checks count as those limits.
    pub fn new(bounds: GridBox, ground: impl Into<Ground>, top: i32) -> Self {
        let (margin, blend, max_change) = match ground.into() {
            Ground::Level(level) => {
                let blend = level.blend().min(Level::MAX_BLEND) as i32;
                (level.margin(), blend, level.max_change().min(Level::MAX_CHANGE) as i32)
            }
            Ground::Bury(bury) => (bury.margin(), BURIES, 0),
            other => unreachable!("{other:?} came with a later struct-model"),
        };
        let margin = margin.min(Ground::MAX_MARGIN) as i32;
        let limit = IVec3::splat(TOP_LIMIT);
        let [min, end] = [bounds.min(), bounds.end()].map(|at| at.to_vec().clamp(-limit, limit));
        let (min, end, top) = (min - margin, end + margin, cut(top));
        Self { min, margin, end, blend, top, max_change, flood: DRY, liquid: 0 }
    }

    /// The level pad that suits the land: at `top`, or else at the median of the footprint's tops.
    /// There is none if a column of it would change by more than [`Level::max_change`].
    pub fn fitted(
        terrain: &dyn Terrain,
        bounds: GridBox,
        level: Level,
        top: Option<i32>,
    ) -> Option<Self> {
        Self::fitted_showing(terrain, bounds, level, top, |_| ())
    }

    /// Like [`fitted`](Self::fitted), and shows each row of the footprint, which spares asking for it again.
    #[doc(hidden)]
    pub fn fitted_showing(
        terrain: &dyn Terrain,
        bounds: GridBox,
        level: Level,
        top: Option<i32>,
        show: impl FnMut(&[Column]),
    ) -> Option<Self> {
        let mut pad = Self::new(bounds, level, 0);
        let (columns, margin) = (columns(terrain, pad.min, pad.end), pad.margin as usize);
        let rows = columns.chunks_exact(((pad.end.z - pad.min.z) as usize).max(1));
        let inner = rows.len().saturating_sub(2 * margin);
        let rows = rows.skip(margin).take(inner).map(|row| &row[margin..row.len() - margin]);
        rows.clone().for_each(show);
        let median = || {
            let mut tops = Vec::with_capacity(columns.len());
            rows.for_each(|row| tops.extend(row.iter().map(|column| column.soil())));
            let middle = tops.len().checked_sub(1)? / 2;
            Some(*tops.select_nth_unstable(middle).1)
        };
        pad.top = cut(top.or_else(|| (!bounds.is_empty()).then(median)?)?);
        let fits = |column: &Column| column.soil().abs_diff(pad.top) <= pad.max_change as u32;
        columns.iter().all(fits).then(|| pad.flooded(terrain))
    }

    /// Lets the highest water beside a level pad run into what it cuts, so that none stands as a wall.
    #[doc(hidden)]
    #[must_use]
    pub fn flooded(self, terrain: &dyn Terrain) -> Self {
        if !self.levels() || terrain.highest_open_water().is_some_and(|water| water <= self.top) {
            return self;
        }
        let (min, end) = (self.min - self.blend - 1, self.end + self.blend + 1);
        let wet = columns(terrain, min, end).into_iter().zip(0..);
        let wet = wet.filter(|(column, _)| column.water() > column.soil().max(self.top));
        // A river or a lake keeps its banks, so it runs into nothing.
        let wet = wet.filter(|(column, _)| !column.is_waterside());
        let Some((column, index)) = wet.max_by_key(|(column, _)| column.water()) else {
            return self;
        };
        let (row, flood) = (end.z - min.z, cut(column.water()));
        let word = terrain.word(GridPos::new(min.x + index / row, flood, min.z + index % row));
        Self { flood, liquid: word.material().id().into(), ..self }
    }

    /// Whether it levels the ground. Otherwise it buries.
    #[inline]
    pub fn levels(&self) -> bool {
        self.blend != BURIES
    }

    /// The highest voxel of its level ground.
    pub fn top(&self) -> i32 {
        self.top
    }

    /// The highest voxel of the water that stands over its level ground.
    pub fn flood(&self) -> Option<i32> {
        (self.flood != DRY).then_some(self.flood)
    }

    /// A box around every voxel that it can change. A level pad's has every height.
    #[inline]
    pub fn reach(&self) -> GridBox {
        if !self.levels() {
            return GridBox::from_corners(self.min, self.end);
        }
        let (min, end) = (self.min - self.blend, self.end + self.blend);
        GridBox::from_corners(min.with_y(i32::MIN), end.with_y(i32::MAX))
    }

    /// Whether both want some column level, at different heights.
    #[doc(hidden)]
    pub fn contests(&self, other: &Self) -> bool {
        let meet = self.min.cmplt(other.end) & other.min.cmplt(self.end);
        self.levels() && other.levels() && self.top != other.top && meet.x && meet.z
    }
}

#[inline]
pub(crate) fn cut(top: i32) -> i32 {
    top.clamp(-TOP_LIMIT, TOP_LIMIT)
}

/// The columns of a box, row by row along Z. It may pass the world's edge.
fn columns(terrain: &dyn Terrain, min: IVec3, end: IVec3) -> Vec<Column> {
    let size = (end - min).max(IVec3::ZERO).as_uvec3().with_y(1);
    // A footprint is narrow, so its columns fill vectors better as one list than row by row.
    if terrain.scattered(&[]).is_some() {
        let mut all = Vec::with_capacity(size.element_product() as usize);
        (min.x..end.x).for_each(|x| all.extend((min.z..end.z).map(|z| [x, z])));
        let found = all.chunks(1 << 12).filter_map(|part| terrain.scattered(part));
        let mut columns = Vec::with_capacity(all.len());
        found.for_each(|part| columns.extend(part.iter().map(|&(column, _)| column)));
        return columns;
    }
    let Ok(region) = Region::full(min.with_y(0), size) else {
        let row = |x| (min.z..end.z).map(move |z| terrain.column(x, z));
        return (min.x..end.x).flat_map(row).collect();
    };
    let mut columns = vec![Column::new(0); region.voxels() as usize];
    terrain.columns(region, &mut columns);
    columns
}
