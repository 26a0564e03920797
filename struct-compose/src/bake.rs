//! A stamp in one orientation, as runs of palette entries along the world's Z.

use glam::IVec3;
use map_format::Iso;
use struct_model::{Facing, Orientation, Stamp};

use crate::palette::{Fate, Palette};

/// Positions count from where the stamp's lowest corner lands after the turn, so some are negative.
pub(crate) struct Bake {
    /// In the order of X, Y and Z.
    runs: Vec<Run>,
    /// For each voxel, twice its entry, plus one if the rules have yet to decide it.
    pub(crate) cells: Vec<u32>,
    /// What a foundation carries.
    pub(crate) feet: Vec<IVec3>,
}

#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(crate) at: IVec3,
    pub(crate) len: i32,
    pub(crate) first_cell: u32,
}

impl Bake {
    /// `footing` is the iso level by which to find the feet, if there is a foundation.
    pub(crate) fn new(
        stamp: &Stamp,
        palette: &Palette,
        turn: Orientation,
        footing: Option<Iso>,
    ) -> Self {
        let cell_of = |entry| match palette.fate(entry) {
            Fate::Skipped => None,
            Fate::Fixed(entry) => Some(2 * entry),
            Fate::Ruled => Some(2 * entry + 1),
        };
        let mut last = None;
        let mut voxels = Vec::with_capacity(stamp.voxel_count());
        for (at, voxel) in stamp.voxels() {
            let known = last.filter(|&(known, _)| known == voxel);
            let (_, cell) =
                *last.insert(known.unwrap_or_else(|| (voxel, cell_of(palette.entry(voxel)))));
            voxels
                .extend(cell.map(|cell| (turn.turn_offset(at).to_array().map(|c| c as i16), cell)));
        }
        voxels.sort_unstable_by_key(|&(at, _)| at);

        let mut runs = Vec::<Run>::new();
        for (first_cell, (at, _)) in (0..).zip(&voxels) {
            let at = IVec3::from(at.map(i32::from));
            match runs.last_mut() {
                Some(run) if run.at + IVec3::Z * run.len == at => run.len += 1,
                _ => runs.push(Run { at, len: 1, first_cell }),
            }
        }
        let feet = footing.map_or(Vec::new(), |iso| stamp.footing(Facing::Down, iso));
        Self {
            runs,
            cells: voxels.into_iter().map(|(_, cell)| cell).collect(),
            feet: feet.into_iter().map(|foot| turn.turn_offset(foot)).collect(),
        }
    }

    /// Where a cell lies.
    pub(crate) fn position(&self, cell: u32) -> IVec3 {
        let run = self.runs[self.runs.partition_point(|run| run.first_cell <= cell) - 1];
        run.at + IVec3::Z * (cell - run.first_cell) as i32
    }

    /// The cell at a position, if there is one.
    pub(crate) fn cell_at(&self, at: IVec3) -> Option<u32> {
        let mut runs = self.runs(at.x, at.y, at.y + 1);
        let run = runs.find(|run| (run.at.z..run.at.z + run.len).contains(&at.z))?;
        Some(run.first_cell + (at.z - run.at.z) as u32)
    }

    /// The runs of the plane at `x`, from the height `low` up to but not including `end`.
    #[inline]
    pub(crate) fn runs(&self, x: i32, low: i32, end: i32) -> impl Iterator<Item = &Run> {
        let first = self.runs.partition_point(|run| (run.at.x, run.at.y) < (x, low));
        self.runs[first..].iter().take_while(move |run| run.at.x == x && run.at.y < end)
    }
}
