use std::{ops::Range, sync::OnceLock};

use glam::{IVec2, IVec3};
use map_format::{Chance, Iso, Word};
use struct_model::{Facing, Orientation, Stamp, Voxel};

/// A stamp's columns as runs of one material. They are worked out when a sample first crosses one.
#[derive(Debug)]
pub struct Silhouette {
    stamp: Stamp,
    iso: Iso,
    /// For each of the stamp's directions that may point up. `None` keeps nothing, and is the plain reference.
    views: Option<[OnceLock<View>; 6]>,
    /// For each of them, the lowest layer that has a solid voxel: the one that a foundation carries.
    footings: [OnceLock<i32>; 6],
}

/// The runs of every column, from the lowest up.
#[derive(Debug)]
struct View {
    /// For each column, and one more, the index of its first run.
    firsts: Box<[u32]>,
    runs: Box<[Run]>,
}

#[derive(Clone, Debug)]
struct Run {
    heights: Range<i32>,
    word: Word,
}

impl Silhouette {
    /// That of a stamp. It costs nothing yet.
    pub fn new(stamp: &Stamp, iso: Iso) -> Self {
        Self {
            stamp: stamp.clone(),
            iso,
            views: Some(Default::default()),
            footings: Default::default(),
        }
    }

    /// The same, but it keeps no column.
    #[must_use]
    pub fn reference(&self) -> Self {
        Self { views: None, ..Self::new(&self.stamp, self.iso) }
    }

    /// Shows the runs of the column at an offset in the turned box, with their heights there and in the stamp's
    /// material ids. That of a foundation has no word.
    #[inline]
    pub(super) fn column(
        &self,
        turn: Orientation,
        at: IVec2,
        foundation: u32,
        mut show: impl FnMut(Range<i32>, Option<Word>),
    ) {
        let (size, up) = (self.stamp.size().as_ivec3(), turn.source(Facing::Up));
        let along = |facing: Facing, by: i32| {
            let way = turn.source(facing).to_vec();
            way * by + (size - 1) * (-way).max(IVec3::ZERO)
        };
        let foot = along(Facing::East, at.x) + along(Facing::Up, 0) + along(Facing::South, at.y);
        let runs = match &self.views {
            None => &self.read(foot, up)[..],
            Some(views) => {
                let view = views[up as usize].get_or_init(|| self.view(up));
                let column = self.index(foot, up);
                &view.runs[view.firsts[column] as usize..view.firsts[column + 1] as usize]
            }
        };
        runs.iter().for_each(|run| show(run.heights.clone(), Some(run.word)));
        if let Some(lowest) = runs.first().filter(|_| foundation > 0).map(|run| run.heights.start)
            && lowest == self.footing(turn)
        {
            show(lowest - foundation as i32..lowest, None);
        }
    }

    /// The reference for the runs of one column.
    fn read(&self, foot: IVec3, up: Facing) -> Vec<Run> {
        let mut runs = Vec::<Run>::new();
        for height in 0..self.stamp.size()[up as usize / 2] as i32 {
            let voxel = self.stamp.get(foot + up.to_vec() * height);
            let Some(word) = voxel.and_then(|own| self.shown(own)) else { continue };
            match runs.last_mut() {
                Some(run) if run.word == word && run.heights.end == height => run.heights.end += 1,
                _ => runs.push(Run { heights: height..height + 1, word }),
            }
        }
        runs
    }

    /// Goes through the stamp once. It lists the voxels of every line in ascending order.
    fn view(&self, up: Facing) -> View {
        let (size, axis) = (self.stamp.size().as_ivec3(), up as usize / 2);
        // For each column, its last run so far.
        let mut open = vec![u32::MAX; self.index(size - 1, up) + 1];
        let mut runs = Vec::<(u32, Run)>::new();
        for line in self.stamp.runs() {
            for (at, voxel) in line {
                let Some(word) = self.shown(voxel) else { continue };
                let (column, own) = (self.index(at, up), at[axis]);
                match runs.get_mut(open[column] as usize) {
                    Some((_, run)) if run.word == word && run.heights.end == own => {
                        run.heights.end += 1
                    }
                    _ => {
                        open[column] = runs.len() as u32;
                        runs.push((column as u32, Run { heights: own..own + 1, word }));
                    }
                }
            }
        }
        for (_, run) in runs.iter_mut().filter(|_| up.to_vec()[axis] < 0) {
            run.heights = size[axis] - run.heights.end..size[axis] - run.heights.start;
        }
        runs.sort_unstable_by_key(|(column, run)| {
            u64::from(*column) << 32 | run.heights.start as u64
        });
        let mut firsts = Vec::with_capacity(open.len() + 1);
        (0..).zip(&runs).for_each(|(index, run)| firsts.resize(run.0 as usize + 1, index));
        firsts.resize(open.len() + 1, runs.len() as u32);
        View { firsts: firsts.into(), runs: runs.into_iter().map(|(_, run)| run).collect() }
    }

    /// The index of a voxel's column.
    #[inline]
    fn index(&self, at: IVec3, up: Facing) -> usize {
        let [a, b] = [1, 2].map(|next| (up as usize / 2 + next) % 3);
        at[a] as usize * self.stamp.size()[b] as usize + at[b] as usize
    }

    /// What a sample takes from a voxel. One that has a chance counts if it appears more often than not.
    #[inline]
    fn shown(&self, voxel: Voxel) -> Option<Word> {
        let word = voxel.word();
        let shows = voxel.chance() >= Chance::ratio(1, 2) && word.density() >= self.iso.level();
        let whole = Word::dry(255, word.material()).with_flag(word.flag());
        shows.then_some(if word.is_solid(self.iso) { whole } else { word })
    }

    fn footing(&self, turn: Orientation) -> i32 {
        let down = turn.source(Facing::Down);
        *self.footings[down as usize].get_or_init(|| {
            let feet = self.stamp.footing(down, self.iso);
            feet.first().map_or(i32::MIN, |&foot| turn.turn_voxel(foot, self.stamp.size()).y)
        })
    }
}
