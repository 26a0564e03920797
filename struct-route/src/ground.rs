//! What lies under and beside a line: land, water and buildings.

use glam::{IVec2, IVec3, Vec3Swizzles};
use map_format::{BoxIndex, GridBox};
use terrain_field::{Column, Terrain, columns_at};

use crate::{Corridor, ONE, curve::Step};

/// The widest bank or side of a cutting.
pub(crate) const WIDEST_BANK: i32 = 8;
/// The land beside a line is sampled at every fourth step.
const STRIDE: usize = 4;
/// A road goes round a building that comes this near to the land's surface, from below and from above.
const BELOW: i32 = 6;
const ABOVE: i32 = 16;

/// The buildings in a corridor.
pub(crate) struct Obstacles {
    boxes: Vec<(GridBox, Lie)>,
    index: BoxIndex,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lie {
    Buried,
    InTheWay,
    Aloft,
}

/// Every height of the columns around one.
pub(crate) fn shaft(at: IVec2, radius: i32) -> GridBox {
    let (min, end) = (at - radius, at + radius + 1);
    GridBox::from_corners([min.x, i32::MIN, min.y], [end.x, i32::MAX, end.y])
}

impl Obstacles {
    pub(crate) fn new(
        terrain: &dyn Terrain,
        corridor: Corridor,
        margin: i32,
        all: &[GridBox],
    ) -> Self {
        let area = corridor.bounds().grown(IVec3::splat(margin), IVec3::splat(margin));
        let boxes: Vec<_> = all.iter().copied().filter(|own| own.meets(area)).collect();
        let corners = |own: &GridBox| {
            let (min, last) = (own.min().to_vec(), own.end().to_vec() - 1);
            [[min.x, min.z], [last.x, last.z]]
        };
        let places: Vec<_> = boxes.iter().flat_map(corners).collect();
        let columns: Vec<_> = columns_at(terrain, &places).collect();
        let lie = |(own, tops): (GridBox, &[Column])| match () {
            () if tops.iter().all(|top| own.end().y < top.soil().saturating_sub(BELOW)) => {
                (own, Lie::Buried)
            }
            () if tops.iter().all(|top| own.min().y > top.water().saturating_add(ABOVE)) => {
                (own, Lie::Aloft)
            }
            () => (own, Lie::InTheWay),
        };
        let index = BoxIndex::new(boxes.iter().copied());
        Self { boxes: boxes.into_iter().zip(columns.chunks(2)).map(lie).collect(), index }
    }

    pub(crate) fn in_the_way(&self) -> impl Iterator<Item = GridBox> {
        self.boxes.iter().filter(|own| own.1 == Lie::InTheWay).map(|own| own.0)
    }

    fn meeting(&self, area: GridBox) -> impl Iterator<Item = (GridBox, Lie)> {
        self.index.meeting(area).map(|index| self.boxes[index])
    }

    /// Whether a building in the way has this column.
    pub(crate) fn holds(&self, at: IVec2) -> bool {
        self.meeting(shaft(at, 0)).any(|own| own.1 == Lie::InTheWay)
    }

    /// The boxes within a radius of a line, which its earthworks must leave alone. All heights of one in the way
    /// count, since its ground and its foundation lie under it.
    pub(crate) fn beside(&self, line: &[Step], radius: i32) -> Vec<GridBox> {
        let areas = line.iter().step_by(STRIDE).map(|step| shaft(step.at, radius + STRIDE as i32));
        let mut near: Vec<_> = areas.flat_map(|area| self.index.meeting(area)).collect();
        near.sort_unstable();
        near.dedup();
        let spared = |index: usize| match self.boxes[index] {
            (own, Lie::InTheWay) => own.grown(IVec3::Y * i32::MAX, IVec3::Y * i32::MAX),
            (own, _) => own,
        };
        near.into_iter().map(spared).collect()
    }
}

/// What one step of a line has under it. Heights are those of a walker's feet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ground {
    /// On the land, or on the bed of the water.
    pub(crate) land: i32,
    /// On the lowest and the highest land beside it.
    pub(crate) beside: [i32; 2],
    /// Whether there is water under any part of the road's width.
    pub(crate) is_wet: bool,
    /// The lowest and highest that water and buildings allow.
    pub(crate) limits: [i32; 2],
}

/// The ground under each step, unless the line runs into a building.
pub(crate) fn sample(
    terrain: &dyn Terrain,
    line: &[Step],
    width: i32,
    obstacles: &Obstacles,
) -> Option<Vec<Ground>> {
    let (edge, far) = (width / 2 + 1, width / 2 + 5);
    let sides = line.iter().step_by(STRIDE).flat_map(|step| {
        [-edge, edge, -far, far].map(|by| step.at + ((step.along.perp() * by + ONE / 2) >> 8))
    });
    let places: Vec<_> = line.iter().map(|step| step.at).chain(sides).map(Into::into).collect();
    let columns: Vec<_> = columns_at(terrain, &places).collect();
    let (middle, sides) = columns.split_at(line.len());
    let is_wet = |column: &&Column| column.water() > column.soil();
    let mut all = Vec::with_capacity(line.len());
    for (first, steps) in (0..).step_by(STRIDE).zip(line.chunks(STRIDE)) {
        let sides = &sides[first..(first + 8).min(sides.len())];
        let heights = sides.iter().map(|column| column.soil().saturating_add(1));
        let beside =
            heights.fold([i32::MAX, i32::MIN], |[low, high], own| [low.min(own), high.max(own)]);
        // No cutting may let nearby water in.
        let shore =
            sides.iter().filter(is_wet).map(|column| column.water().saturating_add(1)).max();
        let edges = sides.chunks(4).flat_map(|four| &four[..2]);
        let buildings: Vec<_> =
            obstacles.meeting(shaft(steps[0].at, edge + STRIDE as i32)).collect();
        for (index, step) in (first..).zip(steps) {
            let under = &middle[index.saturating_sub(1)..(index + 2).min(line.len())];
            let water =
                under.iter().chain(edges.clone()).filter(is_wet).map(|own| own.water()).max();
            let low = water.map(|water| water.saturating_add(2)).max(shore);
            let mut limits = [low.unwrap_or(i32::MIN), i32::MAX];
            for &(own, lie) in &buildings {
                let is_end = index == 0 || index + 1 == line.len();
                match lie {
                    Lie::Buried => limits[0] = limits[0].max(own.end().y + 2),
                    Lie::Aloft => limits[1] = limits[1].min(own.min().y - 5),
                    Lie::InTheWay if !is_end && own.meets(shaft(step.at, 0)) => return None,
                    Lie::InTheWay => {}
                }
            }
            let land = middle[index].soil().saturating_add(1);
            all.push(Ground { land, beside, is_wet: water.is_some(), limits });
        }
    }
    Some(all)
}

/// The column of a voxel.
pub(crate) fn column_of(at: map_format::GridPos) -> IVec2 {
    at.to_vec().xz()
}
