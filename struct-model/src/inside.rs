//! Finds the cells that a stamp encloses.

use glam::IVec3;
use map_format::{Iso, Word};

use crate::{ModelError, Stamp, Voxel, VoxelKind};

/// The most cells that are tested, which bounds the time that a huge, sparse stamp takes.
const MAX_TESTS: usize = 16 * Stamp::MAX_VOXELS;

impl Stamp {
    /// The stamp with forced, dry air in the cells that it encloses, so that no hill fills its rooms and no
    /// sea its hold. Outside, the world stays as it is.
    ///
    /// A cell is enclosed if the stamp has solid both above and below it, or on all four sides, however far
    /// off. So open doors and a missing roof do not matter. Solid and liquid voxels stay.
    pub fn with_air_inside(&self, iso: Iso) -> Result<Self, ModelError> {
        let size = self.size().as_ivec3();
        let mut spans = [0, 1, 2].map(|axis| Spans::new(size, axis));
        for (at, _) in self.voxels().filter(|(_, voxel)| voxel.word().is_solid(iso)) {
            spans.iter_mut().for_each(|spans| spans.widen(at));
        }
        let [along_x, along_y, along_z] = &spans;
        let walled = || along_z.cells().filter(|&at| along_x.contains(at) && !along_y.contains(at));
        if along_z.len() > MAX_TESTS || along_y.len() + walled().count() > Self::MAX_VOXELS {
            return Err(ModelError::TooManyVoxels);
        }

        let mut builder = self.to_builder();
        for at in along_y.cells().chain(walled()) {
            let emptied = match builder.get(at).map(Voxel::kind) {
                // A smooth wall keeps its shell, though nothing of the world is left beside it.
                Some(VoxelKind::Blended(solid, material)) if solid < iso.level() => {
                    Voxel::forced(Word::dry(solid, material))
                }
                Some(VoxelKind::Blended(..)) => continue,
                Some(VoxelKind::Forced(word)) if word.density() > 0 => continue,
                _ => Voxel::AIR,
            };
            builder.set(at, emptied);
        }
        builder.build()
    }
}

/// For each line of the box along one axis, the stretch from its first solid voxel to its last.
struct Spans {
    /// The axis of the lines, and then the two that number them.
    axes: [usize; 3],
    width: usize,
    /// The start and the end, which is 0 for a line without solid.
    lines: Vec<[u16; 2]>,
}

impl Spans {
    fn new(size: IVec3, axis: usize) -> Self {
        let axes = [axis, (axis + 1) % 3, (axis + 2) % 3];
        let width = size[axes[2]] as usize;
        Self { axes, width, lines: vec![[0; 2]; size[axes[1]] as usize * width] }
    }

    /// A cell's line, and its place along it.
    fn locate(&self, at: IVec3) -> (usize, u16) {
        let [along, row, column] = self.axes.map(|axis| at[axis] as usize);
        (row * self.width + column, along as u16)
    }

    fn widen(&mut self, at: IVec3) {
        let (line, along) = self.locate(at);
        let [start, end] = self.lines[line];
        self.lines[line] = [if end == 0 { along } else { start.min(along) }, end.max(along + 1)];
    }

    fn contains(&self, at: IVec3) -> bool {
        let (line, along) = self.locate(at);
        let [start, end] = self.lines[line];
        (start..end).contains(&along)
    }

    fn len(&self) -> usize {
        self.lines.iter().fold(0, |sum, &[start, end]| sum.saturating_add((end - start).into()))
    }

    fn cells(&self) -> impl Iterator<Item = IVec3> + '_ {
        self.lines.iter().enumerate().flat_map(move |(line, &[start, end])| {
            (start..end).map(move |along| {
                let mut at = IVec3::ZERO;
                at[self.axes[0]] = along.into();
                at[self.axes[1]] = (line / self.width) as i32;
                at[self.axes[2]] = (line % self.width) as i32;
                at
            })
        })
    }
}
