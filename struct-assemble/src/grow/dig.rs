//! Places the pieces that every layout must have, before others take their room.

use super::{Growth, Node, attach::Wish};
use crate::compile::{Goal, UNREACHABLE};

impl Growth<'_> {
    /// Whether every least count was met. `size` is the number of pieces that the layout aims at.
    pub(super) fn dig(&mut self, size: u32) -> bool {
        let catalog = self.catalog;
        let mut dead_ends = Vec::new();
        for goal in &catalog.goals {
            let least = catalog.names[goal.name].least;
            dead_ends.clear();
            while self.counts[goal.name] < least {
                if !self.dig_one(goal, size, &mut dead_ends) {
                    return false;
                }
            }
        }
        true
    }

    /// Whether one more piece of a goal's name was placed. It is then the last node.
    pub(super) fn dig_one(&mut self, goal: &Goal, size: u32, dead_ends: &mut Vec<bool>) -> bool {
        let catalog = self.catalog;
        // A goal does not always lie at its least depth, but the longer way may take only a
        // small share of the pieces that are left.
        let spare = size.saturating_sub(self.nodes.len() as u32 + goal.min_depth);
        let share = spare / (2 * catalog.names[goal.name].least * catalog.goals.len() as u32);
        let room = catalog.assembly.depth.saturating_sub(goal.min_depth);
        let extra = self.dice.below(share.min(room).min(goal.min_depth) + 1);
        if self.reach(goal, goal.min_depth + extra, dead_ends) {
            return true;
        }
        dead_ends.clear();
        extra > 0 && self.reach(goal, goal.min_depth, dead_ends)
    }

    /// Grows pieces towards a goal until one more of its name is placed, at `depth` or deeper if the
    /// way allows. `dead_ends` marks the openings that have already failed to lead there.
    pub(super) fn reach(&mut self, goal: &Goal, depth: u32, dead_ends: &mut Vec<bool>) -> bool {
        let before = self.counts[goal.name];
        while self.counts[goal.name] == before {
            dead_ends.resize(self.openings.len(), false);
            let Some((opening, steps, spare)) = self.nearest(goal, depth, dead_ends) else {
                return false;
            };
            dead_ends[opening] = true;
            let wishes = [
                (steps == 1).then_some(Wish::Named(goal.name)),
                (steps > 1).then_some(Wish::Towards(goal, steps - 1)),
                (spare > 0).then_some(Wish::Towards(goal, steps - 1 + spare)),
            ];
            _ = wishes.into_iter().flatten().any(|wish| self.attach(opening, wish));
        }
        true
    }

    /// The opening from which the fewest pieces reach the goal, that number, and how many more pieces
    /// the limits would allow.
    fn nearest(
        &mut self,
        goal: &Goal,
        depth: u32,
        dead_ends: &[bool],
    ) -> Option<(usize, u32, u32)> {
        self.work += self.openings.len() as u64;
        if self.is_spent() {
            return None;
        }
        let left = self.catalog.most_pieces - self.nodes.len() as u32;
        let (mut best, mut ties) = (None, 0);
        for (index, opening) in self.openings.iter().enumerate() {
            let distance = goal.distances[opening.socket];
            if opening.closed || dead_ends[index] || distance == UNREACHABLE {
                continue;
            }
            let Node { depth: own_depth, zone, .. } = self.nodes[opening.node as usize];
            if !self.may_lie_in(goal.name, zone, true) {
                continue;
            }
            let steps = u32::from(distance).max(depth.saturating_sub(own_depth));
            let allowed = left.min((self.catalog.assembly.depth + 1).saturating_sub(own_depth));
            let fewest = best.map_or(u32::MAX, |(_, steps, _)| steps);
            if steps <= allowed.min(fewest) {
                // Each of the openings that are equally near has the same chance.
                ties = if steps < fewest { 1 } else { ties + 1 };
                if self.dice.below(ties) == 0 {
                    best = Some((index, steps, allowed - steps));
                }
            }
        }
        best
    }
}
