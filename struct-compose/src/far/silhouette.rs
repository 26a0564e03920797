use std::{ops::Range, sync::OnceLock};

use glam::{IVec2, IVec3};
use map_format::{Chance, Iso, Word};
use struct_model::{Facing, Orientation, Stamp};

/// A stamp's columns as runs of one material. Each is worked out when a sample first crosses it.
#[derive(Debug)]
pub struct Silhouette {
    stamp: Stamp,
    iso: Iso,
    /// For each of the stamp's directions that may point up. `None` keeps nothing, and is the plain reference.
    views: Option<[OnceLock<View>; 6]>,
    /// For each of them, the lowest layer that has a solid voxel: the one that a foundation carries.
    footings: [OnceLock<i32>; 6],
}

type View = Box<[OnceLock<Box<[Run]>>]>;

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
        let (plain, read) = (OnceLock::new(), || self.read(foot, up));
        let runs = match &self.views {
            None => plain.get_or_init(read),
            Some(views) => {
                let [a, b] = [1, 2].map(|next| (up as usize / 2 + next) % 3);
                let view = views[up as usize]
                    .get_or_init(|| (0..size[a] * size[b]).map(|_| OnceLock::new()).collect());
                view[(foot[a] * size[b] + foot[b]) as usize].get_or_init(read)
            }
        };
        runs.iter().for_each(|run| show(run.heights.clone(), Some(run.word)));
        if let Some(lowest) = runs.first().filter(|_| foundation > 0).map(|run| run.heights.start)
            && lowest == self.footing(turn)
        {
            show(lowest - foundation as i32..lowest, None);
        }
    }

    /// A voxel that has a chance counts if it appears more often than not.
    fn read(&self, foot: IVec3, up: Facing) -> Box<[Run]> {
        let mut runs = Vec::<Run>::new();
        for height in 0..self.stamp.size()[up as usize / 2] as i32 {
            let voxel = self.stamp.get(foot + up.to_vec() * height);
            let shown = voxel.filter(|own| {
                own.chance() >= Chance::ratio(1, 2) && own.word().density() >= self.iso.level()
            });
            let Some(word) = shown.map(|own| own.word()) else { continue };
            let word = if word.is_solid(self.iso) {
                Word::dry(255, word.material()).with_flag(word.flag())
            } else {
                word
            };
            match runs.last_mut() {
                Some(run) if run.word == word && run.heights.end == height => run.heights.end += 1,
                _ => runs.push(Run { heights: height..height + 1, word }),
            }
        }
        runs.into()
    }

    fn footing(&self, turn: Orientation) -> i32 {
        let down = turn.source(Facing::Down);
        *self.footings[down as usize].get_or_init(|| {
            let feet = self.stamp.footing(down, self.iso);
            feet.first().map_or(i32::MIN, |&foot| turn.turn_voxel(foot, self.stamp.size()).y)
        })
    }
}
