//! The entries of a layer of roads, which stand on the verge and face the road.

use glam::{IVec2, IVec3};
use map_format::{Chance, GridBox, Hash, below};
use struct_model::Facing;
use struct_route::{Road, Zone};

use super::Network;
use crate::{
    Site,
    define::Point,
    judge::{Judge, Spot, orient::orient, prune::prune},
    rulebook::{Roadside, tables::Task},
    survey::{Standing, around},
};

/// The steps along the road by which one may move, to find level ground.
const SHIFTS: [isize; 7] = [0, 1, -1, 2, -2, 4, -4];
/// Purposes of draws from the hash of a road and an entry.
const DRAW_PHASE: u32 = 0;
const DRAW_SIDE: u32 = 1;
const DRAW_FREQUENCY: u32 = 2;

impl Network<'_> {
    pub(super) fn roadside(self, road: &Road, id: u64) -> Vec<Standing> {
        let (book, mut found) = (self.surveyor.book, Vec::<Standing>::new());
        let task = book.task_anywhere(self.layer);
        for &entry in &self.plan.roadside {
            let row = &book.entries_of(&task.rules)[entry.row as usize];
            let hash = Hash::from_bits(id).with(row.salt).with(entry.every);
            let (first, every) =
                (below(hash.draw(DRAW_PHASE), entry.every) as usize, entry.every as usize);
            let side = if hash.draw(DRAW_SIDE) & 1 == 0 { 1 } else { -1 };
            for step in (first..road.path().len()).step_by(every) {
                if !Chance::from_threshold(row.peak)
                    .passes(hash.with(step as u32).draw(DRAW_FREQUENCY))
                {
                    continue;
                }
                let steps = SHIFTS.iter().filter_map(|&by| step.checked_add_signed(by));
                let spots = steps
                    .filter(|&own| own < road.path().len())
                    .flat_map(|own| [(own, side), (own, -side)]);
                let is_free = |site: &Site| {
                    let mut others =
                        found.iter().map(Standing::reach).chain(road.spared().iter().copied());
                    !others.any(|other| other.meets(around(site.reach(), 1)))
                };
                let site =
                    spots.filter_map(|spot| self.beside(road, &task, entry, spot)).find(is_free);
                found.extend(site.map(Standing::beside));
            }
        }
        found
    }

    /// The entry's site as near as it can be to one side of a step, if it may stand there.
    fn beside(
        self,
        road: &Road,
        task: &Task,
        entry: Roadside,
        (step, side): (usize, i32),
    ) -> Option<Site> {
        if road.spans().iter().any(|span| span.steps().contains(&step)) {
            return None;
        }
        let (book, terrain) = (self.surveyor.book, self.surveyor.terrain);
        let (plan, row) =
            (&book.plans[self.layer], &book.entries_of(&task.rules)[entry.row as usize]);
        let across = IVec2::from(road.heading(step)).perp() * side;
        let across = IVec3::new(across.x, 0, across.y);
        let facing = Facing::ALL.into_iter().min_by_key(|facing| facing.to_vec().dot(across))?;
        // The first free voxel of a column that is dry and off the way, unless the entry could not stand on it.
        let feet = |at: IVec3| {
            let (column, section) = (terrain.column(at.x, at.z), road.section_at(at.x, at.z));
            let feet = match section {
                Some(own) if own.zone == Zone::Way || own.kind.is_some() => return None,
                Some(own) => own.surface(column).0,
                None => column.soil() + 1,
            };
            (column.water() == column.soil() && (entry.is_forced || feet > column.soil()))
                .then_some(feet)
        };
        let is_way =
            |at: IVec3| road.section_at(at.x, at.z).is_some_and(|own| own.zone == Zone::Way);
        let least = road.width() as i32 / 2 + 1;
        for distance in least..=least + self.plan.margin / 2 {
            let at = road.path()[step].to_vec() - facing.to_vec() * distance;
            if is_way(at) {
                continue;
            }
            let point = Point { at: at.with_y(feet(at)?), pinned: true, facing: Some(facing) };
            let origin = plan.span_of(&point).origins().next()?;
            let mut spot = Spot::new(Judge::on_base(book, terrain), &task.rules, &origin);
            let bounds = orient(&spot, task, task.rules.first_entry + entry.row, row).bounds();
            let (min, last) = (bounds.min().to_vec(), bounds.end().to_vec() - 1);
            let floor = GridBox::from_corners(min, (last + 1).with_y(min.y + 1));
            if floor.positions().any(|own| is_way(own.to_vec())) {
                continue;
            }
            let corners = [min, last, min.with_x(last.x), last.with_x(min.x)];
            let is_level =
                |&corner: &IVec3| feet(corner).is_some_and(|own| own.abs_diff(point.at.y) <= 1);
            let is_allowed = corners.iter().all(is_level) && spot.allows(row).is_ok();
            return is_allowed.then(|| prune(&spot, task, entry.row).ok()).flatten();
        }
        None
    }
}
